"""Live networks: Python objects, as opposed to files.

Each module writes one kind of object, in memory, in a format that one of the readers knows. The reader
alone interprets the content, so an object gives the same answer as its file.
"""

from typing import Any

from . import matrix, networkx, pandapower, pypower, pypowsybl, pypsa
from .live import Live

KINDS = [
    (pandapower.recognise, pandapower.describe),
    (pypsa.recognise, pypsa.describe),
    (pypowsybl.recognise, pypowsybl.describe),
    (pypower.recognise, pypower.describe),
    (networkx.recognise, networkx.describe),
    (matrix.recognise, matrix.describe),
]


def describe(network: Any) -> Live:
    for recognise, describe_it in KINDS:
        if recognise(network):
            return describe_it(network)
    raise TypeError(
        "a network is a path, a built-in's name, a pandapower net, a PyPSA or pypowsybl network, a PYPOWER "
        f"dict, a networkx graph, or a NumPy or SciPy matrix, not a {type(network).__name__}"
    )
