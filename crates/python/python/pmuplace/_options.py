"""The command's options, as its own parser defines them, and how they become keyword arguments."""

import inspect
import json
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeVar

from . import _native

Function = TypeVar("Function", bound=Callable[..., Any])


class Kind(Enum):
    """What an option takes."""

    SWITCH = auto()
    BUSES = auto()
    BRANCHES = auto()
    NETWORKS = auto()
    TABLE = auto()
    PATH = auto()
    PAIRS = auto()
    VALUE = auto()


@dataclass(frozen=True)
class Option:
    flag: str
    value: str | None
    """What the command's help calls its value."""
    repeats: bool
    choices: list[str]
    default: str | None
    help: str

    @property
    def keyword(self) -> str:
        return self.flag.removeprefix("--").replace("-", "_")

    @property
    def kind(self) -> Kind:
        if self.value is None:
            return Kind.SWITCH
        if self.value.startswith("FILE"):
            is_output = "write" in self.help.lower().split()[:2]
            return Kind.PATH if is_output or self.keyword == "study" else Kind.TABLE
        if "=" in self.value:
            return Kind.PAIRS
        if "LIST" in self.value:
            return Kind.BUSES
        return {"WHAT": Kind.BRANCHES, "NETWORK": Kind.NETWORKS}.get(self.value, Kind.VALUE)

    @property
    def description(self) -> str:
        choices = f" [one of: {', '.join(self.choices)}]" if self.choices else ""
        return self.help + choices + (f" [default: {self.default}]" if self.default else "")


QUESTIONS: dict[str, dict[str, Option]] = {
    question: {option.keyword: option for option in (Option(**fields) for fields in options)}
    for question, options in json.loads(_native.questions()).items()
}

COMMON = """
Parameters
----------
network
    A path, a built-in's name such as "ieee118", a pandapower net, a PyPSA or pypowsybl network,
    a PYPOWER dict, a networkx graph, or a NumPy or SciPy matrix. It is never changed.
progress
    Show the time, the best answer so far and its bound, on standard error
"""


def with_options(function: Function) -> Function:
    """Spell out a question's `**options` in its signature and its docstring."""
    signature = inspect.signature(function)
    *parameters, _ = signature.parameters.values()
    doc = f"{inspect.cleandoc(function.__doc__ or '')}\n{COMMON}"
    for keyword, option in QUESTIONS[function.__name__].items():
        doc += f"{keyword}\n{textwrap.indent(textwrap.fill(option.description, 92), '    ')}\n"
        if keyword not in signature.parameters:
            default = False if option.kind is Kind.SWITCH else None
            parameters.append(inspect.Parameter(keyword, inspect.Parameter.KEYWORD_ONLY, default=default))
    function.__doc__ = doc
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    return function
