"""Study files, the bill and the measurement set, from live networks."""

import pandapower
import pandapower.networks
import pmuplace
import pytest


def test_circuits_are_named_as_in_the_net_whatever_is_switched_off():
    net = pandapower.networks.case14()
    pandapower.create_switch(net, net.line.from_bus[0], 0, "l", closed=False)
    net.line.loc[3, "in_service"] = False
    placement = pmuplace.solve(net, inputs=2, monitor="all", site_cost=3)
    currents = placement.to_frame("measurements").query("kind == 'pmu-current'")
    for row in currents.itertuples():
        table, index = row.element.split()
        columns = ["from_bus", "to_bus"] if table == "line" else ["hv_bus", "lv_bus"]
        assert set(net[table].loc[int(index), columns]) == {row.bus, row.to}
    assert currents.element.nunique() == len(net.line) + len(net.trafo) - 2
    assert placement.to_frame("bill").cost.sum() == placement.cost


def test_plants_are_chosen_by_their_size():
    net = pandapower.networks.case30()
    large = set(net.gen.bus[net.gen.max_p_mw >= 50]) | set(net.ext_grid.bus[net.ext_grid.max_p_mw >= 50])
    assert set(pmuplace.solve(net, require="mw>=50", observe="mw>=50").pmus) == large


def test_a_keyword_replaces_the_study_file(tmp_path):
    study = tmp_path / "rule.toml"
    study.write_text('survive = "pmu-loss"\nzib = "auto"\n')
    assert pmuplace.solve("ieee14", study=study).count == 7
    assert pmuplace.solve("ieee14", study=study, survive="line-outage").study["survive"] == ["line-outage"]


def test_false_turns_off_a_switch_of_the_study_file(tmp_path):
    study = tmp_path / "rule.toml"
    study.write_text('monitor = "all"\nboth-ends = true\n')
    assert pmuplace.solve("ieee14", study=study).count == 14
    one_end = pmuplace.solve("ieee14", study=study, both_ends=False)
    assert (one_end.count, one_end.study) == (8, {"monitor": ["all"]})


def test_a_study_is_only_ever_a_path():
    with pytest.raises(TypeError, match="study takes a path, not a dict"):
        pmuplace.solve("ieee14", study={"zib": "auto"})


@pytest.mark.filterwarnings("error")
def test_a_study_file_can_be_quiet(tmp_path):
    study = tmp_path / "rule.toml"
    study.write_text('monitor = "1"\nquiet = true\n')
    assert pmuplace.solve("ieee14", study=study).count == 4
    with pytest.warns(pmuplace.StudyWarning, match="asks for nothing"):
        pmuplace.solve("ieee14", study=study, quiet=False)


def test_prices_and_conflicts():
    prices = pmuplace.solve("ieee14", survive="pmu-loss", prices=True).prices
    assert [(price.without, price.cost) for price in prices.requirements] == [("survive", 4)]
    with pytest.raises(pmuplace.InfeasibleError) as raised:
        pmuplace.solve("ieee14", forbid=[1, 2, 5, 7, 8])
    assert [conflict.bus for conflict in raised.value.conflicts] == ["1", "8"]


def test_an_empty_list_is_not_taken_to_clear_a_study(tmp_path):
    study = tmp_path / "rule.toml"
    study.write_text('survive = "pmu-loss"\n')
    with pytest.raises(pmuplace.InputError, match="an empty survive"):
        pmuplace.solve("ieee14", study=study, survive=[])
    assert pmuplace.solve("ieee14", survive=[]).count == 4


@pytest.mark.filterwarnings("error")
def test_a_stored_result_keeps_numbers_and_asks_for_objects_again(tmp_path):
    stored = tmp_path / "result.json"
    before = pmuplace.solve("ieee14", observe=[1, 2])
    first = pmuplace.solve("ieee14", installed=before, forbid=[6, 7], output=stored, format="json")
    with pytest.raises(pmuplace.InputError, match="'installed' was a Python object"):
        pmuplace.solve("ieee14", study=stored)
    again = pmuplace.solve("ieee14", study=stored, installed=before)
    assert (again.pmus, again.study["forbid"]) == (first.pmus, ["[6,7]"])


def test_mistakes_say_what_to_write():
    with pytest.raises(pmuplace.InputError, match="a filter is taken only as the text of an option"):
        pmuplace.solve("ieee118", observe=["kv>=230", "mw>=100"])
    with pytest.raises(KeyError, match="it has pmus"):
        pmuplace.solve("ieee14").to_frame("prices")


def test_two_numbers_are_not_taken_for_an_id_with_a_comma(tmp_path):
    grid = tmp_path / "grid.csv"
    grid.write_text('from,to\n1,2\n2,3\n3,"1,2"\n"1,2",4\n')
    assert {"1", "2"} <= set(pmuplace.solve(grid, require=[1, 2]).pmus)
