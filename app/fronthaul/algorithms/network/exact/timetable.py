"""The slots placed so far on each port, kept in order as exact search adds and removes them."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, bounds_of, helper, ranges, wrap, zeros
from fronthaul.algorithms.network.contention import Contention
from fronthaul.algorithms.network.slots import unroll


class Timetable(NamedTuple):
    cycle: int
    bounds: Ints
    """The index of each port's first slot."""
    counts: Ints
    """How many slots each port holds."""
    wanted: Ints
    """How many slots each port has still to take."""
    wanted_time: Ints
    """How long the slots still to come on each port are, together."""
    shortest: Ints
    """The shortest slot that is not pinned on each port."""
    starts: Ints
    """When each slot starts."""
    lengths: Ints
    """How long each slot is."""
    turns: Ints
    """When the search decides what starts at the slot's end."""


def new_timetable(model: Contention, pinned_hops: Ints, pinned_starts: Ints) -> Timetable:
    """The pinned slots come by port and start, and take the first turns in that order."""
    bounds = bounds_of(model.ports[unroll(model, np.arange(len(model.ports)))[0]])
    ports, pinned_ports = len(bounds) - 1, model.ports[pinned_hops]
    counts = np.bincount(pinned_ports, minlength=ports)
    wanted_time = model.busy() - np.bincount(pinned_ports, model.lengths[pinned_hops], ports)
    shortest, unpinned = np.full(ports, model.cycle), ~model.pinned[model.owners]
    np.minimum.at(shortest, model.ports[unpinned], model.lengths[unpinned])
    starts, lengths, turns = (zeros(bounds[-1]) for _ in range(3))
    at = ranges(bounds[:-1], counts)
    starts[at], lengths[at], turns[at] = pinned_starts, model.lengths[pinned_hops], np.arange(len(at))
    wanted = np.diff(bounds) - counts
    return Timetable(
        model.cycle, bounds, counts, wanted, wanted_time.astype(np.int64), shortest, starts, lengths, turns
    )


@helper
def _copy(table: Timetable, source: int, target: int) -> None:
    table.starts[target], table.lengths[target] = table.starts[source], table.lengths[source]
    table.turns[target] = table.turns[source]


@helper
def add(table: Timetable, port: int, start: int, length: int, turn: int, present_turn: int) -> bool:
    """Add a slot, unless it collides, or starts at an end behind which the search chose to put nothing."""
    first, end = table.bounds[port], table.bounds[port] + table.counts[port]
    at = first
    while at < end and table.starts[at] <= start:
        at += 1
    if end > first:
        before, after = (at if at > first else end) - 1, at if at < end else first
        gap = wrap(start - table.starts[before], table.cycle) - table.lengths[before]
        if gap < (table.turns[before] < present_turn) or wrap(table.starts[after] - start, table.cycle) < length:
            return False
    for index in range(end, at, -1):
        _copy(table, index - 1, index)
    table.starts[at], table.lengths[at], table.turns[at] = start, length, turn
    table.counts[port] += 1
    table.wanted[port] -= 1
    table.wanted_time[port] -= length
    return True


@helper
def remove(table: Timetable, port: int, turn: int) -> None:
    at = table.bounds[port]
    while table.turns[at] != turn:
        at += 1
    table.counts[port] -= 1
    table.wanted[port] += 1
    table.wanted_time[port] += table.lengths[at]
    for index in range(at, table.bounds[port] + table.counts[port]):
        _copy(table, index + 1, index)


@helper
def has_room(table: Timetable, port: int) -> bool:
    """Whether the gaps of a port that holds a slot could take the slots still to come."""
    first, last = table.bounds[port], table.bounds[port] + table.counts[port] - 1
    slots = time = 0
    end = table.starts[last] + table.lengths[last] - table.cycle
    for at in range(first, last + 1):
        gap = table.starts[at] - end
        if gap >= table.shortest[port]:
            slots, time = slots + gap // table.shortest[port], time + gap
        end = table.starts[at] + table.lengths[at]
    return bool(slots >= table.wanted[port] and time >= table.wanted_time[port])
