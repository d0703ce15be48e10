"""Array types and index arithmetic."""

import numpy as np
from numpy.typing import NDArray

from fronthaul.algorithms.kernels.jit import helper

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Words = NDArray[np.uint64]


def bounds_of(rows: Ints, least_rows: int = 0) -> Ints:
    """Return b such that, once items are sorted by `rows`, row r holds items b[r] to b[r + 1]."""
    counts = np.bincount(rows, minlength=least_rows)
    bounds = np.zeros(len(counts) + 1, np.int64)
    np.add.accumulate(counts, out=bounds[1:])
    return bounds


def ranges(starts: Ints, counts: Ints) -> Ints:
    """Return the ranges [start, start + count), one after another."""
    joined: Ints = (starts - np.add.accumulate(counts) + counts).repeat(counts)
    joined += np.arange(len(joined))
    return joined


def zeros(count: int) -> Ints:
    return np.zeros(count, np.int64)


@helper
def wrap(value: int, modulus: int) -> int:
    """`value % modulus` for a value within one modulus of [0, modulus), without dividing."""
    return value + modulus if value < 0 else value - modulus if value >= modulus else value
