"""What the scripts that compare pmuplace with other libraries share."""

import csv
import sys
from typing import NoReturn


def finish(lines: list[dict[str, object]]) -> NoReturn:
    """Print the lines as CSV, and exit with a failure if one of them disagrees."""
    table = csv.DictWriter(sys.stdout, lines[0], lineterminator="\n")
    table.writeheader()
    table.writerows(lines)
    sys.exit(any(line["agrees"] == "no" for line in lines))
