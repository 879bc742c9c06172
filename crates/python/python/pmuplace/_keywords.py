"""The types of the keyword arguments. scripts/python_hints.py writes this file."""

from collections.abc import Hashable, Iterable
from os import PathLike
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | PathLike[str]
Buses: TypeAlias = Iterable[Any] | Hashable
"""Ids, a data frame, a result, a path object, or text as the command takes it."""
Table: TypeAlias = Path | Iterable[Any]
"""A path, or a pandas data frame."""


class InfoOptions(TypedDict, total=False):
    sheet: str | int | None
    """The sheet of a workbook that holds the network, by name or number"""
    columns: Iterable[str | int] | None
    """The columns of an edge list that hold the two buses, by heading or number"""
    format: str | None
    """How to print the result"""
    output: Path | None
    """Write the result to this file, not to standard output"""
    quiet: bool | None
    """Show no progress or warnings"""
    input_format: str | None
    """The network's format [default: found from its content]"""
    time_limit: float | None
    """Give the best answer so far after this long"""
    threads: int | None
    """The most threads to use [default: one for each core]"""


class Requirements(InfoOptions, total=False):
    zib: Buses | None
    """Zero-injection buses, or auto for all with no load or generation"""
    observe: Buses | None
    """Require only these buses to be observed, such as 'kv>=230' [default: all]"""
    survive: str | Iterable[str] | None
    """Stay observable through any one of these events"""
    buses: Table | None
    """A table of costs, fixed PMUs and more by bus; `info --format csv` writes one"""
    depth: int | None
    """Let a connected group of unobserved buses hold up to D required ones"""
    monitor: Table | None
    """Measure the current of these branches: all, ties, a filter for both ends, or @FILE with
    from,to"""
    both_ends: bool | None
    """Measure each monitored branch at both ends"""
    outages: Table | None
    """Named outages: a table with name, from, to and perhaps circuit, or a PSS/E .con file"""
    skip_radial: bool | None
    """Leave out of line-outage the outages that split an island"""
    also: Any | None
    """Another topology that the same PMUs must serve; repeatable"""
    rule: str | None
    """When an equation observes a bus"""
    meters: Table | None
    """Existing meters: a table with the columns kind, bus and to"""
    installed: Buses | None
    """Buses that have a PMU already"""
    require: Buses | None
    """Buses that must get a PMU"""
    forbid: Buses | None
    """Buses that cannot take a PMU"""
    site_cost: float | None
    """What it costs to give a substation its first PMU, on top of the devices"""
    per_substation: bool | None
    """Buy whole substations"""
    channels: int | None
    """Each PMU measures the currents to at most L neighbours"""


class SolveOptions(Requirements, total=False):
    maximize_redundancy: bool | None
    """Among the cheapest placements, find one with the highest SORI"""
    explain: bool | None
    """Also say why each bus is observed, and which PMUs are critical"""
    export_model: Path | None
    """Also write the rows that proved the answer, for any MILP solver: FILE.lp or FILE.mps"""
    solver: str | None
    """The method"""
    presolve: str | None
    """How far to shrink the problem first [default: the solver's choice]"""
    starts: int | None
    """The number of starts of a randomised solver [default: 100]"""
    seed: int | None
    """The seed of those starts [default: 1]"""
    hessian: str | None
    """rqp: the curvature [default: sparse]"""
    gradients: str | None
    """rqp: the derivatives [default: analytic]"""
    report: Path | None
    """Also write a self-contained page with the answer and a drawing to explore"""
    svg: Path | None
    """Also write the drawing alone"""


class CheckOptions(Requirements, total=False):
    numerical: bool | None
    """Also test the rank of the equations, with the file's impedances"""
    report: Path | None
    """Also write a self-contained page with the answer and a drawing to explore"""
    svg: Path | None
    """Also write the drawing alone"""


class OptimaOptions(Requirements, total=False):
    limit: int | None
    """List at most this many placements"""
    sample: int | None
    """List this many, drawn uniformly from all of them"""
    seed: int | None
    """The seed of the sample"""
    maximize_redundancy: bool | None
    """Keep only the placements with the highest SORI"""


class PlanOptions(Requirements, total=False):
    budget: float | Iterable[float] | str | None
    """The money to spend by the end of each stage"""
    curve: bool | None
    """Give the whole curve of coverage against budget"""
    complete: bool | None
    """The last stage must meet every requirement"""
    report: Path | None
    """Also write a self-contained page with the answer and a drawing to explore"""
    svg: Path | None
    """Also write the drawing alone"""
