#!/usr/bin/env python3
"""Compare the admittance matrix that pmuplace reads with pandapower's and PyPSA's own.

Usage: compare_admittances.py ADMITTANCES [PYPSA_FOLDER...]

ADMITTANCES is the program that `cargo build -p pmuplace-topology --example admittances` makes. It
needs `pip install pandapower pypsa xlsxwriter`. Star points are eliminated on both sides, since each
has its own base for them.
"""

import logging
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandapower
import pandapower.networks
import pypsa
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[np.complex128]
BASE_MVA = 100
# A difference, as a share of the largest term of its row. Files keep about 15 digits.
TOLERANCE = 1e-9


def reduced(matrix: Matrix, kept: list[int]) -> Matrix:
    """Eliminate the other nodes, which have no injection."""
    rest = sorted(set(range(len(matrix))) - set(kept))
    through = np.linalg.solve(matrix[np.ix_(rest, rest)], matrix[np.ix_(rest, kept)])
    return matrix[np.ix_(kept, kept)] - matrix[np.ix_(kept, rest)] @ through


def by_pmuplace(program: str, path: Path) -> tuple[list[str], Matrix]:
    lines = subprocess.run([program, path], check=True, capture_output=True, text=True).stdout.splitlines()
    terms = [line.split("\t") for line in lines]
    places = {node: at for at, node in enumerate(dict.fromkeys(term[0] for term in terms))}
    matrix = np.zeros((len(places), len(places)), dtype=np.complex128)
    for row, column, real, imaginary in terms:
        matrix[places[row], places[column]] += complex(float(real), float(imaginary))
    buses = [node for node in places if not node.startswith("star(")]
    return buses, reduced(matrix, [places[bus] for bus in buses])


def by_pandapower(net: pandapower.pandapowerNet, buses: list[str]) -> Matrix:
    pandapower.runpp(net, calculate_voltage_angles=True, numba=False)
    matrix = net._ppc["internal"]["Ybus"].toarray() * net.sn_mva / BASE_MVA
    return reduced(matrix, [net._pd2ppc_lookups["bus"][int(bus)] for bus in buses])


def by_pypsa(network: pypsa.Network, buses: list[str]) -> Matrix:
    network.determine_network_topology()
    places = {bus: at for at, bus in enumerate(buses)}
    matrix = np.zeros((len(buses), len(buses)), dtype=np.complex128)
    for island in network.sub_networks.obj[network.sub_networks.carrier == "AC"]:
        island.calculate_Y()
        own = [places[bus] for bus in island.buses_o]
        matrix[np.ix_(own, own)] = island.Y.toarray() / BASE_MVA
    return matrix


def with_taps(side: str, kind: str, percent: float, degrees: float) -> pandapower.pandapowerNet:
    """Each transformer off its neutral tap, with losses, beside lines and shunts with every option."""
    net = pandapower.networks.example_multivoltage()
    net.sn_mva = 7
    for table in (net.trafo, net.trafo3w):
        columns = ["tap_changer_type", "tap_step_percent", "tap_step_degree", "tap_neutral", "tap_pos"]
        table[columns] = [kind, percent, degrees, 0, 1]
        table["tap_side"] = "lv" if side == "mv" and table is net.trafo else side
    net.trafo3w[["pfe_kw", "i0_percent", "vn_mv_kv", "tap_at_star_point"]] = [35.0, 0.9, 21.0, side == "mv"]
    net.line[["parallel", "g_us_per_km"]] = [2, 0.5]
    net.shunt[["vn_kv", "step", "p_mw"]] = [100.0, 2, 0.1]
    net.impedance[["gf_pu", "bf_pu", "bt_pu"]] = [0.001, 0.002, 0.005]
    return net


def pandapower_nets() -> Iterator[tuple[str, pandapower.pandapowerNet]]:
    for name in (
        "example_multivoltage",
        "mv_oberrhein",
        "create_cigre_network_hv",
        "case300",
        "case1354pegase",
    ):
        yield name, getattr(pandapower.networks, name)()
    for changer in [
        ("hv", "Ratio", 1.5, 0),
        ("lv", "Ratio", 1.5, 60),
        ("mv", "Ratio", 1.5, 20),
        ("lv", "Ideal", 0, 1),
    ]:
        yield "taps " + " ".join(map(str, changer)), with_taps(*changer)


def as_we_read_it(net: pandapower.pandapowerNet) -> None:
    """To us a line that is open at one end is out, and an equivalent is an injection."""
    opened = net.switch[(net.switch.et == "l") & ~net.switch.closed]
    net.line.loc[opened.element, "in_service"] = False
    net.xward["in_service"] = False


def pypsa_example() -> pypsa.Network:
    """Standard types, a type of its own, and each transformer model with its tap on either side."""
    network = pypsa.Network()
    network.add("Bus", list("abcd"), v_nom=[380, 380, 110, 110])
    network.add("LineType", "own", f_nom=60, r_per_length=0.1, x_per_length=0.4, c_per_length=9)
    network.add(
        "Line", "1", bus0="a", bus1="b", type="Al/St 240/40 4-bundle 380.0", length=70, num_parallel=2.5
    )
    network.add("Line", "2", bus0="c", bus1="d", type="own", length=12, num_parallel=2, g=1e-5)
    network.add("Line", "3", bus0="c", bus1="d", r=1, x=9, b=1e-4, g=1e-5, num_parallel=3)
    network.add(
        "Transformer", "4", bus0="a", bus1="c", type="160 MVA 380/110 kV", tap_position=3, num_parallel=2
    )
    for side, model in enumerate(("t", "pi")):
        figures = {
            "s_nom": 300,
            "r": 0.003,
            "x": 0.12,
            "g": 0.001,
            "b": -0.01,
            "tap_ratio": 1.04,
            "phase_shift": 9,
        }
        network.add("Transformer", model, bus0="b", bus1="d", model=model, tap_side=1 - side, **figures)
    network.add("ShuntImpedance", "5", bus="d", g=1e-4, b=2e-3)
    return network


def report(name: str, ours: Matrix, theirs: Matrix) -> bool:
    worst = (abs(ours - theirs).max(axis=1) / abs(theirs).max(axis=1).clip(min=1)).max()
    print(f"{name}: {len(ours)} buses, {worst:.0e}: {'agree' if worst < TOLERANCE else 'DIFFER'}", flush=True)
    return bool(worst < TOLERANCE)


def main() -> int:
    warnings.simplefilter("ignore")
    logging.disable(logging.ERROR)
    program, agreed = sys.argv[1], []
    with tempfile.TemporaryDirectory() as scratch:
        for name, net in pandapower_nets():
            as_we_read_it(net)
            for suffix, save in ((".json", pandapower.to_json), (".xlsx", pandapower.to_excel)):
                path = Path(scratch, "net" + suffix)
                save(net, str(path))
                buses, ours = by_pmuplace(program, path)
                agreed.append(report(name + suffix, ours, by_pandapower(net, buses)))
        example = Path(scratch, "pypsa")
        pypsa_example().export_to_csv_folder(example)
        for folder in [example, *map(Path, sys.argv[2:])]:
            buses, ours = by_pmuplace(program, folder)
            agreed.append(report(folder.name, ours, by_pypsa(pypsa.Network(folder), buses)))
    return int(not all(agreed))


if __name__ == "__main__":
    sys.exit(main())
