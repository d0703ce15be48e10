"""Greedy Potential: each message takes the offset that leaves the most room to those to come.

A message's potential counts the offsets that both periods forbid it at once; the higher it is,
the more offsets stay open. It always succeeds up to load 1/2 at size 1, and 1/4 at any size.
O(n²). Paper, "Experimental Results for Small Messages".
"""

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, Stop, expired, helper, kernel, wrap, zeros
from fronthaul.algorithms.link.cells import solve_as_size_one
from fronthaul.algorithms.link.instance import Instance

_NOWHERE = -1


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    return solve_as_size_one(instance, _solve_size_one, seed, stop)


def _solve_size_one(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    period, _, delays = instance
    offsets = zeros(len(delays))
    done = _place_all(delays, np.zeros((2, period), np.bool_), np.zeros((2, period), np.int64), offsets, stop)
    return offsets if done else None


@helper
def _best_offset(delay: int, used: Bools, gain: Ints) -> int:
    period = used.shape[1]
    best, best_gain = _NOWHERE, -1
    for offset in range(period):
        slot = wrap(offset + delay, period)
        if not used[0, offset] and not used[1, slot] and gain[0, offset] + gain[1, slot] > best_gain:
            best, best_gain = offset, gain[0, offset] + gain[1, slot]
    return best


@kernel
def _place_all(delays: Ints, used: Bools, gain: Ints, offsets: Ints, stop: Stop) -> bool:
    """`gain[p, t]` is the potential that the waiting messages gain if time t of period p is used."""
    period = used.shape[1]
    for message in range(len(delays)):
        delay = delays[message]
        for placed in range(message):  # this message no longer waits
            gain[0, wrap(wrap(offsets[placed] + delays[placed], period) - delay, period)] -= 1
            gain[1, wrap(offsets[placed] + delay, period)] -= 1
        offset = _best_offset(delay, used, gain)
        if offset == _NOWHERE or (message % 16 == 15 and expired(stop)):
            return False
        slot = wrap(offset + delay, period)
        offsets[message], used[0, offset], used[1, slot] = offset, True, True
        for waiting in range(message + 1, len(delays)):
            gain[0, wrap(slot - delays[waiting], period)] += 1
            gain[1, wrap(offset + delays[waiting], period)] += 1
    return True
