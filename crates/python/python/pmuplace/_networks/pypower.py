"""A PYPOWER case, as MATPOWER text."""

from collections.abc import Mapping
from typing import Any

from .._errors import InputError
from .._ids import Ids
from .live import Live

NEEDED = ("bus", "branch", "gen")


def recognise(network: Any) -> bool:
    return isinstance(network, Mapping) and "bus" in network and "branch" in network


def describe(case: Mapping[Any, Any]) -> Live:
    lines = ["function mpc = live"]
    ids = Ids({})
    for name, value in case.items():
        rows = numbers(value)
        if rows is not None and str(name).isidentifier():
            lines += [f"mpc.{name} = [", *(" ".join(map(repr, row)) + ";" for row in rows), "];"]
            if name == "bus":
                ids = Ids.of(int(row[0]) for row in rows if row and row[0].is_integer())
        elif name in NEEDED:
            raise InputError(f"the '{name}' of this PYPOWER case is not a table of real numbers")
    if "baseMVA" in case:
        lines.append(f"mpc.baseMVA = {case['baseMVA']};")
    if "bus_name" in case:
        names = (" ".join(str(name).split()).replace("'", "''") for name in case["bus_name"])
        lines += ["mpc.bus_name = {", *(f"'{name}';" for name in names), "};"]
    return Live("PYPOWER case", "\n".join(lines) + "\n", ids)


def numbers(table: Any) -> list[list[float]] | None:
    """None if it is not a table of real numbers. pandapower's cases store theirs in a complex type."""
    table = table.to_numpy() if hasattr(table, "to_numpy") else table
    rows = table.tolist() if hasattr(table, "tolist") else table
    if not isinstance(rows, list | tuple) or any(isinstance(row, str) for row in rows):
        return None
    try:
        cells = [[complex(cell) for cell in row] for row in rows]
    except (TypeError, ValueError):
        return None
    is_real = not any(cell.imag for row in cells for cell in row)
    return [[cell.real for cell in row] for row in cells] if is_real else None
