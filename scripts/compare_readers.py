#!/usr/bin/env python3
"""Compare what pmuplace reads from a file with what that format's own library reads.

Usage: compare_readers.py PMUPLACE [FILE...]

It needs `pip install pypowsybl pandapower pypsa networkx`. The libraries export the networks that
they ship, and each export, with any FILE, is read by both sides. The two readings agree when their
graphs have the same Weisfeiler-Lehman hash, with zero-injection buses and star points marked as
such. Ids are left out, since each library makes up its own.
"""

import csv
import json
import logging
import re
import subprocess
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import networkx as nx
import pandapower
import pandapower.networks
import pandapower.topology
import pypowsybl.network
import pypsa


def labelled(graph: nx.Graph, buses: Iterable[object], injecting: set[object]) -> nx.Graph:
    """Mark each node as injecting, passive or a star point, and drop loops."""
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    kinds = {bus: "injects" if bus in injecting else "passive" for bus in buses}
    graph.add_nodes_from(kinds)
    nx.set_node_attributes(graph, {node: kinds.get(node, "star") for node in graph}, "kind")
    return graph


def add_windings(graph: nx.Graph, name: object, ends: list[object]) -> None:
    """Add a branch or a three-winding transformer by its live ends."""
    if len(ends) == 2:
        graph.add_edge(*ends)
    elif len(ends) == 3:
        graph.add_edges_from((("star", name), end) for end in ends)


def by_pmuplace(program: str, path: Path, scratch: Path) -> tuple[str, nx.Graph]:
    """A PMU on every bus measures every branch, which gives the graph."""

    def ask(*words: str) -> str:
        return subprocess.run([program, *words, str(path)], check=True, capture_output=True, text=True).stdout

    info = json.loads(ask("info", "--format=json"))
    buses = [row["bus"] for row in csv.DictReader(ask("info", "--format=csv").splitlines())]
    (scratch / "all.json").write_text(json.dumps({"format_version": 1, "pmus": buses}))
    wired = ask("solve", f"--require=@{scratch / 'all.json'}", "--channels=1000", "--format=json")
    graph = nx.Graph((pmu["bus"], far) for pmu in json.loads(wired)["channels"] for far in pmu["to"])
    return info["format"], labelled(graph, buses, set(buses) - set(info["zero_injection"]))


def by_powsybl(path: Path) -> nx.Graph:
    network = pypowsybl.network.load(str(path))
    graph = nx.Graph()
    for table in (network.get_lines(), network.get_2_windings_transformers()):
        for name, row in table.iterrows():
            add_windings(graph, name, [bus for bus in (row.bus1_id, row.bus2_id) if bus])
    for name, row in network.get_3_windings_transformers().iterrows():
        add_windings(graph, name, [bus for bus in (row.bus1_id, row.bus2_id, row.bus3_id) if bus])
    halves = network.get_boundary_lines()
    for name, tie in halves[halves.paired].groupby("tie_line_id"):
        add_windings(graph, name, [bus for bus in tie.bus_id if bus])
    loads = network.get_loads()
    sources = [
        loads[(loads.p0 != 0) | (loads.q0 != 0)],
        halves[~halves.paired],
        network.get_generators(),
        network.get_batteries(),
        network.get_static_var_compensators(),
        network.get_lcc_converter_stations(),
        network.get_vsc_converter_stations(),
    ]
    return labelled(graph, network.get_buses().index, {bus for table in sources for bus in table.bus_id})


def by_pandapower(path: Path) -> nx.Graph:
    net = pandapower.from_json(str(path))
    off = dict.fromkeys(("include_lines", "include_trafos", "include_trafo3ws", "include_impedances"), False)
    groups = nx.connected_components(pandapower.topology.create_nxgraph(net, include_dclines=False, **off))
    merged = {bus: min(group) for group in groups for bus in group}
    branches = pandapower.topology.create_nxgraph(net, include_trafo3ws=False, include_dclines=False)
    graph = nx.Graph((merged[a], merged[b]) for a, b in branches.edges())
    for name, row in net.trafo3w[net.trafo3w.in_service].iterrows():
        add_windings(graph, name, [merged[bus] for bus in (row.hv_bus, row.mv_bus, row.lv_bus)])
    loads = net.load[(net.load.p_mw != 0) | (net.load.q_mvar != 0)]
    sources = [loads, net.gen, net.sgen, net.ext_grid, net.ward, net.xward, net.storage]
    injecting = {merged[bus] for table in sources for bus in table.bus[table.in_service]}
    return labelled(graph, set(merged.values()), injecting)


def by_pypsa(path: Path) -> nx.Graph:
    network = pypsa.Network(str(path))
    buses = set(network.buses.index[network.buses.carrier != "DC"])
    pairs = [(row.bus0, row.bus1) for t in (network.lines, network.transformers) for row in t.itertuples()]
    drawn = sum(network.get_switchable_as_dense("Load", part).abs().sum() for part in ("p_set", "q_set"))
    sources = [
        network.loads.bus[drawn > 0],
        network.generators.bus,
        network.storage_units.bus,
        network.stores.bus,
        network.links.bus0,
        network.links.bus1,
    ]
    graph = nx.Graph(pair for pair in pairs if buses.issuperset(pair))
    return labelled(graph, buses, {bus for column in sources for bus in column})


def add_boundary(archive: Path, version: str) -> None:
    """An export leaves the boundary set out. Of that, these models use only base voltages."""
    with zipfile.ZipFile(archive, "a") as profiles:
        text = profiles.read(f"{archive.stem}_EQ.xml").decode()
        used = set(re.findall(r'\.BaseVoltage rdf:resource="#([^"]+)"', text))
        missing = sorted(name for name in used if f'rdf:ID="{name}"' not in text)
        profile = {
            "16": "http://entsoe.eu/CIM/EquipmentBoundary/3/1",
            "100": "http://iec.ch/TC57/ns/CIM/EquipmentBoundary-EU/3.0",
        }[version]
        lines = [
            text[: text.index("<md:FullModel")],
            '<md:FullModel rdf:about="urn:uuid:boundary">',
            f"<md:Model.profile>{profile}</md:Model.profile></md:FullModel>",
        ]
        voltage = "<cim:BaseVoltage.nominalVoltage>225</cim:BaseVoltage.nominalVoltage>"
        lines += [f'<cim:BaseVoltage rdf:ID="{name}">{voltage}</cim:BaseVoltage>' for name in missing]
        if missing:
            profiles.writestr(f"{archive.stem}_EQ_BD.xml", "\n".join([*lines, "</rdf:RDF>"]))


def exports(folder: Path) -> Iterator[Path]:
    """Have each library write the networks that it ships."""
    for name in ("ieee118", "ieee300", "micro_grid_be_network", "four_substations_node_breaker_network"):
        network = getattr(pypowsybl.network, f"create_{name}")()
        for version in ("1.2", "1.10", "1.16"):
            options = {"version": version, "iidm-version-incompatibility-behavior": "LOG_ERROR"}
            path = folder / f"{name}-{version}.xiidm"
            network.save(str(path), "XIIDM", {f"iidm.export.xml.{key}": options[key] for key in options})
            yield path
        for version in ("16", "100"):
            archive = folder / f"{name}-cim{version}.zip"
            network.save(str(archive), "CGMES", {"iidm.export.cgmes.cim-version": version})
            add_boundary(archive, version)
            yield archive
    merged = pypowsybl.network.create_micro_grid_be_network()
    merged.merge(pypowsybl.network.create_micro_grid_nl_network())
    merged.save(str(folder / "micro_grid_merged.xiidm"), "XIIDM")
    yield folder / "micro_grid_merged.xiidm"
    for name in ("ieee118", "ieee300"):
        network = getattr(pypowsybl.network, f"create_{name}")()
        network.save(str(folder / f"{name}.raw"), "PSS/E")
        yield folder / f"{name}.raw"
        network.save(str(folder / f"{name}.rawx"), "PSS/E", {"psse.export.raw-format": "false"})
        yield folder / f"{name}.rawx"
    network = pypowsybl.network.create_ieee118()
    # UCTE has no shunts, and needs a country and a standard voltage for each node.
    levels = list(network.get_voltage_levels().index)
    network.update_voltage_levels(id=levels, nominal_v=[380.0] * len(levels))
    network.remove_elements(list(network.get_shunt_compensators().index))
    substations = list(network.get_substations().index)
    network.update_substations(id=substations, country=["FR"] * len(substations))
    network.save(str(folder / "ieee118.uct"), "UCTE", {"ucte.export.naming-strategy": "Counter"})
    yield folder / "ieee118.uct"
    for name in ("example_multivoltage", "mv_oberrhein", "case1354pegase", "GBnetwork"):
        pandapower.to_json(getattr(pandapower.networks, name)(), str(folder / f"{name}.json"))
        yield folder / f"{name}.json"


def summary(graph: nx.Graph) -> str:
    kinds = [kind for _, kind in graph.nodes(data="kind")]
    stars = kinds.count("star")
    connections = graph.number_of_edges() - 3 * stars
    return f"{len(kinds) - stars} buses, {connections} connections, {kinds.count('passive')} zero-injection"


def main() -> int:
    warnings.simplefilter("ignore")
    logging.disable(logging.ERROR)
    differences = 0
    with tempfile.TemporaryDirectory() as scratch:
        for path in [*exports(Path(scratch)), *map(Path, sys.argv[2:])]:
            try:
                name, ours = by_pmuplace(sys.argv[1], path, Path(scratch))
            except subprocess.CalledProcessError as refusal:
                print(f"{path.name}: refused: {refusal.stderr.strip()}")
                differences += 1
                continue
            theirs = {"pandapower": by_pandapower, "pypsa": by_pypsa}.get(name, by_powsybl)(path)
            hashes = {
                nx.weisfeiler_lehman_graph_hash(g, node_attr="kind", iterations=30) for g in (ours, theirs)
            }
            same = len(hashes) == 1
            verdict = "agree" if same else f"DIFFER from {summary(theirs)}"
            print(f"{path.name} ({name}): {summary(ours)}: {verdict}", flush=True)
            differences += not same
    return int(differences > 0)


if __name__ == "__main__":
    sys.exit(main())
