"""Seeded random numbers (SplitMix64), the same on every machine and private to each search."""

import numpy as np

from fronthaul.algorithms.kernels.arrays import Ints, Words
from fronthaul.algorithms.kernels.jit import helper


def new_rng(seed: int) -> Words:
    return np.array([seed % 2**64], np.uint64)


@helper
def uniform(rng: Words) -> float:
    """Return a number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@helper
def below(rng: Words, bound: int) -> int:
    """Return a whole number in [0, bound)."""
    return min(int(uniform(rng) * bound), bound - 1)


@helper
def shuffle(rng: Words, items: Ints, count: int) -> None:
    """Put the first `count` items in random order."""
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
