"""Add senders to a timetable one by one, each at the least offset that is free on all its ports.

Each port keeps its busy times as sorted intervals, joined where they touch. A sender jumps from the end of one
that it meets to the next, so a tightly packed port costs little however many slots it holds.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop, expired, helper, kernel, zeros
from fronthaul.algorithms.kernels.machine import move
from fronthaul.algorithms.network.contention import UNPLACED, Contention


class _Busy(NamedTuple):
    firsts: Ints
    """Port p has `edges[firsts[p] : afters[p]]`, which lie within one cycle."""
    afters: Ints
    edges: Ints
    """Each interval's start, followed by its end."""


def fill(model: Contention, times: Ints, senders: Ints, stop: Stop, *, all_or_nothing: bool = False) -> None:
    """Add each of these senders to `times` in turn, with no buffer, if it fits."""
    room = 2 * (np.bincount(model.ports, model.repeats()).astype(np.int64) + 2)
    firsts = room.cumsum() - room
    _fill(model, _Busy(firsts, firsts.copy(), zeros(room.sum())), times, senders, all_or_nothing, stop)


@helper
def _first_ending_after(busy: _Busy, port: int, time: int) -> int:
    low, count = busy.firsts[port], (busy.afters[port] - busy.firsts[port]) // 2
    while count:  # with no branch, as none could be predicted
        half = count // 2
        low, count = low + 2 * (count - half) * (busy.edges[np.uint64(low + 2 * half + 1)] <= time), half
    return int(low)


@helper
def _take(busy: _Busy, port: int, start: int, end: int) -> None:
    at = beyond = _first_ending_after(busy, port, start - 1)
    edges, after = busy.edges, busy.afters[port]
    while beyond < after and edges[beyond] <= end:
        start, end, beyond = min(start, edges[beyond]), max(end, edges[beyond + 1]), beyond + 2
    if beyond != at + 2:
        move(edges, beyond, at + 2, after - beyond)
    edges[at], edges[at + 1], busy.afters[port] = start, end, after + at + 2 - beyond


@helper
def _occupy(model: Contention, busy: _Busy, times: Ints, sender: int) -> None:
    cycle, period = model.cycle, model.periods[sender]
    for hop in range(model.hop_bounds[model.flow_bounds[sender]], model.hop_bounds[model.flow_bounds[sender + 1]]):
        for start in range((times[model.flows[hop]] + model.starts[hop]) % period, cycle, period):
            end = start + min(model.lengths[hop], cycle)
            for lap in range(1 + (end > cycle)):
                _take(busy, model.ports[hop], 0 if lap else start, end - cycle if lap else min(end, cycle))


@helper
def _delay_to_clear(busy: _Busy, port: int, start: int, length: int, cycle: int) -> int:
    """0 if the slot is free. Otherwise a delay, short of which it cannot be."""
    at, time = _first_ending_after(busy, port, start), start
    while at < busy.afters[port] and busy.edges[at] < time + length:
        time, at = busy.edges[at + 1], at + 2
    first = busy.firsts[port]
    if first < busy.afters[port] and busy.edges[first] + cycle < time + length:
        time = busy.edges[first + 1] + cycle
    return time - start


@helper
def _least_rise(model: Contention, busy: _Busy, sender: int) -> int:
    """Go round the hops until all are clear, or the rise is past the sender's latitude."""
    first, end = model.hop_bounds[model.flow_bounds[sender]], model.hop_bounds[model.flow_bounds[sender + 1]]
    period, hop, cleared, rise = model.periods[sender], first, 0, 0
    while cleared < end - first and rise <= model.latitudes[sender]:
        start, delay = (model.earliest[sender] + rise + model.starts[hop]) % period, 0
        while delay == 0 and start < model.cycle:
            delay = _delay_to_clear(busy, model.ports[hop], start, model.lengths[hop], model.cycle)
            start += period
        if delay:
            rise, cleared = rise + delay + -(rise + delay) % model.steps[sender], 0
        else:
            hop, cleared = hop + 1 if hop + 1 < end else first, cleared + 1
    return rise


@kernel
def _fill(model: Contention, busy: _Busy, times: Ints, senders: Ints, all_or_nothing: bool, stop: Stop) -> None:
    placed = len(model.periods)
    for turn in range(placed + len(senders)):  # first those that have a time, and then the newcomers
        sender = turn if turn < placed else senders[turn - placed]
        if expired(stop):
            return
        if turn >= placed:
            rise = _least_rise(model, busy, sender)
            if rise <= model.latitudes[sender]:
                for flow in range(model.flow_bounds[sender], model.flow_bounds[sender + 1]):
                    times[flow] = (model.earliest[sender] + rise) % model.periods[sender]
            elif all_or_nothing:
                return
        if times[model.flow_bounds[sender]] != UNPLACED:
            _occupy(model, busy, times, sender)
