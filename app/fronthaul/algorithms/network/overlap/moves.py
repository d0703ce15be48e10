"""The best place for one sender, with or without a buffer."""

import numpy as np

from fronthaul.algorithms.kernels import Floats, Words, below, helper, wrap
from fronthaul.algorithms.network.overlap.landscape import Allowed, Landscape, cheapest_within, sample, slide_back

_BUFFER_COST = 0.02  # for each unit of buffer, where a unit of overlap costs at least 1


@helper
def _nearest(allowed: Allowed, time: int) -> int:
    """How far past the earliest offset a time is. Outside the window it counts from the nearer end."""
    rise = wrap(time - allowed.earliest, allowed.period)
    return rise - allowed.period if 2 * rise > allowed.period + allowed.latitude else rise


@helper
def _forbid(allowed: Allowed, samples: int, costs: Floats) -> None:
    """Rule out the samples that have no allowed offset beside them."""
    width = allowed.period // samples + 1
    for at in range(samples if allowed.restricted else 0):
        rise = _nearest(allowed, at * allowed.period // samples)
        if not -width <= rise <= allowed.latitude + width or (rise + width) % allowed.step > 2 * width:
            costs[at] = np.inf


@helper
def _around(land: Landscape, count: int, allowed: Allowed, samples: int, at: int) -> tuple[int, float]:
    """The best allowed offset near a sample, for the first `count` obstacles."""
    period, step = allowed.period, allowed.step
    width, time = period // samples + 1, at * period // samples
    start, span = wrap(time - min(width, period), period), min(2 * width, period - 1)
    if allowed.restricted:
        rise = _nearest(allowed, time)
        low = min(max(rise - width, 0), allowed.latitude) // step * step
        high = min(-(-max(rise + width, 0) // step) * step, allowed.latitude)
        start, span = wrap(allowed.earliest + low, period), high - low
    return cheapest_within(land, 0, count, period, start, span, step)


@helper
def best_offset(
    land: Landscape, count: int, allowed: Allowed, samples: int, costs: Floats, rng: Words
) -> tuple[int, float]:
    """Return the offset of least cost with no buffer, and its cost."""
    sample(land, 0, count, allowed.period, samples, costs)
    _forbid(allowed, samples, costs)
    best = below(rng, samples)
    least = costs[best]
    for at in range(samples):
        if costs[at] < least:
            best, least = at, costs[at]
        costs[at] = 0.0
    offset, cost = _around(land, count, allowed, samples, best)
    return (slide_back(land, count, allowed, offset) if cost == 0 else offset), cost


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
    land: Landscape, leading: int, count: int, allowed: Allowed, max_buffer: int, samples: int, costs: Floats
) -> tuple[int, int, float]:
    """Return the times of the two flows at least cost, and that cost. The leading flow's obstacles come first."""
    period = allowed.period
    sample(land, 0, leading, period, samples, costs[0])
    _forbid(allowed, samples, costs[0])
    sample(land, leading, count, period, samples, costs[1])
    at, wait = _best_samples(costs[0], costs[1], samples, min(max_buffer * samples // period, 256))
    offset, up_cost = _around(land, leading, allowed, samples, at)
    step = period // samples + 1
    least = max(0, min(max_buffer, (wait - 2) * step))
    span = min(max_buffer - least, 4 * step)
    answer, down_cost = cheapest_within(land, leading, count, period, wrap(offset + least, period), span, 1)
    return offset, answer, up_cost + down_cost + _BUFFER_COST * wrap(answer - offset, period)
