#!/usr/bin/env python3
"""Time the Python package against the usual script, and write results/python.csv and python.md.

It needs `pip install ./crates/python pandapower`, and a machine that is doing nothing else.
"""

import csv
import os
import platform
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandapower
import pandapower.networks
import pmuplace
import scipy
import scipy.optimize
import scipy.sparse

RESULTS = Path(__file__).resolve().parent.parent / "results"
CASES = ["case118", "case1354pegase", "case9241pegase"]
REPEATS = 9
TARGET = 10
METHOD = f"""\
Each time is the median of {REPEATS} runs, taken in turn, from a pandapower net in memory to a proved
placement. The usual script builds the sparse matrix of lines and transformers with NumPy, and gives it
to `scipy.optimize.milp` with a gap of 0. It reads no switches, impedances or injections, and checks
nothing. pmuplace does all of those. The target is a ratio of {TARGET} on 9,241 buses.
"""


def usual_script(net: Any) -> int:
    lines, trafos = net.line[net.line.in_service], net.trafo[net.trafo.in_service]
    a = net.bus.index.get_indexer(np.concatenate([lines.from_bus, trafos.hv_bus]))
    b = net.bus.index.get_indexer(np.concatenate([lines.to_bus, trafos.lv_bus]))
    buses = np.arange(len(net.bus))
    rows, columns = np.concatenate([a, b, buses]), np.concatenate([b, a, buses])
    sees = scipy.sparse.csr_array((np.ones(len(rows)), (rows, columns))).sign()
    ones = np.ones(len(buses))
    result = scipy.optimize.milp(
        ones,
        constraints=scipy.optimize.LinearConstraint(sees, lb=1),
        integrality=ones,
        bounds=scipy.optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    if result.status != 0:
        raise RuntimeError(f"milp has no proof: {result.message}")
    return len(net.bus.index[result.x > 0.5])


def package(net: Any) -> int:
    placement = pmuplace.solve(net)
    if placement.status != "optimal":
        raise RuntimeError("pmuplace has no proof")
    return len(placement.pmus)


def measure(case: str) -> dict[str, str]:
    net = getattr(pandapower.networks, case)()
    seconds: dict[Callable[[Any], int], list[float]] = {package: [], usual_script: []}
    counts = set()
    for _ in range(REPEATS):
        for method, times in seconds.items():
            began = time.perf_counter()
            counts.add(method(net))
            times.append(time.perf_counter() - began)
    if len(counts) > 1:
        raise RuntimeError(f"{case}: the optima differ: {counts}")
    ours, theirs = map(statistics.median, seconds.values())
    figures = {"pmuplace_s": f"{ours:.3g}", "milp_s": f"{theirs:.3g}", "ratio": f"{theirs / ours:.1f}"}
    return {"network": case, "buses": str(len(net.bus)), "count": str(counts.pop()), **figures}


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores, {platform.machine()}"


def main() -> None:
    rows = [measure(case) for case in CASES]
    with (RESULTS / "python.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    header = [name.replace("_", " ") for name in rows[0]]
    table = [header, ["---"] * len(header), *(list(row.values()) for row in rows)]
    page = (
        f"# From Python\n\n`scripts/python_speed.py` writes this page. Hardware: {hardware()}.\n"
        f"Python {platform.python_version()}, pandapower {pandapower.__version__}, SciPy {scipy.__version__}.\n\n"
        f"{METHOD}\n" + "".join(f"| {' | '.join(cells)} |\n" for cells in table)
    )
    (RESULTS / "python.md").write_text(page)
    print(page)


if __name__ == "__main__":
    main()
