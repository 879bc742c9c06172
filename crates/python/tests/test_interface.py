"""The package offers what the command does, under the same names."""

import doctest
import inspect
import os
import pickle
import re
import runpy
import subprocess
import sys
import warnings
from pathlib import Path

import networkx
import pmuplace
import pytest
from pmuplace import _keywords

ROOT = Path(__file__).resolve().parents[3]
QUESTIONS = ["solve", "check", "optima", "plan", "info"]
# Between them, these bring out every field.
CALLS = [
    ("solve", {"explain": True, "solver": "rqp", "starts": 5, "zib": "auto"}),
    ("solve", {"channels": 2}),
    ("check", {"pmus": "2,6,9", "zib": "auto", "survive": "pmu-loss"}),
    ("optima", {}),
    ("plan", {"budget": "1,2", "curve": True}),
    ("info", {}),
]


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_option_in_the_commands_help_is_a_keyword_with_a_hint_and_a_docstring(command, question):
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(question, "--help").stdout, re.MULTILINE)
    options = {flag.replace("-", "_") for flag in flags} - {"help"}
    function = getattr(pmuplace, question)
    assert {"time_limit", "format"} < options
    assert set(inspect.signature(function).parameters) == options | {"network", "progress"}
    assert options < set(function.__doc__.splitlines())
    assert set(getattr(_keywords, f"{question.title()}Options").__annotations__) == options - {"pmus"}


def test_the_hints_are_those_of_the_options():
    hints = runpy.run_path(str(ROOT / "scripts/python_hints.py"))["hints"]()
    assert Path(_keywords.__file__).read_text(encoding="utf-8") == hints, "run scripts/python_hints.py"


@pytest.mark.parametrize(("question", "options"), CALLS)
def test_every_json_field_is_a_declared_attribute_with_the_same_value(command_json, question, options):
    words = [f"--{name}" + ("" if value is True else f"={value}") for name, value in options.items()]
    fields = command_json(question, "ieee14", *words)
    result = getattr(pmuplace, question)("ieee14", **options)
    assert fields.keys() <= type(result).__annotations__.keys()
    assert all(hasattr(result, name) for name in type(result).__annotations__)
    if "total" in fields:
        fields["total"] = int(fields["total"])
    assert result.to_dict() | {"solve_seconds": 0} == fields | {"solve_seconds": 0}


def test_parts_of_a_result_have_attributes_and_items():
    stages = pmuplace.plan("ieee14", budget=[1, 2]).stages
    assert (stages[0].pmus, stages[1]["budget"]) == (["4"], 2)


def test_a_result_prints_as_the_command_does_and_has_a_short_repr(command):
    assert str(pmuplace.info("ieee14")) == command("info", "ieee14").stdout.rstrip("\n")
    assert str(pmuplace.optima("ieee14", format="csv")).startswith("placement,bus\n")
    assert repr(pmuplace.solve("ieee300")) == "<Placement ieee300: 87 PMUs for 300 buses, proved optimal>"


def test_a_check_is_true_if_it_holds():
    assert pmuplace.check("ieee14", [2, 6, 7, 9])
    failed = pmuplace.check("ieee14", {2, 6, 9})
    assert not failed and failed.unobserved == ["8"]


def test_a_result_brings_its_installed_pmus_and_its_wiring_to_check():
    placement = pmuplace.solve("ieee14", installed=[4], channels=1)
    assert pmuplace.check("ieee14", placement, channels=1).observable
    placement = pmuplace.solve("ieee14", installed=[2, 6])
    assert pmuplace.check("ieee14", placement) and not pmuplace.check("ieee14", placement.pmus)


def test_an_empty_list_is_no_buses_and_not_the_default():
    assert pmuplace.solve("ieee14", observe=[]).count == 0
    assert pmuplace.solve("ieee14", monitor=[], both_ends=True).count == 4


def test_a_result_is_not_taken_for_a_list():
    with pytest.raises(TypeError, match="solve or plan"):
        pmuplace.check("ieee14", pmuplace.optima("ieee14"))
    with pytest.raises(TypeError, match="not iterable"):
        list(pmuplace.solve("ieee14"))


def test_a_result_survives_pickling():
    placement = pmuplace.solve("ieee14", explain=True)
    copy = pickle.loads(pickle.dumps(placement))
    assert (copy.to_dict(), str(copy)) == (placement.to_dict(), str(placement))
    assert copy.to_frame().equals(placement.to_frame())


def test_files_are_written_but_never_over_an_input(tmp_path):
    page, model, stored = tmp_path / "a.html", tmp_path / "a.lp", tmp_path / "a.json"
    pmuplace.solve("ieee14", report=page, export_model=model, output=stored, format="json")
    assert "<canvas" in page.read_text() and "minimize" in model.read_text().lower()
    assert pmuplace.check("ieee14", stored).observable
    with pytest.raises(pmuplace.InputError, match="overwrite an input"):
        pmuplace.check("ieee14", stored, output=stored)


@pytest.mark.parametrize(
    ("network", "options"),
    [
        ("missing.m", {}),
        ("--help", {}),
        ("ieee14", {"require": 99}),
        ("ieee14", {"both_ends": True}),
        ("ieee14", {"time_limit": -1}),
        ("ieee14", {"survive": "storm"}),
    ],
)
def test_bad_input_raises_the_commands_message(command, network, options):
    words = [f"--{name.replace('_', '-')}" + ("" if it is True else f"={it}") for name, it in options.items()]
    with pytest.raises(pmuplace.InputError) as raised:
        pmuplace.solve(network, **options)
    said = command("solve", *words, "--", network)
    assert said.returncode == 2
    assert " ".join(said.stderr.split()).startswith(" ".join(f"error: {raised.value}".split()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zibs": "auto"}, "did you mean 'zib'"),
        ({"zib": True}, "zib takes auto"),
        ({"explain": "no"}, "True or False"),
        ({"forbid": [True, False]}, "not a mask"),
        ({"buses": [1]}, "data frame"),
        ({"monitor": [1, 2]}, "pairs of buses"),
        ({"also": 3}, "a network is"),
    ],
)
def test_a_value_of_the_wrong_type_is_never_guessed_at(options, message):
    with pytest.raises(TypeError, match=message):
        pmuplace.solve("ieee14", **options)


def test_conflicting_requirements_raise_with_the_bus_to_blame(command_json):
    with pytest.raises(pmuplace.InfeasibleError) as raised:
        pmuplace.solve("ieee14", forbid=[7, 8])
    error = pickle.loads(pickle.dumps(raised.value))
    assert str(error) == command_json("solve", "ieee14", "--forbid=7,8")["reason"]
    assert (error.bus, sorted(error.forbidden)) == ("8", ["7", "8"])


def test_warnings_point_at_the_callers_line_unless_quiet(capfd):
    with pytest.warns(pmuplace.StudyWarning, match="load or generation") as caught:
        pmuplace.solve("ieee14", zib=[2])
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pmuplace.solve("ieee14", zib=[2], quiet=True)
        with pytest.raises(pmuplace.StudyWarning):
            pmuplace.solve("ieee14", zib=[2])
    assert capfd.readouterr() == ("", "")


def test_no_other_library_is_imported():
    script = "import sys, pmuplace; pmuplace.solve('ieee14'); print({'numpy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_command_gives_its_exit_codes(command):
    assert [command("check", "ieee14", "--pmus", pmus).returncode for pmus in ("2,6,7,9", "2", "99")] == [
        0,
        1,
        2,
    ]


def test_the_manual_is_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.testmod(pmuplace).failed == 0
    ran = 0
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        names = {}
        for kind, block in re.findall(r"```(python|pycon)\n(.*?)```", page.read_text(), re.DOTALL):
            ran += 1
            if kind == "python":
                exec(block, names)
            else:
                test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
                assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
                names = test.globs
    assert ran


def test_parameters_and_external_programs_are_mappings(tmp_path):
    weak = {"bpso.particles": 1, "bpso.iterations": 1}
    assert pmuplace.solve("ieee300", solver="bpso", starts=1, set=weak).count > 88
    script = tmp_path / "every bus.py"
    script.write_text("""
import json, os, sys
open(sys.argv[0] + ".pid", "w").write(str(os.getpid()))
for line in sys.stdin:
    columns = list(range(1, len(json.loads(line)["costs"]) + 1))
    print(json.dumps({"columns": columns, "done": True}), flush=True)
""")
    result = pmuplace.solve("ieee14", solver="all", starts=2, external={"all": [sys.executable, script]})
    assert (result.solver, result.count, result.starts) == ("all", 14, 2)
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path(f"{script}.pid").read_text()), 0)


def test_positions_are_not_taken_for_ids():
    check = pmuplace.check(networkx.path_graph(3), [2], positions=True, optimum=True)
    assert (check.observable, check.count, check.optimum) == (True, 1, 1)
