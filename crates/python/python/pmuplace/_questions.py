"""The five questions."""

from __future__ import annotations

import sys
import warnings
from typing import TYPE_CHECKING, Any, TypeVar

from . import _highs, _native
from ._errors import InfeasibleError, StudyWarning, translated
from ._keywords import Buses, CheckOptions, InfoOptions, OptimaOptions, PlanOptions, SolveOptions
from ._options import with_options
from ._progress import ProgressLine
from ._request import Request
from ._results import Check, Info, Optima, Placement, Plan, Result

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack

Outcome = TypeVar("Outcome", bound=Result)

_highs.use_processes()


@with_options
def solve(network: Any, *, progress: bool = False, **options: Unpack[SolveOptions]) -> Placement:
    """Find where the fewest, or cheapest, PMUs go.

    It raises InfeasibleError if no placement meets the requirements.
    """
    return ask("solve", Placement, network, progress, {**options})


@with_options
def check(network: Any, pmus: Buses, *, progress: bool = False, **options: Unpack[CheckOptions]) -> Check:
    """Test a placement against the requirements.

    `pmus` may be the result of solve or plan, which brings its installed PMUs and its wiring too.
    """
    return ask("check", Check, network, progress, {"pmus": pmus, **options})


@with_options
def optima(network: Any, *, progress: bool = False, **options: Unpack[OptimaOptions]) -> Optima:
    """Count and list the optimal placements."""
    return ask("optima", Optima, network, progress, {**options})


@with_options
def plan(network: Any, *, progress: bool = False, **options: Unpack[PlanOptions]) -> Plan:
    """Observe the most within a budget, or within staged budgets."""
    return ask("plan", Plan, network, progress, {**options})


@with_options
def info(network: Any, *, progress: bool = False, **options: Unpack[InfoOptions]) -> Info:
    """Show what is read from a network."""
    return ask("info", Info, network, progress, {**options})


def ask(question: str, kind: type[Outcome], network: Any, progress: bool, options: dict[str, Any]) -> Outcome:
    request = Request(question, network, options)
    line = ProgressLine(progress and not options.get("quiet"))
    headline = "stopped"

    def warn(message: str) -> None:
        # Skip this function, `ask` and the question, to point at the user's line.
        warnings.warn(message, StudyWarning, stacklevel=4)

    try:
        with translated():
            response = _native.ask(request.words, request.switched_off, request.memory_files, warn, line.show)
            request.ids.learn_normalised(response)
            result = kind(response, request.ids)
            conflict = response.conflict()
        headline = result._headline
    finally:
        line.end(headline)
    if conflict is not None:
        error = InfeasibleError(conflict)
        error.bus, error.forbidden = result["bus"], result["forbidden"]
        error.conflicts = result["conflicts"]
        raise error
    return result
