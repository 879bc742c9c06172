"""Between an object's own ids and the text by which the readers know its buses."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from . import _native

# The fields of a result that hold words. Any other text that is the id of a bus means that bus.
WORDS = frozenset(
    ["format", "how", "items", "kind", "message", "name", "network", "reason", "solver", "status"]
    + ["substations", "without"]
)


class Ids:
    """The ids of a call's live networks. Those of a file are text, and stay as they are."""

    def __init__(self, own: dict[str, Any]) -> None:
        self.own = own

    @classmethod
    def of(cls, ids: Iterable[Any]) -> "Ids":
        """Ids whose text is how they print."""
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

    def follow(self, answer: _native.Answer) -> None:
        """Learn the ids that the reader tidied, as it does `7.0` and `"a "`."""
        buses = set(() if set(map(type, self.own.values())) <= {int} else answer.buses())
        if not buses <= self.own.keys():
            for text in [text for text in self.own if text not in buses]:
                self.own.setdefault(answer.lookup(text) or text, self.own[text])

    def restore(self, text: str) -> Any:
        """The object's own id. A star point has none, and keeps its text."""
        return self.own.get(text, text)
