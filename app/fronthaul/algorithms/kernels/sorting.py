"""A stable radix sort for kernels, where numba's own sorts would allocate."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels.arrays import Ints, zeros
from fronthaul.algorithms.kernels.jit import helper

_BITS = 7
_MASK = 2**_BITS - 1


class Sorter(NamedTuple):
    rows: Ints
    """Each is a key of at least 0, and an item."""
    spare: Ints
    places: Ints


def new_sorter(count: int) -> Sorter:
    return Sorter(np.empty((count, 2), np.int64), np.empty((count, 2), np.int64), zeros(_MASK + 2))


@helper
def _deal(source: Ints, target: Ints, places: Ints, count: int, shift: int) -> None:
    places[:] = 0
    for row in range(count):
        places[(source[row, 0] >> shift & _MASK) + 1] += 1
    for digit in range(_MASK):
        places[digit + 1] += places[digit]
    for row in range(count):
        digit = source[row, 0] >> shift & _MASK
        target[places[digit], 0], target[places[digit], 1] = source[row, 0], source[row, 1]
        places[digit] += 1


@helper
def key_of(value: float) -> int:
    """A key that sorts as the value does, which must not be negative."""
    return int(np.float64(value).view(np.int64))


@helper
def sort_rows(sorter: Sorter, count: int) -> None:
    """Sort the first `count` rows by their keys. Only the bits in which some differ cost time."""
    differing, shift = 0, 0
    for row in range(count):
        differing |= sorter.rows[row, 0] ^ sorter.rows[0, 0]
    while differing:
        bits = 2 * _BITS if differing & 1 else 1
        if bits > 1:
            _deal(sorter.rows, sorter.spare, sorter.places, count, shift)
            _deal(sorter.spare, sorter.rows, sorter.places, count, min(shift + _BITS, 63))
        differing, shift = differing >> bits, shift + bits
