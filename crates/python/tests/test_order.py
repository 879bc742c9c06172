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


def test_prices_and_conflicts():
    prices = pmuplace.solve("ieee14", survive="pmu-loss", prices=True).prices
    assert [(price.without, price.cost) for price in prices.requirements] == [("survive", 4)]
    with pytest.raises(pmuplace.InfeasibleError) as raised:
        pmuplace.solve("ieee14", forbid=[1, 2, 5, 7, 8])
    assert [conflict.bus for conflict in raised.value.conflicts] == ["1", "8"]
