"""One link with buffers and deadlines: fix the order of the messages, and then place the answers exactly.

With the first period fixed, the answers are jobs of equal length with release times and deadlines. Once one of them
is taken not to wait, Simons' barriers solve that. The orders are drawn at random, as in PMLS (Barth, Guiraud and
Strozecki, "Deterministic Scheduling of Periodic Messages for Low Latency in Cloud RAN"). From the first that
works, small changes to the order and to its idle times look for less buffer. An order costs O(n²) as a rule.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import (
    Ints,
    Stop,
    Words,
    below,
    expired,
    helper,
    kernel,
    new_rng,
    shuffle,
    uniform,
    zeros,
)
from fronthaul.algorithms.link.instance import Instance, Placement

_MOST_ANCHORS = 8
_NONE = 2**62


class _Work(NamedTuple):
    order: Ints
    """The messages in the order in which they cross."""
    gaps: Ints
    """The idle time before the message at each rank."""
    times: Ints
    """When the message at each rank crosses."""
    releases: Ints
    """When each answer is ready, counted from the one that does not wait."""
    deadlines: Ints
    """When each answer must start at the latest."""
    jobs: Ints
    """The answers in the order in which they cross. Those not yet placed come last."""
    starts: Ints
    """When the answer at each place starts."""
    barriers: Ints
    """Before when no answer may start at each place."""
    offsets: Ints
    """The offsets of the best schedule so far."""
    buffers: Ints
    """The buffers of the best schedule so far."""


def place(instance: Instance, max_buffers: Ints, seed: int, stop: Stop, orders: int, changes: int) -> Placement | None:
    """Try up to `orders` orders, and then `changes` changes to the first that works."""
    work = _Work(np.arange(len(max_buffers)), *(zeros(len(max_buffers)) for _ in _Work._fields[1:]))
    return (
        Placement(work.offsets, work.buffers)
        if _search(instance, max_buffers, work, new_rng(seed), orders, changes, stop)
        else None
    )


@helper
def _sequence(work: _Work, size: int) -> bool:
    """Earliest deadline first. When one is missed, the last answer with a later one started too soon."""
    jobs, releases, deadlines, at = work.jobs, work.releases, work.deadlines, 1
    while at < len(jobs):
        time, best = _NONE, at
        for other in range(at, len(jobs)):
            time = min(time, releases[jobs[other]])
        time = max(time, work.starts[at - 1] + size, work.barriers[at])
        for other in range(at, len(jobs)):
            if releases[jobs[other]] <= time and (
                releases[jobs[best]] > time or deadlines[jobs[other]] < deadlines[jobs[best]]
            ):
                best = other
        jobs[at], jobs[best], work.starts[at] = jobs[best], jobs[at], time
        if time <= deadlines[jobs[at]]:
            at += 1
            continue
        missed, ready = deadlines[jobs[at]], _NONE
        while at and deadlines[jobs[at]] <= missed:
            ready, at = min(ready, releases[jobs[at]]), at - 1
        if at == 0:
            return False
        work.barriers[at] = ready
    return True


@helper
def _cost_from(instance: Instance, max_buffers: Ints, work: _Work, anchor: int) -> int:
    """Place the answers behind the one at this rank. A buffer costs its length, and half a message."""
    period, size, delays = instance
    for rank in range(1, len(delays)):
        work.times[rank] = work.times[rank - 1] + size + work.gaps[rank]
    origin = work.times[anchor] + delays[work.order[anchor]]
    for rank in range(len(delays)):
        release = (work.times[rank] + delays[work.order[rank]] - origin) % period
        release -= period * (release > period - size)
        work.releases[rank], work.jobs[rank], work.barriers[rank] = release, rank, 0
        work.deadlines[rank] = min(release + max_buffers[work.order[rank]], period - size)
        if work.deadlines[rank] < size and rank != anchor:
            return _NONE
    work.jobs[0], work.jobs[anchor], work.starts[0], work.releases[anchor], cost = anchor, 0, 0, 0, 0
    if not _sequence(work, size):
        return _NONE
    for at in range(len(delays)):
        wait = work.starts[at] - work.releases[work.jobs[at]]
        cost += wait + size // 2 * (wait > 0)
    return cost


@helper
def _keep(work: _Work) -> None:
    for at in range(len(work.order)):
        rank = work.jobs[at]
        work.offsets[work.order[rank]], work.buffers[work.order[rank]] = (
            work.times[rank],
            work.starts[at] - work.releases[rank],
        )


@helper
def _change(work: _Work, one: int, other: int, idle: int) -> None:
    """Move idle time from one rank to another or, with none to move, swap their messages."""
    work.gaps[one] -= idle
    work.gaps[other] += idle
    if idle == 0:
        work.order[one], work.order[other] = work.order[other], work.order[one]


@helper
def _improve(
    instance: Instance, max_buffers: Ints, work: _Work, rng: Words, anchor: int, least: int, changes: int
) -> None:
    """Accept a change that costs a little more, and ever less so."""
    count, present = len(work.order), least
    for left in range(changes if least else 0, 0, -1):
        one, other = below(rng, count), below(rng, count)
        idle = min(work.gaps[one], 1 + below(rng, instance.size)) if uniform(rng) < 0.6 else 0
        rival = below(rng, count) if uniform(rng) < 0.2 else anchor
        _change(work, one, other, idle)
        cost = _cost_from(instance, max_buffers, work, rival)
        if cost < least:
            least = cost
            _keep(work)
        if cost <= present + 1.5 * instance.size * uniform(rng) * left / changes:
            present, anchor = cost, rival
        else:
            _change(work, other, one, idle)


@kernel
def _search(
    instance: Instance, max_buffers: Ints, work: _Work, rng: Words, orders: int, changes: int, stop: Stop
) -> bool:
    count = len(work.order)
    work.gaps[0] = instance.period - count * instance.size
    for _ in range(orders):
        shuffle(rng, work.order, count)
        for anchor in range(min(count, _MOST_ANCHORS)):
            rank = anchor if count <= _MOST_ANCHORS else below(rng, count)
            cost = _cost_from(instance, max_buffers, work, rank)
            if cost != _NONE:
                _keep(work)
                _improve(instance, max_buffers, work, rng, rank, cost, changes)
                return True
        if expired(stop):
            break
    return False
