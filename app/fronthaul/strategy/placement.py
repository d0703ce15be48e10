"""Find the offsets of a whole network, group by group."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop
from fronthaul.algorithms.link.instance import Placement
from fronthaul.algorithms.network.contention import UNPLACED
from fronthaul.algorithms.network.pack import pack, trim_buffers
from fronthaul.contract.catalogue import ALGORITHMS
from fronthaul.errors import UnsupportedError, listed
from fronthaul.job import Job
from fronthaul.network.build import Network
from fronthaul.network.groups import Group, split
from fronthaul.network.reduction import obstacle_to_reduction
from fronthaul.strategy.admission import admit
from fronthaul.strategy.dispatch import finish, first_pass, second_pass, unsolved
from fronthaul.strategy.outcome import GAVE_UP, Budget, Outcome
from fronthaul.strategy.proofs import Proofs, find_proofs

_SHARE_BEFORE_RELEASE = 0.6  # of the time limit, with pins: the rest is for finding which to release
_SHARE_BEFORE_ADMISSION = 0.4

Solved = list[tuple[Group, Outcome]]


@dataclass
class Attempt:
    """How far a request got."""

    proofs: Proofs
    stop: Stop
    """Where its time limit ends."""
    refuted: bool = False
    groups: Solved = field(default_factory=list)
    hard: list[Group] = field(default_factory=list)
    """The groups that the first pass did not solve."""

    @property
    def succeeded(self) -> bool:
        return not self.refuted and all(outcome.placement for _, outcome in self.groups)


def place(network: Network, job: Job) -> Attempt:
    request, proofs = network.request, find_proofs(network)
    if proofs.pins or (not request.allow_partial and (proofs.hopeless or proofs.ports)):
        return Attempt(proofs, job.stop.within(request.time_limit_ms), refuted=True)
    hopeful = np.delete(np.arange(network.model.sender_count), list(proofs.hopeless)) if proofs.hopeless else None
    groups, name = split(network.model, hopeful), request.algorithm
    _refuse_unsupported(network, groups)
    budget = Budget.seeded(request.seed, job.stop.within(request.time_limit_ms))
    with job.solving():
        outcomes = [
            GAVE_UP if proofs.ports and each.model.overloaded else first_pass(each, name, budget) for each in groups
        ]
        hard = [group for group, outcome in zip(groups, outcomes, strict=True) if outcome.placement is None]
        if request.allow_partial:
            outcomes = _admit_from_each(network, groups, outcomes, budget)
        else:
            share = _SHARE_BEFORE_RELEASE if any(group.model.pinned.any() for group in hard) else 1
            outcomes = finish(groups, outcomes, name, budget.share(share))
    solved = list(zip(groups, outcomes, strict=True))
    if request.allow_partial:
        solved = sorted((part for each in solved for part in _regroup(*each)), key=lambda pair: int(pair[0].senders[0]))
    return Attempt(proofs, budget.stop, groups=solved, hard=hard)


def packed_times(network: Network, solved: Solved) -> Ints:
    """The time of every flow, once buffers are trimmed and slots are packed together."""
    times = np.full(len(network.model.pins), UNPLACED)
    for group, (placement, algorithm, _) in solved:
        assert placement is not None
        if algorithm:
            placement = pack(
                group.model, trim_buffers(group.model, placement) if placement.buffers.any() else placement
            )
        times[network.model.flows_of(group.senders)] = group.model.times(placement)
    return times


def _refuse_unsupported(network: Network, groups: list[Group]) -> None:
    name = network.request.algorithm
    for group in groups if ALGORITHMS[name].needs_link else ():
        if group.link is None and not group.model.pinned.all():
            able = [row.name for row in ALGORITHMS.values() if not row.needs_link]
            raise UnsupportedError(
                f"{name} works on one link, and the group of {listed(network.ids(group.senders), 3)} does not "
                f"reduce to one, as {obstacle_to_reduction(group.model)}; use one of {', '.join(able)}",
                algorithms=able,
            )


def _admit_from_each(network: Network, groups: list[Group], outcomes: list[Outcome], budget: Budget) -> list[Outcome]:
    """Solve each open group whole if that can be done in its share of the time, and otherwise in part."""
    name, weights = network.request.algorithm, np.array([sender.weight for sender in network.traffic.senders])
    outcomes = list(outcomes)
    hard = unsolved(groups, outcomes)
    for done, at in enumerate(hard):
        group, own = groups[at], budget.share(1 / (len(hard) - done))
        if not group.model.overloaded:
            outcomes[at] = second_pass(group, name, own.share(_SHARE_BEFORE_ADMISSION))
        if not outcomes[at].placement:
            times, algorithm = admit(group.model, weights[group.senders], name, own)
            outcomes[at] = Outcome(group.model.placement(times), algorithm)
    return outcomes


def _regroup(group: Group, outcome: Outcome) -> Iterator[tuple[Group, Outcome]]:
    """What is admitted from a group may fall into several, each with a reduction of its own."""
    assert outcome.placement is not None
    offsets, buffers = outcome.placement
    if UNPLACED not in offsets:
        yield group, outcome
        return
    for part in split(group.model, np.flatnonzero(offsets != UNPLACED)):
        placement = Placement(offsets[part.senders], buffers[part.senders])
        part.senders = group.senders[part.senders]
        yield part, Outcome(placement, None if part.model.pinned.all() else outcome.algorithm)
