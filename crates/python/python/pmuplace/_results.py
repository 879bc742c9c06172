"""The result classes. Their attributes come from the command's JSON; the classes only declare them."""

from __future__ import annotations

import base64
import html
import json
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _frames, _native
from ._errors import translated
from ._ids import TEXT_FIELDS, Ids

if TYPE_CHECKING:
    import pandas

# A larger drawing would take seconds, and make the notebook large.
MAX_BUSES_DRAWN = 3000
EXTRA_TABLES = ("bill", "measurements")


class Fields:
    """An object of the JSON. Its fields are attributes, and items too."""

    # Without this, Python would iterate by calling `self[0]`, `self[1]`, ...
    __iter__ = None

    def __getitem__(self, field: str) -> Any:
        return self._fields()[field]

    def _fields(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def to_dict(self) -> dict[str, Any]:
        """The fields, in plain dicts and lists."""
        return {name: plain(value) for name, value in self._fields().items()}


class Record(Fields):
    """A part of a result, such as a stage or a failure."""

    def __init__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"

    if TYPE_CHECKING:

        def __getattr__(self, field: str) -> Any: ...


def plain(value: Any) -> Any:
    if isinstance(value, list):
        return [plain(item) for item in value]
    return value.to_dict() if isinstance(value, Record) else value


def restored(value: Any, ids: Ids) -> Any:
    """JSON with the network's own ids, and with records for its objects."""
    if isinstance(value, str):
        return ids.restore(value)
    if isinstance(value, list):
        return [restored(item, ids) for item in value]
    if isinstance(value, dict):
        return Record(
            {name: item if name in TEXT_FIELDS else restored(item, ids) for name, item in value.items()}
        )
    return value


class Result(Fields):
    """The answer to a question. Printing it gives what the command prints."""

    def __init__(self, answer: _native.Response, ids: Ids) -> None:
        self._answer: _native.Response | Kept = answer
        self._ids = ids
        self._json = answer.json()
        self._headline = answer.text().partition("\n")[0]
        fields = json.loads(self._json)
        # The number of optima is text in JSON, since it may have thousands of digits, more than `int` parses.
        if fields.get("total") is not None:
            fields["total"] = int(Decimal(fields["total"]))
        vars(self).update(vars(restored(fields, ids)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._headline}>"

    def __str__(self) -> str:
        with translated():
            return self._answer.printed().rstrip("\n")

    def __getstate__(self) -> dict[str, Any]:
        with translated():
            return vars(self) | {"_answer": Kept(self._answer)}

    def _repr_html_(self) -> str:
        with translated():
            svg = self._answer.svg() if len(self._answer.buses()) <= MAX_BUSES_DRAWN else None
        headline = html.escape(self._headline)
        if svg is None:
            return f"<p>{headline}</p>"
        # As an image, the drawing's styles cannot affect the notebook.
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
        return f'<p>{headline}</p><img src="{source}" alt="{headline}" style="max-width:100%">'

    def to_frame(self, field: str | None = None) -> pandas.DataFrame:
        """The table of the command's CSV, or that of a field such as "reasons" or "stages".

        "bill" and "measurements" give the tables that those options write. It needs pandas.
        """
        if field in EXTRA_TABLES:
            with translated():
                table = self._answer.extra_table(field)
            if table is None:
                raise KeyError(f"this result has no '{field}'")
            return _frames.of_table(table, self._answer.buses(), self._ids)
        if field is not None:
            lists = {name: value for name, value in self._fields().items() if isinstance(value, list)}
            if field not in lists:
                raise KeyError(f"this result has no list named '{field}'; it has {', '.join(lists)}")
            return _frames.of_records(field, plain(lists[field]))
        with translated():
            return _frames.of_table(self._answer.table(), self._answer.buses(), self._ids)


class Kept:
    """What a pickle keeps of a response. The network is left out, so there is no drawing."""

    def __init__(self, answer: _native.Response | Kept) -> None:
        self._printed, self._table, self._buses = answer.printed(), answer.table(), answer.buses()
        self._extra_tables = {name: answer.extra_table(name) for name in EXTRA_TABLES}

    def printed(self) -> str:
        return self._printed

    def table(self) -> list[list[str]]:
        return self._table

    def extra_table(self, name: str) -> list[list[str]] | None:
        # A pickle from an earlier release has none.
        tables: dict[str, list[list[str]] | None] = vars(self).get("_extra_tables", {})
        return tables.get(name)

    def buses(self) -> list[str]:
        return self._buses

    def svg(self) -> None:
        return None


class Placement(Result):
    """Where the PMUs go. `status` is "optimal" if that is proved, and otherwise "feasible"."""

    format_version: int
    network: str
    status: str
    count: int
    cost: float
    lower_bound: float | None
    pmus: list[Any]
    """The buses that get a new PMU."""
    installed: list[Any]
    sori: int
    solver: str
    constraints: int
    solve_seconds: float
    topological_only: bool
    substations: list[str]
    channels: list[Record]
    buses: int
    branches: int
    worst_error: float | None
    worst_bus: Any
    fallback: bool
    """Whether a greedy placement stands in for a solver that had no valid answer in time."""
    version: str
    study: dict[str, Any]
    """The options, as the command would take them."""
    files: list[dict[str, Any]]
    error_assumptions: str
    prices: Record | None = None
    """With prices=True: `requirements` and `sites`."""
    # With explain.
    islands: list[list[Any]] | None = None
    critical: list[Record] | None = None
    spare: list[Any] | None = None
    reasons: list[Record] | None = None
    critical_measurements: list[Record] | None = None
    critical_meters: list[Record] | None = None
    spare_meters: list[Record] | None = None
    unanchored: list[list[Any]] | None = None
    # From a solver that draws random numbers.
    starts: int | None = None
    failed_starts: int | None = None
    best_starts: int | None = None
    alternatives: list[list[Any]] | None = None


class Check(Result):
    """Whether a placement meets the requirements, and why. It is true if it does."""

    observable: bool
    """Whether every requirement holds."""
    violations: list[Record]
    """Each way in which it fails: kind, message, buses, branches and without."""
    unobserved: list[Any]
    unobserved_required: list[Any]
    unmonitored: list[list[Any]]
    sori: int
    failures: list[Record]
    undetermined: list[Any] | None
    topological_only: bool
    missing: list[Any]
    misplaced: list[Any]
    count: int
    cost: float
    optimum: float | None = None
    """With optimum=True, the least cost, if that is proved."""
    islands: list[list[Any]]
    critical: list[Record]
    spare: list[Any]
    reasons: list[Record]
    worst_error: float | None
    worst_bus: Any
    inaccurate: list[Any]
    removable: list[Any] | None
    """The PMUs of which any one can go. None if the time ran out."""
    needed: list[Record]
    """For each other new PMU: bus and reason."""
    network: str
    version: str
    study: dict[str, Any]
    """The options, as the command would take them."""
    files: list[dict[str, Any]]
    error_assumptions: str
    critical_measurements: list[Record]
    """Each measurement without which a required bus goes dark: kind, bus, to and lost."""
    critical_meters: list[Record]
    spare_meters: list[Record]
    unanchored: list[list[Any]]

    def __bool__(self) -> bool:
        return self.observable


class Optima(Result):
    """The optimal placements: how many there are, and some of them."""

    status: str
    count: int
    """The PMUs in each."""
    cost: float
    total: int | None
    """How many there are, unless that is out of reach."""
    placements: list[list[Any]]
    cut_short: bool
    """Whether the time limit ended that list."""
    always: list[Any] | None
    never: list[Any] | None


class Plan(Result):
    """What to buy at each stage, and the most that each budget can observe."""

    format_version: int
    network: str
    status: str
    score: float | None
    upper_bound: float | None
    total_weight: float | None
    pmus: list[Any] | None
    installed: list[Any] | None
    topological_only: bool | None
    solve_seconds: float
    stages: list[Record]
    channels: list[Record]
    curve: list[Record]
    complete_cost: float | None
    """The cost of a placement that meets every requirement, if the search found one."""
    version: str
    study: dict[str, Any]
    """The options, as the command would take them."""
    files: list[dict[str, Any]]
    error_assumptions: str


class Info(Result):
    """What was read. Its `to_frame()` is a table to edit and give as `buses`."""

    network: str
    format: str | None
    buses: int
    branches: int
    connections: int
    islands: int
    star_points: int
    zero_injection: list[Any]
    injections_known: bool
    impedances_known: bool
    notes: list[Record]
