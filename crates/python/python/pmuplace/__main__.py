"""The `pmuplace` command."""

import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    sys.exit(_native.command(["pmuplace", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
