"""The best place for one sender, with or without a buffer."""

import numpy as np

from fronthaul.algorithms.kernels import Floats, Words, below, helper, wrap
from fronthaul.algorithms.network.overlap.landscape import Landscape, cheapest_within, sample, slide_back

_BUFFER_COST = 0.02  # for each unit of buffer, where a unit of overlap costs at least 1


@helper
def _around(land: Landscape, first: int, last: int, period: int, samples: int, at: int) -> tuple[int, float]:
    step = period // samples + 1
    start = wrap(at * period // samples - min(step, period), period)
    return cheapest_within(land, first, last, period, start, min(2 * step, period - 1))


@helper
def best_offset(land: Landscape, count: int, period: int, samples: int, costs: Floats, rng: Words) -> tuple[int, float]:
    """Return the offset of least cost with no buffer, and its cost."""
    sample(land, 0, count, period, samples, costs)
    best = below(rng, samples)
    least = costs[best]
    for at in range(samples):
        if costs[at] < least:
            best, least = at, costs[at]
        costs[at] = 0.0
    offset, cost = _around(land, 0, count, period, samples, best)
    return (slide_back(land, count, period, offset) if cost == 0 else offset), cost


@helper
def _best_samples(up: Floats, down: Floats, samples: int, reach: int) -> tuple[int, int]:
    """Return the leading flow's sample, and how many later the tied flow's is, of least cost together."""
    best, best_wait, least, lowest = 0, 0, np.inf, -1
    for at in range(samples):
        # `lowest` is the tied flow's best sample in [at, at + reach]; look anew only when it drops out.
        for later in range(at if lowest < at else at + reach, at + reach + 1):
            if lowest < at or down[wrap(later, samples)] < down[wrap(lowest, samples)]:
                lowest = later
        cost = up[at] + down[wrap(lowest, samples)] + _BUFFER_COST * (lowest - at)
        if cost < least:
            best, best_wait, least = at, lowest - at, cost
    for at in range(samples):
        up[at] = down[at] = 0.0
    return best, best_wait


@helper
def best_buffered(
    land: Landscape, leading: int, count: int, period: int, max_buffer: int, samples: int, costs: Floats
) -> tuple[int, int, float]:
    """Return the times of the two flows at least cost, and that cost. The leading flow's obstacles come first."""
    sample(land, 0, leading, period, samples, costs[0])
    sample(land, leading, count, period, samples, costs[1])
    at, wait = _best_samples(costs[0], costs[1], samples, min(max_buffer * samples // period, 256))
    offset, up_cost = _around(land, 0, leading, period, samples, at)
    step = period // samples + 1
    least = max(0, min(max_buffer, (wait - 2) * step))
    span = min(max_buffer - least, 4 * step)
    answer, down_cost = cheapest_within(land, leading, count, period, wrap(offset + least, period), span)
    return offset, answer, up_cost + down_cost + _BUFFER_COST * wrap(answer - offset, period)
