"""Last passes over a valid schedule. They slide slots without changing any port's order.

A slot may slide back by as much as the slot before it does, plus the gap between them. So the
most that everything can slide at once is a shortest-path distance from whatever stays put.
"""

import numpy as np

from fronthaul.algorithms.kernels import Ints, bounds_of, helper, kernel, zeros
from fronthaul.algorithms.link.instance import Placement
from fronthaul.algorithms.network.contention import Contention
from fronthaul.algorithms.network.slots import gaps_between, slots_in_order

_FAR = 2**62


def pack(model: Contention, placement: Placement) -> Placement:
    """Slide each sender of a group back until it touches another. Slots that touch stay together."""
    if model.sender_count == 1:
        return placement
    behind, ahead, gaps = _neighbours(model, model.times(placement))
    behind, ahead, touching = model.senders[behind], model.senders[ahead], gaps == 0
    limits = np.where(model.pinned, 0, _FAR)
    if limits.all():
        limits[0] = 0
    leaders, followers = np.concatenate((behind, ahead[touching])), np.concatenate((ahead, behind[touching]))
    slides = _most_slide(limits, leaders, followers, np.concatenate((gaps, gaps[touching])))
    return Placement((placement.offsets - slides) % model.periods, placement.buffers)


def trim_buffers(model: Contention, placement: Placement) -> Placement:
    """Send answers earlier, and then messages later, as far as the gaps and the buffers go."""
    for moving, sign in ((model.lasts, -1), (model.leads, 1)):
        times = model.times(placement)
        behind, ahead, gaps = _neighbours(model, times)
        limits = zeros(len(times))
        limits[moving] = np.where(model.pinned, 0, placement.buffers)
        slides = _most_slide(limits, behind, ahead, gaps) if sign < 0 else _most_slide(limits, ahead, behind, gaps)
        placement = model.placement((times + sign * slides) % model.periods[model.senders])
    return placement


def _neighbours(model: Contention, times: Ints) -> tuple[Ints, Ints, Ints]:
    """For each slot: its flow, the flow of the next slot on its port, and the gap between them."""
    hops, starts = slots_in_order(model, times)
    following, gaps = gaps_between(model, hops, starts)
    flows = model.flows[hops]
    return flows, flows[following], gaps


def _most_slide(limits: Ints, leaders: Ints, followers: Ints, gaps: Ints) -> Ints:
    order = leaders.argsort(kind="stable")
    heap = np.empty((len(limits) + len(gaps) + 1, 2), np.int64)
    _dijkstra(bounds_of(leaders, len(limits)), followers[order], gaps[order], limits, heap)
    return limits


@helper
def _push(heap: Ints, size: int, distance: int, node: int) -> int:
    at = size
    while at and heap[(at - 1) // 2, 0] > distance:
        heap[at, 0], heap[at, 1] = heap[(at - 1) // 2, 0], heap[(at - 1) // 2, 1]
        at = (at - 1) // 2
    heap[at, 0], heap[at, 1] = distance, node
    return size + 1


@helper
def _drop_top(heap: Ints, size: int) -> int:
    size, at = size - 1, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1, 0] < heap[child, 0]
        if heap[child, 0] >= heap[size, 0]:
            break
        heap[at, 0], heap[at, 1] = heap[child, 0], heap[child, 1]
        at = child
    heap[at, 0], heap[at, 1] = heap[size, 0], heap[size, 1]
    return size


@kernel
def _dijkstra(bounds: Ints, targets: Ints, lengths: Ints, distances: Ints, heap: Ints) -> None:
    """Lower `distances` in place. This runs on every request, where networkx would cost more than the search."""
    size = 0
    for node in range(len(distances)):
        size = _push(heap, size, distances[node], node)
    while size:
        distance, node = heap[0, 0], heap[0, 1]
        size = _drop_top(heap, size)
        if distance == distances[node]:
            for edge in range(bounds[node], bounds[node + 1]):
                if distance + lengths[edge] < distances[targets[edge]]:
                    distances[targets[edge]] = distance + lengths[edge]
                    size = _push(heap, size, distance + lengths[edge], targets[edge])
