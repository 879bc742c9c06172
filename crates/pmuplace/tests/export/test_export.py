"""An exported model, read and solved by another copy of HiGHS, has the optimum that was proved."""

import json
import os
import subprocess

import highspy
import pytest

ODD = ["a b", "a_b", "a-b", "e1", "Zürich: <Süd>", "\\End", "* x", "+1", "fixed", "x" * 300, "x" * 301]
HUB = [("hub", f"spoke {at}") for at in range(16)] + [(f"spoke {at}", f"rim {at // 3}") for at in range(9)]
STUDIES = [
    "ieee14",
    "ieee14 --installed 2,6,7,9",
    "ieee57 --zib auto --survive pmu-loss,line-outage --require 8 --installed 1",
    "ieee57 --buses costs.csv --site-cost 2.5 --depth 1",
    "ieee118 --zib auto --per-substation --maximize-redundancy",
    "ieee30 --channels 2 --installed 6 --site-cost 3",
    "hub.csv --channels 5",
    "odd.csv --survive pmu-loss",
]


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("name", ["model.lp", "model.MPS"])
def test_another_solver_finds_the_same_optimum(tmp_path, study, name):
    for file, edges in {"odd.csv": zip(ODD, ODD[1:], strict=False), "hub.csv": HUB}.items():
        (tmp_path / file).write_text("from,to\n" + "".join(f"{a},{b}\n" for a, b in edges), "utf-8")
    (tmp_path / "costs.csv").write_text("bus,cost\n1,0.25\n9,0\n13,1.75\n")
    command = [os.path.abspath(os.environ["PMUPLACE"]), "solve", *study.split(), "--format", "json"]
    ran = subprocess.run([*command, "--export-model", name], cwd=tmp_path, capture_output=True, check=True)
    answer = json.loads(ran.stdout)

    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0.0)
    model = (tmp_path / name).rename(tmp_path / f"read{name[5:].lower()}")
    assert highs.readModel(str(model)) == highspy.HighsStatus.kOk
    highs.run()
    assert (answer["status"], highs.getModelStatus()) == ("optimal", highspy.HighsModelStatus.kOptimal)
    assert highs.getObjectiveValue() == pytest.approx(answer["cost"])
    if study == "ieee14":
        assert "pmu_14" in highs.getLp().col_names_
