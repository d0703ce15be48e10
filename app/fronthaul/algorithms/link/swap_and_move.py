"""Swap and Move: First Fit, which rearranges placed messages when it is stuck.

A swap trades the waiting message for a placed one whenever that raises the potential. A move
puts it in the place of one or two messages that can go elsewhere. It always succeeds up to load
(√5 - 1) / 2 ≈ 0.618 at size 1, and half of that at any size. O(n³). Paper, "Deterministic
Algorithm".
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop, expired, helper, kernel, wrap, zeros
from fronthaul.algorithms.link.cells import solve_as_size_one
from fronthaul.algorithms.link.instance import Instance

_NONE = -1


class _Link(NamedTuple):
    period: int
    delays: Ints
    offsets: Ints
    first: Ints
    """The message at each time of the first period, or _NONE."""
    second: Ints
    potential: Ints
    """For each offset, how many of all the messages would collide from it in the second period."""
    counted: Ints
    """1 for each time of the second period that `potential` takes as used."""


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    return solve_as_size_one(instance, _solve_size_one, seed, stop)


def _solve_size_one(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    period, _, delays = instance
    offsets = np.full(len(delays), _NONE)
    link = _Link(period, delays, offsets, np.full(period, _NONE), np.full(period, _NONE), zeros(period), zeros(period))
    return offsets if _place_all(link, stop) else None


@helper
def _put(link: _Link, message: int, offset: int) -> None:
    link.offsets[message] = offset
    link.first[offset] = link.second[wrap(offset + link.delays[message], link.period)] = message


@helper
def _lift(link: _Link, message: int) -> int:
    """Remove the message, if there is one and it is placed; return where it was."""
    if message == _NONE or link.offsets[message] == _NONE:
        return _NONE
    offset: int = link.offsets[message]
    link.first[offset] = link.second[wrap(offset + link.delays[message], link.period)] = _NONE
    link.offsets[message] = _NONE
    return offset


@helper
def _fit(link: _Link, message: int) -> bool:
    """Put the message, if there is one, at its first free offset."""
    if message == _NONE:
        return True
    for offset in range(link.period):
        if link.first[offset] == _NONE and link.second[wrap(offset + link.delays[message], link.period)] == _NONE:
            _put(link, message, offset)
            return True
    return False


@helper
def _follow_potential(link: _Link, stop: Stop) -> None:
    """Bring the potential up to date with the second period."""
    for slot in range(link.period):
        change = (link.second[slot] != _NONE) - link.counted[slot]
        if change and not expired(stop):
            link.counted[slot] += change
            for delay in link.delays:
                link.potential[wrap(slot - delay, link.period)] += change


@helper
def _swap(link: _Link, message: int) -> int:
    """Make the swap that raises the potential most; return the evicted message, or _NONE."""
    best, best_gain, evicted = _NONE, 0, _NONE
    for offset in range(link.period):
        if link.first[offset] == _NONE:
            holder = link.second[wrap(offset + link.delays[message], link.period)]
            gain = link.potential[offset] - link.potential[link.offsets[holder]]
            if gain > best_gain:
                best, best_gain, evicted = offset, gain, holder
    if evicted != _NONE:
        _lift(link, evicted)
        _put(link, message, best)
    return evicted


@helper
def _move(link: _Link, message: int, stop: Stop) -> bool:
    """Put the message where the one or two messages in its way can both go elsewhere."""
    for attempt in range(2 * link.period):
        if attempt % 64 == 63 and expired(stop):
            break
        offset = attempt // 2
        one, two = link.first[offset], link.second[wrap(offset + link.delays[message], link.period)]
        if attempt % 2:  # the one with fewer free offsets has to choose first
            one, two = two, one
        if one == two:
            two = _NONE
        one_was, two_was = _lift(link, one), _lift(link, two)
        _put(link, message, offset)
        if _fit(link, one) and _fit(link, two):
            return True
        _lift(link, one)
        _lift(link, message)
        for other, was in ((one, one_was), (two, two_was)):
            if other != _NONE:
                _put(link, other, was)
    return False


@helper
def _insert(link: _Link, message: int, stop: Stop) -> bool:
    """Place one more message: this one, or one that swaps leave out instead."""
    while not _fit(link, message):
        if expired(stop):
            return False
        _follow_potential(link, stop)
        evicted = _swap(link, message)
        if evicted == _NONE:
            return _move(link, message, stop)
        message = evicted
    return True


@kernel
def _place_all(link: _Link, stop: Stop) -> bool:
    waiting, advanced = len(link.delays), True
    while waiting and advanced:
        advanced = False
        for message in range(len(link.delays)):
            if link.offsets[message] == _NONE and _insert(link, message, stop):
                waiting, advanced = waiting - 1, True
            if message % 64 == 63 and expired(stop):
                return False
    return waiting == 0
