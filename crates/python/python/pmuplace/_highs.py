"""A process for HiGHS, which on a large model cannot be interrupted but can be killed.

Run as a script, this is that process. It imports only the compiled part, and so starts quickly.
"""

import os
import sys


def use_processes() -> None:
    """Host HiGHS in a Python process. An embedded Python has no interpreter to start, so gets a thread."""
    from . import _native

    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    program = sys.executable if is_python and os.path.isfile(__file__) else None
    _native.host_highs(program, ["-I", "-S", os.path.abspath(__file__)])


if __name__ == "__main__":
    sys.path.append(os.path.dirname(__file__))
    try:
        __import__("_native").serve_highs()
    finally:
        os._exit(0)
