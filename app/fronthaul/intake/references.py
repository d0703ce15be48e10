"""Faults that lie between the fields of a request: what names what, and what must divide what."""

from collections.abc import Iterator
from itertools import pairwise

from fronthaul.contract.request import Antenna, GateRules, Message, ScheduleRequest
from fronthaul.errors import Fault, near_match
from fronthaul.network.topology import Topology

_MOST_COMPARISONS = 50_000  # each suggestion compares a name with every node


class References:
    def __init__(self, request: ScheduleRequest, topology: Topology) -> None:
        self._request, self._topology = request, topology
        self._nodes = {node for node, _ in topology.ports}
        self._suggestions = _MOST_COMPARISONS // len(self._nodes) + 1

    def faults(self) -> Iterator[Fault]:
        yield from self._link_faults()
        yield from self._node_faults()
        firsts: dict[str, int] = {}
        for index, antenna in enumerate(self._request.antennas):
            if firsts.setdefault(antenna.id, index) != index:
                yield Fault(f"/antennas/{index}/id", f"{antenna.id!r} is also antenna {firsts[antenna.id]}")
            for field, detail in self._antenna_faults(antenna):
                yield Fault(f"/antennas/{index}/{field}", detail)

    def _unknown(self, node: str) -> str:
        self._suggestions -= 1
        return f"no link has the node {node!r}{near_match(node, self._nodes) if self._suggestions >= 0 else ''}"

    def _link_faults(self) -> Iterator[Fault]:
        firsts: dict[tuple[str, str], int] = {}
        named = False
        for index, link in enumerate(self._request.links):
            ends = link.source, link.target
            named = named or bool(link.source_port or link.target_port)
            if link.source == link.target:
                yield Fault(f"/links/{index}", f"the link joins {link.source!r} to itself")
            elif firsts.setdefault(ends, index) != index:
                yield Fault(f"/links/{index}", f"{ends[0]!r} -> {ends[1]!r} is given twice; see link {firsts[ends]}")
        peers: dict[tuple[str, str], str] = {}
        for (node, peer), port in self._topology.ports.items() if named else ():
            if (other := peers.setdefault((node, port.name), peer)) != peer:
                detail = f"the port {port.name!r} of {node!r} leads to both {other!r} and {peer!r}"
                yield Fault(f"/links/{port.link}", detail)

    def _node_faults(self) -> Iterator[Fault]:
        yield from self._gate_faults("/gates", self._request.gates)
        firsts: dict[str, int] = {}
        for index, node in enumerate(self._request.nodes):
            if node.id not in self._nodes:
                yield Fault(f"/nodes/{index}/id", self._unknown(node.id))
            elif firsts.setdefault(node.id, index) != index:
                yield Fault(f"/nodes/{index}/id", f"{node.id!r} is also node {firsts[node.id]}")
            if node.gates:
                yield from self._gate_faults(f"/nodes/{index}/gates", node.gates)

    def _gate_faults(self, where: str, rules: GateRules) -> Iterator[Fault]:
        period = self._request.period_ns
        if period % rules.tick_ns:
            yield Fault(f"{where}/tick_ns", f"{rules.tick_ns} does not divide period_ns, {period}")
        if rules.min_interval_ns > period:
            yield Fault(f"{where}/min_interval_ns", f"{rules.min_interval_ns} is longer than period_ns, {period}")

    def _antenna_faults(self, antenna: Antenna) -> Iterator[tuple[str, str]]:
        cycle, (start, bbu) = self._request.period_ns, antenna.ends
        message, answer = self._request.messages_of(antenna)
        period = antenna.period_ns or cycle
        if cycle % period:
            yield "period_ns", f"{period} does not divide the top-level period_ns, {cycle}"
        if antenna.offset_ns is None and antenna.buffer_ns:
            yield "buffer_ns", "buffer_ns needs offset_ns; to let the service buffer, set max_buffer_ns"
        if antenna.offset_ns is not None and antenna.offset_ns >= period:
            yield "offset_ns", f"{antenna.offset_ns} is not less than the antenna's period, {period}"
        if antenna.route:
            if antenna.node not in (None, start):
                yield "node", f"the route starts at {start!r}, not at {antenna.node!r}"
            yield from self._route_faults("route", antenna.route, message)
            if not antenna.return_route and answer.frames:
                yield from (("route", each) for each in self._topology.missing_rates(antenna.route[::-1]))
        else:
            for field, node in (("node" if antenna.node else "id", start), ("bbu", bbu)):
                if node not in self._nodes:
                    yield field, self._unknown(node)
            if start == bbu:
                yield "bbu", f"the antenna and its BBU are both at {bbu!r}"
        if back := antenna.return_route:
            if (back[0], back[-1]) != (bbu, start):
                yield "return_route", f"it must lead from {bbu!r} to {start!r}, not from {back[0]!r} to {back[-1]!r}"
            yield from self._route_faults("return_route", back, answer)

    def _route_faults(self, field: str, route: list[str], message: Message) -> Iterator[tuple[str, str]]:
        if len(set(route)) < len(route):
            again = next(at for at, node in enumerate(route) if node in route[:at])
            yield f"{field}/{again}", f"the route loops: it comes back to {route[again]!r}"
        if not all(map(self._topology.ports.__contains__, pairwise(route))):
            for at, node in enumerate(route):
                if node not in self._nodes:
                    yield f"{field}/{at}", self._unknown(node)
            for at, (node, peer) in enumerate(pairwise(route), 1):
                if node != peer and {node, peer} <= self._nodes and (node, peer) not in self._topology.ports:
                    yield f"{field}/{at}", f"there is no link between {node!r} and {peer!r}"
        if message.frames:
            yield from ((field, each) for each in self._topology.missing_rates(route))
