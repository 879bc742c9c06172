"""The package's exceptions and warnings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from . import _native


class Error(Exception):
    """The base of this package's exceptions. If it is raised itself, that is a bug in pmuplace."""


class InputError(Error, ValueError):
    """A network, a table or an option is faulty. The command exits with code 2 for the same."""


class _OutOfTimeError(InputError, TimeoutError):
    """The time ran out before any answer. Programs that catch an InputError for this still work."""


class InfeasibleError(Error):
    """No placement meets the requirements."""

    bus: Any = None
    """The bus that shows the conflict, if one does."""
    forbidden: Sequence[Any] = ()
    """The forbidden sites that could have served it."""
    conflicts: Sequence[Any] = ()
    """Every bus or branch that cannot be served: bus, branch, forbidden and reason."""


class StudyWarning(UserWarning):
    """Something about the input or the result that the command would warn of."""


@contextmanager
def translated() -> Iterator[None]:
    """Turn the exceptions of the compiled part into the public ones."""
    try:
        yield
    except _native.Refusal as refusal:
        raise InputError(str(refusal)) from None
    except _native.OutOfTime as timeout:
        raise _OutOfTimeError(str(timeout)) from None
    except _native.Panic as panic:
        raise Error(f"pmuplace has a fault; please report it: {panic}") from None
