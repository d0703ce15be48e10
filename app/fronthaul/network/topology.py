"""The directed ports of a request's links."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from fronthaul.contract.request import ScheduleRequest
from fronthaul.document import Document

FIBRE_NS_PER_KM = 5000
FRAMING_BYTES = 42
"""Preamble, header, VLAN tag, checksum and the gap between frames."""
LEAST_PAYLOAD_BYTES = 42

Ends = tuple[str, str]
"""A port, as its node and the peer that it sends to."""


@dataclass(slots=True)
class Port:
    name: str
    delay_ns: int
    rate_gbps: float | None
    link: int
    """The entry of `links` that describes it."""


class Topology:
    def __init__(self, request: ScheduleRequest) -> None:
        self.latency_ns = {node.id: node.latency_ns for node in request.nodes}
        self.ports: dict[Ends, Port] = {}
        for index, link in enumerate(request.links):
            ends, back = (link.source, link.target), (link.target, link.source)
            delay = _fibre_ns(link.length_km) if link.delay_ns is None else link.delay_ns
            # Where both directions are listed, either entry may name an interface.
            name = link.source_port or (self.ports[ends].name if ends in self.ports else link.target)
            self.ports[ends] = Port(name, delay, link.rate_gbps, index)
            if back not in self.ports:
                self.ports[back] = Port(link.target_port or link.source, delay, link.rate_gbps, index)
            elif link.target_port and not request.links[self.ports[back].link].source_port:
                self.ports[back].name = link.target_port

    def name_ports(self, violations: list[Document]) -> list[Document]:
        """Add the interface's name to each violation that is on a port."""
        return [
            each | {"port": self.ports[each["node"], each["peer"]].name} if "node" in each else each
            for each in violations
        ]

    def missing_rates(self, route: list[str]) -> Iterator[str]:
        """Name the links of a route on which a message in frames cannot be timed."""
        for ends in pairwise(route):
            port = self.ports.get(ends)
            if port and port.rate_gbps is None:
                first, second = sorted(ends)
                yield f"a message in frames needs rate_gbps on link {port.link}, between {first!r} and {second!r}"


def _fibre_ns(length_km: float | None) -> int:
    # Through its decimal text, since in binary 0.0003 km is not quite 1.5 ns.
    return round(Fraction(str(length_km)) * FIBRE_NS_PER_KM)


@functools.lru_cache(maxsize=1024)
def frame_ns(payload_bytes: int, rate_gbps: float) -> int:
    bits = 8 * (max(payload_bytes, LEAST_PAYLOAD_BYTES) + FRAMING_BYTES)
    return -(-bits // Fraction(str(rate_gbps)))


def arrow(ends: Ends) -> str:
    """A port, for a message."""
    return f"{ends[0]!r} -> {ends[1]!r}"
