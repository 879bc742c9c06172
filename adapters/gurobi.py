#!/usr/bin/env python3
"""Gurobi as an external solver of pmuplace. It needs `pip install gurobipy`, and a licence.

pmuplace solve ieee118 --external 'gurobi=python3 adapters/gurobi.py' --solver gurobi

The licence that comes with the package is for evaluation only, and forbids publishing benchmark results.
Parameters are Gurobi's own, as in `--set gurobi.Presolve=0`.
"""

import json
import sys
from typing import Any

import gurobipy
from gurobipy import GRB


def reply(**fields: Any) -> None:
    print(json.dumps(fields), flush=True)


def columns(values: list[float]) -> list[int]:
    return [column for column, value in enumerate(values, 1) if value > 0.5]


def solve(cover: dict[str, Any], environment: gurobipy.Env) -> None:
    with gurobipy.Model(env=environment) as model:
        # The default gap would stop short of a proof, and the other solvers get one thread.
        settings = {"TimeLimit": cover["time_limit"], "MIPGap": 0, "Threads": 1, **cover["parameters"]}
        for name, value in settings.items():
            model.setParam(name, value)
        chosen = [model.addVar(vtype=GRB.BINARY, obj=cost) for cost in cover["costs"]]
        for row, demand in zip(cover["rows"], cover["demands"], strict=True):
            model.addConstr(gurobipy.quicksum(chosen[column - 1] for column in row) >= demand)

        def report(model: gurobipy.Model, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                reply(columns=columns(model.cbGetSolution(chosen)))

        model.optimize(report)
        reply(
            columns=columns(model.getAttr("X", chosen)) if model.SolCount else None,
            bound=max(0, model.ObjBound),
            iterations=model.IterCount,
            version="Gurobi " + ".".join(map(str, gurobipy.gurobi.version())),
            done=True,
        )


with gurobipy.Env(params={"OutputFlag": 0}) as quiet:
    for line in sys.stdin:
        solve(json.loads(line), quiet)
