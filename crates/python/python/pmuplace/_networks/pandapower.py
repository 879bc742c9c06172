"""A pandapower net, as JSON with the tables of `to_json`, without those that placement does not use."""

import json
from typing import Any

from .._ids import Ids
from .live import Live, is_instance

UNUSED_TABLES = ("res_", "_", "poly_cost", "pwl_cost", "measurement", "line_geodata")
UNUSED_COLUMNS = frozenset(["df", "std_type", "type"])
UNUSED_PREFIXES = ("max_", "min_", "const_")
# These are read for buses alone.
LABELS = frozenset(["geo", "name"])
# The most that pandas writes, and what `to_json` asks of it.
DIGITS = 15
# Up to here, a float holds every integer exactly.
MAX_EXACT_INTEGER = 2**53


def recognise(network: Any) -> bool:
    return is_instance(network, "pandapower.auxiliary", "pandapowerNet")


def describe(net: Any) -> Live:
    from pandapower.io_utils import PPJSONEncoder

    parts = {"f_hz": json.dumps(net.get("f_hz"), cls=PPJSONEncoder), "line": "null"}
    for name, table in net.items():
        if not is_instance(table, "pandas", "DataFrame") or table.empty:
            continue
        if name.startswith(UNUSED_TABLES) and name != "res_bus":
            continue
        if name == "controller":
            parts[name] = json.dumps(table, cls=PPJSONEncoder)
        else:
            parts[name] = written(name, table)
    parts.setdefault("bus", "null")
    # For JSON in this layout, the reader's errors cite no line number, which would mean nothing here.
    content = ",\n".join(f"{json.dumps(name)}:{part}" for name, part in parts.items())
    return Live("pandapower net", f"{{{content}}}", Ids.of(net.bus.index.tolist()))


def written(name: str, table: Any) -> str:
    """A table as JSON. It is written by column, which is far quicker to write and to read than by row."""
    columns = ",".join(
        f"{json.dumps(str(heading))}:{packed(column, shorten=True)}"
        for heading, column in table.items()
        if is_used(name, str(heading))
    )
    return f'{{"index":{packed(table.index.to_series(), shorten=False)},"packed columns":{{{columns}}}}}'


def packed(column: Any, shorten: bool) -> str:
    """A column as JSON. Numbers are hexadecimal doubles. With `shorten`, a constant column has one cell."""
    values = column.values
    if is_instance(values, "numpy", "ndarray") and fits_floats(values):
        bits = values.astype(">f8")
        is_constant = shorten and (bits.view("u8") == bits.view("u8")[0]).all()
        return f'"{(bits[:1] if is_constant else bits).tobytes().hex()}"'
    if shorten and column.iloc[:1].isna().all() and column.isna().all():
        return "[null]"
    return str(column.to_json(orient="values", double_precision=DIGITS, default_handler=str))


def fits_floats(values: Any) -> bool:
    kind = values.dtype.kind
    return kind in "bf" or (
        kind in "iu" and -MAX_EXACT_INTEGER < int(values.min()) <= int(values.max()) < MAX_EXACT_INTEGER
    )


def is_used(table: str, column: str) -> bool:
    if column in LABELS:
        return table == "bus"
    return column == "max_p_mw" or column not in UNUSED_COLUMNS and not column.startswith(UNUSED_PREFIXES)
