"""A binary heap of nodes, by distance and then by a second key. Its rows are (distance, tie, node)."""

import numpy as np

from fronthaul.algorithms.kernels.arrays import Ints
from fronthaul.algorithms.kernels.jit import helper


def new_heap(rows: int) -> Ints:
    return np.empty((rows + 1, 3), np.int64)


@helper
def _before(heap: Ints, row: int, other: int) -> bool:
    return bool(heap[row, 0] < heap[other, 0] or (heap[row, 0] == heap[other, 0] and heap[row, 1] < heap[other, 1]))


@helper
def _copy(heap: Ints, source: int, target: int) -> None:
    heap[target, 0], heap[target, 1], heap[target, 2] = heap[source, 0], heap[source, 1], heap[source, 2]


@helper
def push(heap: Ints, size: int, distance: int, tie: int, node: int) -> int:
    """Return the new size."""
    at, spare = size, len(heap) - 1
    heap[spare, 0], heap[spare, 1], heap[spare, 2] = distance, tie, node
    while at and _before(heap, spare, (at - 1) // 2):
        _copy(heap, (at - 1) // 2, at)
        at = (at - 1) // 2
    _copy(heap, spare, at)
    return size + 1


@helper
def drop_top(heap: Ints, size: int) -> int:
    """Return the new size."""
    size, at = size - 1, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and _before(heap, child + 1, child)
        if not _before(heap, child, size):
            break
        _copy(heap, child, at)
        at = child
    _copy(heap, size, at)
    return size
