#!/usr/bin/env python3
"""Show with pandapower's estimator that `--survive measurement-loss` lets one gross error be detected.

Usage: compare_bad_data.py PMUPLACE > results/bad-data.csv

It needs `pip install pandapower`. pmuplace places PMUs on IEEE 118, with and without that option.
Each phasor in turn gets a gross error, and the others stay true. pandapower estimates the state, and the
error is detected if the largest normalised residual is above 3. The script fails if an error is missed in a
measurement that pmuplace does not call critical.
"""

import json
import logging
import subprocess
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandapower
import pandapower.estimation
import pandapower.networks

from comparisons import finish

STUDIES = ["--zib auto", "--zib auto --survive measurement-loss"]
# Per unit: the error of a good phasor, and the gross error of a voltage and of a current.
DEVIATION = 0.001
GROSS_VOLTAGE = 0.05
GROSS_CURRENT = 2.0
THRESHOLD = 3.0
BASE_MVA = 100.0
# How pandapower names the two ends of each kind of branch.
SIDES = {"line": ("from", "to"), "trafo": ("hv", "lv")}


@dataclass(frozen=True)
class Phasor:
    """The voltage at a bus, or the current there into one branch."""

    bus: int
    to: int | None = None
    table: str = "bus"
    element: int = 0
    side: str = ""


def phasors_of(net: Any, pmus: list[int]) -> list[Phasor]:
    phasors = [Phasor(bus) for bus in pmus]
    for table, sides in SIDES.items():
        for near, far in (sides, sides[::-1]):
            for element, row in net[table].iterrows():
                if row[f"{near}_bus"] in pmus:
                    phasors.append(Phasor(row[f"{near}_bus"], row[f"{far}_bus"], table, element, near))
    return phasors


def measure(net: Any, phasors: list[Phasor], wrong: Phasor) -> None:
    """Fills the table of measurements. A current is given as the power that it makes with its PMU's voltage."""
    rows: list[tuple[str, str, int, float, float, str | None]] = []
    for phasor in phasors:
        solved = net.res_bus.loc[phasor.bus]
        voltage = solved.vm_pu + GROSS_VOLTAGE * (wrong == Phasor(phasor.bus))
        if phasor.to is None:
            rows.append(("v", "bus", phasor.bus, voltage, DEVIATION, None))
            rows.append(("va", "bus", phasor.bus, solved.va_degree, np.degrees(DEVIATION), None))
            continue
        flow = net[f"res_{phasor.table}"].loc[phasor.element]
        current = complex(flow[f"p_{phasor.side}_mw"], flow[f"q_{phasor.side}_mvar"]) / solved.vm_pu
        power = voltage * (current + BASE_MVA * GROSS_CURRENT * (phasor == wrong))
        for kind, value in (("p", power.real), ("q", power.imag)):
            rows.append((kind, phasor.table, phasor.element, value, BASE_MVA * DEVIATION, phasor.side))
    columns = ["measurement_type", "element_type", "element", "value", "std_dev", "side"]
    net.measurement = type(net.measurement)(rows, columns=columns).assign(name=None)


def is_detected(net: Any, zero_injection: list[int]) -> bool:
    estimator = pandapower.estimation.StateEstimation(net, tolerance=1e-7, maximum_iterations=50)
    estimator.estimate(net.res_bus.vm_pu.values, net.res_bus.va_degree.values, zero_injection=zero_injection)
    solver = estimator.solver
    if not solver.successful:
        sys.exit("the estimator did not converge")
    # The normalised residual of a lone error is the root of the weighted sum of squares, and none is larger.
    residuals = np.ravel(solver.r)
    return bool(residuals @ solver.R_inv @ residuals > THRESHOLD**2)


def compare(program: str, net: Any, path: Path, study: str) -> dict[str, object]:
    """One line of the result."""

    def ask(*words: str) -> Any:
        command = [program, words[0], str(path), *words[1:], "--format", "json"]
        return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)

    answer = ask("solve", *study.split(), "--explain")
    zero_injection = [int(bus) for bus in ask("info")["zero_injection"]]
    critical = {(int(it["bus"]), it["to"] and int(it["to"])) for it in answer["critical_measurements"]}
    phasors = phasors_of(net, [int(bus) for bus in answer["pmus"]])
    missed = set()
    for wrong in phasors:
        measure(net, phasors, wrong)
        if not is_detected(net, zero_injection):
            missed.add((wrong.bus, wrong.to))
    return {
        "options": study,
        "pmus": answer["count"],
        "phasors": len(phasors),
        "critical": len(critical),
        "missed": len(missed),
        "agrees": "yes" if missed <= critical else "no",
    }


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    net = pandapower.networks.case118()
    pandapower.runpp(net, tolerance_mva=1e-9)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "case118.json"
        pandapower.to_json(net, str(path))
        lines = [compare(sys.argv[1], net, path, study) for study in STUDIES]
    finish(lines)


if __name__ == "__main__":
    main()
