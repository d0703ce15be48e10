"""The greatest backlog that a port can have at some time t in a run of cells.

It is the most, over u ≤ t, of the work that can arrive in [u, t] less t - u. Each input brings the lesser of
can(t) - must(u) and its cap. Branch and bound runs over boxes of t and u. Within one pair of cells the
function is concave, so its maximum is at a corner of the box or of the lines where an input meets its cap.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, helper
from fronthaul.waits.backlog.curves import CAN, FALL, MUST, RISE, Curves, cycle_work, line_in, peak
from fronthaul.waits.backlog.queues import MOST_INPUTS

_EDGES = 5  # the four sides of a box, and u = t
_MOST_LAPS = 64
"""A busy period is followed back through this many cycles with the inputs' caps, and further without them."""


class Port(NamedTuple):
    cycle: int
    cells: int
    cap_bursts: Floats
    cap_rates: Floats


class Scratch(NamedTuple):
    boxes: Ints
    """A stack. A row is the first and last cell of t, those of u, and how many cycles earlier u lies."""
    lines: Floats
    """Rows (k, p, q) of k + p x + q y, where x and y count from the start of the cells of t and u."""
    works: Floats


def new_scratch() -> Scratch:
    return Scratch(np.zeros((256, 5), np.int64), np.zeros((MOST_INPUTS + 1 + _EDGES, 3)), np.zeros(MOST_INPUTS + 1))


@helper
def _uncapped(port: Port, curves: Curves, t0: int, t1: int, u0: int, u1: int, laps: int) -> float:
    rise, fall = peak(curves.peaks[RISE], port.cells, t0, t1 + 1), peak(curves.peaks[FALL], port.cells, u0, u1 + 1)
    return rise + fall + laps * (cycle_work(curves) - port.cycle)


@helper
def _capped(port: Port, curves: Curves, works: Floats, t0: int, t1: int, u0: int, u1: int, laps: int) -> float:
    """Give each input all the work that the box allows, and find the best length of interval for that."""
    times, inputs = curves.times, len(port.cap_rates)
    for source in range(inputs):
        can, slope = line_in(curves, inputs, source, CAN, t1)
        must = line_in(curves, inputs, source, MUST, u0)[0] - laps * curves.totals[source]
        works[source] = can + slope * (times[t1 + 1] - times[t1]) - must
    length = max(0.0, times[t0] - times[u1 + 1] + laps * port.cycle)
    longest = times[t1 + 1] - times[u0] + laps * port.cycle
    while True:
        value, slope, bend = -length, -1.0, longest
        for source in range(inputs):
            cap = port.cap_bursts[source] + port.cap_rates[source] * length
            value += min(works[source], cap)
            if cap < works[source] - 1e-4:
                slope += port.cap_rates[source]
                bend = min(bend, (works[source] - port.cap_bursts[source]) / port.cap_rates[source])
        if slope <= 0 or bend <= length:
            return value
        length = bend


@helper
def _set(lines: Floats, row: int, k: float, p: float, q: float) -> None:
    lines[row, 0], lines[row, 1], lines[row, 2] = k, p, q


@helper
def _in_cells(port: Port, curves: Curves, lines: Floats, t: int, u: int, laps: int) -> float:
    """The exact maximum for one cell of t and one of u."""
    times, inputs = curves.times, len(port.cap_rates)
    wide, tall, apart = times[t + 1] - times[t], times[u + 1] - times[u], times[t] - times[u] + laps * port.cycle
    for row, (k, p, q) in enumerate(
        ((0.0, 1.0, 0.0), (-wide, 1.0, 0.0), (0.0, 0.0, 1.0), (-tall, 0.0, 1.0), (apart, 1.0, -1.0))
    ):
        _set(lines, row, k, p, q)
    base, by_x, by_y, count = -apart, -1.0, 1.0, _EDGES
    for source in range(inputs):
        can, rising = line_in(curves, inputs, source, CAN, t)
        must, falling = line_in(curves, inputs, source, MUST, u)
        work, rate = can - must + laps * curves.totals[source], port.cap_rates[source]
        base, by_x, by_y = base + work, by_x + rising, by_y - falling
        k, p, q = port.cap_bursts[source] + rate * apart - work, rate - rising, falling - rate  # the cap less the work
        if k + max(0.0, p * wide) + max(0.0, q * tall) <= 0:
            base, by_x, by_y = base + k, by_x + p, by_y + q
        elif k + min(0.0, p * wide) + min(0.0, q * tall) < 0:
            _set(lines, count, k, p, q)
            count += 1
    most = -np.inf
    for one in range(count):
        for other in range(one):
            determinant = lines[one, 1] * lines[other, 2] - lines[one, 2] * lines[other, 1]
            if abs(determinant) > 1e-13:
                x = (lines[one, 2] * lines[other, 0] - lines[one, 0] * lines[other, 2]) / determinant
                y = (lines[one, 0] * lines[other, 1] - lines[one, 1] * lines[other, 0]) / determinant
                x = min(max(x, 0.0), wide)
                y = min(max(y, 0.0), tall, apart + x)
                value = base + by_x * x + by_y * y
                for row in range(_EDGES, count):
                    value += min(0.0, lines[row, 0] + lines[row, 1] * x + lines[row, 2] * y)
                most = max(most, value)
    return most


@helper
def _stack(boxes: Ints, height: int, t0: int, t1: int, u0: int, u1: int, laps: int) -> int:
    if laps == 0:
        t0, u1 = max(t0, u0), min(u1, t1)
    boxes[height, 0], boxes[height, 1], boxes[height, 2], boxes[height, 3], boxes[height, 4] = t0, t1, u0, u1, laps
    return height + (t0 <= t1 and u0 <= u1)


@helper
def greatest(
    port: Port, curves: Curves, scratch: Scratch, first: int, last: int, since: int, least: float, slack: float
) -> float:
    """Bound the backlog in cells `first` to `last`, for u up to cell `since`.

    What it has above `least` may be overstated by the share `slack`. As the load is at most 1, the last of the
    cycles in which u is looked for stands for all earlier ones.
    """
    best = _uncapped(port, curves, first, last, 0, port.cells - 1, _MOST_LAPS)
    best = max(least, min(best, port.cap_bursts.sum()) if port.cap_rates.sum() <= 1 else best)
    for laps in range(_MOST_LAPS):
        if _uncapped(port, curves, first, last, 0, port.cells - 1, laps) <= best + slack * (best - least):
            break
        height = _stack(scratch.boxes, 0, first, last, 0, port.cells - 1 if laps else min(first - 1, since), laps)
        if laps == 0 and since >= first:
            height = _stack(scratch.boxes, height, first, last, first, last, 0)
        best = _search(port, curves, scratch, height, best, least, slack)
    return best + slack * (best - least)


@helper
def _search(
    port: Port, curves: Curves, scratch: Scratch, height: int, best: float, least: float, slack: float
) -> float:
    """Halve the boxes on the stack until each is a pair of cells, or cannot beat `best` by more than the slack."""
    boxes, times = scratch.boxes, curves.times
    while height:
        height -= 1
        t0, t1, u0, u1, laps = boxes[height, 0], boxes[height, 1], boxes[height, 2], boxes[height, 3], boxes[height, 4]
        enough = best + slack * (best - least) + 1e-3
        if _uncapped(port, curves, t0, t1, u0, u1, laps) <= enough or (
            _capped(port, curves, scratch.works, t0, t1, u0, u1, laps) <= enough
        ):
            continue
        if t0 == t1 and u0 == u1:
            best = max(best, _in_cells(port, curves, scratch.lines, t0, u0, laps))
        elif u0 == u1 or (t0 < t1 and times[t1 + 1] - times[t0] > times[u1 + 1] - times[u0]):
            height = _stack(boxes, height, (t0 + t1) // 2 + 1, t1, u0, u1, laps)
            height = _stack(boxes, height, t0, (t0 + t1) // 2, u0, u1, laps)
        else:
            height = _stack(boxes, height, t0, t1, u0, (u0 + u1) // 2, laps)
            height = _stack(boxes, height, t0, t1, (u0 + u1) // 2 + 1, u1, laps)
    return best
