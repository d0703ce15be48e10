"""`auto`, `local_search` and `exact`. Each takes the groups that `cheap_methods` leaves."""

from fronthaul.algorithms.link import compact_fit
from fronthaul.algorithms.network import first_fit
from fronthaul.contract.catalogue import Portfolio
from fronthaul.network.groups import Group
from fronthaul.strategy.buffers import search_with_buffer
from fronthaul.strategy.direct import hall_decides, hall_on_link, on_link, without_buffer
from fronthaul.strategy.entrants import exact_searches, local_searches
from fronthaul.strategy.outcome import GAVE_UP, IMPOSSIBLE, Budget, Outcome, found
from fronthaul.strategy.race import race

_UNBUFFERED_SHARE = 0.5  # of the time, when a buffer is allowed
_MOST_FIRST_FIT = 500  # senders; past this, local search is the quicker way to a first schedule


def cheap_methods(group: Group, budget: Budget) -> Outcome:
    """One pass each, with no buffer. Compact Fit goes before Hall as its slots lie closer together."""
    link = without_buffer(group.link)
    outcome = on_link("compact_fit", compact_fit.solve, link, budget)
    if not outcome.settled:
        outcome = hall_on_link(link, budget.seed)
    if not outcome.settled:
        outcome = on_link("compact_fit", compact_fit.solve_turned, link, budget)
    if outcome.settled or (link and link.exact) or (~group.model.pinned).sum() > _MOST_FIRST_FIT:
        return outcome
    return found(first_fit.solve(group.model, budget.stop), "first_fit")


def search(method: Portfolio, group: Group, budget: Budget) -> Outcome:
    """Search a group on which the cheap methods have failed.

    Heuristics run even under `exact`, since any schedule is an exact answer.
    """
    proves, favour_exact = method
    if hall_decides(group.link):
        outcome = IMPOSSIBLE if proves else GAVE_UP
    else:
        entrants = exact_searches(group, favoured=favour_exact) if proves else []
        outcome = race(
            local_searches(group, budget) + entrants, budget.share(_UNBUFFERED_SHARE if group.may_buffer else 1)
        )
    if outcome.placement or not group.may_buffer:
        return outcome
    return search_with_buffer(group, budget, proves=proves)
