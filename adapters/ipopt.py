#!/usr/bin/env python3
"""Ipopt on the paper's nonlinear model, as an external solver of pmuplace. It needs `cyipopt`.

pmuplace solve ieee30 --external 'ipopt=python3 adapters/ipopt.py' --solver ipopt --starts 10

It minimises the sum of w x^2 from a random point in the box, with h(x), the product of 1 - x over a row, at
most 0. `--set ipopt.constraints=equal` gives the paper's h(x) = 0, which has the same solutions but is
degenerate at each. Other parameters are Ipopt's own, as in `--set ipopt.max_iter=100`.
"""

import json
import sys
import time
from typing import Any

import cyipopt
import numpy as np


class Model:
    """The functions that Ipopt calls."""

    def __init__(self, cover: dict[str, Any]) -> None:
        self.deadline = time.monotonic() + cover["time_limit"]
        self.weights = np.array(cover["costs"], dtype=float) / max(1, *cover["costs"])
        self.iterations = self.evaluations = 0
        # A product can only say "one of". Two of a row is one of it without each column.
        rows = []
        for row, demand in zip(cover["rows"], cover["demands"], strict=True):
            rows += [row] if demand == 1 else [[it for it in row if it != without] for without in row]
        # Rows are padded to one length with column -1, whose factor is 1.
        width = max(map(len, rows))
        self.rows = np.array([row + [0] * (width - len(row)) for row in rows]) - 1

    def factors(self, x: Any) -> Any:
        return np.append(1 - x, 1)[self.rows]

    def objective(self, x: Any) -> Any:
        self.evaluations += 1
        return self.weights @ x**2

    def gradient(self, x: Any) -> Any:
        return 2 * self.weights * x

    def constraints(self, x: Any) -> Any:
        return self.factors(x).prod(axis=1)

    def jacobianstructure(self) -> Any:
        return np.nonzero(self.rows >= 0)[0], self.rows[self.rows >= 0]

    def jacobian(self, x: Any) -> Any:
        factors = self.factors(x)
        others = [np.delete(factors, at, axis=1).prod(axis=1) for at in range(factors.shape[1])]
        return -np.column_stack(others)[self.rows >= 0]

    def intermediate(self, _mode: int, iteration: int, *_: Any) -> bool:
        self.iterations = iteration
        return bool(time.monotonic() < self.deadline)


def solve(cover: dict[str, Any]) -> dict[str, Any]:
    model = Model(cover)
    size, rows = len(model.weights), len(model.rows)
    options = {"print_level": 0, "sb": "yes", "constraints": "at-most", **cover["parameters"]}
    lowest = {"at-most": -np.inf, "equal": 0}[options.pop("constraints")]
    problem = cyipopt.Problem(size, rows, model, [0] * size, [1] * size, [lowest] * rows, [0] * rows)
    for name, value in options.items():
        problem.add_option(name, value)
    x, _ = problem.solve(np.random.default_rng(cover["seed"]).random(size))

    # An interior point is never exactly binary. A start that ends far from that has failed.
    is_binary = np.all(np.minimum(x, 1 - x) < 0.01)
    is_valid = not model.constraints(x.round()).any()
    release = ".".join(map(str, cyipopt.IPOPT_VERSION))
    return {
        "columns": (np.nonzero(x > 0.5)[0] + 1).tolist() if is_binary and is_valid else None,
        "iterations": model.iterations,
        "evaluations": model.evaluations,
        "version": f"Ipopt {release}. Its default here is h ≤ 0, where the paper and sqp have h = 0.",
        "done": True,
    }


for line in sys.stdin:
    print(json.dumps(solve(json.loads(line))), flush=True)
