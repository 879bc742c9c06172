"""What every kind of live network becomes."""

import sys
from dataclasses import dataclass
from typing import Any

from .._ids import Ids


@dataclass(frozen=True)
class Live:
    """A network in memory, as the file that its library would save."""

    kind: str
    """What messages call it."""
    content: str | bytes
    ids: Ids


def is_instance(value: Any, module: str, name: str) -> bool:
    """`isinstance`, without importing anything: if the value is of that library, it is loaded."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
