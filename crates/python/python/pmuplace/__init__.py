"""Place phasor measurement units (PMUs) so that a power grid is observable at the least cost.

>>> import pmuplace
>>> pmuplace.solve("ieee118")
<Placement ieee118: 32 PMUs for 118 buses, proved optimal>

Each function is a question of the `pmuplace` command. Its options are keyword arguments, and the
fields of its JSON are attributes of the result.
"""

from ._errors import Error, InfeasibleError, InputError, StudyWarning
from ._native import VERSION as _VERSION
from ._questions import check, info, optima, plan, solve
from ._results import Check, Info, Optima, Placement, Plan

__version__: str = _VERSION
__all__ = [
    "Check",
    "Error",
    "InfeasibleError",
    "Info",
    "InputError",
    "Optima",
    "Placement",
    "Plan",
    "StudyWarning",
    "check",
    "info",
    "optima",
    "plan",
    "solve",
]

# Tracebacks and pickles then use the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
