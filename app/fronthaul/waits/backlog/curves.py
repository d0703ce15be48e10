"""The cumulative arrivals at one port over a cycle: what can have come by each time, and what must have.

Both are straight between events. Cell i is the time from event i to the next; event 0 is the cycle's start.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, helper, zeros
from fronthaul.algorithms.kernels.sorting import Sorter, new_sorter, sort_rows
from fronthaul.waits.backlog.queues import MOST_INPUTS, Arrivals, Queues

CAN, MUST = 0, 2
"""Columns of a row: a curve's value, followed by its slope."""
RISE, FALL, BACKLOG = 0, 1, 2
"""The quantities that `Curves.peaks` holds: can(t) - t, u - must(u), and the bound found."""
EVENTS = 5
_OPENS, _RISEN, _LOOKS, _CLOSES, _ENDS = range(EVENTS)
"""A burst's events. Those at one instant come in this order, so a frame that is due at t still counts at t."""
_ALL = MOST_INPUTS + 1  # the row of `now` that sums the inputs


class Curves(NamedTuple):
    times: Floats
    """When each cell starts."""
    looking: Ints
    """How many bursts need the backlog of each cell."""
    novelty: Ints
    """Above 0 in each cell in which a novel burst is under way."""
    row_bounds: Ints
    """Input g has the rows `row_bounds[g]` to `row_bounds[g + 1]`, one for each of its events."""
    row_cells: Ints
    """The cell from which each row holds."""
    rows: Floats
    marks: Ints
    """For each cell, the row that one input has there. The inputs take turns."""
    totals: Floats
    """Each input's work in a cycle."""
    peaks: Floats
    """A tree of maxima over the cells, for each quantity."""
    spans: Ints
    """For each burst on the port: its crossing, the first cell that it needs, the one after the last or -1
    for all, and its slot."""
    now: Floats
    """While events are read: a row for each input, and its time."""
    events: Sorter
    """For each, its time × EVENTS + its kind, and its burst."""


def new_curves(bursts: int) -> Curves:
    cells = EVENTS * bursts + 2
    rows = cells + _ALL
    return Curves(
        np.zeros(cells),
        zeros(cells),
        zeros(cells),
        zeros(_ALL + 2),
        zeros(rows),
        np.zeros((rows, 4)),
        zeros(cells),
        np.zeros(_ALL + 1),
        np.zeros((3, 2 * cells)),
        np.zeros((bursts, 4), np.int64),
        np.zeros((_ALL + 1, 5)),
        new_sorter(cells),
    )


@helper
def _change(arrivals: Arrivals, crossing: int, kind: int) -> tuple[int, float, float]:
    """The curve that an event belongs to, its jump, and its change of slope."""
    if kind == _LOOKS:
        return CAN, 0.0, 0.0
    ramps = arrivals.can if kind < _LOOKS else arrivals.must
    jump, length = ramps.jumps[crossing], ramps.lengths[crossing]
    rate = (arrivals.works[crossing] - jump) / length if length else 0.0
    return (
        CAN if kind < _LOOKS else MUST,
        jump if kind in (_OPENS, _ENDS) else 0.0,
        rate if kind in (_OPENS, _CLOSES) else -rate,
    )


@helper
def _queue_burst(queues: Queues, curves: Curves, burst: int, crossing: int, slot: int, waited: Ints) -> None:
    """List a burst's events, and count what it still owes from earlier cycles.

    A wait at the sender counts like jitter: the bounds then also hold from whenever a frame really left.
    """
    cycle, arrivals, source = queues.cycle, queues.arrivals, queues.inputs.of_crossings[crossing]
    is_first = queues.parents[crossing] == crossing
    late, since_sender = (
        waited[queues.parents[crossing]],
        waited[queues.parents[crossing]] - waited[queues.roots[crossing]],
    )
    late = 0 if is_first else late
    start = queues.starts[slot] - (arrivals.must.starts[crossing] + late) * arrivals.aligned[crossing]
    start = (start + arrivals.can.starts[crossing]) % cycle - arrivals.can.starts[crossing]
    opens, looks = start + arrivals.can.starts[crossing], start + arrivals.looks[crossing] + since_sender
    closes = start + arrivals.must.starts[crossing] + late
    ends = closes + arrivals.must.lengths[crossing]
    curves.spans[burst, 0], curves.spans[burst, 2], curves.spans[burst, 3] = crossing, -(ends - looks >= cycle), slot
    curves.totals[source] += arrivals.works[crossing]
    curves.row_bounds[source + 2] += EVENTS
    curves.looking[0] += ends // cycle - looks // cycle
    curves.novelty[0] += queues.novel[slot] * (2 * (ends // cycle) - looks // cycle)
    laps = closes // cycle
    curves.now[source, MUST] -= laps * arrivals.works[crossing]
    times = opens, opens + arrivals.can.lengths[crossing], looks % cycle, closes - laps * cycle, ends - laps * cycle
    for kind in range(EVENTS):
        (curve, jump, slope), time = _change(arrivals, crossing, kind), times[kind]
        ahead = 0 if 0 <= time < cycle else time // cycle
        curves.now[source, curve] -= ahead * jump + slope * (cycle * ahead * (ahead + 1) // 2 - ahead * time)
        curves.now[source, curve + 1] -= ahead * slope
        curves.events.rows[EVENTS * burst + kind, 0] = (time - ahead * cycle) * EVENTS + kind
        curves.events.rows[EVENTS * burst + kind, 1] = burst


@helper
def _advance(now: Floats, source: int, time: float) -> None:
    for curve in (CAN, MUST):
        now[source, curve] += now[source, curve + 1] * (time - now[source, 4])
    now[source, 4] = time


@helper
def _write_row(curves: Curves, source: int, cell: int) -> None:
    row = curves.row_bounds[source + 1]
    curves.row_bounds[source + 1], curves.row_cells[row] = row + 1, cell
    for column in range(4):
        curves.rows[row, column] = curves.now[source, column]


@helper
def _read_event(queues: Queues, curves: Curves, cell: int) -> None:
    """Apply the event that starts this cell."""
    kind, burst = curves.events.rows[cell - 1, 0] % EVENTS, curves.events.rows[cell - 1, 1]
    crossing = curves.spans[burst, 0]
    curve, jump, slope = _change(queues.arrivals, crossing, kind)
    for source in (queues.inputs.of_crossings[crossing], len(curves.now) - 1):
        _advance(curves.now, source, curves.times[cell])
        curves.now[source, curve] += jump
        curves.now[source, curve + 1] += slope
    _write_row(curves, queues.inputs.of_crossings[crossing], cell)
    curves.looking[cell] = curves.looking[cell - 1] + (kind == _LOOKS) - (kind == _ENDS)
    begun = (kind == _OPENS) + (kind == _LOOKS) - 2 * (kind == _ENDS)
    curves.novelty[cell] = curves.novelty[cell - 1] + begun * queues.novel[curves.spans[burst, 3]]
    if kind == _LOOKS:
        curves.spans[burst, 1] = cell
    elif kind == _ENDS and curves.spans[burst, 2] == 0:
        curves.spans[burst, 2] = cell


@helper
def draw(queues: Queues, curves: Curves, port: int, waited: Ints) -> int:
    """Draw a port's curves, given each flow's wait up to the end of each crossing. Return the number of cells."""
    inputs, now = queues.inputs.bounds[port + 1] - queues.inputs.bounds[port], curves.now
    now[:], curves.totals[:], curves.row_bounds[:], curves.looking[0], curves.novelty[0] = 0.0, 0.0, 0, 0, 0
    bursts = 0
    for crossing in queues.members[queues.bounds[port] : queues.bounds[port + 1]]:
        for slot in range(queues.slot_bounds[crossing], queues.slot_bounds[crossing + 1]):
            _queue_burst(queues, curves, bursts, crossing, slot, waited)
            bursts += 1
    for source in range(inputs):
        curves.row_bounds[source + 2] += curves.row_bounds[source + 1] + 1
        _write_row(curves, source, 0)
        curves.totals[_ALL] += curves.totals[source]
        for column in range(4):
            now[_ALL, column] += now[source, column]
    cells = EVENTS * bursts + 1
    sort_rows(curves.events, cells - 1)
    for cell in range(cells):
        if cell:
            _read_event(queues, curves, cell)
        curves.marks[cell], start = curves.row_bounds[cell % inputs + 1] - 1, curves.times[cell]
        curves.times[cell + 1] = end = curves.events.rows[cell, 0] // EVENTS if cell + 1 < cells else queues.cycle
        curves.peaks[RISE, cells + cell] = now[_ALL, CAN] - start + max(0.0, (now[_ALL, CAN + 1] - 1) * (end - start))
        curves.peaks[FALL, cells + cell] = start - now[_ALL, MUST] + max(0.0, (1 - now[_ALL, MUST + 1]) * (end - start))
    for quantity in (RISE, FALL):
        raise_tree(curves.peaks[quantity], cells)
    return cells


@helper
def cycle_work(curves: Curves) -> float:
    return float(curves.totals[_ALL])


@helper
def raise_tree(tree: Floats, cells: int) -> None:
    for node in range(cells - 1, 0, -1):
        tree[node] = max(tree[2 * node], tree[2 * node + 1])


@helper
def peak(tree: Floats, cells: int, first: int, end: int) -> float:
    """The most in cells `first` to `end`, without the latter."""
    most, first, end = -np.inf, first + cells, end + cells
    while first < end:
        most = max(most, tree[first], tree[end - 1])
        first, end = (first + 1) // 2, end // 2
    return most


@helper
def line_in(curves: Curves, inputs: int, source: int, curve: int, cell: int) -> tuple[float, float]:
    """An input's curve at the start of a cell, and its slope there."""
    row = curves.row_bounds[source] if cell < source else curves.marks[cell - (cell - source) % inputs]
    while row + 1 < curves.row_bounds[source + 1] and curves.row_cells[row + 1] <= cell:
        row += 1
    slope = curves.rows[row, curve + 1]
    return curves.rows[row, curve] + slope * (curves.times[cell] - curves.times[curves.row_cells[row]]), slope
