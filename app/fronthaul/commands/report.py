"""Write a successful attempt down as a response."""

from fronthaul.algorithms.kernels import Bools, Ints
from fronthaul.algorithms.network.contention import UNPLACED
from fronthaul.commands.refusal.rejection import rejections
from fronthaul.document import Document
from fronthaul.gates.tables import gate_tables
from fronthaul.network.build import Network
from fronthaul.network.coherence import incoherent_pair
from fronthaul.network.groups import Group
from fronthaul.network.topology import arrow
from fronthaul.strategy.placement import Attempt, packed_times


def report(network: Network, attempt: Attempt) -> Document:
    times = packed_times(network, attempt.groups)
    admitted = network.model.placed(times)
    rejected = rejections(network, admitted, attempt.proofs.hopeless)
    tables, warnings = gate_tables(network, times)
    return {
        "status": "partial" if rejected else "scheduled",
        "period_ns": network.request.period_ns,
        "antennas": _antennas(network, times),
        "rejected": rejected,
        "gates": tables,
        "groups": [_group(network, group, outcome.algorithm) for group, outcome in attempt.groups],
        "warnings": _coherence(network, admitted) + warnings,
    }


def _antennas(network: Network, times: Ints) -> list[Document]:
    offsets, buffers = network.model.placement(times)
    timing, antennas = network.timing, []
    chosen = zip(network.request.antennas, offsets.tolist(), (buffers + network.least_buffers).tolist(), strict=True)
    for index, (antenna, offset, found_buffer) in enumerate(chosen):
        if offset == UNPLACED:
            continue
        up, down = network.traffic.senders[index].flows
        buffer = found_buffer if antenna.offset_ns is None else antenna.buffer_ns  # a pin's may pass the period
        placed = {
            "id": antenna.id,
            "offset_ns": offset,
            "buffer_ns": buffer,
            "round_trip_ns": timing.round_trips[index] + buffer,
            "route": network.routes[up],
            "return_route": network.routes[down],
        }
        if spacing := timing.spacings[up]:
            placed["uplink_spacing_ns"] = spacing
        if spacing := timing.spacings[down]:
            placed["downlink_spacing_ns"] = spacing
        antennas.append(placed)
    return antennas


def _group(network: Network, group: Group, algorithm: str | None) -> Document:
    reduction = group.link and {
        "kind": "exact" if group.link.exact else "conservative",
        "period": group.link.instance.period,
        "size": group.link.instance.size,
        "delays": group.link.instance.delays.tolist(),
    }
    return {"antennas": network.ids(group.senders), "algorithm": algorithm, "reduction": reduction}


def _coherence(network: Network, admitted: Bools) -> list[Document]:
    pair = incoherent_pair(network.model, admitted)
    if pair is None:
        return []
    one, other = (network.request.antennas[index].id for index in pair[:2])
    first, second = (arrow(network.ports[port]) for port in pair[2:])
    detail = f"the routes of {one!r} and {other!r} share {first} and {second}, but not the way between them"
    return [{"code": "routes_not_coherent", "detail": detail}]
