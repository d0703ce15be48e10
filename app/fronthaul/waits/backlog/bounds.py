"""The wait of every crossing, port by port, until no port changes what reaches another.

A wait upstream spreads a flow's arrivals downstream. On a ring that comes back round, so the ports are gone
through again. Waits that reproduce themselves are bounds: the first frame to pass one would have met only
frames that had kept theirs.
"""

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, Stop, expired, helper, kernel, zeros
from fronthaul.errors import OutOfTimeError
from fronthaul.model.schedule import UNBOUNDED
from fronthaul.waits.backlog.backlog import Port, Scratch, greatest, new_scratch
from fronthaul.waits.backlog.curves import (
    BACKLOG,
    EVENTS,
    FALL,
    RISE,
    Curves,
    cycle_work,
    draw,
    new_curves,
    peak,
    raise_tree,
)
from fronthaul.waits.backlog.queues import Memory, Queues

_FEW_CELLS = 320
"""With more, neighbouring cells share one bound, and it may be `_SLACK` too high."""
_SLACK = 0.01
_PATIENT_SWEEPS, _MOST_SWEEPS = 12, 80
_NOISE = 0.004  # ns; what floating point may add to a wait that is whole


def new_memory(queues: Queues) -> Memory:
    count = len(queues.homes)
    return Memory(np.zeros(len(queues.order), np.bool_), np.zeros((count, 2), np.int64), zeros(count))


def bound_waits(queues: Queues, stop: Stop, memory: Memory | None = None) -> Ints:
    """Return each flow's wait up to the end of each crossing, or UNBOUNDED where none was proved."""
    waited, bursts = zeros(len(queues.homes)), int(np.bincount(queues.homes, np.diff(queues.slot_bounds)).max())
    stale = np.diff(queues.bounds) > 0
    if not _settle(queues, new_curves(bursts), new_scratch(), waited, memory or new_memory(queues), stale, stop):
        raise OutOfTimeError
    return waited


@helper
def _bound_cells(
    port: Port, curves: Curves, scratch: Scratch, least: float, widest: float, rhythm: int, stop: Stop
) -> bool:
    """Skip what repeats.

    If no burst in [u, t] is novel, no more arrives then than a rhythm earlier, when the same flows looked. So past
    the cycle's first rhythm, u need only go up to the last cell in which a novel burst was under way.
    """
    since, first, slack, found = 0, 0, _SLACK * (port.cells > _FEW_CELLS), curves.peaks[BACKLOG]
    rises, falls = curves.peaks[RISE, port.cells :], curves.peaks[FALL, port.cells :]
    fall = idle = peak(curves.peaks[FALL], port.cells, 0, port.cells) + cycle_work(curves) - port.cycle
    while first < port.cells:
        last, bound, rise = first, 0.0, -np.inf
        while (
            slack
            and curves.looking[first]
            and last + 1 < port.cells
            and curves.looking[last + 1]
            and curves.times[last + 2] - curves.times[first] <= widest
        ):
            last += 1
        for cell in range(first, last + 1):
            rise, fall = max(rise, rises[cell]), max(fall, falls[cell])
            if curves.novelty[cell] or curves.times[cell] < rhythm:
                since, idle = cell, fall
        if curves.looking[first] and rise + idle <= least:  # even with no cap on any input, nothing is ahead
            bound = least
        elif curves.looking[first]:
            bound = greatest(port, curves, scratch, first, last, since, least, slack)
            if slack and expired(stop):
                return False
        found[port.cells + first : port.cells + last + 1] = bound
        first = last + 1
    raise_tree(found, port.cells)
    return True


@helper
def _backlog_met(curves: Curves, cells: int, burst: int) -> float:
    found, first, end = curves.peaks[BACKLOG], curves.spans[burst, 1], curves.spans[burst, 2]
    if end < 0:
        return peak(found, cells, 0, cells)
    return (
        peak(found, cells, first, end)
        if first < end
        else max(peak(found, cells, first, cells), peak(found, cells, 0, end))
    )


@helper
def _waited_before(queues: Queues, waited: Ints, crossing: int) -> int:
    return 0 if queues.parents[crossing] == crossing else int(waited[queues.parents[crossing]])


@helper
def _whole(wait: float) -> int:
    return int(np.ceil(min(wait, UNBOUNDED) - _NOISE))


@helper
def _bound_queue(
    queues: Queues, curves: Curves, scratch: Scratch, number: int, waited: Ints, found: Ints, stop: Stop
) -> bool:
    """Write what the queue adds to the wait of each of its crossings to `found`.

    A frame that arrives at t is out by t plus the backlog then, and that never falls as t grows. So a frame that
    has waited less than it might is out no later than if it had waited it all, and only that case is looked at.
    """
    own, arrivals = queues.members[queues.bounds[number] : queues.bounds[number + 1]], queues.arrivals
    first, end = queues.inputs.bounds[number], queues.inputs.bounds[number + 1]
    port = Port(queues.cycle, 0, queues.inputs.bursts[first:end], queues.inputs.rates[first:end])
    work, least, narrowest, latest = 0.0, np.inf, np.inf, 0
    for crossing in own:
        before = _waited_before(queues, waited, crossing)
        work += arrivals.works[crossing] * (queues.slot_bounds[crossing + 1] - queues.slot_bounds[crossing])
        least, latest = min(least, arrivals.own[crossing]), max(latest, before)
        ends = before + arrivals.must.starts[crossing] + arrivals.must.lengths[crossing]
        narrowest = min(narrowest, ends - arrivals.can.starts[crossing])
    hopeless = (work > queues.cycle + 1e-3 and not queues.lone[own[0]]) or latest >= UNBOUNDED
    for crossing in own:
        found[crossing] = UNBOUNDED if hopeless else _whole(queues.extras[crossing])
    if hopeless or queues.lone[own[0]]:
        return True
    if end - first == 1 and port.cap_rates[0] <= 1 and port.cap_bursts[0] <= least:
        return True  # equal frames from one link that is no faster cannot meet
    port = Port(queues.cycle, draw(queues, curves, number, waited), port.cap_bursts, port.cap_rates)
    if not _bound_cells(port, curves, scratch, least, narrowest / 4, queues.rhythms[number], stop):
        return False
    for burst in range(port.cells // EVENTS):
        crossing, credit = curves.spans[burst, 0], queues.credits[curves.spans[burst, 3]]
        backlog = _backlog_met(curves, port.cells, burst) - credit - arrivals.own[crossing]
        found[crossing] = max(found[crossing], _whole(backlog + queues.extras[crossing]))
    return True


@helper
def _raise_wait(queues: Queues, crossing: int, total: int, waited: Ints, stale: Bools) -> None:
    waited[crossing] = min(total, queues.ceilings[crossing])
    for later in range(crossing + 1, queues.ends[crossing]):
        waited[later] = max(waited[later], waited[queues.parents[later]])
        stale[queues.homes[later]] = True


@helper
def _recall(queues: Queues, memory: Memory, number: int, waited: Ints) -> bool:
    """Whether the queue's arrivals are those that it was last bounded for. They are noted in any case."""
    same = memory.known[number]
    for crossing in queues.members[queues.bounds[number] : queues.bounds[number + 1]]:
        before = _waited_before(queues, waited, crossing)
        at_sender = min(before, waited[queues.roots[crossing]])
        same &= memory.befores[crossing, 0] == before and memory.befores[crossing, 1] == at_sender
        memory.befores[crossing, 0], memory.befores[crossing, 1] = before, at_sender
    memory.known[number] = same
    return bool(same)


@kernel
def _settle(
    queues: Queues, curves: Curves, scratch: Scratch, waited: Ints, memory: Memory, stale: Bools, stop: Stop
) -> bool:
    """`waited` gets each flow's wait up to the end of each crossing."""
    sweep, changed, found = 0, True, memory.found
    while changed:
        sweep, changed = sweep + 1, False
        for number in queues.order:
            if not stale[number]:
                continue
            stale[number], changed = False, True
            if not _recall(queues, memory, number, waited) and (
                expired(stop) or not _bound_queue(queues, curves, scratch, number, waited, found, stop)
            ):
                return False
            memory.known[number] = True
            for crossing in queues.members[queues.bounds[number] : queues.bounds[number + 1]]:
                total = min(_waited_before(queues, waited, crossing) + found[crossing], queues.ceilings[crossing])
                if total > waited[crossing]:
                    # Overshooting ends a slow approach: any waits that reproduce themselves will do.
                    total += found[crossing] // 100 * (sweep > _PATIENT_SWEEPS)
                    _raise_wait(queues, crossing, total if sweep < _MOST_SWEEPS else UNBOUNDED, waited, stale)
    return True
