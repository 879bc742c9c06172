#!/usr/bin/env python3
"""Compare the errors that pmuplace predicts with those of an estimator that it had no part in.

Usage: compare_errors.py PMUPLACE CASE.m... > results/errors-seen.csv

That file has case14, case_ieee30, case57, case118 and case300, which scripts/get_cases.py fetches.

It needs `pip install pypower scipy`. For each MATPOWER case, pmuplace places PMUs and writes its
measurement set. PYPOWER solves the power flow and builds the admittances. Each measurement is read
off that solution with drawn noise, and SciPy estimates the voltages by least squares. The script
fails if a bus's root-mean-square error is further from its prediction than chance allows.

With errors in the field, the noise is in proportion to each phasor, and in each draw the estimator is
given other impedances than the true ones.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from pypower.api import ext2int, makeYbus, ppoption, runpf
from pypower.idx_brch import BR_R, BR_X, F_BUS, T_BUS
from pypower.idx_bus import VA, VM

from comparisons import finish

Matrix: TypeAlias = NDArray[np.complex128]

DRAWS = 2000
# Each draw of the impedances needs a new factorisation.
FIELD_DRAWS = 400
PMU_ERROR = 0.001
IMPEDANCE_ERROR = 0.02
FIELD = f"--buses VOLTAGES --relative-errors --impedance-error {100 * IMPEDANCE_ERROR:g}"
STUDIES = [
    "--zib auto",
    "--zib auto --max-error 0.3",
    "--zib auto --channels 2 --meters METERS",
    f"--zib auto {FIELD}",
    f"--zib auto {FIELD} --max-error 0.5",
]


@dataclass
class Flow:
    """A solved power flow, with the matrices that give its currents, per unit on 100 MVA."""

    ids: list[str]
    ends: list[tuple[int, int]]
    voltages: Matrix
    bus: NDArray[np.float64]
    branch: NDArray[np.float64]

    def __post_init__(self) -> None:
        self.injections: Matrix
        self.injections, at_from, at_to = (it.toarray() for it in makeYbus(100.0, self.bus, self.branch))
        self.currents: dict[str, Matrix] = {"from": at_from, "to": at_to}

    def with_admittances_times(self, factors: Matrix) -> "Flow":
        """The same voltages, in a network whose series admittances are off by these factors."""
        branch = self.branch.copy()
        impedances = (branch[:, BR_R] + 1j * branch[:, BR_X]) / factors
        branch[:, BR_R], branch[:, BR_X] = impedances.real, impedances.imag
        return replace(self, branch=branch)

    def rows(self, measurements: list[dict[str, str]]) -> Matrix:
        return np.array([self.row(measurement) for measurement in measurements])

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
    return Flow(
        ids=[str(int(number)) for number in inner["order"]["bus"]["i2e"]],
        ends=[(int(a), int(b)) for a, b in branch[:, [F_BUS, T_BUS]]],
        voltages=bus[:, VM] * np.exp(1j * np.radians(bus[:, VA])),
        bus=bus,
        branch=branch,
    )


def meter_table(flow: Flow) -> str:
    """A few meters of each kind."""
    lines = [f"flow,{flow.ids[b]},{flow.ids[a]}" for a, b in flow.ends[::9]]
    lines += [f"injection,{bus}," for bus in flow.ids[::11]] + [f"voltage,{bus}," for bus in flow.ids[5::17]]
    return "\n".join(["kind,bus,to", *lines])


def voltage_table(flow: Flow) -> str:
    sizes, angles = np.abs(flow.voltages), np.angle(flow.voltages, deg=True)
    lines = (f"{bus},{size},{angle}" for bus, size, angle in zip(flow.ids, sizes, angles, strict=True))
    return "\n".join(["bus,vm,va", *lines])


def errors_seen_in_the_field(flow: Flow, measurements: list[dict[str, str]]) -> NDArray[np.float64]:
    """The same as `errors_seen`, by an estimator that knows the sizes of both kinds of error."""
    true = flow.rows(measurements) @ flow.voltages
    least_current = 0.1 * np.median(np.abs(flow.currents["from"] @ flow.voltages))
    kinds = np.array([measurement["kind"] for measurement in measurements])
    sizes = np.where(kinds == "pmu-voltage", np.abs(true), np.maximum(np.abs(true), least_current))
    deviations = np.where(kinds == "zero-injection", 1e-9, PMU_ERROR * sizes)

    # What each branch's error does to the readings is found by making that error.
    count = len(flow.ends)
    wrong = (flow.with_admittances_times(1 + IMPEDANCE_ERROR * one) for one in np.eye(count, dtype=complex))
    effects = np.array([network.rows(measurements) @ flow.voltages - true for network in wrong])
    root = scipy.linalg.qr(np.vstack([np.diag(deviations), effects.conj()]), mode="economic")[1]

    random = np.random.default_rng(1)

    def noise(size: int) -> Matrix:
        return np.asarray((random.standard_normal(size) + 1j * random.standard_normal(size)) / 2**0.5)

    squares = np.zeros(len(flow.ids))
    for _ in range(FIELD_DRAWS):
        believed = flow.with_admittances_times(1 + IMPEDANCE_ERROR * noise(count)).rows(measurements)
        system = np.column_stack([believed, true + deviations * noise(len(true))])
        whitened = scipy.linalg.solve_triangular(root, system, trans="C")
        fit = scipy.linalg.lstsq(whitened[:, :-1], whitened[:, -1], lapack_driver="gelsy", cond=1e-15)[0]
        squares += np.abs(fit - flow.voltages) ** 2
    return 100 * np.sqrt(squares / FIELD_DRAWS)


def errors_seen(flow: Flow, measurements: list[dict[str, str]]) -> NDArray[np.float64]:
    """Each bus's root-mean-square error over the draws, in per cent of 1 per unit."""
    rows = flow.rows(measurements)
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
    written = scratch / "measurements.csv"
    tables = {"METERS": meter_table(flow), "VOLTAGES": voltage_table(flow)}
    for name, table in tables.items():
        (scratch / name).write_text(table)
    options = [str(scratch / word) if word in tables else word for word in study.split()]
    command = [program, "solve", str(path), *options, "--explain", "--measurements", str(written)]
    command += ["--time-limit", "10", "--format", "json"]
    answer = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    by_bus = {reason["bus"]: reason["error"] for reason in answer["reasons"]}
    predicted = np.array([by_bus[bus] for bus in flow.ids])
    estimate, draws = (errors_seen_in_the_field, FIELD_DRAWS) if FIELD in study else (errors_seen, DRAWS)
    seen = estimate(flow, list(csv.DictReader(written.read_text().splitlines())))
    # Five standard deviations of the root mean square of that many complex draws.
    chance = 5 / (2 * draws**0.5)
    ratios, worst = seen / predicted, predicted.argmax()
    return {
        "network": path.stem,
        "options": study,
        "pmus": answer["count"],
        "worst_predicted": f"{predicted[worst]:.4g}",
        "seen_there": f"{seen[worst]:.4g}",
        "least_ratio": f"{ratios.min():.3f}",
        "greatest_ratio": f"{ratios.max():.3f}",
        "agrees": "yes" if np.abs(ratios - 1).max() < chance else "no",
    }


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    lines = []
    with tempfile.TemporaryDirectory() as scratch:
        for path in map(Path, sys.argv[2:]):
            flow = solved(path)
            lines += [compare(sys.argv[1], path, flow, study, Path(scratch)) for study in STUDIES]
    finish(lines)


if __name__ == "__main__":
    main()
