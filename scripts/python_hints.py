#!/usr/bin/env python3
"""Write the type hints of the Python package's keyword arguments, from the command's own options.

Run it with the package installed, whenever an option changes. A test fails until then.
"""

import textwrap
from pathlib import Path

from pmuplace._options import QUESTIONS, Kind, Option

HINTS = Path(__file__).resolve().parent.parent / "crates/python/python/pmuplace/_keywords.py"
PREAMBLE = '''\
"""The types of the keyword arguments. scripts/python_hints.py writes this file."""

from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | PathLike[str]
Buses: TypeAlias = Iterable[Any] | Hashable
"""Ids, a data frame, a result, a path object, or text as the command takes it."""
Table: TypeAlias = Path | Iterable[Any]
"""A path, or a pandas data frame."""
'''
BY_KIND = {
    Kind.SWITCH: "bool",
    Kind.BUSES: "Buses",
    Kind.BRANCHES: "Table",
    Kind.NETWORKS: "Any",
    Kind.TABLE: "Table",
    Kind.PATH: "Path",
    Kind.PAIRS: "Mapping[str, Any] | Iterable[str]",
}
# By what the command's help calls the value.
BY_VALUE = {
    **dict.fromkeys(["D", "L", "N", "S"], "int"),
    **dict.fromkeys(["C", "P", "SECONDS"], "float"),
    "B[,B…]": "float | Iterable[float] | str",
    "FROM,TO": "Iterable[str | int]",
}


def hint(option: Option) -> str:
    if option.choices:
        # They are not spelled out, so that a new solver or format changes no hint.
        return "str | Iterable[str]" if option.repeats else "str"
    return BY_KIND.get(option.kind) or BY_VALUE.get(option.value or "", "str | int")


def declaration(name: str, base: str, options: list[Option]) -> str:
    lines = [f"\n\nclass {name}({base}, total=False):"]
    for option in sorted(options, key=lambda option: option.keyword):
        lines.append(f"    {option.keyword}: {hint(option)} | None")
        lines.append(textwrap.indent(textwrap.fill(f'"""{option.help}"""', 100), "    "))
    return "\n".join(lines) + "\n"


def hints() -> str:
    """Every question has the options of `info`, and all others have the requirements."""
    common = list(QUESTIONS["info"].values())
    # `pmus` is positional.
    own = {
        question: [option for option in options.values() if option not in common and option.keyword != "pmus"]
        for question, options in QUESTIONS.items()
        if question != "info"
    }
    shared = [option for option in own["solve"] if all(option in options for options in own.values())]
    text = PREAMBLE + declaration("InfoOptions", "TypedDict", common)
    text += declaration("Requirements", "InfoOptions", shared)
    for question, options in own.items():
        text += declaration(
            f"{question.title()}Options", "Requirements", [it for it in options if it not in shared]
        )
    return text


if __name__ == "__main__":
    HINTS.write_text(hints(), encoding="utf-8")
