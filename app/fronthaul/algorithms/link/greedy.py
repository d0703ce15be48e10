"""The greedy loop that First Fit, Meta Offset and Greedy Uniform share.

Each period keeps the ranges in which a message could still start. The offsets open to a
message are where the first period's ranges meet the second's, moved back by its delay.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop, Words, below, expired, helper, kernel, wrap, zeros
from fronthaul.algorithms.link.instance import Instance

AT_RANDOM = 0
_NOWHERE = -1


class Ranges(NamedTuple):
    """Sorted, disjoint ranges [low, high]. Their count is kept by the caller."""

    low: Ints
    high: Ints


def place_in_turn(instance: Instance, step: int, rng: Words, stop: Stop) -> Ints | None:
    """Give each message the least free multiple of `step`, or with AT_RANDOM any free offset."""
    period, size, delays = instance
    offsets = zeros(len(delays))
    done = _place_all(period, size, delays, step, np.empty((6, 2 * len(delays) + 2), np.int64), offsets, rng, stop)
    return offsets if done else None


@helper
def _occupy(free: Ranges, count: int, start: int, size: int) -> int:
    """Take a message out of the range that holds `start`; return the new count."""
    at = 0
    while free.high[at] < start:
        at += 1
    low, high = free.low[at], free.high[at]
    keeps_left, keeps_right = low <= start - size, start + size <= high
    if keeps_left and keeps_right:
        for index in range(count, at, -1):
            free.low[index], free.high[index] = free.low[index - 1], free.high[index - 1]
        free.high[at], free.low[at + 1] = start - size, start + size
        return count + 1
    if keeps_left:
        free.high[at] = start - size
    elif keeps_right:
        free.low[at] = start + size
    else:
        for index in range(at, count - 1):
            free.low[index], free.high[index] = free.low[index + 1], free.high[index + 1]
        return count - 1
    return count


@helper
def _meet(first: Ranges, firsts: int, second: Ranges, seconds: int, delay: int, period: int, out: Ranges) -> int:
    """Write the offsets that are free in both periods to `out`; return how many ranges they form."""
    count = left = 0
    for moved in (delay, delay - period):  # the second pass covers answers that wrap round
        right = 0
        while left < firsts and right < seconds:
            first_end, second_end = first.high[left], second.high[right] - moved
            out.low[count] = max(first.low[left], second.low[right] - moved)
            out.high[count] = min(first_end, second_end)
            count += out.low[count] <= out.high[count]
            left += first_end < second_end
            right += first_end >= second_end
    return count


@helper
def _least(free: Ranges, count: int, step: int) -> int:
    for index in range(count):
        offset: int = (free.low[index] + step - 1) // step * step
        if offset <= free.high[index]:
            return offset
    return _NOWHERE


@helper
def _any(free: Ranges, count: int, rng: Words) -> int:
    total = 0
    for index in range(count):
        total += free.high[index] - free.low[index] + 1
    chosen = below(rng, total)
    for index in range(count):
        if free.low[index] + chosen <= free.high[index]:
            return int(free.low[index] + chosen)
        chosen -= free.high[index] - free.low[index] + 1
    return _NOWHERE


@kernel
def _place_all(
    period: int, size: int, delays: Ints, step: int, scratch: Ints, offsets: Ints, rng: Words, stop: Stop
) -> bool:
    first, second = Ranges(scratch[0], scratch[1]), Ranges(scratch[2], scratch[3])
    both = Ranges(scratch[4], scratch[5])
    # Each period is measured from message 0, so no range wraps round.
    first.low[0] = second.low[0] = size
    first.high[0] = second.high[0] = period - size
    firsts = seconds = int(2 * size <= period)
    for message in range(1, len(delays)):
        delay = wrap(delays[message] - delays[0], period)
        count = _meet(first, firsts, second, seconds, delay, period, both)
        offset = _any(both, count, rng) if step == AT_RANDOM else _least(both, count, step)
        if offset == _NOWHERE or (message % 64 == 0 and expired(stop)):
            return False
        offsets[message] = offset
        firsts = _occupy(first, firsts, offset, size)
        seconds = _occupy(second, seconds, wrap(offset + delay, period), size)
    return True
