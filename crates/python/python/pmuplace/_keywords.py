"""The types of the keyword arguments. scripts/python_hints.py writes this file."""

from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | PathLike[str]
Buses: TypeAlias = Iterable[Any] | Hashable
"""Ids, a data frame, a result, a path object, or text as the command takes it."""
Table: TypeAlias = Path | Iterable[Any]
"""A path, or a pandas data frame."""


class InfoOptions(TypedDict, total=False):
    columns: Iterable[str | int] | None
    """The columns of an edge list that hold the two buses, by heading or number"""
    format: str | None
    """How to print the result"""
    input_format: str | None
    """The network's format [default: found from its content]"""
    output: Path | None
    """Write the result to this file, not to standard output"""
    quiet: bool | None
    """Show no progress or warnings"""
    sheet: str | int | None
    """The sheet of a workbook that holds the network, by name or number"""
    threads: int | None
    """The most threads to use [default: one for each core]"""
    time_limit: float | None
    """Give the best answer so far after this long"""


class Requirements(InfoOptions, total=False):
    also: Any | None
    """Another topology that the same PMUs must serve; repeatable"""
    both_ends: bool | None
    """Measure each monitored branch at both ends"""
    buses: Table | None
    """A table of costs, fixed PMUs and more by bus; `info --format csv` writes one"""
    channels: int | None
    """Each PMU measures the currents to at most L neighbours, in however many circuits"""
    depth: int | None
    """Let a connected group of unobserved buses hold up to D required ones"""
    forbid: Buses | None
    """Buses that cannot take a PMU"""
    impedance_error: float | None
    """The error of each branch's impedance, in per cent [default: none]"""
    inputs: int | None
    """Each PMU has N current inputs, and each input measures one circuit"""
    installed: Buses | None
    """Buses that have a PMU already; with --channels or --inputs, @RESULT keeps each device's wiring"""
    max_error: float | None
    """No required bus's estimated voltage may have an error above P per cent"""
    meter_error: float | None
    """The error of each existing meter, in per cent [default: 1]"""
    meters: Table | None
    """Existing meters: a table with the columns kind, bus and to"""
    monitor: Table | None
    """Measure the current of these branches: all, ties, lines, transformers, a filter for both ends, or
    @FILE with from,to"""
    observe: Buses | None
    """Require only these buses to be observed, such as 'kv>=230' [default: all]"""
    outages: Table | None
    """Named outages: a table with name, from, to and perhaps circuit, or a PSS/E .con file"""
    per_substation: bool | None
    """Buy whole substations"""
    pmu_error: float | None
    """The error of each phasor that a PMU measures, in per cent [default: 0.1]"""
    relative_errors: bool | None
    """Those two errors are in per cent of each phasor's own size, as a TVE is, and not of 1 per unit"""
    require: Buses | None
    """Buses that must get a PMU"""
    rule: str | None
    """When an equation observes a bus"""
    site_cost: float | None
    """What it costs to give a substation its first PMU, on top of the devices"""
    skip_radial: bool | None
    """Leave out of line-outage the outages that split an island"""
    study: Path | None
    """Take options from a TOML file or a stored result; those given here replace them"""
    survive: str | Iterable[str] | None
    """Stay observable through any one of these events"""
    zib: Buses | None
    """Zero-injection buses, or auto for all with no load or generation in service; strict counts idle
    plants too"""


class SolveOptions(Requirements, total=False):
    bill: Path | None
    """Also write the bill of materials: each device and site cost, by stage and substation"""
    explain: bool | None
    """Also say why each bus is observed, and which PMUs are critical"""
    export_model: Path | None
    """Also write the rows that proved the answer, for any MILP solver: FILE.lp or FILE.mps"""
    external: Mapping[str, Any] | Iterable[str] | None
    """Another program as a solver, under this name; repeatable"""
    gradients: str | None
    """rqp and sqp: the derivatives [default: analytic]"""
    hessian: str | None
    """rqp: the curvature [default: sparse]"""
    maximize_redundancy: bool | None
    """Among the cheapest placements, find one with the highest SORI"""
    measurements: Path | None
    """Also write the measurement set, as a table for a state estimator"""
    presolve: str | None
    """How far to shrink the problem first [default: the solver's choice]"""
    prices: bool | None
    """Also say what each requirement costs, and what losing each chosen site would"""
    report: Path | None
    """Also write a self-contained page with the answer and a drawing to explore"""
    seed: int | None
    """The seed of those starts [default: 1]"""
    set: Mapping[str, Any] | Iterable[str] | None
    """A solver's parameter, such as bpso.particles=50; repeatable"""
    solver: str | None
    """The method: a built-in one, or a name given with --external"""
    starts: int | None
    """The number of starts of a randomised solver [default: 100]"""
    svg: Path | None
    """Also write the drawing alone"""


class CheckOptions(Requirements, total=False):
    bill: Path | None
    """Also write the bill of materials: each device and site cost, by stage and substation"""
    measurements: Path | None
    """Also write the measurement set, as a table for a state estimator"""
    numerical: bool | None
    """Also test the rank of the equations, with the file's impedances"""
    optimum: bool | None
    """Also solve the study, and give the least cost beside that of this placement"""
    positions: bool | None
    """Read --pmus as positions in the bus table, from 1, as papers often print them"""
    report: Path | None
    """Also write a self-contained page with the answer and a drawing to explore"""
    svg: Path | None
    """Also write the drawing alone"""


class OptimaOptions(Requirements, total=False):
    limit: int | None
    """List at most this many placements"""
    maximize_redundancy: bool | None
    """Keep only the placements with the highest SORI"""
    sample: int | None
    """List this many, drawn uniformly from all of them"""
    seed: int | None
    """The seed of the sample"""


class PlanOptions(Requirements, total=False):
    bill: Path | None
    """Also write the bill of materials: each device and site cost, by stage and substation"""
    budget: float | Iterable[float] | str | None
    """The money to spend by the end of each stage"""
    complete: bool | None
    """The last stage must meet every requirement"""
    curve: bool | None
    """Give the whole curve of coverage against budget"""
    measurements: Path | None
    """Also write the measurement set, as a table for a state estimator"""
    report: Path | None
    """Also write a self-contained page with the answer and a drawing to explore"""
    svg: Path | None
    """Also write the drawing alone"""
