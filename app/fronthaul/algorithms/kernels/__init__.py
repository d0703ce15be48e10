"""What every numba kernel builds on: compilation, the stop rule and random numbers.

Kernels never allocate. Their Python callers pass the arrays in, which lets numba drop
reference counting from the hot loops and keeps the first compilation short.
"""

from fronthaul.algorithms.kernels.arrays import Bools, Floats, Ints, Words, bounds_of, ranges, wrap, zeros
from fronthaul.algorithms.kernels.jit import helper, kernel
from fronthaul.algorithms.kernels.rng import below, new_rng, shuffle, uniform
from fronthaul.algorithms.kernels.stop import Stop, expired

__all__ = [
    "Bools",
    "Floats",
    "Ints",
    "Stop",
    "Words",
    "below",
    "bounds_of",
    "expired",
    "helper",
    "kernel",
    "new_rng",
    "ranges",
    "shuffle",
    "uniform",
    "wrap",
    "zeros",
]
