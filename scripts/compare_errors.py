#!/usr/bin/env python3
"""Compare the errors that pmuplace predicts with those of an estimator that it had no part in.

Usage: compare_errors.py PMUPLACE CASE.m... > results/errors-seen.csv

That file has case14, case_ieee30, case57, case118 and case300, which scripts/get_cases.py fetches.

It needs `pip install pypower scipy`. For each MATPOWER case, pmuplace places PMUs and writes its
measurement set. PYPOWER solves the power flow and builds the admittances. Each measurement is read
off that solution with drawn noise, and SciPy estimates the voltages by least squares. The script
fails if a bus's root-mean-square error is further from its prediction than chance allows.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from pypower.api import ext2int, makeYbus, ppoption, runpf
from pypower.idx_brch import F_BUS, T_BUS
from pypower.idx_bus import VA, VM

Matrix: TypeAlias = NDArray[np.complex128]

DRAWS = 2000
# Five standard deviations of the root mean square of that many complex draws.
CHANCE = 5 / (2 * DRAWS**0.5)
STUDIES = ["--zib auto", "--zib auto --max-error 0.3", "--zib auto --channels 2 --meters METERS"]


@dataclass
class Flow:
    """A solved power flow, with the matrices that give its currents, per unit on 100 MVA."""

    ids: list[str]
    ends: list[tuple[int, int]]
    voltages: Matrix
    injections: Matrix
    currents: dict[str, Matrix]

    def row(self, measurement: dict[str, str]) -> Matrix:
        """What one line of the measurement set measures, as factors of the voltages."""
        kind, at = measurement["kind"], self.ids.index(measurement["bus"])
        if kind in ("pmu-voltage", "voltage"):
            return np.eye(1, len(self.ids), at, dtype=np.complex128)[0, :]
        if kind in ("zero-injection", "injection"):
            return self.injections[at, :]
        if kind == "pmu-current":
            return self.currents[measurement["end"]][int(measurement["branch"]) - 1, :]
        far = self.ids.index(measurement["to"])
        row = np.zeros(len(self.ids), dtype=np.complex128)
        for end, pair in (("from", (at, far)), ("to", (far, at))):
            row += self.currents[end][[ends == pair for ends in self.ends]].sum(axis=0)
        return row


def solved(path: Path) -> Flow:
    """The power flow of a MATPOWER case whose base is 100 MVA."""
    text = re.sub("%.*", "", path.read_text())

    def table(name: str) -> NDArray[np.float64]:
        body = text.split(f"mpc.{name} = [")[1].split("]")[0]
        return np.loadtxt(body.replace(";", "").splitlines(), ndmin=2)

    if not re.search(r"baseMVA = 100\b", text):
        sys.exit(f"{path}: the base is not 100 MVA")
    case = {"version": "2", "baseMVA": 100.0} | {name: table(name) for name in ("bus", "gen", "branch")}
    result, converged = runpf(case, ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-10))
    if not converged:
        sys.exit(f"{path}: the power flow does not converge")
    del result["order"]
    inner = ext2int(result)
    bus, branch = inner["bus"], inner["branch"]
    injections, at_from, at_to = (matrix.toarray() for matrix in makeYbus(100.0, bus, branch))
    return Flow(
        ids=[str(int(number)) for number in inner["order"]["bus"]["i2e"]],
        ends=[(int(a), int(b)) for a, b in branch[:, [F_BUS, T_BUS]]],
        voltages=bus[:, VM] * np.exp(1j * np.radians(bus[:, VA])),
        injections=injections,
        currents={"from": at_from, "to": at_to},
    )


def meter_table(flow: Flow) -> str:
    """A few meters of each kind."""
    lines = [f"flow,{flow.ids[b]},{flow.ids[a]}" for a, b in flow.ends[::9]]
    lines += [f"injection,{bus}," for bus in flow.ids[::11]] + [f"voltage,{bus}," for bus in flow.ids[5::17]]
    return "\n".join(["kind,bus,to", *lines])


def errors_seen(flow: Flow, measurements: list[dict[str, str]]) -> NDArray[np.float64]:
    """Each bus's root-mean-square error over the draws, in per cent of 1 per unit."""
    rows = np.array([flow.row(measurement) for measurement in measurements])
    deviations = np.array([[float(measurement["standard_deviation"]) / 100] for measurement in measurements])
    exact = deviations[:, 0] == 0
    rows, deviations, allowed = rows[~exact], deviations[~exact], scipy.linalg.null_space(rows[exact])
    real, imaginary = np.random.default_rng(1).standard_normal((2, len(rows), DRAWS)) / 2**0.5
    readings = (rows @ flow.voltages)[:, None] + deviations * (real + 1j * imaginary)
    fit = scipy.linalg.lstsq(rows / deviations @ allowed, readings / deviations, lapack_driver="gelsy")[0]
    squares = np.abs(allowed @ fit - flow.voltages[:, None]) ** 2
    return np.asarray(100 * np.sqrt(squares.mean(axis=1)))


def compare(program: str, path: Path, flow: Flow, study: str, scratch: Path) -> dict[str, object]:
    """One line of the result."""
    meters, written = scratch / "meters.csv", scratch / "measurements.csv"
    meters.write_text(meter_table(flow))
    options = [str(meters) if word == "METERS" else word for word in study.split()]
    command = [program, "solve", str(path), *options, "--explain", "--measurements", str(written)]
    command += ["--time-limit", "10", "--format", "json"]
    answer = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    by_bus = {reason["bus"]: reason["error"] for reason in answer["reasons"]}
    predicted = np.array([by_bus[bus] for bus in flow.ids])
    seen = errors_seen(flow, list(csv.DictReader(written.read_text().splitlines())))
    ratios, worst = seen / predicted, predicted.argmax()
    return {
        "network": path.stem,
        "options": study,
        "pmus": answer["count"],
        "worst_predicted": f"{predicted[worst]:.4g}",
        "seen_there": f"{seen[worst]:.4g}",
        "least_ratio": f"{ratios.min():.3f}",
        "greatest_ratio": f"{ratios.max():.3f}",
        "agrees": "yes" if np.abs(ratios - 1).max() < CHANCE else "no",
    }


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    lines = []
    with tempfile.TemporaryDirectory() as scratch:
        for path in map(Path, sys.argv[2:]):
            flow = solved(path)
            lines += [compare(sys.argv[1], path, flow, study, Path(scratch)) for study in STUDIES]
    table = csv.DictWriter(sys.stdout, lines[0], lineterminator="\n")
    table.writeheader()
    table.writerows(lines)
    sys.exit(any(line["agrees"] == "no" for line in lines))


if __name__ == "__main__":
    main()
