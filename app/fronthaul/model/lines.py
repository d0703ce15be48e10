"""What a flow needs of the links on its route."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from fronthaul.errors import Fault
from fronthaul.model.flows import Flow, Routes, Sender, Traffic
from fronthaul.topology.ports import Topology
from fronthaul.topology.trees import Tree, hops_of


def line_faults(traffic: Traffic, topology: Topology, routes: Routes) -> Iterator[Fault]:
    by_priority = any(rules.mode == "priority" for rules in topology.all_rules)
    for number, (flow, route) in enumerate(zip(traffic.flows, routes, strict=True)):
        if by_priority or flow.envelope.message.frames or flow.lower_class is not None:
            for detail in route_faults(flow, route, topology):
                sender = traffic.senders[flow.sender]
                way = "route" if traffic.flows[sender.flows[0]].route else "bbu" if sender.needs_bbu else "target"
                way = "return_route" if flow.route and number != sender.flows[0] else way
                yield Fault(f"{sender.pointer}/{way}{'s' * sender.to_all}", detail)


def carries(route: list[str], sender: Sender, traffic: Traffic, topology: Topology) -> bool:
    """Whether the links would take the sender's flows, with this route chosen for its first."""
    if topology.takes_any_frame and not isinstance(route, Tree):
        return True
    flows = zip((traffic.flows[at] for at in sender.flows), (route, route[::-1]), strict=False)
    return not any(fault for flow, way in flows for fault in route_faults(flow, flow.route or way, topology))


def route_faults(flow: Flow, route: list[str], topology: Topology) -> Iterator[str]:
    largest, lower = flow.envelope.largest_bytes, flow.lower_class is not None
    if isinstance(route, Tree) and not flow.envelope.paced and (flow.envelope.message.frames or 1) > 1:
        firsts = (topology.ports.get(ends) for ends in route.hops if ends[0] == route[0])
        if len({port.rate_gbps for port in firsts if port}) > 1:
            yield f"an unpaced burst cannot leave {route[0]!r} at several rates; pace it, or use links of one rate"
    for ends in () if topology.takes_any_frame else hops_of(route):
        port = topology.ports.get(ends)
        if port is None:
            continue
        if port.rate_gbps is None and (largest or lower or topology.rules_of(ends[0]).mode == "priority"):
            needs = "a message in frames" if largest else "a lower class" if lower else "gates.mode priority"
            yield f"{needs} needs rate_gbps on {_link(port.link, ends)}"
        if port.mtu_bytes and (flow.refit(port.mtu_bytes).largest_bytes if flow.refit else largest) > port.mtu_bytes:
            yield f"a frame of {largest} bytes is over the mtu_bytes of {_link(port.link, ends)}, {port.mtu_bytes}"


def least_mtu(topology: Topology, route: list[str]) -> int | None:
    """Of the route's links, in either direction."""
    limits = (topology.ports[each].mtu_bytes for ends in pairwise(route) for each in (ends, ends[::-1]))
    return min(filter(None, limits), default=None)


def cut_to_fit(traffic: Traffic, topology: Topology, routes: Routes) -> Traffic:
    """The traffic as it is on these routes."""
    if not any(flow.refit for flow in traffic.flows) or not any(port.mtu_bytes for port in topology.ports.values()):
        return traffic
    flows = [
        replace(flow, envelope=flow.refit(least_mtu(topology, route))) if flow.refit else flow
        for flow, route in zip(traffic.flows, routes, strict=True)
    ]
    return traffic._replace(flows=flows)


def _link(index: int, ends: tuple[str, str]) -> str:
    return f"link {index}, between {min(ends)!r} and {max(ends)!r}"
