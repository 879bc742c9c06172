"""A networkx graph, as GraphML with those of its attributes that GraphML can hold."""

import html
import re
from numbers import Real
from typing import Any

from .._errors import InputError
from .._ids import Ids
from .live import Live, is_instance

# Ids that the reader would take for a missing value, a formula, a heading or a number mangled by a spreadsheet.
MISREAD = re.compile(r"[-?]?|[=#\s].*|.*\s|nan|NaN|source|[-+]?\d+[.,]0*|[-+\d.,]+[eE]\+\d+", re.DOTALL)


def recognise(network: Any) -> bool:
    return is_instance(network, "networkx", "Graph")


def describe(graph: Any) -> Live:
    ids = Ids({})
    for node in graph:
        text = repr(str(node)) if isinstance(node, str) and MISREAD.fullmatch(node) else str(node)
        if ids.own.setdefault(text, node) is not node:
            raise InputError(f"the nodes {ids.own[text]!r} and {node!r} print alike; rename one of them")
    keys: dict[tuple[str, str], int] = {}

    def data(domain: str, attributes: dict[Any, Any]) -> str:
        attributes = graph.graph.get(f"{domain}_default", {}) | attributes
        return "".join(
            f'<data key="d{keys.setdefault((domain, str(name)), len(keys))}">{escaped(value)}</data>'
            for name, value in attributes.items()
            if isinstance(value, str | Real) or is_instance(value, "numpy", "bool_")
        )

    elements = [
        f'<node id="{escaped(text)}">{data("node", graph.nodes[node])}</node>'
        for text, node in ids.own.items()
    ]
    for a, b, attributes in graph.edges(data=True):
        ends = f'source="{escaped(ids.text(a))}" target="{escaped(ids.text(b))}"'
        elements.append(f"<edge {ends}>{data('edge', attributes)}</edge>")
    lines = [
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(
            f'<key id="d{at}" for="{domain}" attr.name="{escaped(name)}"/>'
            for (domain, name), at in keys.items()
        ),
        f'<graph edgedefault="{"directed" if graph.is_directed() else "undirected"}">',
        *elements,
        "</graph></graphml>",
    ]
    return Live("networkx graph", "\n".join(lines), ids)


def escaped(value: Any) -> str:
    """XML would turn a bare tab or line end in an attribute into a space."""
    return html.escape(str(value)).replace("\n", "&#10;").replace("\r", "&#13;").replace("\t", "&#9;")
