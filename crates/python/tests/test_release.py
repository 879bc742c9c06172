"""What the package promised in its first release, commit 638a2c5.

These tests may grow, but a change that needs one of them edited breaks somebody's program.
"""

import inspect
import json
import pickle
from pathlib import Path

import networkx
import pandas
import pmuplace
import pytest

# The JSON that the released program wrote, which the Rust tests read too.
STORED = Path(__file__).resolve().parents[2] / "pmuplace/tests/all/release/second/stored"
# The released package's `Placement` for `solve ieee14 --channels 2 --installed 2`.
PICKLE = Path(__file__).resolve().parent / "stored/wired.pickle"

COMMON = "columns format input_format output sheet threads time_limit"
REQUIREMENTS = """also buses channels depth forbid installed max_error meter_error meters monitor observe
    outages pmu_error require rule site_cost survive zib"""
FILES = "measurements report svg"
SOLVER = "gradients hessian presolve seed solver starts"
# The keywords that take a value, and are None by default.
VALUES = {
    "solve": f"{COMMON} {REQUIREMENTS} {FILES} {SOLVER} export_model",
    "check": f"{COMMON} {REQUIREMENTS} {FILES}",
    "optima": f"{COMMON} {REQUIREMENTS} limit sample seed",
    "plan": f"{COMMON} {REQUIREMENTS} {FILES} budget",
    "info": COMMON,
}
STUDY_SWITCHES = "progress quiet both_ends per_substation skip_radial"
# The keywords that are False by default.
SWITCHES = {
    "solve": f"{STUDY_SWITCHES} explain maximize_redundancy",
    "check": f"{STUDY_SWITCHES} numerical",
    "optima": f"{STUDY_SWITCHES} maximize_redundancy",
    "plan": f"{STUDY_SWITCHES} complete curve",
    "info": "progress quiet",
}

EXPLANATION = "islands critical spare reasons critical_meters spare_meters unanchored"
ATTRIBUTES = {
    "Placement": f"""format_version network status count cost lower_bound pmus installed sori solver
        constraints solve_seconds topological_only substations channels buses branches worst_error
        worst_bus starts failed_starts best_starts alternatives {EXPLANATION}""",
    "Check": f"""observable unobserved unobserved_required unmonitored sori failures undetermined
        topological_only missing misplaced worst_error worst_bus inaccurate {EXPLANATION}""",
    "Optima": "status count cost total placements always never",
    "Plan": """format_version network status score upper_bound total_weight pmus installed topological_only
        solve_seconds stages channels curve""",
    "Info": """network format buses branches connections islands star_points zero_injection
        injections_known impedances_known notes""",
}


def test_the_public_names_stay():
    names = {*VALUES, *ATTRIBUTES, "Error", "InfeasibleError", "InputError", "StudyWarning"}
    assert names <= set(pmuplace.__all__)
    for name in names:
        # Pickles refer to a class by its module.
        assert getattr(pmuplace, name).__module__ == "pmuplace"
    assert isinstance(pmuplace.__version__, str)
    assert (Path(pmuplace.__file__).parent / "py.typed").exists()


@pytest.mark.parametrize("question", VALUES)
def test_the_keywords_and_their_defaults_stay(question):
    parameters = inspect.signature(getattr(pmuplace, question)).parameters
    positional = [name for name, it in parameters.items() if it.kind is it.POSITIONAL_OR_KEYWORD]
    assert positional == (["network", "pmus"] if question == "check" else ["network"])
    for keyword in VALUES[question].split():
        assert parameters[keyword].default is None, keyword
    for keyword in SWITCHES[question].split():
        assert parameters[keyword].default is False, keyword


@pytest.mark.parametrize(
    ("kind", "question", "options"),
    [
        ("Placement", "solve", {}),
        ("Check", "check", {"pmus": [2, 6]}),
        ("Optima", "optima", {}),
        ("Plan", "plan", {"budget": 2}),
        ("Plan", "plan", {"curve": True}),
        ("Info", "info", {}),
    ],
)
def test_the_attributes_and_methods_of_a_result_stay(kind, question, options):
    result = getattr(pmuplace, question)("ieee14", **options)
    assert type(result) is getattr(pmuplace, kind)
    assert [name for name in ATTRIBUTES[kind].split() if not hasattr(result, name)] == []
    fields = result.to_dict()
    assert json.loads(json.dumps(fields)) == fields
    assert all(result[name] == getattr(result, name) for name in fields)
    assert repr(result).startswith(f"<{kind} ieee14")
    assert str(result).startswith("ieee14")
    assert result._repr_html_().startswith("<p>")
    assert len(result.to_frame()) > 0


def test_values_keep_their_python_types():
    assert pmuplace.optima("ieee14").total == 5
    assert pmuplace.solve("ieee14", require=[2, 6, 7, 9]).pmus == ["2", "6", "7", "9"]
    assert pmuplace.solve(networkx.path_graph(3)).pmus == [1]
    assert pmuplace.check("ieee14", [2, 6, 7, 9])
    assert not pmuplace.check("ieee14", [2])
    plan = pmuplace.plan("ieee14", budget=[1, 4], complete=True)
    assert plan.stages[1].observed == plan.stages[1]["observed"] == 14
    assert plan.to_frame("stages").budget.tolist() == [1, 4]


def test_options_take_python_objects():
    path = networkx.path_graph(3)
    costs = pandas.DataFrame({"cost": [5]}, index=[1])
    assert pmuplace.solve(path, buses=costs).pmus == [0, 2]
    assert pmuplace.check(path, [0], monitor=[(1, 2)]).unmonitored == [[1, 2]]
    assert pmuplace.check(path, [1], also=[networkx.star_graph(2)]).failures[0].lost == [2]
    outages = pandas.DataFrame({"name": ["tower"], "from": [0], "to": [1]})
    assert pmuplace.check(path, [1], outages=outages).failures[0].name == "tower"
    meters = pandas.DataFrame({"kind": ["flow"], "bus": [1], "to": [2]})
    assert pmuplace.check(path, [0], meters=meters).observable
    assert pmuplace.solve("ieee14", zib="auto", survive=["pmu-loss"]).count == 7


def test_each_failure_keeps_its_exception():
    assert issubclass(pmuplace.Error, Exception)
    assert issubclass(pmuplace.InputError, pmuplace.Error)
    assert issubclass(pmuplace.InputError, ValueError)
    assert issubclass(pmuplace.InfeasibleError, pmuplace.Error)
    assert issubclass(pmuplace.StudyWarning, UserWarning)

    with pytest.raises(pmuplace.InfeasibleError) as raised:
        pmuplace.solve("ieee14", forbid=[7, 8])
    assert (raised.value.bus, raised.value.forbidden) == ("8", ["7", "8"])
    for options in [{"forbid": [99]}, {"rule": "unknown"}, {"max_error": -1}, {"channels": 0}]:
        with pytest.raises(pmuplace.InputError):
            pmuplace.solve("ieee14", **options)
    for options in [{"unknown": 1}, {"explain": "yes"}, {"max_error": True}, {"buses": 3}]:
        with pytest.raises(TypeError):
            pmuplace.solve("ieee14", **options)
    with pytest.warns(pmuplace.StudyWarning):
        pmuplace.solve("ieee14", monitor="ties")


@pytest.mark.parametrize("name", ["wired.json", "stages.json"])
def test_stored_json_is_read_with_its_wiring(name):
    check = pmuplace.check("ieee14", STORED / name, channels=2)
    assert (check.observable, check.sori) == (True, 15)
    assert pmuplace.solve("ieee14", installed=STORED / name, channels=2).count == 0


def test_a_stored_pickle_is_still_a_result():
    placement = pickle.loads(PICKLE.read_bytes())
    assert type(placement) is pmuplace.Placement
    stored = json.loads((STORED / "wired.json").read_text(encoding="utf-8"))
    assert placement.to_dict() | {"solve_seconds": 0} == stored | {"solve_seconds": 0}
    assert placement.channels[0].to == ["1", "3"]
    assert repr(placement).startswith("<Placement ieee14")
    assert str(placement).startswith("ieee14")
    assert "<img" not in placement._repr_html_()
    assert placement.to_frame().measures[0] == ["1", "3"]
    assert pickle.loads(pickle.dumps(placement)).to_dict() == placement.to_dict()

    check = pmuplace.check("ieee14", placement, channels=2)
    assert (check.observable, check.sori) == (True, 15)
