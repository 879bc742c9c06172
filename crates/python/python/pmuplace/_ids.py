"""Maps between the bus ids of a Python object, of any type, and the text ids that the readers use."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from . import _native

# The fields of a result that hold plain text. In any other field, text that is a bus's id means that bus.
TEXT_FIELDS = frozenset(
    ["format", "how", "items", "kind", "message", "name", "network", "reason", "solver", "status"]
    + ["circuits", "error_assumptions", "files", "study", "substations", "version", "without"]
)


class Ids:
    """The bus ids of the network objects in a call. Those of a file are text, and stay as they are."""

    def __init__(self, own: dict[str, Any]) -> None:
        self.own = own

    @classmethod
    def of(cls, ids: Iterable[Any]) -> "Ids":
        """Ids whose text is their `str`."""
        return cls({str(bus): bus for bus in ids})

    def including(self, other: "Ids") -> "Ids":
        """These, and then those of another network."""
        return Ids(self.own | {text: bus for text, bus in other.own.items() if text not in self.own})

    @cached_property
    def _texts(self) -> dict[Any, str]:
        return {bus: text for text, bus in reversed(self.own.items())}

    def text(self, bus: Any) -> str:
        """What a reader calls this bus."""
        return self._texts[bus] if bus in self else str(bus)

    def __contains__(self, bus: Any) -> bool:
        try:
            return bus in self._texts
        except TypeError:
            return False

    def learn_normalised(self, response: _native.Response) -> None:
        """Add the text of the ids that the reader normalised, as it does `7.0` and `"a "`."""
        if all(type(bus) is int for bus in self.own.values()):
            return
        buses = set(response.buses())
        if not buses <= self.own.keys():
            for text in [text for text in self.own if text not in buses]:
                self.own.setdefault(response.lookup(text) or text, self.own[text])

    def restore(self, text: str) -> Any:
        """The object's own id. A star point has none, and keeps its text."""
        return self.own.get(text, text)
