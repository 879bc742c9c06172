"""The part of gurobipy that the adapter uses. It solves by brute force."""

import contextlib
import itertools
from types import SimpleNamespace

GRB = SimpleNamespace(BINARY="B", Callback=SimpleNamespace(MIPSOL=4))
gurobi = SimpleNamespace(version=lambda: (0, 0, 0))


def Env(params):  # noqa: N802
    return contextlib.nullcontext(params)


class quicksum(list):  # noqa: N801
    def __ge__(self, demand):
        return self, demand


class Model(contextlib.nullcontext):
    def __init__(self, env):
        super().__init__(self)
        self.costs, self.rows = [], []
        self.addConstr = self.rows.append
        self.setParam = env.__setitem__
        self.cbGetSolution = lambda variables: [self.best[variable] for variable in variables]
        self.getAttr = lambda name, variables: {"X": self.cbGetSolution}[name](variables)

    def addVar(self, vtype, obj):  # noqa: N802
        assert vtype == GRB.BINARY
        self.costs.append(obj)
        return len(self.costs) - 1

    def optimize(self, callback):
        def cost(values):
            return sum(itertools.compress(self.costs, values))

        every = itertools.product([0, 1], repeat=len(self.costs))
        valid = [x for x in every if all(sum(x[at] for at in row) >= demand for row, demand in self.rows)]
        self.best = min(valid, key=cost)
        self.SolCount, self.ObjBound, self.IterCount = 1, cost(self.best), 0
        callback(self, GRB.Callback.MIPSOL)
