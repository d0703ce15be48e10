"""Buffers as a last resort: find a schedule with little, then give back what can be spared."""

import numpy as np

from fronthaul.algorithms.link.instance import Placement
from fronthaul.algorithms.network.contention import Contention
from fronthaul.algorithms.network.overlap import search as overlap
from fronthaul.algorithms.network.pack import trim_buffers
from fronthaul.network.groups import Group
from fronthaul.strategy.direct import hall_on_link
from fronthaul.strategy.entrants import buffered_exact_searches
from fronthaul.strategy.outcome import Budget, Outcome
from fronthaul.strategy.race import Entrant, race

_EFFORT_TO_SPARE_ONE = 2000


def search_with_buffer(group: Group, budget: Budget, *, proves: bool) -> Outcome:
    model, sure = group.model, hall_on_link(group.link, budget.seed)
    # Where Hall's guarantee holds, it needs no buffer longer than a slot, so a search should not take one.
    slot = int(min(model.max_buffers.max(), model.lengths.max()))
    outcome = _search(model.buffered_up_to(max(1, slot // 4)), budget.share(0.25), proves=proves)
    if outcome.placement is None:
        ample = model.buffered_up_to(slot) if sure.placement else model
        outcome = _search(ample, budget.share(0.5 if sure.placement else 1), proves=proves)
    candidates = [(trim_buffers(model, each.placement), each.algorithm) for each in (outcome, sure) if each.placement]
    if not candidates:
        return outcome
    placement, algorithm = min(candidates, key=lambda each: int(each[0].buffers.sum()))
    return Outcome(_give_back(model, placement, budget), algorithm)


def _search(model: Contention, budget: Budget, *, proves: bool) -> Outcome:
    heuristic = Entrant("local_search", overlap.search(model, budget.seed), 4)
    return race([heuristic, *buffered_exact_searches(model)] if proves else [heuristic], budget)


def _give_back(model: Contention, placement: Placement, budget: Budget) -> Placement:
    """Take each sender's buffer away in turn, and keep that if a repair needs no more of any other."""
    budget = budget._replace(effort=min(budget.effort, _EFFORT_TO_SPARE_ONE))
    for sender in np.argsort(-placement.buffers, kind="stable").tolist():
        if budget.stop.reached or budget.effort == 0:
            break
        if placement.buffers[sender] == 0 or model.pinned[sender]:
            continue
        fewer = placement.buffers.copy()
        fewer[sender] = 0
        start = model.times(placement._replace(buffers=fewer))
        repair = overlap.search(model.buffered_up_to(fewer), budget.seed, start)
        if repaired := race([Entrant("local_search", repair)], budget).placement:
            placement = trim_buffers(model, repaired)
    return placement
