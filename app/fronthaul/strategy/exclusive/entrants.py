"""The searches that suit a group, and the share of the effort that each deserves."""

import itertools

import numpy as np

from fronthaul.algorithms.link import exact as link_exact
from fronthaul.algorithms.link.chains import search as chains
from fronthaul.algorithms.link.instance import Search
from fronthaul.algorithms.network import occupancy, trains
from fronthaul.algorithms.network.contention import Contention
from fronthaul.algorithms.network.exact import search as network_exact
from fronthaul.algorithms.network.first_fit import Fitter, hardest_first
from fronthaul.algorithms.network.overlap import mend
from fronthaul.algorithms.network.overlap import search as overlap
from fronthaul.model.groups import Group, split
from fronthaul.model.reduction import Reduction
from fronthaul.strategy.budget import Budget
from fronthaul.strategy.exclusive.race import RETIRE, Entrant

_SMALL, _MEDIUM = 12, 20
"""Exact search usually ends in time up to the first count of senders, and sometimes up to the second."""
_LEAD_A_SENDER = 15
"""On a large group, mending what one pass leaves is mostly far quicker than a search from scratch."""
_ALWAYS_FEW = 16  # left out; a small group that is so near gains by restarts, as a search from scratch can get stuck
_PARTS_TRIED = 4
_LONGEST_STEP = 10**7  # slots compared


def local_searches(group: Group, budget: Budget) -> list[Entrant]:
    """The heuristics, with no buffer."""
    link = group.link
    if link is None or link.instance.spare < 0:
        entrants, count = [Entrant("local_search", _overlap(group, budget.seed), 4)], len(group.senders)
        if count > _MEDIUM:
            entrants.append(Entrant("local_search", _mended(group, budget), 2, lead=_LEAD_A_SENDER * count))
        return entrants
    return [
        Entrant("local_search", _lifted(link, chains.search(link.instance, budget.seed, budget.stop)), 4),
        Entrant(
            "local_search", _lifted(link, _trains(link, budget.seed)), 24 if trains.has_few_delays(link.instance) else 6
        ),
        Entrant("local_search", _overlap(group, budget.seed), 1 if link.exact else 4),
    ]


def exact_searches(group: Group, *, favoured: bool) -> list[Entrant]:
    """The complete searches, with no buffer. Unless `favoured`, they get little where they are unlikely to end."""
    link, count = group.link, len(group.senders)
    if link and link.exact and count <= link_exact.MOST_MESSAGES:
        share = 20 if favoured or count <= _SMALL + 2 else 5 if count <= _MEDIUM else 0.25
        lead = 20_000 if count <= _SMALL else 0
        return [Entrant("exact", _lifted(link, link_exact.search(link.instance)), share, complete=True, lead=lead)]
    model = group.model.buffered_up_to(0)
    return [
        _contact_search(model, favoured=favoured),
        Entrant("exact", _refute_a_part(model), complete=True, lead=-2000),
    ]


def buffered_exact_searches(model: Contention) -> list[Entrant]:
    """The complete search with buffers is slow, so beside it runs a quick one that can only refute."""
    whole = _contact_search(model)
    return [Entrant("exact", _refute_cores(model), whole.share, complete=True, lead=whole.lead), whole]


def _contact_search(model: Contention, *, favoured: bool = False) -> Entrant:
    count = int(np.count_nonzero(~model.pinned))
    share = 20 if favoured else 8 if count <= _SMALL else 2 if count <= _MEDIUM else 0.1
    # On a large group it starts late: most such groups are solved before a proof is worth a thought.
    lead = 1000 if count <= _SMALL else -5000 * share
    return Entrant("exact", _contacts(model), share, complete=True, lead=lead)


def _contacts(model: Contention) -> Search:
    """Placing a sender is one step of the search. Keep out where that alone would break the time limit."""
    repeats = model.repeats()
    if np.bincount(model.owners, repeats * np.bincount(model.ports, repeats)[model.ports]).max() > _LONGEST_STEP:
        yield RETIRE
    placement = yield from network_exact.search(model)
    while placement is None and not network_exact.is_complete(model):
        yield RETIRE
    return placement


def _refute_a_part(model: Contention) -> Search:
    """End only on finding a part of the group with no schedule, which is far quicker to prove."""
    if model.pinned.any():
        fitter = Fitter(model)
        for sender in np.flatnonzero(~model.pinned).tolist():
            if fitter.least_offset(model.pins, sender) is None:
                return None
            yield 20
    for port in np.argsort(-model.busy(), kind="stable")[:_PARTS_TRIED]:
        senders = np.unique(model.owners[model.ports == port])
        if len(senders) < model.sender_count and 0 < np.count_nonzero(~model.pinned[senders]) <= _MEDIUM:
            (part,) = split(model, senders)
            if (yield from exact_searches(part, favoured=True)[0].search) is None:
                return None
    while True:
        yield RETIRE


def _refute_cores(model: Contention) -> Search:
    """End only if there is no room even for the part of each answer's slot that every buffer would cover."""
    cuts = np.where(model.pinned, 0, model.max_buffers)[model.owners] * model.tied[model.flows]
    if (cuts < model.lengths).all():
        starts = (model.starts + cuts) % model.periods[model.owners]
        if (
            yield from _contacts(model.buffered_up_to(0)._replace(starts=starts, lengths=model.lengths - cuts))
        ) is None:
            return None
    while True:
        yield RETIRE


def _lifted(link: Reduction, search: Search) -> Search:
    placement = yield from search
    return placement and link.lift(placement)


def _overlap(group: Group, seed: int) -> Search:
    return (yield from overlap.search(group.model.buffered_up_to(0), seed))


def _mended(group: Group, budget: Budget) -> Search:
    model = group.model.buffered_up_to(0)
    occupancy.fill(model, times := model.pins.copy(), hardest_first(model, np.flatnonzero(~model.pinned)), budget.stop)
    left = ~model.placed(times)
    few = mend.are_few(left) or 0 < np.count_nonzero(left) <= _ALWAYS_FEW
    for seed in itertools.count(budget.seed) if few else ():
        if placement := (yield from mend.mend(model, seed, times.copy(), left, np.ones(len(left)))):
            return placement
    return None


def _trains(link: Reduction, seed: int) -> Search:
    return (yield from trains.search(link.instance, seed)) if trains.clustered(link.instance) else None
