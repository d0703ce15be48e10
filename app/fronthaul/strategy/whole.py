"""Schedule every sender on given routes, or none."""

import math
from dataclasses import replace

from fronthaul.errors import OutOfTimeError
from fronthaul.job import Job
from fronthaul.model.network import Network
from fronthaul.strategy.attempt import Attempt
from fronthaul.strategy.budget import Budget
from fronthaul.strategy.placement import begin, improve, prepare
from fronthaul.strategy.stricter import allows_waits, stricter, with_waits_again

_SHARE_WITH_WAITS = 0.3
"""Of the time, before the search of the request with no waits has its turn. Waiting mostly succeeds at once."""


def place_whole(network: Network, job: Job, budget: Budget, search_ms: float = math.inf) -> Attempt:
    return finish_whole(prepare(network, job, budget, partial=False), job, budget, search_ms)


def finish_whole(prepared: Attempt, job: Job, budget: Budget, search_ms: float = math.inf) -> Attempt:
    """After the first pass, the search ends within the request's limit and `search_ms`."""
    network = prepared.network
    if prepared.refuted:
        return prepared
    attempt = begin(prepared, job, budget, partial=False)
    if not attempt.failed:
        return attempt
    attempt = replace(attempt, budget=(budget := budget.within(min(search_ms, network.request.time_limit_ms))))
    if allows_waits(network) and not budget.stop.reached:
        try:
            strict = prepare(stricter(network, waits=False, buffers=True), job, budget, partial=False)
            if not strict.refuted:
                attempt = improve(attempt, job, budget.share(_SHARE_WITH_WAITS), partial=False)
                if not attempt.succeeded and (strict := finish_whole(strict, job, budget)).succeeded:
                    carried = with_waits_again(strict, network, job, lambda late: place_whole(late, job, budget))
                    attempt = carried if carried.admits_all else attempt
        except OutOfTimeError:
            return attempt
    return improve(attempt, job, budget, partial=False)
