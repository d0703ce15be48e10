"""A group in which slots are exclusive, as a unit of work."""

from collections.abc import Iterator

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop
from fronthaul.algorithms.link.instance import Placement
from fronthaul.algorithms.network import occupancy
from fronthaul.algorithms.network.contention import UNPLACED, Contention
from fronthaul.algorithms.network.overlap import mend
from fronthaul.algorithms.network.overlap import search as overlap
from fronthaul.algorithms.network.pack import pack, trim_buffers
from fronthaul.contract.catalogue import ALGORITHMS
from fronthaul.lazy import cached_property
from fronthaul.model.groups import Group, split
from fronthaul.model.network import Network
from fronthaul.model.schedule import Schedule
from fronthaul.strategy.budget import Budget
from fronthaul.strategy.exclusive.dispatch import first_pass, reported_as, second_pass, solve_part
from fronthaul.strategy.exclusive.outcome import Outcome
from fronthaul.strategy.exclusive.portfolio import grows
from fronthaul.strategy.exclusive.race import Entrant, race
from fronthaul.strategy.work import Blame, Claims, Placed, Result, Work

_FIXED_EFFORT = 1000
_MOST_PACKED = 100_000
"""With more hops than this, sliding them together takes longer than placing them, which leaves few gaps anyway."""


class ExclusiveWork(Work):
    def __init__(self, network: Network, group: Group) -> None:
        super().__init__(network, group.senders)
        self.group, self.spends_all = group, group.may_buffer

    @property
    def model(self) -> Contention:
        return self.group.model

    @cached_property
    def claims(self) -> Claims:
        owners = self.model.owners
        return Claims(owners, self.model.ports, self.model.lengths / self.model.periods[owners])

    @property
    def overloaded(self) -> bool:
        return self.model.overloaded

    @property
    def overhead(self) -> int:
        return _FIXED_EFFORT + len(self.model.ports)

    def _result(self, outcome: Outcome) -> Result:
        placement, algorithm, impossible = outcome
        return Result(None if placement is None else self.model.times(placement), algorithm, impossible)

    def first(self, budget: Budget) -> Result:
        return self._result(first_pass(self.group, self.algorithm, budget))

    def search(self, budget: Budget) -> Result:
        return self._result(second_pass(self.group, self.algorithm, budget))

    def solve(self, senders: Ints, budget: Budget, start: Ints | None = None) -> Result:
        if start is None or not ALGORITHMS[self.algorithm].searches:
            return solve_part(self.model, senders, self.algorithm, budget)
        model, flows = self.model.only(senders), self.model.flows_of(senders)
        if model.overloaded:
            return Result(impossible=True)
        placement = race([Entrant("local_search", overlap.search(model, budget.seed, start[flows]))], budget).placement
        if placement is None:
            return Result()
        times = np.full(len(start), UNPLACED)
        times[flows] = model.times(placement)
        return Result(times, reported_as(self.algorithm, "local_search"))

    def keep(self, times: Ints, stop: Stop) -> Result:
        del stop
        return Result(times)

    def fill(self, result: Result, order: Ints, stop: Stop) -> Result:
        if result.times is None or len(order) == 0 or ALGORITHMS[self.algorithm].needs_link:
            return result
        occupancy.fill(self.model, times := result.times.copy(), order, stop)
        return Result(times, result.algorithm or reported_as(self.algorithm, "first_fit"))

    def mend(self, result: Result, newcomers: Ints, budget: Budget) -> Result:
        model, offered = self.model.buffered_up_to(0), np.bincount(newcomers, minlength=self.model.sender_count) > 0
        if result.times is None or not (ALGORITHMS[self.algorithm].searches and mend.are_few(offered)):
            return result
        search = mend.mend(model, budget.seed, times := result.times.copy(), offered, self.weights)
        race([Entrant("local_search", search)], budget)
        return Result(times, reported_as(self.algorithm, "local_search"))

    def write(self, result: Result, schedule: Schedule) -> list[Placed]:
        groups, whole = [], self.network.model
        for group, placement, algorithm in self._parts(result):
            # Newcomers have been put where they leave the most room, which sliding them would undo.
            if algorithm and not (grows(group) and ALGORITHMS[self.algorithm].searches):
                placement = _tidied(group.model, placement)
            flows = whole.flows_of(group.senders[group.senders < whole.sender_count])
            schedule.times[flows] = group.model.times(placement)[: len(flows)]
            groups.append(Placed(group.senders, algorithm, group.link))
        return groups

    def _parts(self, result: Result) -> Iterator[tuple[Group, Placement, str | None]]:
        """What is admitted from a group may fall into several, each with a reduction of its own."""
        assert result.times is not None
        offsets, buffers = placement = self.model.placement(result.times)
        if not np.count_nonzero(offsets == UNPLACED):
            yield self.group, placement, result.algorithm
            return
        for part in split(self.model, np.flatnonzero(offsets != UNPLACED)):
            own = Placement(offsets[part.senders], buffers[part.senders])
            part.senders = self.senders[part.senders]
            yield part, own, None if part.model.pinned.all() else result.algorithm

    def blame(self, result: Result, stop: Stop) -> Blame:
        """The senders that First Fit leaves out, and the busiest ports."""
        del result
        network, times = self.network, self.model.pins.copy()
        occupancy.fill(self.model, times, np.flatnonzero(~self.model.pinned), stop)
        ports, loads = np.unique(network.model.ports[np.isin(network.model.owners, self.senders)]), network.loads()
        busiest = ports[loads[ports] >= 0.95 * loads[ports].max()].tolist()
        return Blame(
            np.intersect1d(self.senders[~self.model.placed(times)], self.real), [network.ports[at] for at in busiest]
        )


def _tidied(model: Contention, placement: Placement) -> Placement:
    placement = trim_buffers(model, placement) if np.count_nonzero(placement.buffers) else placement
    return pack(model, placement) if len(model.ports) <= _MOST_PACKED else placement
