"""Exact search on the contention model of one group, with pins, mixed periods and buffers.

Any schedule can be slid back until each leg is held by a contact with a leg that is held in
turn, down to a pin or to the first antenna. A contact is a slot that starts where another ends,
or a buffer at one of its bounds. So the search goes through the contacts that placed legs offer,
in order, and tries on each every leg that could take it, and then none. No partial schedule is
met twice, and a branch ends when the gaps of a port cannot hold the slots that remain.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, bounds_of, helper, kernel, wrap, zeros
from fronthaul.algorithms.link.instance import Search
from fronthaul.algorithms.network.contention import UNPLACED, Contention, slots_in_order
from fronthaul.algorithms.network.exact.timetable import Timetable, add, has_room, new_timetable, remove

_STEPS_A_SLICE, _STEPS_AN_EFFORT = 200_000, 200
_EXHAUSTED, _SOLVED = -1, -2
_OFFERED, _LEGS_LEFT = 0, 1


class _Tree(NamedTuple):
    times: Ints
    port_bounds: Ints
    port_hops: Ints
    """The hops that are not pinned, port by port."""
    where: Ints
    """By contact, as are the next four: its port, or -1 - leg when only that leg can take it."""
    when: Ints
    tried: Ints
    """How many options have been tried. The last option is to leave the contact unused."""
    taker: Ints
    offered_before: Ints
    totals: Ints


def search(model: Contention) -> Search:
    """Return a placement, or None once it is proved that there is none. The group must be connected."""
    hops, starts = slots_in_order(model, model.pins)
    table = new_timetable(model, hops, starts)
    free = np.flatnonzero(~model.pinned[model.legs >> 1])
    contacts = len(table.starts) + model.antennas + 2
    tree = _Tree(
        model.pins.copy(),
        bounds_of(model.ports[free], len(table.counts)),
        free[model.ports[free].argsort(kind="stable")],
        where=zeros(contacts),
        when=zeros(contacts),
        tried=zeros(contacts),
        taker=np.full(contacts, UNPLACED),
        offered_before=zeros(contacts),
        totals=np.array([max(1, len(hops)), np.count_nonzero(model.pins == UNPLACED)]),
    )
    tree.where[0] = -1  # with no pins, the first contact holds leg 0 at time 0
    tree.where[: len(hops)], tree.when[: len(hops)] = model.ports[hops], starts + model.lengths[hops]
    turn = 0
    while (turn := _explore(model, table, tree, turn)) >= 0:
        yield _STEPS_A_SLICE // _STEPS_AN_EFFORT
    return model.placement(tree.times) if turn == _SOLVED else None


@helper
def _offer(tree: _Tree, where: int, when: int) -> None:
    contact = tree.totals[_OFFERED]
    tree.where[contact], tree.when[contact], tree.tried[contact] = where, when, 0
    tree.totals[_OFFERED] += 1


@helper
def _place_leg(model: Contention, table: Timetable, tree: _Tree, turn: int, leg: int, time: int) -> bool:
    tree.times[leg] = time
    tree.totals[_LEGS_LEFT] -= 1
    for hop in range(model.leg_bounds[leg], model.leg_bounds[leg + 1]):
        port, length = model.ports[hop], model.lengths[hop]
        for repeat in range(0, model.cycle, model.periods[leg >> 1]):
            start = wrap(time + model.starts[hop] + repeat, model.cycle)
            if not add(table, port, start, length, tree.totals[_OFFERED], turn):
                return False
            _offer(tree, port, start + length)
        if not has_room(table, port):
            return False
    return True


@helper
def _take(model: Contention, table: Timetable, tree: _Tree, turn: int, leg: int, time: int) -> bool:
    """Give the contact to a leg. Whatever the result, `_give_back` undoes it."""
    period, max_buffer, other = model.periods[leg >> 1], model.max_buffers[leg >> 1], leg ^ 1
    time %= period
    if tree.times[other] != UNPLACED:
        waited = time - tree.times[other] if leg & 1 else tree.times[other] - time
        if wrap(waited, period) > max_buffer:
            return False
    tree.taker[turn], tree.offered_before[turn] = leg, tree.totals[_OFFERED]
    if max_buffer and tree.times[other] == UNPLACED:
        _offer(tree, -1 - other, time - (leg & 1) * max_buffer)
    placed = True
    for each in range(1 if max_buffer else 2):
        placed = placed and _place_leg(model, table, tree, turn, leg ^ each, time)
    return placed


@helper
def _give_back(model: Contention, table: Timetable, tree: _Tree, turn: int) -> None:
    leg, tree.taker[turn] = tree.taker[turn], UNPLACED
    for each in range(1 if model.max_buffers[leg >> 1] else 2):
        tree.totals[_LEGS_LEFT] += tree.times[leg ^ each] != UNPLACED
        tree.times[leg ^ each] = UNPLACED
    for contact in range(tree.offered_before[turn], tree.totals[_OFFERED]):
        if tree.where[contact] >= 0:
            remove(table, tree.where[contact], contact)
    tree.totals[_OFFERED] = tree.offered_before[turn]


@kernel
def _explore(model: Contention, table: Timetable, tree: _Tree, turn: int) -> int:
    """Search for one slice from this contact's turn; return the turn reached, _EXHAUSTED or _SOLVED."""
    steps = 0
    while steps < _STEPS_A_SLICE and turn != _EXHAUSTED:
        steps += 1
        if tree.taker[turn] != UNPLACED:
            _give_back(model, table, tree, turn)
        where, option = tree.where[turn], tree.tried[turn]
        options = 1 if where < 0 else tree.port_bounds[where + 1] - tree.port_bounds[where]
        if turn == tree.totals[_OFFERED] or option > options:
            tree.tried[turn] = 0
            turn -= 1
            continue
        tree.tried[turn] += 1
        if option == options:
            turn += 1
            continue
        leg, time = -1 - where, tree.when[turn]
        if where >= 0:
            hop = tree.port_hops[tree.port_bounds[where] + option]
            leg, time = model.legs[hop], time - model.starts[hop]
        if tree.times[leg] == UNPLACED:
            taken = _take(model, table, tree, turn, leg, time)
            if taken and tree.totals[_LEGS_LEFT] == 0:
                return _SOLVED
            slots = tree.totals[_OFFERED] - tree.offered_before[turn] + 1
            steps += slots * (4 + table.counts[max(where, 0)] // 2) if tree.taker[turn] != UNPLACED else 1
            turn += taken
    return turn
