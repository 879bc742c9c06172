"""A PyPSA network, as a zip of the files of `export_to_csv_folder` that placement has a use for."""

import csv
import io
import zipfile
from collections.abc import Iterator
from typing import Any

from .._errors import InputError
from .._ids import Ids
from .live import Live, is_instance

UNUSED_TABLES = frozenset(["carriers", "global_constraints", "shapes", "sub_networks"])


def recognise(network: Any) -> bool:
    return is_instance(network, "pypsa", "Network")


def describe(network: Any) -> Live:
    if getattr(network, "has_scenarios", False):
        raise InputError("this PyPSA network has scenarios; give one of them, from get_scenario")
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, table in tables(network):
            archive.writestr(f"{name}.csv", table.to_csv(index_label="name", quoting=csv.QUOTE_ALL))
    return Live("PyPSA network", content.getvalue(), Ids.of(network.components["Bus"].static.index))


def tables(network: Any) -> Iterator[tuple[str, Any]]:
    for component in network.components.values():
        name = component.list_name
        if name not in UNUSED_TABLES and (name == "buses" or not component.static.empty):
            # A power that no load sets is left out of a folder too, and is then unknown.
            is_unset = name == "loads" and not component.static["p_set"].any()
            yield name, component.static.drop(columns="p_set") if is_unset else component.static
        if name == "loads":
            for power in ("p_set", "q_set"):
                # The reader asks only whether a load is ever non-zero, so its peak replaces the time series.
                if not component.dynamic[power].empty:
                    yield f"loads-{power}", component.dynamic[power].abs().max().to_frame().T
        if name == "buses":
            for quantity in ("v_mag_pu", "v_ang"):
                # The first snapshot is the operating point.
                if not component.dynamic[quantity].empty:
                    yield f"buses-{quantity}", component.dynamic[quantity].iloc[:1].reset_index(drop=True)
    if len(network.investment_periods):
        yield "investment_periods", network.investment_period_weightings
