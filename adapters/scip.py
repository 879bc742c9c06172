#!/usr/bin/env python3
"""SCIP as an external solver of pmuplace. It needs `pip install pyscipopt`.

pmuplace solve ieee118 --external 'scip=python3 adapters/scip.py' --solver scip

Parameters are SCIP's own, as in `--set scip.presolving/maxrounds=0`.
"""

import json
import sys
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Model, quicksum


def reply(**fields: Any) -> None:
    print(json.dumps(fields), flush=True)


def solve(cover: dict[str, Any]) -> None:
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": cover["time_limit"], **cover["parameters"]})
    chosen = [model.addVar(vtype="B", obj=cost) for cost in cover["costs"]]
    for row, demand in zip(cover["rows"], cover["demands"], strict=True):
        model.addCons(quicksum(chosen[column - 1] for column in row) >= demand)

    def best() -> list[int] | None:
        if model.getNSols() == 0:
            return None
        solution = model.getBestSol()
        return [column for column, x in enumerate(chosen, 1) if model.getSolVal(solution, x) > 0.5]

    # Each better answer makes a point of the convergence curve.
    model.attachEventHandlerCallback(lambda *_: reply(columns=best()), [SCIP_EVENTTYPE.BESTSOLFOUND])
    model.optimize()
    reply(
        columns=best(),
        bound=max(0, model.getDualbound()),
        iterations=model.getNLPIterations(),
        version=f"SCIP {model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}",
        done=True,
    )


for line in sys.stdin:
    solve(json.loads(line))
