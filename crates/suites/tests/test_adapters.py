"""The adapters, through the protocol."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ADAPTERS = Path(__file__).resolve().parents[3] / "adapters"
SCIP = [sys.executable, ADAPTERS / "scip.py"]
IPOPT = [sys.executable, ADAPTERS / "ipopt.py"]
OCTAVE = ["octave-cli", "--quiet", "--no-history", ADAPTERS / "milp.m"]


def solve(command, *words):
    external = ["--external", "peer=" + shlex.join(map(str, command)), "--solver", "peer"]
    line = [os.environ["PMUPLACE"], "solve", *words, *external, "--format", "json"]
    return json.loads(subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout)


@pytest.mark.parametrize("command", [SCIP, OCTAVE])
@pytest.mark.parametrize(
    ("study", "count"),
    [
        ("ieee118", 32),
        ("ieee57 --zib auto", 11),
        ("ieee14 --survive pmu-loss", 9),
        ("ieee14 --channels 1", 7),
    ],
)
def test_a_milp_solver_proves_the_published_optima(command, study, count):
    result = solve(command, *study.split())
    assert (result["status"], result["count"], result["solver"]) == ("optimal", count, "peer")


@pytest.mark.parametrize(("study", "count"), [("ieee14", 4), ("ieee14 --zib auto --survive pmu-loss", 7)])
def test_ipopt_finds_the_optimum_of_a_small_system_without_a_proof(study, count):
    result = solve(IPOPT, *study.split(), "--starts", "10")
    assert (result["status"], result["count"], result["starts"]) == ("feasible", count, 10)


def test_the_matlab_adapter_calls_intlinprog_where_there_is_one(tmp_path):
    (tmp_path / "optimoptions.m").write_text(
        "function o = optimoptions(~, varargin) o = struct(varargin{:}); end"
    )
    (tmp_path / "intlinprog.m").write_text(f"""
        function [x, cost, flag] = intlinprog(f, integers, A, b, ~, ~, lb, ub, ~, options)
          fclose(fopen('{tmp_path}/called', 'w'));
          [x, cost] = glpk(f, A, b, lb, ub, repmat('U', 1, rows(A)), repmat('I', 1, numel(integers)));
          flag = 1;
        end""")
    result = solve([*OCTAVE[:-1], "--path", tmp_path, OCTAVE[-1]], "ieee30")
    assert (result["status"], result["count"], (tmp_path / "called").exists()) == ("optimal", 10, True)


def test_the_gurobi_adapter_builds_the_program(tmp_path):
    shutil.copy(Path(__file__).with_name("mock_gurobipy.py"), tmp_path / "gurobipy.py")
    command = ["env", f"PYTHONPATH={tmp_path}", sys.executable, ADAPTERS / "gurobi.py"]
    result = solve(command, "ieee14", "--survive", "pmu-loss")
    assert (result["status"], result["count"]) == ("optimal", 9)


def test_peers_get_every_table(bench, tmp_path):
    table = bench("--peers", "--systems", "ieee14", "--solvers", "scip,ipopt,octave", "--starts", "4")
    summary = {line["solver"]: (line["runs"], line["failed"], line["best"]) for line in table("summary.csv")}
    assert summary == {name: ("4", "0", "4") for name in ["scip", "ipopt", "octave"]}
    assert set(summary) == {line["solver"] for line in table("curves.csv")}
    manifest = json.loads((tmp_path / "out/experiment.json").read_text())
    assert manifest["peers"]["scip"]["version"].startswith("SCIP ")
    assert "mosek" in [peer["name"] for peer in manifest["left_out"]]
