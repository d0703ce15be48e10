"""Exact search on the contention model of one group, with pins, windows, mixed periods and buffers.

Any schedule can be slid back until each flow is held by a contact with a flow that is held in turn, down to a
pin, to the start of a send window, or to the first sender. A contact is a slot that starts where another ends,
or a buffer at one of its bounds. So the search goes through the contacts that placed flows offer, in order, and
tries on each every flow that could take it, and then none. A branch ends when the gaps of a port cannot hold
the slots that remain.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, bounds_of, helper, kernel, ranges, wrap, zeros
from fronthaul.algorithms.link.instance import Search
from fronthaul.algorithms.network.contention import UNPLACED, Contention
from fronthaul.algorithms.network.exact.timetable import Timetable, add, has_room, new_timetable, remove
from fronthaul.algorithms.network.slots import slots_in_order

_STEPS_A_SLICE, _STEPS_AN_EFFORT = 200_000, 200
_EXHAUSTED, _SOLVED = -1, -2
_OFFERED, _FLOWS_LEFT = 0, 1
_MOST_OFFSETS = 64


class _Tree(NamedTuple):
    times: Ints
    port_bounds: Ints
    port_hops: Ints
    """The hops that are not pinned, port by port."""
    where: Ints
    """Each contact's port, or -1 - flow when only that flow can take it."""
    when: Ints
    """Each contact's time."""
    tried: Ints
    """How many options have been tried on each contact. The last option is to leave it unused."""
    taker: Ints
    """The flow that has taken each contact, or UNPLACED."""
    offered_before: Ints
    """How many contacts there were before each was taken."""
    totals: Ints


def _few_steps(model: Contention) -> Bools:
    """Whether each sender has a step, and so few offsets that every one can be offered as a contact."""
    few: Bools = (model.steps > 1) & (model.latitudes // model.steps < _MOST_OFFSETS)
    return few


def is_complete(model: Contention) -> bool:
    """A schedule with steps need not have such contacts, unless all their offsets are tried."""
    return bool(((model.steps == 1) | model.pinned | _few_steps(model)).all())


def search(model: Contention) -> Search:
    """Return a placement or None, which is a proof if `is_complete`. The group must be connected."""
    hops, starts = slots_in_order(model, model.pins)
    table = new_timetable(model, hops, starts)
    free = np.flatnonzero(~model.pinned[model.owners])
    counts = np.where(_few_steps(model), model.latitudes // model.steps + 1, 1) * (model.restricted & ~model.pinned)
    windowed = np.arange(model.sender_count).repeat(counts)
    anchors = model.earliest[windowed] + ranges(zeros(len(counts)), counts) * model.steps[windowed]
    given = len(hops) + len(windowed)
    contacts = len(table.starts) + model.sender_count + len(windowed) + 2
    tree = _Tree(
        model.pins.copy(),
        bounds_of(model.ports[free], len(table.counts)),
        free[model.ports[free].argsort(kind="stable")],
        where=zeros(contacts),
        when=zeros(contacts),
        tried=zeros(contacts),
        taker=np.full(contacts, UNPLACED),
        offered_before=zeros(contacts),
        totals=np.array([max(1, given), np.count_nonzero(model.pins == UNPLACED)]),
    )
    tree.where[0] = -1  # with no pins or windows, the first contact holds flow 0 at time 0
    tree.where[: len(hops)], tree.when[: len(hops)] = model.ports[hops], starts + model.lengths[hops]
    tree.where[len(hops) : given], tree.when[len(hops) : given] = -1 - model.leads[windowed], anchors
    turn = 0
    while (turn := _explore(model, table, tree, turn)) >= 0:
        yield _STEPS_A_SLICE // _STEPS_AN_EFFORT
    return model.placement(tree.times) if turn == _SOLVED else None


@helper
def _partner(model: Contention, flow: int) -> int:
    """The sender's other flow, or this one if it has no other."""
    sender = model.senders[flow]
    return int(model.flow_bounds[sender] + model.flow_bounds[sender + 1] - 1 - flow)


@helper
def _moving_together(model: Contention, flow: int) -> int:
    """How many flows one choice places: with no buffer, a flow takes its partner along."""
    return 1 if model.max_buffers[model.senders[flow]] or _partner(model, flow) == flow else 2


@helper
def _offer(tree: _Tree, where: int, when: int) -> None:
    contact = tree.totals[_OFFERED]
    tree.where[contact], tree.when[contact], tree.tried[contact] = where, when, 0
    tree.totals[_OFFERED] += 1


@helper
def _place_flow(model: Contention, table: Timetable, tree: _Tree, turn: int, flow: int, time: int) -> bool:
    tree.times[flow] = time
    tree.totals[_FLOWS_LEFT] -= 1
    for hop in range(model.hop_bounds[flow], model.hop_bounds[flow + 1]):
        port, length = model.ports[hop], model.lengths[hop]
        for repeat in range(0, model.cycle, model.periods[model.senders[flow]]):
            start = wrap(time + model.starts[hop] + repeat, model.cycle)
            if not add(table, port, start, length, tree.totals[_OFFERED], turn):
                return False
            _offer(tree, port, start + length)
        if not has_room(table, port):
            return False
    return True


@helper
def _take(model: Contention, table: Timetable, tree: _Tree, turn: int, flow: int, time: int) -> bool:
    """Give the contact to a flow. Whatever the result, `_give_back` undoes it."""
    sender, other = model.senders[flow], _partner(model, flow)
    period, max_buffer, is_tied = model.periods[sender], model.max_buffers[sender], other < flow
    time %= period
    if not (is_tied and max_buffer):  # the time is the sender's offset, so it goes on to the next one allowed
        rise = wrap(time - model.earliest[sender], period)
        rise += -rise % model.steps[sender]
        if rise > model.latitudes[sender]:
            return False
        time = wrap(model.earliest[sender] + rise, period)
    if tree.times[other] != UNPLACED:
        waited = time - tree.times[other] if is_tied else tree.times[other] - time
        if wrap(waited, period) > max_buffer:
            return False
    tree.taker[turn], tree.offered_before[turn] = flow, tree.totals[_OFFERED]
    if max_buffer and tree.times[other] == UNPLACED:
        _offer(tree, -1 - other, time - is_tied * max_buffer)
    placed = True
    for each in range(_moving_together(model, flow)):
        placed = placed and _place_flow(model, table, tree, turn, other if each else flow, time)
    return placed


@helper
def _give_back(model: Contention, table: Timetable, tree: _Tree, turn: int) -> None:
    flow, tree.taker[turn] = tree.taker[turn], UNPLACED
    for each in range(_moving_together(model, flow)):
        moved = _partner(model, flow) if each else flow
        tree.totals[_FLOWS_LEFT] += tree.times[moved] != UNPLACED
        tree.times[moved] = UNPLACED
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
        flow, time = -1 - where, tree.when[turn]
        if where >= 0:
            hop = tree.port_hops[tree.port_bounds[where] + option]
            flow, time = model.flows[hop], time - model.starts[hop]
        if tree.times[flow] == UNPLACED:
            taken = _take(model, table, tree, turn, flow, time)
            if taken and tree.totals[_FLOWS_LEFT] == 0:
                return _SOLVED
            slots = tree.totals[_OFFERED] - tree.offered_before[turn] + 1
            steps += slots * (4 + table.counts[max(where, 0)] // 2) if tree.taker[turn] != UNPLACED else 1
            turn += taken
    return turn
