"""Results as pandas data frames."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._ids import TEXT_FIELDS, Ids

if TYPE_CHECKING:
    import pandas

BUS_COLUMNS = frozenset(["bus", "to", "worst_bus"])
BUS_FIELDS = BUS_COLUMNS | {"equation", "pmu"}
# Those that hold several ids, with spaces between them.
LIST_COLUMNS = frozenset(["added", "measures"])
TEXT_COLUMNS = TEXT_FIELDS | {"area", "circuit", "element", "pmu", "role", "substation"}
BOOLEANS = {"yes": True, "no": False, "": None}


def of_records(field: str, records: list[Any]) -> pandas.DataFrame:
    """A row for each record. A plain list is one column."""
    import pandas

    if not records or not isinstance(records[0], dict):
        return pandas.DataFrame({field: records})
    headings = dict.fromkeys(heading for record in records for heading in record)
    columns = {heading: [record.get(heading) for record in records] for heading in headings}
    return pandas.DataFrame(
        {name: of_ids(cells) if name in BUS_FIELDS else cells for name, cells in columns.items()}
    )


def of_ids(buses: list[Any]) -> Any:
    """A column of bus ids. If one is missing, pandas must be kept from turning integers into floats."""
    import pandas

    return pandas.Series(buses, dtype=object if any(bus is None for bus in buses) else None)


def of_table(table: list[list[str]], buses: list[str], ids: Ids) -> pandas.DataFrame:
    """The cells of a CSV, each column in its own type."""
    import pandas

    header, *rows = table
    known = set(buses)
    max_words = 1 + max(bus.count(" ") for bus in buses)

    def typed(heading: str, cells: list[str]) -> Any:
        if heading in BUS_COLUMNS:
            return of_ids([ids.restore(cell) if cell else None for cell in cells])
        if heading in LIST_COLUMNS:
            return [[ids.restore(bus) for bus in split(cell, known, max_words)] for cell in cells]
        words = [cell or None for cell in cells]
        if heading in TEXT_COLUMNS:
            return words
        if BOOLEANS.keys() >= set(cells) and (any(cells) or heading in ("observe", "zib")):
            return [BOOLEANS[cell] for cell in cells]
        try:
            numbers = pandas.to_numeric(words)
        except ValueError:
            return words
        # Costs and weights are floats even if all are integers, so that the user can edit in a fraction.
        return numbers.astype(float) if heading in ("cost", "weight") else numbers

    return pandas.DataFrame({name: typed(name, [row[at] for row in rows]) for at, name in enumerate(header)})


def split(cell: str, known: set[str], max_words: int) -> list[str]:
    """The ids in a cell. An id may hold spaces itself, so the longest that is known is taken."""
    words = cell.split(" ") if cell else []
    found = []
    while words:
        count = next((n for n in range(max_words, 1, -1) if " ".join(words[:n]) in known), 1)
        found.append(" ".join(words[:count]))
        del words[:count]
    return found
