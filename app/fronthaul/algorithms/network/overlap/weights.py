"""What each pair of senders pays for overlapping. Pairs that keep colliding pay more."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, helper, zeros

_MOST_PAIRS = 1 << 17  # past this, pairs share entries: memory stays flat and the table stays in cache
_HEAVIEST = 1e6
# Tuned on rings and single links near their limits. Growing faster than this churns the schedule.
_GROWTH, _STEP, _DECAY = 1.1, 0.15, 0.994


class Weights(NamedTuple):
    table: Floats
    stride: int
    raised: Ints
    """The entries above 1, after their count."""


def new_weights(senders: int) -> Weights:
    stride = senders | 1
    size = min(_MOST_PAIRS, 1 << (stride * stride).bit_length())
    return Weights(np.ones(size), stride, zeros(size + 1))


@helper
def entry(weights: Weights, sender: int, other: int) -> int:
    return (sender * weights.stride + other) & (len(weights.table) - 1)


@helper
def penalise(weights: Weights, sender: int, other: int) -> None:
    for index in (entry(weights, sender, other), entry(weights, other, sender)):
        if weights.table[index] == 1:
            weights.raised[0] += 1
            weights.raised[weights.raised[0]] = index
        weights.table[index] = min(weights.table[index] * _GROWTH + _STEP, _HEAVIEST)


@helper
def forgive(weights: Weights) -> None:
    """Let every weight fall back toward 1."""
    kept = 0
    for at in range(1, weights.raised[0] + 1):
        index = weights.raised[at]
        weight = weights.table[index] * _DECAY
        weights.table[index] = max(weight, 1.0)
        weights.raised[kept + 1] = index
        kept += weight > 1
    weights.raised[0] = kept
