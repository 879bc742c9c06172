"""The summary and the tests of an experiment, worked out again from runs.csv by SciPy."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from scipy import stats

NETWORKS = ["ieee30", "ieee57", "ieee118", "ieee300"]


def holm(p_values):
    order = np.argsort(p_values)
    scaled = np.array(p_values)[order] * np.arange(len(order), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)]


def assert_family(lines, overall, pairs):
    expected = [overall, *pairs]
    assert [float(line["statistic"]) for line in lines] == pytest.approx([it.statistic for it in expected])
    assert [float(line["p"]) for line in lines] == pytest.approx(
        [it.pvalue for it in expected], rel=1e-6, abs=0
    )
    adjusted = holm([pair.pvalue for pair in pairs])
    assert [float(line["p_adjusted"]) for line in lines[1:]] == pytest.approx(adjusted, rel=1e-6, abs=0)


def test_every_figure_agrees_with_scipy(bench):
    sweep = ["--set", "bpso.iterations=1,2,6", "--set", "bpso.particles=3"]
    table = bench("--solvers", "rqp,bpso", "--systems", ",".join(NETWORKS), "--starts", "25", *sweep)
    runs = defaultdict(list)
    for run in table("runs.csv"):
        runs[run["network"], run["solver"], run["parameters"]].append(run)

    costs = defaultdict(list)
    for line in table("summary.csv"):
        own = runs[line["network"], line["solver"], line["parameters"]]
        cost = np.array([float(run["cost"]) for run in own])
        costs[line["network"]].append(cost)
        hits = int(np.sum(cost == float(line["optimum"])))
        interval = stats.binomtest(hits, 25).proportion_ci()
        expected = {
            "best": cost.min(),
            "mean": cost.mean(),
            "worst": cost.max(),
            "standard_deviation": cost.std(ddof=1),
            "hit_rate": hits / 25,
            "hit_rate_low": interval.low,
            "hit_rate_high": interval.high,
        }
        if hits:
            expected["expected_s"] = sum(float(run["seconds"]) for run in own) / hits
        assert {name: float(line[name]) for name in expected} == pytest.approx(expected)

    tests = table("tests.csv")
    for network in NETWORKS:
        pairs = itertools.combinations(costs[network], 2)
        assert_family(
            [line for line in tests if line["network"] == network],
            stats.kruskal(*costs[network]),
            [stats.mannwhitneyu(a, b, method="asymptotic") for a, b in pairs],
        )
    means = np.array([stats.rankdata(costs[it]).reshape(4, 25).mean(axis=1) / 100 for it in NETWORKS]).T
    assert_family(
        [line for line in tests if not line["network"]],
        stats.friedmanchisquare(*means),
        [stats.wilcoxon(a, b) for a, b in itertools.combinations(means, 2)],
    )
