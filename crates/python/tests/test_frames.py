"""Data frames in, and data frames and drawings out."""

import base64
import re

import networkx as nx
import pandas as pd
import pmuplace
import pypower.api
import pytest


def test_a_bus_table_may_have_its_ids_in_a_column_or_in_its_index():
    star = nx.star_graph(3)
    costs = pd.DataFrame({"cost": [2.5, None]}, index=[0, 3])
    for table in (costs, costs.rename_axis("name"), costs.rename_axis("Bus").reset_index()):
        placement = pmuplace.solve(star, buses=table)
        assert (placement.pmus, placement.cost) == ([0], 2.5)
    assert costs.index.name is None


@pytest.mark.filterwarnings("error::FutureWarning")
def test_the_table_of_info_goes_back_in():
    table = pmuplace.info("ieee14").to_frame()
    assert pmuplace.solve("ieee14", buses=table).cost == 4
    table["cost"] /= 2
    table.loc[table.bus == "8", "pmu"] = "required"
    table.loc[table.bus == "7", "zib"] = True
    table.loc[table.bus == "1", "observe"] = True
    placement = pmuplace.solve("ieee14", buses=table)
    assert "8" in placement.pmus and placement.cost == 2


def test_meters_with_gaps_in_a_column_of_ids():
    meters = pd.DataFrame({"kind": ["flow", "injection"], "bus": [2, 3], "to": [3, None]})
    assert pmuplace.check(nx.path_graph(5), [1], meters=meters).observable
    assert pmuplace.check(nx.path_graph(5), [1], meters=meters[:1]).unobserved == [4]


def test_outages():
    outages = pd.DataFrame({"name": ["1", "1"], "from": [0, 0], "to": [1, 2]})
    [failure] = pmuplace.check(nx.star_graph(3), [0], outages=outages).failures
    assert (failure.name, failure.lost) == ("1", [1, 2])


def test_monitored_branches_as_pairs_or_as_a_frame():
    for monitor in ([(2, 3)], pd.DataFrame({"from": [2], "to": [3]})):
        assert pmuplace.check(nx.path_graph(6), [1, 4], monitor=monitor).unmonitored == [[2, 3]]


def test_wiring():
    wiring = pd.DataFrame({"bus": [1, 1], "to": [0, 2], "device": ["a", "b"]})
    assert pmuplace.check(nx.path_graph(3), wiring, channels=1).observable
    assert pmuplace.check(nx.path_graph(3), wiring[:1], channels=1).unobserved == [2]


def test_a_fault_in_a_frame_is_shown_with_its_row():
    with pytest.raises(pmuplace.InputError, match="<buses>, line 3: the network has no bus '99'"):
        pmuplace.solve("ieee14", buses=pd.DataFrame({"bus": [1, 99], "cost": 2}))


def test_a_frame_is_no_place_to_write_to():
    with pytest.raises(TypeError, match="svg takes a path"):
        pmuplace.solve("ieee14", svg=pd.DataFrame())


def test_frames_hold_the_networks_own_ids():
    graph = nx.star_graph(["=hub", "a b", (1, 2), 7])
    [row] = pmuplace.solve(graph).to_frame().itertuples()
    assert (row.bus, row.installed, row.measures) == ("=hub", False, ["a b", (1, 2), 7])
    verdict = pmuplace.check(graph, [7])
    assert verdict.to_frame().set_index("bus").observed.tolist() == [True, False, False, True]
    assert verdict.to_frame("reasons").bus.tolist() == list(graph)
    assert pmuplace.plan(graph, budget=1).to_frame().added.tolist() == [["=hub"]]
    assert pmuplace.optima(graph).to_frame().bus.tolist() == ["=hub"]


def test_a_notebook_gets_the_drawing_that_the_command_writes(tmp_path):
    graph = nx.path_graph(["<script>", "b", "c"])
    page = pmuplace.solve(graph, svg=tmp_path / "a.svg")._repr_html_()
    drawing = base64.b64decode(re.search('base64,([^"]+)', page)[1]).decode()
    assert drawing == (tmp_path / "a.svg").read_text()
    assert "<script" not in page + drawing and "&lt;networkx graph&gt;" in page
    assert "<img" not in pmuplace.info(graph)._repr_html_()


def test_the_index_of_a_bus_table_may_hold_tuples():
    costs = pd.DataFrame({"cost": [0.5]}, index=pd.MultiIndex.from_tuples([(0, 1)]))
    assert pmuplace.solve(nx.grid_2d_graph(1, 3), buses=costs).cost == 0.5


def test_a_heading_that_only_begins_with_bus_holds_no_ids():
    costs = pd.DataFrame({"cost": [0.5], "busbar_type": "double"}, index=[1])
    with pytest.warns(pmuplace.StudyWarning, match="busbar_type"):
        assert pmuplace.solve(nx.path_graph(3), buses=costs).cost == 0.5


def test_the_table_of_solve_brings_its_wiring_to_check():
    graph = nx.path_graph(6)
    table = pmuplace.solve(graph, channels=2).to_frame()
    assert pmuplace.check(graph, table, channels=2)
    assert not pmuplace.check(graph, table.assign(measures=[[0], [3, 5]]), channels=2)


def test_ids_keep_their_type_beside_a_gap():
    case = pypower.api.case14()
    plan = pmuplace.plan(case, budget=[0, 1], zib="auto")
    for table in (plan.to_frame(), plan.to_frame("stages")):
        assert list(map(type, table.worst_bus)) == [type(None), int]
    assert set(map(type, pmuplace.check(case, [2]).to_frame("reasons").pmu)) == {type(None), int}


def test_an_empty_list_still_has_its_column():
    assert pmuplace.check("ieee14", [2, 6, 7, 9]).to_frame("unobserved").unobserved.empty
