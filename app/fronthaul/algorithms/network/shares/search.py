"""Place bursts so that no flow meets more backlog than it can bear.

A burst takes a share of each port: a 10 Gb/s sender takes a tenth of a 100 Gb/s trunk. Where the shares sum to
more than 1 a backlog builds, as in a fluid. The senders that feed a harmful backlog move to where they add the
least overload, and the bins in which that happens weigh more from then on. The fluid ignores single frames,
so a result is only a candidate for the analysis of waits.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import (
    Bools,
    Floats,
    Ints,
    Stop,
    Words,
    expired,
    helper,
    kernel,
    new_rng,
    shuffle,
)
from fronthaul.algorithms.network.contention import UNPLACED, Contention
from fronthaul.algorithms.network.shares.levels import Bursts, Levels, lay, new_levels, queue_up, worst_under
from fronthaul.algorithms.network.shares.moves import Costs, best_move, new_costs

_GROWTH, _STEP, _DECAY, _HEAVIEST = 1.1, 0.15, 0.99, 1e6
_STEPS_AN_EFFORT = 250


class _State(NamedTuple):
    times: Ints
    bearable: Floats
    """The backlog, in bins and on all its ports together, that each flow can bear."""
    met: Floats
    """The backlog that each flow meets."""
    restless: Bools
    """Whether each sender is to move in the next round."""
    order: Ints
    rng: Words


class Placer:
    """Holds a search between runs, so that what flows can bear may change."""

    def __init__(self, model: Contention, bursts: Bursts, bins: int, times: Ints, seed: int) -> None:
        """Senders with no time in `times` are placed first, the largest of them first."""
        self._model, self._bursts, self._costs = model, bursts, new_costs(bins)
        self._levels = new_levels(int(bursts.ports.max(initial=0)) + 1, bins)
        sizes = np.bincount(
            model.senders.repeat(np.diff(bursts.bounds)), bursts.lengths * bursts.shares, model.sender_count
        )
        self.times, order = times.copy(), np.lexsort((-sizes, model.latitudes))
        flows = len(times)
        self._state = _State(self.times, np.zeros(flows), np.zeros(flows), ~model.placed(times), order, new_rng(seed))
        self._fresh = True

    def run(self, bearable_ns: Floats, effort: int, stop: Stop) -> tuple[bool, int]:
        """Return whether there is nothing more to gain, and the effort spent. Unless stopped, all have times."""
        self._state.bearable[:] = bearable_ns * self._bursts.bins_a_ns + 1e-6
        steps = _run(
            self._model,
            self._bursts,
            self._levels,
            self._costs,
            self._state,
            self._fresh,
            effort * _STEPS_AN_EFFORT,
            stop,
        )
        self._fresh = False
        return not self._state.restless.any(), 1 + steps // _STEPS_AN_EFFORT

    @property
    def met_ns(self) -> Floats:
        return self._state.met / self._bursts.bins_a_ns


@helper
def _move(model: Contention, bursts: Bursts, levels: Levels, costs: Costs, state: _State, sender: int) -> int:
    """Return the steps that it took."""
    times, lead, last = state.times, model.flow_bounds[sender], model.flow_bounds[sender + 1] - 1
    for flow in range(lead, last + 1):
        lay(bursts, levels, flow, times[flow], -1.0)
    offset, buffer = best_move(model, bursts, levels, costs, sender, state.rng, times[lead] != UNPLACED)
    times[last], times[lead] = (offset + buffer) % model.periods[sender], offset % model.periods[sender]
    for flow in range(lead, last + 1):
        lay(bursts, levels, flow, times[flow], 1.0)
    return int((2 + bursts.bounds[last + 1] - bursts.bounds[lead]) * levels.taken.shape[1])


@helper
def _judge(bursts: Bursts, levels: Levels, state: _State, flow: int) -> None:
    """Sum the flow's worst backlog on each port. If that is too much, mark the overload behind the worst of all."""
    met, on_port, worst, port, at = 0.0, 0.0, 0.0, 0, 0
    for burst in range(bursts.bounds[flow], bursts.bounds[flow + 1]):
        if burst > bursts.bounds[flow] and bursts.ports[burst] != bursts.ports[burst - 1]:
            met, on_port = met + on_port, 0.0
        where, backlog = worst_under(levels.backlogs, bursts, burst, state.times[flow])
        on_port = max(on_port, backlog)
        if backlog > worst:
            worst, port, at = backlog, bursts.ports[burst], where
    state.met[flow] = met + on_port
    for _ in range(levels.taken.shape[1] if state.met[flow] > state.bearable[flow] else 0):
        if levels.backlogs[port, at] == 0 or levels.harmful[port, at]:
            break
        if levels.taken[port, at] > 1:
            levels.harmful[port, at] = 1.0
            levels.weights[port, at] = min(levels.weights[port, at] * _GROWTH + _STEP, _HEAVIEST)
        at = (at or levels.taken.shape[1]) - 1


@helper
def _find_restless(model: Contention, bursts: Bursts, levels: Levels, state: _State) -> bool:
    for port in range(levels.taken.shape[0]):
        queue_up(levels, port)
        for at in range(levels.taken.shape[1]):
            levels.harmful[port, at], levels.weights[port, at] = 0.0, max(1.0, levels.weights[port, at] * _DECAY)
    for flow in range(len(state.times)):
        _judge(bursts, levels, state, flow)
    state.restless[:] = False
    for flow in range(len(state.times)):
        sender = model.senders[flow]
        if model.pins[flow] == UNPLACED and (model.latitudes[sender] or model.max_buffers[sender]):
            for burst in range(bursts.bounds[flow], bursts.bounds[flow + 1]):
                state.restless[sender] |= worst_under(levels.harmful, bursts, burst, state.times[flow])[1] > 0
    return bool(state.restless.any())


@kernel
def _run(
    model: Contention, bursts: Bursts, levels: Levels, costs: Costs, state: _State, fresh: bool, most: int, stop: Stop
) -> int:
    steps = 0
    for flow in range(len(state.times) if fresh else 0):
        lay(bursts, levels, flow, state.times[flow], 1.0)
    while True:
        for sender in state.order:
            if state.restless[sender] and not expired(stop):
                steps += _move(model, bursts, levels, costs, state, sender)
        if expired(stop):
            return steps
        steps += 2 * levels.taken.size
        if not _find_restless(model, bursts, levels, state) or steps >= most:
            return steps
        shuffle(state.rng, state.order, len(state.order))
