"""Find times for the groups in which flows may wait.

Exclusive slots come first, since then nothing waits. Where they do not fit, bursts share their ports. Either way
only the analysis of waits can accept a schedule, and what it finds amiss steers the search.
"""

import math
from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Floats, Ints, zeros
from fronthaul.algorithms.network.contention import UNPLACED
from fronthaul.algorithms.network.pack import pack
from fronthaul.algorithms.network.shares.search import Placer
from fronthaul.algorithms.network.slots import gaps_between, slots_in_order
from fronthaul.gates.lists import Lists, gap_lengths
from fronthaul.gates.modes import settle
from fronthaul.network.build import Network
from fronthaul.network.groups import Group
from fronthaul.network.placed import Schedule
from fronthaul.network.sharing import share_out
from fronthaul.network.violations import overdue
from fronthaul.network.waits import OutOfTimeError, total_waits
from fronthaul.strategy.dispatch import solve_group
from fronthaul.strategy.outcome import Budget

_EFFORT_TO_CALM, _EFFORT_A_RUN, _MOST_BETWEEN_LOOKS = 3000, 5000, 150_000
_FIRST_EFFORT, _EFFORT_A_HOP, _EFFORT_GROWTH = 2000, 25, 4
_FAILURES_A_RESTART = 24


class Trial(NamedTuple):
    """A schedule that has been through the analysis."""

    schedule: Schedule
    overdue: Bools
    """Whether each flow may wait longer than it can bear, or lacks the exclusive slot that it needs."""
    short_of_gap: Ints
    """The ports that do not keep their `min_gap_ns`."""

    @property
    def holds(self) -> bool:
        return not self.overdue.any() and len(self.short_of_gap) == 0


def judge(network: Network, times: Ints, own_waits: Ints, budget: Budget) -> Trial:
    schedule = settle(network, times, own_waits, budget.stop)
    late, short = overdue(network, schedule) | _too_close(network, times), zeros(0)
    if not late.any() and any(rules.min_gap_ns for rules in network.topology.all_rules) and (times != UNPLACED).any():
        short = Lists(network, schedule).short_of_gap()
    return Trial(schedule, late, short)


def _too_close(network: Network, times: Ints) -> Bools:
    """Flows that may not wait need exclusive slots among themselves, margins and all."""
    model, close = network.model, np.zeros(len(times), np.bool_)
    hops, starts = slots_in_order(model, np.where(network.may_wait, UNPLACED, times))
    if len(hops):
        following, gaps = gaps_between(model, hops, starts)
        close[model.flows[np.append(hops[gaps < 0], hops[following[gaps < 0]])]] = True
    return close


def place_waiting(
    network: Network, groups: list[Group], admitted: Bools, own_waits: Ints, name: str, budget: Budget
) -> Trial | None:
    """Return a trial that holds, or else the last that did not, or None if there was no time for any."""
    longest = np.maximum.reduceat(network.model.lengths, network.model.hop_bounds[:-1])
    exclusive = [group for group in groups if _may_be_exclusive(network, group, longest)]
    times = np.where(admitted[network.model.senders], network.model.pins, UNPLACED)
    # The budget's effort only ends the search, so that what succeeds within some effort also does within more.
    effort, spent, search = _FIRST_EFFORT + _EFFORT_A_HOP * len(network.model.ports), 0, None
    while True:
        left = [
            group
            for group in exclusive
            if not _place_exclusively(network, group, times, name, budget._replace(effort=effort))
        ]
        if search is None or len(left) < len(exclusive):
            search = SharedSearch(network, admitted, times, own_waits, budget)
        exclusive, effort = left, effort * _EFFORT_GROWTH
        search.run(min(budget.effort - spent, effort if exclusive else math.inf))
        spent += effort
        if search.ended or not exclusive or spent >= budget.effort:
            return search.trial


def _may_be_exclusive(network: Network, group: Group, longest: Ints) -> bool:
    """`longest` is each flow's longest slot."""
    if group.model.overloaded or group.model.pinned.all():
        return False
    traffic, senders = network.traffic, group.senders[group.senders < network.model.sender_count]
    return all(
        (flow == own.flows.start or traffic.flows[flow].tie) and longest[flow] <= traffic.least_burst_gap(flow)
        for own in map(traffic.senders.__getitem__, senders.tolist())
        for flow in own.flows
    )


def _place_exclusively(network: Network, group: Group, times: Ints, name: str, budget: Budget) -> bool:
    """Return whether the group is done with: placed in `times`, or proved to have no exclusive slots."""
    model = group.model.buffered_up_to(0)
    outcome = solve_group(Group.of_model(group.senders, model), name, budget)
    if outcome.placement:
        # Pins may overlap here, and packing takes them to be apart.
        own = model.times(outcome.placement if model.pinned.any() else pack(model, outcome.placement))
        flows = network.model.flows_of(group.senders[group.senders < network.model.sender_count])
        times[flows] = own[: len(flows)]
    return outcome.settled


class SharedSearch:
    """Alternates between placing shares and the analysis. It keeps the times given unless they do harm."""

    def __init__(self, network: Network, admitted: Bools, times: Ints, own_waits: Ints, budget: Budget) -> None:
        self._network, self._admitted, self._own_waits, self._budget = network, admitted, own_waits, budget
        self._times = np.where(admitted[network.model.senders], times, UNPLACED)
        self._own = total_waits(network, own_waits)
        self._gaps = zeros(len(network.ports))
        self._failures = 0
        self._forget()
        self.trial: Trial | None = None
        self.ended = False
        """Whether it has succeeded, run out of time, or found that nothing that can move is at fault."""

    def _forget(self) -> None:
        network, leeway = self._network, self._network.leeway
        self._placer: Placer | None = None
        self._unseen = np.zeros(len(self._times))
        """How much more each flow has been found to wait than the fluid shows."""
        self._pads = (leeway.max_waits <= self._own) * (2 * network.request.sync_error_ns + 1)
        latitudes = np.clip(leeway.deadlines - self._own, 0, np.maximum(leeway.latitudes, 0))
        self._latitudes = latitudes - latitudes % leeway.steps

    def run(self, effort: float) -> None:
        try:
            while not self.ended and effort > 0:
                effort -= self._step()
        except OutOfTimeError:
            self.ended = True

    def _step(self) -> int:
        network, budget, spent = self._network, self._budget, 0
        unplaced = (self._times == UNPLACED) & self._admitted[network.model.senders]
        too_late = (network.rises(self._times) > self._latitudes) & (self._times != UNPLACED)
        if self.trial or unplaced.any() or too_late.any():
            spent = self._place(too_late)
        self.trial = judge(network, self._times.copy(), self._own_waits, budget)
        self.ended = self.trial.holds or (self._failures == 0 and self._fixed_flows_fail())
        if not self.ended:
            self._learn(self.trial)
        return spent + 3000 + 10 * len(network.model.ports)

    def _place(self, too_late: Bools) -> int:
        network, stop, spent = self._network, self._budget.stop, 0
        if self._placer is None:
            self._sharing = sharing = share_out(network, self._admitted, self._latitudes, self._pads, self._gaps)
            times = np.full(len(sharing.model.pins), UNPLACED)
            times[: len(sharing.flows)] = np.where(too_late, UNPLACED, self._times)[sharing.flows]
            times[np.isin(sharing.model.senders, sharing.model.senders[times == UNPLACED])] = UNPLACED
            self._placer = Placer(
                sharing.model, sharing.bursts, sharing.bins, times, self._budget.seed + self._failures
            )
            if self.trial is None:
                spent += self._run_placer(np.zeros(len(self._times)), _EFFORT_TO_CALM)[1]
        done = False
        while not done:
            done, more = self._run_placer(
                np.maximum(network.waits_allowed(self._times) - self._own - self._unseen, 0),
                _EFFORT_A_RUN,
            )
            spent += more
            done = done or spent >= min(
                _MOST_BETWEEN_LOOKS, _EFFORT_A_HOP * len(network.model.ports) * (1 + self._failures)
            )
        if stop.reached:
            raise OutOfTimeError
        return spent

    def _run_placer(self, bearable: Floats, effort: int) -> tuple[bool, int]:
        assert self._placer is not None
        flows, own = self._sharing.flows, np.zeros(len(self._placer.times))
        own[: len(flows)] = bearable[flows]
        result = self._placer.run(own, effort, self._budget.stop)
        if self._budget.stop.reached:
            raise OutOfTimeError
        self._times[flows] = self._placer.times[: len(flows)]
        return result

    def _fixed_flows_fail(self) -> bool:
        """If the flows that cannot move are overdue among themselves, that is the trial to report."""
        fixed = ~self._network.movable & (self._times != UNPLACED)
        assert self.trial is not None
        if fixed.sum() == np.count_nonzero(self._times != UNPLACED):
            return True
        if not (self.trial.overdue & fixed).any():
            return False
        trial = judge(self._network, np.where(fixed, self._times, UNPLACED), self._own_waits, self._budget)
        self.trial = trial if trial.overdue.any() else self.trial
        return bool(trial.overdue.any())

    def _learn(self, trial: Trial) -> None:
        network, leeway, late = self._network, self._network.leeway, trial.overdue
        self._failures += 1
        if self._failures % _FAILURES_A_RESTART == 0:
            self._times[network.movable] = UNPLACED
            self._forget()
            return
        waits, met = (
            np.minimum(total_waits(network, trial.schedule.waits), 2 * network.model.cycle),
            np.zeros(len(late)),
        )
        if self._placer:
            met[self._sharing.flows] = self._placer.met_ns[: len(self._sharing.flows)]
        allowed, shortened = network.waits_allowed(self._times), self._latitudes.copy()
        self._unseen = np.where(late, np.maximum(self._unseen, waits - self._own - met) * 1.02, self._unseen)
        # An earlier offset or a shorter buffer leaves more time to wait.
        earlier = late & (waits <= np.minimum(leeway.max_waits, leeway.deadlines))
        shortened[earlier] = (leeway.deadlines - waits)[earlier] // leeway.steps[earlier] * leeway.steps[earlier]
        # Where single frames are the trouble, the fluid shows nothing. Such a flow gets its ports to itself.
        bare = late & ~earlier & (met < 1) & (self._placer is not None)
        self._pads[bare] = np.minimum(2 * self._pads + waits - allowed, network.model.cycle // 8 + 1)[bare]
        self._unseen[bare] = 0
        short = trial.short_of_gap
        if len(short):
            lateness = int(waits.max()) + 2 * network.request.sync_error_ns
            self._gaps[short] = np.maximum(gap_lengths(network)[short] + lateness, self._gaps[short] * 5 // 4)
        if earlier.any() or bare.any() or len(short):
            self._latitudes, self._placer = np.minimum(self._latitudes, shortened), None
