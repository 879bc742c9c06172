"""The progress line on standard error."""

import sys
import time

SECONDS_BETWEEN_UPDATES = 0.25


class ProgressLine:
    """One line that is rewritten in place, which terminals and notebooks both understand."""

    def __init__(self, wanted: bool) -> None:
        self.wanted = wanted
        self.began = time.monotonic()
        self.due = 0.0
        self.width = 0

    def show(self, best: float | None, bound: float | None) -> None:
        elapsed = time.monotonic() - self.began
        if self.wanted and elapsed >= self.due:
            self.due = elapsed + SECONDS_BETWEEN_UPDATES
            figures = {"best": best, "bound": bound}.items()
            known = "".join(f"  {name} {value:,.12g}" for name, value in figures if value is not None)
            self._write(f"{elapsed:.1f} s{known}")

    def end(self, headline: str) -> None:
        if self.wanted:
            self._write(f"{time.monotonic() - self.began:.1f} s  {headline}")
            print(file=sys.stderr)

    def _write(self, line: str) -> None:
        print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
        self.width = len(line)
