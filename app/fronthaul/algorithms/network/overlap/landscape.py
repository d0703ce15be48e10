"""The cost of every offset for one sender, and where it is least.

The cost sums, over the obstacles, weight × depth, up to a cap. It is sampled on a coarse grid, which needs no
sorting, and then worked out exactly around the best sample.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, helper, wrap
from fronthaul.algorithms.network.obstacles import Obstacles, depth_in

SAMPLES_A_SLOT = 8
SHARP, BLUNT = (1.0, 0.15), (1 / 3, 1.5)
"""Values of `flank` and `touch`. The blunt shape reaches higher loads, and the sharp one moves fewer senders."""
_MOST_NEARBY = 64


class Landscape(NamedTuple):
    found: Obstacles
    weights: Floats
    """What a unit of depth in each obstacle costs."""
    nearby: Ints
    flank: float
    """The cost stops rising at this share of the way to an obstacle's middle."""
    touch: float
    """Any overlap costs this many widths of the obstacle, so one deep overlap beats two slight ones."""


class Allowed(NamedTuple):
    """The offsets that one sender may take: earliest, earliest + step, … earliest + latitude, modulo the period."""

    period: int
    earliest: int
    latitude: int
    step: int
    restricted: bool
    """Whether that leaves any out."""


def most_samples(obstacles: int) -> int:
    return 64 + 8 * obstacles


@helper
def sample(land: Landscape, first: int, last: int, period: int, samples: int, costs: Floats) -> None:
    """Write the cost of obstacles `first` to `last` at evenly spaced times. `costs` must hold two periods."""
    scale, reach = samples / period, samples
    for index in range(first, last):
        low, half = land.found.lows[index] * scale, land.found.widths[index] * scale / 2
        weight = land.weights[index]
        # An obstacle's cost is a trapezoid. Note its four bends; summing twice then draws all at once.
        for bend, turn in (
            (low, weight),
            (low + land.flank * half, -weight),
            (low + (2 - land.flank) * half, -weight),
            (low + 2 * half, weight),
        ):
            before = np.uint64(bend)  # unsigned, which spares numba's check for a negative index
            share = turn * (bend - before)
            costs[before + np.uint64(1)] += turn - share
            costs[before + np.uint64(2)] += share
        reach = max(reach, int(low + 2 * half) + 3)
    slope = height = 0.0
    for at in range(samples):
        slope += costs[at]
        height += slope
        costs[at] = height
    for at in range(samples, reach):
        slope += costs[at]
        height += slope
        costs[at] = 0.0
        costs[at % samples] += height


@helper
def cost_at(land: Landscape, index: int, time: int, period: int) -> float:
    depth = depth_in(land.found, index, time, period)
    return (
        float(
            land.weights[index]
            * (min(depth, land.flank * land.found.widths[index] / 2) + land.touch * land.found.widths[index])
        )
        if depth > 0
        else 0.0
    )


@helper
def cheapest_within(
    land: Landscape, first: int, last: int, period: int, start: int, span: int, step: int
) -> tuple[int, float]:
    """Return the earliest time of least cost among start, start + step, … start + span, and that cost."""
    found, count = land.found, 0
    for index in range(first, last):
        inside = wrap(start - found.lows[index], period)
        land.nearby[count] = index
        count += (inside < found.widths[index]) | (period - inside <= span)
    best, best_cost = 0, np.inf
    # The cost is concave between the edges of obstacles, so only those and the two ends can be least.
    for edge in range(-2, 2 * min(count, _MOST_NEARBY)):
        ahead = (edge & 1) * span
        if edge >= 0:
            index = land.nearby[edge >> 1]
            ahead = (found.lows[index] + (edge & 1) * found.widths[index] - start) % period
            if step > 1:
                ahead += -ahead % step if edge & 1 else -(ahead % step)
        if ahead <= span:
            time, cost = wrap(start + ahead, period), 0.0
            for each in range(count):
                cost += cost_at(land, land.nearby[each], time, period)
            if cost < best_cost or (cost == best_cost and ahead < best):
                best, best_cost = ahead, cost
    return wrap(start + best, period), best_cost


@helper
def slide_back(land: Landscape, count: int, allowed: Allowed, time: int) -> int:
    """Move a free time back until it touches an obstacle, which keeps the free time in one piece."""
    period = allowed.period
    room = wrap(time - allowed.earliest, period) if allowed.restricted else period if count else 0
    for index in range(count):
        room = min(room, wrap(time - land.found.lows[index] - 1, period) + 1 - land.found.widths[index])
    return wrap(time - room + room % allowed.step, period)
