"""Weighted overlap: local search for any network, with pins, mixed sizes, mixed periods and buffers.

Every sender is placed, collisions allowed. A colliding sender moves to the offset where its
weighted overlap is least, and those that it hits there move in the next round. Pairs that collide
then weigh more, which pushes the search out of dead ends, and all weights fade. A sender that
is hard to place weighs more from the start, so that the easy ones do the moving.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Floats, Ints, Words, helper, kernel, new_rng, shuffle, zeros
from fronthaul.algorithms.link.instance import Search
from fronthaul.algorithms.network.contention import UNPLACED, Contention
from fronthaul.algorithms.network.obstacles import Rivals, depth_in, gather, index_rivals, room_for_obstacles
from fronthaul.algorithms.network.overlap.landscape import (
    BLUNT,
    SAMPLES_A_SLOT,
    SHARP,
    Allowed,
    Landscape,
    cost_at,
    most_samples,
)
from fronthaul.algorithms.network.overlap.moves import best_buffered, best_offset
from fronthaul.algorithms.network.overlap.weights import Weights, entry, forgive, new_weights, penalise

_STEPS_A_SLICE, EFFORT_A_SLICE = 65_000, 1000
_ENDLESS = 2**62
_THIS_ROUND, _NEXT_ROUND = 0, 1
_PULL_HOME = 0.15  # under inertia, the overlap, in slots, that a sender accepts to be back where it began


class _State(NamedTuple):
    times: Ints
    rounds: Ints
    """Two stacks of senders that may collide: this round's and the next's."""
    heights: Ints
    waiting: Bools
    """Whether each sender is on a stack."""
    moves: Ints
    """How often each sender may still move. With none left, one that collides loses its place."""
    samples: Ints
    """How finely each sender's costs are sampled."""
    hardness: Floats
    costs: Floats
    rng: Words
    homes: Ints
    inertia: float


class Run(NamedTuple):
    model: Contention
    rivals: Rivals
    land: Landscape
    weights: Weights
    state: _State


def search(model: Contention, seed: int, start: Ints | None = None, inertia: float = 1) -> Search:
    """Search for ever. `start` may give times to begin from; a sender leaves its own only if it collides.

    With `inertia` above 1, it costs that many times more to hit a sender that is still where it
    began, and one that has left goes back when that costs little. So few end up moved.
    """
    run = begin(model, seed, model.pins if start is None else start, inertia)
    stir(run, ~model.pinned)
    while not advance(*run):
        yield EFFORT_A_SLICE
    return model.placement(run.state.times)


def begin(model: Contention, seed: int, start: Ints, inertia: float = 1) -> Run:
    """A search in which nobody is to move yet."""
    rivals, count = index_rivals(model), model.sender_count
    found = room_for_obstacles(model, rivals)
    land = Landscape(found, np.zeros(len(found.lows)), zeros(len(found.lows)), *(SHARP if inertia > 1 else BLUNT))
    shortest = np.minimum.reduceat(model.lengths, model.hop_bounds[model.leads])
    samples = np.minimum(SAMPLES_A_SLOT * model.periods // shortest, model.periods)
    samples = np.minimum(samples, most_samples(len(found.lows)))
    state = _State(
        times=start.copy(),
        rounds=np.zeros((2, count), np.int64),
        heights=zeros(2),
        waiting=np.zeros(count, np.bool_),
        moves=np.full(count, _ENDLESS),
        samples=samples,
        hardness=_hardness(model, rivals),
        costs=np.zeros((2, 2 * samples.max() + 8)),
        rng=new_rng(seed),
        homes=start.copy(),
        inertia=float(inertia),
    )
    return Run(model, rivals, land, new_weights(count), state)


def stir(run: Run, restless: Bools) -> None:
    """Put these senders on the empty stack, which empties from its end. The unplaced go first, the hardest leading."""
    state, senders = run.state, np.flatnonzero(restless)
    order = np.lexsort((state.hardness[senders], ~run.model.placed(state.times)[senders]))
    state.rounds[_THIS_ROUND, : len(senders)], state.heights[_THIS_ROUND] = senders[order], len(senders)
    state.waiting[:] = restless


def _hardness(model: Contention, rivals: Rivals) -> Floats:
    """How much time the others forbid to each sender, relative to the average."""
    met = np.diff(rivals.port_bounds)[model.ports] - (rivals.convoy_to - rivals.convoy_from)
    forbidden = (
        1 + np.bincount(model.owners, met * (model.lengths + model.lengths.mean())) / model.periods * model.cycle
    )
    hardness: Floats = forbidden / forbidden.mean()
    return hardness


@helper
def _collides(land: Landscape, leading: int, count: int, period: int, offset: int, answer: int) -> int:
    """List in `land.nearby` the obstacles that the flows hit at these times; return how many."""
    hits = 0
    for index in range(count):
        land.nearby[hits] = index
        hits += depth_in(land.found, index, offset if index < leading else answer, period) > 0
    return hits


@helper
def _prefers_home(model: Contention, land: Landscape, count: int, home: int, sender: int, elsewhere: float) -> bool:
    cost = -_PULL_HOME * model.lengths[model.hop_bounds[model.flow_bounds[sender]]]
    for index in range(count):
        cost += cost_at(land, index, home, model.periods[sender])
    return bool(home != UNPLACED and cost <= elsewhere)


@helper
def _call_back(state: _State, sender: int) -> None:
    if not state.waiting[sender]:
        state.waiting[sender] = True
        state.rounds[_NEXT_ROUND, state.heights[_NEXT_ROUND]] = sender
        state.heights[_NEXT_ROUND] += 1


@helper
def _visit(model: Contention, rivals: Rivals, land: Landscape, weights: Weights, state: _State, sender: int) -> int:
    """Move the sender if it collides; return the steps that this took."""
    times, period, samples = state.times, model.periods[sender], state.samples[sender]
    lead, last = model.flow_bounds[sender], model.flow_bounds[sender + 1] - 1
    leading = count = 0
    for flow in range(lead, last + 1):
        leading, count = count, gather(model, rivals, times, flow, land.found, count)
    offset, answer = times[lead], times[last]
    if offset != UNPLACED and not _collides(land, leading, count, period, offset, answer):
        return 4 + count // 4
    state.moves[sender] -= 1
    if state.moves[sender] < 0:
        times[lead] = times[last] = UNPLACED
        return 4 + count // 4
    for index in range(count):
        other = land.found.owners[index]
        land.weights[index] = weights.table[entry(weights, sender, other)] * state.hardness[other]
        if state.inertia > 1 and times[model.flow_bounds[other]] == state.homes[model.flow_bounds[other]]:
            land.weights[index] *= state.inertia
    latitude, step = model.latitudes[sender], model.steps[sender]
    allowed = Allowed(period, model.earliest[sender], latitude, step, latitude < period - 1 or step > 1)
    offset, cost = best_offset(land, count, allowed, samples, state.costs[0], state.rng)
    answer, steps = offset, 16 + count + samples // 8
    if cost > 0 and model.max_buffers[sender]:
        buffered = best_buffered(land, leading, count, allowed, model.max_buffers[sender], samples, state.costs)
        steps += count + samples // 2
        if buffered[2] < cost:
            offset, answer, _ = buffered
    if state.inertia > 1 and _prefers_home(model, land, count, state.homes[lead], sender, cost):
        offset = answer = state.homes[lead]
    times[lead], times[last] = offset, answer
    for hit in range(_collides(land, leading, count, period, offset, answer)):
        other = land.found.owners[land.nearby[hit]]
        penalise(weights, sender, other)
        _call_back(state, other if model.pins[model.flow_bounds[other]] == UNPLACED else sender)
    return int(steps)


@kernel
def advance(model: Contention, rivals: Rivals, land: Landscape, weights: Weights, state: _State) -> bool:
    """Run one slice; return whether nothing collides any more."""
    steps, heights = 0, state.heights
    while steps < _STEPS_A_SLICE:
        if heights[_THIS_ROUND] == 0:
            if heights[_NEXT_ROUND] == 0:
                return True
            heights[_THIS_ROUND], heights[_NEXT_ROUND] = heights[_NEXT_ROUND], 0
            for at in range(heights[_THIS_ROUND]):
                state.rounds[_THIS_ROUND, at] = state.rounds[_NEXT_ROUND, at]
            shuffle(state.rng, state.rounds[_THIS_ROUND], heights[_THIS_ROUND])
            forgive(weights)
            steps += weights.raised[0] // 8
        heights[_THIS_ROUND] -= 1
        sender = state.rounds[_THIS_ROUND, heights[_THIS_ROUND]]
        state.waiting[sender] = False
        steps += _visit(model, rivals, land, weights, state, sender)
    return False
