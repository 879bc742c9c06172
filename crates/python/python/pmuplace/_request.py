"""Turns keyword arguments into the arguments of a command line, and in-memory files that they name."""

import csv
import difflib
import io
import json
import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _networks
from ._errors import InputError
from ._ids import Ids
from ._networks.live import is_instance
from ._options import QUESTIONS, Kind, Option
from ._results import Placement, Plan, Result

# The columns of a table that name buses, as `column` spells them.
BUS_COLUMNS = frozenset(["bus", "from", "frombus", "measures", "to", "tobus"])


def column(heading: Any) -> str:
    """Normalise a heading as the readers do: drop its case, its punctuation and what is in brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", str(heading).lower())


def is_bool(value: Any) -> bool:
    return isinstance(value, bool) or is_instance(value, "numpy", "bool_")


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def listed(value: Any) -> list[Any]:
    """The items of a collection, or else the one value."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]


def as_argument(value: Any) -> str:
    """The text of a solver's parameter, or of a command, which may be given as a list of words."""
    if is_bool(value):
        return str(value).lower()
    return shlex.join(map(str, value)) if isinstance(value, list | tuple) else str(value)


class Request:
    """A question, as a command line and the in-memory files that it names."""

    def __init__(self, question: str, network: Any, options: dict[str, Any]) -> None:
        known = QUESTIONS[question]
        for keyword in options.keys() - known.keys():
            matches = difflib.get_close_matches(keyword, known, 1)
            advice = f"; did you mean '{matches[0]}'?" if matches else ""
            raise TypeError(f"{question}() got an unexpected keyword argument '{keyword}'{advice}")
        self.memory_files: dict[str, bytes] = {}
        self.switched_off: list[str] = []
        self.ids = Ids({})
        source = self._network(network, "")
        self.words = ["pmuplace", question]
        for keyword, value in options.items():
            if keyword == "pmus" and options.get("positions") and not isinstance(value, os.PathLike):
                # Positions are not ids, so they are not translated.
                self.words.append("--pmus=" + ",".join(map(str, listed(value))))
            elif value is not None:
                words = self._words(known[keyword], value)
                if is_bool(value) and not value:
                    self.switched_off.append(known[keyword].flag.removeprefix("--"))
                elif not words and options.get("study") is not None:
                    raise InputError(
                        f"an empty {keyword} cannot clear a study's option; give None to keep it"
                    )
                self.words += words
        self.words += ["--", source]

    def _words(self, option: Option, value: Any) -> list[str]:
        if is_bool(value) != (option.kind is Kind.SWITCH):
            wanted = "True or False" if option.kind is Kind.SWITCH else option.value
            raise TypeError(f"{option.keyword} takes {wanted}, not {value!r}")
        match option.kind:
            case Kind.SWITCH:
                return [option.flag] if value else []
            case Kind.BUSES:
                values = [self._buses(option, value)]
            case Kind.BRANCHES:
                values = self._branches(option, value)
            case Kind.NETWORKS:
                networks = enumerate(value if isinstance(value, list | tuple) else [value], 1)
                values = [self._network(item, f" {number} of {option.keyword}") for number, item in networks]
            case Kind.TABLE | Kind.PATH if is_path(value):
                values = [os.fspath(value)]
            case Kind.TABLE if is_instance(value, "pandas", "DataFrame"):
                values = [self._frame(option, value)]
            case Kind.TABLE | Kind.PATH:
                wanted = "a path or a pandas data frame" if option.kind is Kind.TABLE else "a path"
                raise TypeError(f"{option.keyword} takes {wanted}, not a {type(value).__name__}")
            case Kind.PAIRS if isinstance(value, Mapping):
                values = [f"{name}={as_argument(item)}" for name, item in value.items()]
            case Kind.VALUE | Kind.PAIRS:
                values = [str(item) for item in listed(value)]
                values = values if option.repeats else [",".join(values)]
        return [f"{option.flag}={value}" for value in values]

    def _add_file(self, name: str, content: str | bytes) -> str:
        """Add an in-memory file, and return its name, which is also what error messages call it."""
        self.memory_files[name] = content.encode(errors="replace") if isinstance(content, str) else content
        return name

    def _network(self, network: Any, role: str) -> str:
        if is_path(network):
            return str(os.fspath(network))
        live = _networks.describe(network)
        if not role:
            self.ids = live.ids
        elif self.ids.own:
            # Only if the main network is an object too. Where it is a file, all ids stay text.
            self.ids = self.ids.including(live.ids)
        return self._add_file(f"<{live.kind}{role}>", live.content)

    def _buses(self, option: Option, value: Any) -> str:
        if value in self.ids and value != "auto":
            value = [value]
        if isinstance(value, str):
            return ",".join(
                self.ids.text(term.strip()) if term.strip() in self.ids else term for term in value.split(",")
            )
        if isinstance(value, os.PathLike):
            return f"@{os.fspath(value)}"
        if isinstance(value, Placement | Plan):
            return "@" + self._add_file(option.flag, value._json)
        if is_instance(value, "pandas", "DataFrame"):
            return "@" + self._frame(option, value)
        if isinstance(value, Result):
            raise TypeError(f"{option.keyword} takes the result of solve or plan, and no other")
        buses = listed(value)
        if isinstance(value, Mapping) or any(map(is_bool, buses)):
            raise TypeError(f"{option.keyword} takes the ids of buses, not a mask or a mapping")
        ids = [self.ids.text(bus) for bus in buses]
        if ids and all(map(str.isdecimal, ids)):
            # The result then records them. The brackets keep "1,2" from being taken for one id.
            return f"[{','.join(ids)}]"
        return "@" + self._add_file(option.flag, json.dumps({"pmus": ids}))

    def _branches(self, option: Option, value: Any) -> list[str]:
        if isinstance(value, os.PathLike):
            return [f"@{os.fspath(value)}"]
        if is_instance(value, "pandas", "DataFrame"):
            return ["@" + self._frame(option, value)]
        items = listed(value)
        pairs = [listed(item) for item in items if not isinstance(item, str)]
        if any(len(pair) != 2 for pair in pairs):
            raise TypeError(f"{option.keyword} takes a word, a filter, pairs of buses or a data frame")
        words = [item for item in items if isinstance(item, str)]
        return words + (["@" + self._table(option, ["from", "to"], pairs)] if pairs or not words else [])

    def _frame(self, option: Option, frame: Any) -> str:
        if option.keyword == "buses" and "bus" not in map(column, [*frame.columns, *frame.index.names]):
            frame = frame.set_axis(frame.index.to_flat_index().rename("bus"))
        named = [name for name in frame.index.names if name is not None and name not in frame.columns]
        frame = frame.reset_index(named) if named else frame
        cells = frame.astype(object).where(frame.notna(), None)
        return self._table(option, [str(heading) for heading in frame.columns], cells.to_numpy().tolist())

    def _table(self, option: Option, header: list[str], rows: Iterable[Sequence[Any]]) -> str:
        def ids(cell: Any) -> str:
            return " ".join(map(self.ids.text, cell if isinstance(cell, list) else [cell]))

        formatters = [ids if column(heading) in BUS_COLUMNS else str for heading in header]
        text = io.StringIO()
        # Quotes keep a cell from being taken for a comment, or for several cells.
        writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
        writer.writerow(header)
        for row in rows:
            cells = zip(formatters, row, strict=True)
            writer.writerow("" if cell is None else to_text(cell) for to_text, cell in cells)
        return self._add_file(f"<{option.keyword}>", text.getvalue())
