"""Each live object gives the answer of the file that its own library saves, and is not changed."""

import copy
import importlib
import re

import networkx as nx
import numpy as np
import pandapower as pp
import pandapower.control
import pandapower.networks
import pandas as pd
import pmuplace
import pypowsybl.network
import pypsa
import pytest
import scipy.io
import scipy.sparse


def assert_same(live, file, spell=str):
    """The same buses, branches, zero injection and optimum; and errors, which show the impedances."""
    ours, theirs = pmuplace.info(live), pmuplace.info(file)
    for field in ("buses", "branches", "connections", "islands", "star_points", "notes", "impedances_known"):
        assert ours[field] == theirs[field], field
    assert (
        ours.to_frame()
        .drop(columns=["bus", "substation"])
        .equals(theirs.to_frame().drop(columns=["bus", "substation"]))
    )
    if spell:
        assert list(map(spell, ours.to_frame().bus)) == list(theirs.to_frame().bus)
    own = dict(zip(theirs.to_frame().bus, ours.to_frame().bus, strict=True))
    zib = "auto" if ours.injections_known else None
    placement, stored = pmuplace.solve(live, zib=zib), pmuplace.solve(file, zib=zib)
    assert (placement.status, placement.pmus) == ("optimal", [own[bus] for bus in stored.pmus])
    checks = pmuplace.check(live, placement.pmus, zib=zib), pmuplace.check(file, stored.pmus, zib=zib)
    assert checks[0].observable
    errors = [np.array([reason.error for reason in verdict.reasons], dtype=float) for verdict in checks]
    assert errors[0] == pytest.approx(errors[1], rel=1e-9, nan_ok=True)
    return placement


@pytest.mark.parametrize(
    "name", ["case118", "case300", "example_simple", "example_multivoltage", "create_cigre_network_mv"]
)
def test_pandapower(name, tmp_path):
    net = getattr(pp.networks, name)()
    before = pp.to_json(net)
    (tmp_path / "net.json").write_text(before)
    placement = assert_same(net, tmp_path / "net.json")
    assert all(type(bus) is int and bus in net.bus.index for bus in placement.pmus)
    assert pp.to_json(net) == before


def feeder():
    """70 - 20 = 50 - 10, where = is a closed switch."""
    net = pp.create_empty_network()
    pp.create_buses(net, 4, 20, index=[70, 20, 50, 10])
    pp.create_lines(net, [70, 50], [20, 10], 1, "NAYY 4x50 SE")
    pp.create_switch(net, 20, 50, "b")
    pp.create_ext_grid(net, 70)
    return net


def test_any_of_the_buses_that_a_switch_merges_names_the_merged_one():
    net = feeder()
    assert pmuplace.solve(net).pmus == pmuplace.solve(net, require=net.bus.index[2:3]).pmus == [20]
    assert pmuplace.check(net, np.array([50.0])).observable


def test_a_fault_in_a_net_is_shown_by_its_table_and_index():
    net = feeder()
    net.line.loc[1, "to_bus"] = 99
    with pytest.raises(pmuplace.InputError, match=r"^<pandapower net>: table 'line', index 1: .*99.*$"):
        pmuplace.solve(net)


def test_a_net_is_drawn_where_its_file_is(tmp_path):
    net = pp.networks.case14()
    net.bus.loc[0, "geo"] = '{"type": "Point", "coordinates": [9, 9]}'
    drawings = [tmp_path / "live.svg", tmp_path / "file.svg"]
    pp.to_json(net, str(tmp_path / "net.json"))
    for network, svg in zip([net, tmp_path / "net.json"], drawings, strict=True):
        pmuplace.solve(network, svg=svg)
    live, file = (re.findall(r"<use [^>]*>", svg.read_text()) for svg in drawings)
    assert live and live == file


def test_a_controller_makes_an_idle_load_inject():
    net = feeder()
    load = pp.create_load(net, 10, p_mw=0)
    assert pmuplace.info(net).zero_injection == [20, 10]
    pp.control.ConstControl(net, "load", "p_mw", element_index=np.array([load]))
    assert pmuplace.info(net).zero_injection == [20]


def test_other_topologies_may_be_live():
    net = feeder()
    summer = copy.deepcopy(net)
    summer.line.loc[1, "in_service"] = False
    assert pmuplace.solve(net, also=summer).count == pmuplace.solve(net, also=[net, summer]).count == 2
    assert pmuplace.check(net, [20], also=summer).failures[0].lost == [10]


def pypower_case(name):
    return getattr(importlib.import_module(f"pypower.{name}"), name)()


@pytest.mark.parametrize(("name", "optimum"), [("case14", 3), ("case57", 11), ("case300", 68)])
def test_pypower(name, optimum, tmp_path):
    case = pypower_case(name)
    before = copy.deepcopy(case)
    scipy.io.savemat(tmp_path / "case.mat", {"mpc": case})
    placement = assert_same(case, tmp_path / "case.mat")
    assert placement.count == optimum and all(type(bus) is int for bus in placement.pmus)
    np.testing.assert_equal(case, before)


def test_pypsa(tmp_path):
    network = pypsa.Network()
    network.import_from_pypower_ppc(pypower_case("case30"))
    network.set_snapshots(range(3))
    network.add("Bus", ['#a, "b"', "idle", "heat"], v_nom=135, carrier=["AC", "AC", "heat"])
    kind = "Al/St 240/40 2-bundle 220.0"
    network.add("Line", ["x", "y"], bus0="6", bus1=['#a, "b"', "idle"], type=kind, length=9, num_parallel=2)
    network.add("Link", "pump", bus0="9", bus1="heat")
    hours = pd.DataFrame({"night": [0, -2, 0], "never": 0})
    network.add("Load", ["night", "never"], bus=['#a, "b"', "idle"], p_set=hours)
    before = network.copy()
    network.copy().export_to_csv_folder(tmp_path)
    assert_same(network, tmp_path)
    assert {'#a, "b"', "idle", "9"} & set(pmuplace.info(network).zero_injection) == {"idle"}
    assert network.equals(before)


@pytest.mark.parametrize(
    "name",
    [
        "ieee118",
        "micro_grid_be_network",
        "four_substations_node_breaker_network",
        "eurostag_tutorial_example1_network",
        "metrix_tutorial_six_buses_network",
    ],
)
def test_pypowsybl(name, tmp_path):
    network = getattr(pypowsybl.network, f"create_{name}")()
    before = network.save_to_string()
    network.save(str(tmp_path / "grid.xiidm"))
    assert_same(network, tmp_path / "grid.xiidm", spell=None)
    assert sorted(pmuplace.info(network).to_frame().bus) == sorted(network.get_buses().index)
    assert network.save_to_string() == before


def test_a_pypowsybl_bus_without_a_busbar_section():
    network = pypowsybl.network.create_four_substations_node_breaker_network()
    network.remove_elements(["S2VL1_BBS"])
    buses = network.get_buses().index
    assert sorted(pmuplace.solve(network, require=buses).pmus) == sorted(buses)
    assert "S2VL1_0" in pmuplace.solve(network, require="S2VL1_0").pmus


@pytest.mark.parametrize(
    "graph",
    [
        nx.karate_club_graph(),
        nx.florentine_families_graph(),
        nx.grid_2d_graph(4, 5),
        nx.MultiGraph([(1, 2), (1, 2), (2, 3)]),
        nx.path_graph(4).to_directed(),
    ],
)
def test_networkx(graph, tmp_path):
    before = copy.deepcopy(graph)
    nx.write_graphml(before, tmp_path / "graph.graphml")
    assert nx.is_dominating_set(graph, assert_same(graph, tmp_path / "graph.graphml").pmus)
    assert nx.utils.graphs_equal(graph, before)


def test_attributes_of_a_graph_count():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {bus: {"zero_injection": bus == 2, "pos": (bus, 0)} for bus in graph})
    assert pmuplace.solve(graph, zib="auto").pmus == [1]
    nx.set_edge_attributes(graph, {edge: edge != (0, 1) for edge in graph.edges}, "in_service")
    assert pmuplace.info(graph).islands == 2


def test_odd_ids_go_in_and_come_back_in_every_field():
    ids = [
        (0, "a"),
        2.0,
        "all",
        "x,y",
        " padded ",
        '<&">',
        "é",
        -1,
        frozenset([3]),
        "optimal",
        "@f",
        "007",
        7,
    ]
    graph = nx.path_graph(ids)
    placement = pmuplace.solve(graph, require=ids, explain=True)
    assert [(bus, type(bus)) for bus in placement.pmus] == [(bus, type(bus)) for bus in ids]
    assert [reason.bus for reason in placement.reasons] == placement.islands[0] == ids
    for bus in ids:
        assert pmuplace.solve(graph, observe=[bus], require=[bus]).pmus == [bus]
    with pytest.raises(pmuplace.InputError, match="print alike"):
        pmuplace.solve(nx.path_graph([1, "1"]))


def texts(value):
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts(item)
    elif isinstance(value, str):
        yield value


def test_no_id_is_left_as_text_and_no_word_becomes_an_id():
    case = pypower_case("case14")
    meters = pd.DataFrame({"kind": ["flow"], "bus": [12], "to": [13]})
    for result in [
        pmuplace.solve(case, zib="auto", explain=True, solver="rqp", starts=3),
        pmuplace.solve(case, channels=1),
        pmuplace.check(case, [2, 9], zib="auto", meters=meters, survive="line-outage", monitor="all"),
        pmuplace.optima(case),
        pmuplace.plan(case, budget=[1, 2], curve=True),
        pmuplace.info(case),
    ]:
        # `study` holds the options as the command would take them.
        assert not [text for text in texts(result.to_dict() | {"study": None}) if text.isdigit()]
    assert pmuplace.solve(case, per_substation=True, require=[1]).substations[0] == "1"


@pytest.mark.parametrize(
    "form", [np.asarray, lambda it: it != 0, scipy.sparse.csr_array, scipy.sparse.lil_matrix]
)
def test_matrices(form, tmp_path):
    graph = nx.karate_club_graph()
    matrix = form(nx.to_numpy_array(graph))
    scipy.io.mmwrite(tmp_path / "matrix.mtx", scipy.sparse.coo_array(matrix, dtype=float))
    placement = assert_same(matrix, tmp_path / "matrix.mtx", spell=lambda bus: str(bus + 1))
    assert placement.count == 4 and nx.is_dominating_set(graph, placement.pmus)


def test_admittance_and_incidence_matrices_count_from_0_in_text_too():
    path = nx.path_graph(3)
    for matrix in (-10j * nx.laplacian_matrix(path), nx.incidence_matrix(path, oriented=True)):
        assert pmuplace.solve(matrix).pmus == [1]
        assert pmuplace.check(matrix, "0").unobserved == [2]


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (np.array([[0, 1, 0], [1, 0, 1], [1, 1, 0]]), "not symmetric: it joins 2 to 0"),
        (np.array([[0, np.nan], [np.nan, 0]]), "finite"),
        (np.zeros(3), "2 dimensions"),
        (nx.Graph(), "networkx graph"),
        (pp.create_empty_network(), "no bus"),
        (pypsa.Network(), "no bus"),
        ({"bus": [[1], [2]], "branch": [[1, 3]]}, "3"),
        ({"bus": "text", "branch": []}, "not a table"),
    ],
)
def test_a_faulty_network_is_refused(network, message):
    with pytest.raises(pmuplace.InputError, match=message):
        pmuplace.solve(network)


@pytest.mark.parametrize(
    "ids",
    [
        ["=E1", "-", "?", "", "nan", "#REF!"],
        ["1.001", "1.000", "1", "1.23E+05"],
        ["a", "a ", " a"],
        ["source", "target"],
    ],
)
def test_a_node_is_never_taken_for_a_slip_in_a_table(ids):
    graph = nx.path_graph(ids)
    assert pmuplace.info(graph).branches == len(ids) - 1
    assert pmuplace.solve(graph, require=ids).pmus == pmuplace.info(graph).to_frame().bus.tolist() == ids


def test_one_id_needs_no_list():
    assert pmuplace.check(nx.grid_2d_graph(1, 3), (0, 1))
    assert pmuplace.check(nx.path_graph(["a", "@b", "c"]), "@b")


def test_pypowsybl_ids_serve_in_text_and_under_any_heading():
    network = pypowsybl.network.create_ieee14()
    assert pmuplace.check(network, "VL2_0, VL6_0,VL7_0,VL9_0")
    outages = pd.DataFrame({"name": ["a"], "From Bus": ["VL7_0"], "to_bus": ["VL8_0"]})
    [failure] = pmuplace.check(network, ["VL2_0", "VL6_0", "VL7_0", "VL9_0"], outages=outages).failures
    assert failure.lost == ["VL8_0"]


def test_a_solved_network_brings_its_operating_point():
    import pandapower
    import pandapower.networks
    import pypowsybl
    import pypsa
    from pypower.api import case14, ppoption, runpf

    def worst(network, pmus):
        return pmuplace.check(network, pmus, relative_errors=True, impedance_error=2).worst_error

    case = runpf(case14(), ppoption(VERBOSE=0, OUT_ALL=0))[0]
    case = {name: case[name] for name in ("baseMVA", "bus", "gen", "branch")}
    expected = worst(case, [2, 6, 7, 9])

    net = pandapower.networks.case14()
    net.res_bus = net.res_bus.iloc[:0]
    with pytest.raises(pmuplace.InputError, match="no operating point"):
        worst(net, [1, 5, 6, 8])
    pandapower.runpp(net)
    assert worst(net, [1, 5, 6, 8]) == pytest.approx(expected, rel=0.01)

    network = pypsa.Network()
    network.import_from_pypower_ppc(case14())
    network.transformers["model"] = "pi"
    network.pf()
    assert worst(network, ["2", "6", "7", "9"]) == pytest.approx(expected, rel=0.01)

    grid = pypowsybl.network.create_ieee14()
    sites = [f"VL{bus}_0" for bus in (2, 6, 7, 9)]
    assert worst(grid, sites) == pytest.approx(expected, rel=0.01)
