"""A pypowsybl network, as XIIDM. Its own ids are those of `get_buses`."""

from typing import Any

from .._ids import Ids
from .live import Live, is_instance


def recognise(network: Any) -> bool:
    return is_instance(network, "pypowsybl.network", "Network")


def describe(network: Any) -> Live:
    return Live("pypowsybl network", network.save_to_string("XIIDM"), Ids(own_ids(network)))


def own_ids(network: Any) -> dict[str, str]:
    """PowSyBl works its buses out from the switches, so the file has no id for them.

    The reader calls each by a busbar section, a configured bus, or else its level and its lowest node.
    """
    own = dict(network.get_busbar_sections(attributes=["bus_id"]).bus_id.items())
    kinds = network.get_voltage_levels(attributes=["topology_kind"]).topology_kind.to_dict()
    nodes = []
    parts = network.get_bus_breaker_view_buses(attributes=["voltage_level_id", "bus_id"])
    for part, level, bus in zip(parts.index, parts.voltage_level_id, parts.bus_id, strict=True):
        if kinds[level] == "NODE_BREAKER":
            nodes.append((int(part.rpartition("_")[2]), level, bus))
        else:
            own[part] = bus
    own.update((f"{level}/{node}", bus) for node, level, bus in sorted(nodes))
    return {text: bus for text, bus in own.items() if bus}
