"""Warnings about the request itself."""

from collections.abc import Iterator

import numpy as np

from fronthaul.algorithms.kernels import Bools
from fronthaul.document import Document
from fronthaul.model.coherence import incoherent_pair
from fronthaul.model.network import Network
from fronthaul.notices import few, similar_names
from fronthaul.topology.ports import arrow
from fronthaul.topology.trees import hops_of

LARGEST_JUMBO_BYTES = 9600


def remarks(network: Network, admitted: Bools) -> list[Document]:
    return [
        *_coherence(network, admitted),
        *few("frame_too_large", _oversize(network, admitted)),
        *few("latency_ignored", _idle_latencies(network)),
        *similar_names(network.topology.nodes),
    ]


def _coherence(network: Network, admitted: Bools) -> list[Document]:
    request = network.request
    # Routes of least delay are coherent, as ties between them are broken alike.
    if request.routing == "balanced" or not any(each.route or each.return_route for each in request.antennas):
        return []
    pair = incoherent_pair(network.model, admitted & (np.arange(len(admitted)) < len(request.antennas)))
    if pair is None:
        return []
    one, other = (network.traffic.senders[index].id for index in pair[:2])
    first, second = (arrow(network.ports[port]) for port in pair[2:])
    detail = f"the routes of {one!r} and {other!r} share {first} and {second}, but not the way between them"
    return [{"code": "routes_not_coherent", "detail": detail}]


def _oversize(network: Network, admitted: Bools) -> Iterator[str]:
    if not np.count_nonzero(network.timing.spacings):
        return
    seen = set()
    for flow, route in zip(network.traffic.flows, network.routes, strict=True):
        if flow.envelope.largest_bytes > LARGEST_JUMBO_BYTES and admitted[flow.sender] and flow.sender not in seen:
            ends = next((ends for ends in hops_of(route) if not network.topology.ports[ends].mtu_bytes), None)
            if ends:
                seen.add(flow.sender)
                yield (
                    f"{flow.name!r} sends frames of {flow.envelope.largest_bytes} bytes, and Ethernet links carry "
                    f"about {LARGEST_JUMBO_BYTES} at most; use more frames, or give mtu_bytes on {arrow(ends)}"
                )


def _idle_latencies(network: Network) -> Iterator[str]:
    slow = [node for node, latency in network.topology.latency_ns.items() if latency]
    if not slow:
        return
    timing, ends = network.timing, {node for port in network.ports for node in port}
    onward = np.bincount(timing.ports, timing.parents != np.arange(len(timing.ports))).tolist()
    forwarding = {node for (node, _), count in zip(network.ports, onward, strict=True) if count}
    for node in slow:
        if node not in forwarding and (node in ends or network.topology.degrees[node] == 1):
            yield f"{node!r} forwards no frame, so its latency_ns has no effect; a BBU's time goes in processing_ns"
