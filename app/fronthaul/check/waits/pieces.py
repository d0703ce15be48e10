"""Turn the bursts of a queue into curves of cumulative work over one cycle, in straight pieces."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, helper, zeros
from fronthaul.algorithms.kernels.sorting import Sorter, key_of, new_sorter, sort_rows

_INSTANT = 2.0**-14  # a frame that is due at a time still counts at that time
INPUT, FIRST, COUNT, SHIFT, OPENS, RISING, FIRST_STEP, CLOSES, FALLING, LAST_STEP, WORK, LOOKS, ALLOWED = range(13)
"""The columns of `Bursts.hops`. A hop has COUNT slots from FIRST on, and its times count from SHIFT after each.

From OPENS a burst's WORK can arrive, FIRST_STEP at once and the rest evenly over RISING. From CLOSES it must, evenly
over FALLING and then LAST_STEP at once. From LOOKS until then, the backlog must be within ALLOWED.
"""
_EVENTS = 5
_ENDS, _LOOKS = 3, 4
"""A burst's events are the start and the end of each of its two ramps, and then the start of its looking."""


class Bursts(NamedTuple):
    hops: Floats
    starts: Ints
    """Of every slot."""
    behind: Floats
    """What each slot allows beyond its hop's ALLOWED."""


class Curves(NamedTuple):
    """Curve 2g is input g's most work, and 2g + 1 its least."""

    cycle: int
    knots: Floats
    """The times at which any curve bends or steps, from 0 to the cycle's end."""
    bounds: Ints
    """Curve c has the pieces `bounds[c]` to `bounds[c + 1]`."""
    begins: Ints
    """The knot from which each piece holds."""
    values: Floats
    slopes: Floats
    totals: Floats
    """Each input's work in a cycle."""
    limits: Floats
    """Each input's largest frame and rate."""


class Events(NamedTuple):
    sorter: Sorter
    changes: Floats
    """For each event, its time in the cycle, its curve, its jump and its change of slope."""
    spans: Ints
    """For each burst, the knots from and to which it looks, and whether that is a whole cycle or more."""
    allowed: Floats
    cursors: Ints
    """Each curve's next piece."""


def make_room(cycle: int, bursts: int, limits: Floats) -> tuple[Curves, Events]:
    count, events = 2 * len(limits), _EVENTS * bursts
    pieces, spans = count + _LOOKS * bursts, np.empty((bursts, 3), np.int64)
    values, slopes = np.empty((2, pieces))
    curves = Curves(
        cycle,
        np.empty(events + 2),
        zeros(count + 1),
        np.empty(pieces, np.int64),
        values,
        slopes,
        np.zeros(len(limits)),
        limits,
    )
    return curves, Events(new_sorter(events), np.empty((events, 4)), spans, np.empty(bursts), zeros(count))


@helper
def _list_ramp(curves: Curves, events: Events, hop: Floats, event: int, side: int, start: float) -> None:
    """List the two events of a burst's earliest arrival or, on side 1, of its latest.

    An event in a later cycle is still owed at time 0, which the curve's first piece carries. Whole cycles of a
    ramp's delay count as its work alone.
    """
    cycle, curve, changes = curves.cycle, 2 * int(hop[INPUT]) + side, events.changes
    length, step = (hop[FALLING], hop[LAST_STEP]) if side else (hop[RISING], hop[FIRST_STEP])
    slope, whole, first = (hop[WORK] - step) / max(length, 1e-9), _in_cycle(start, cycle)[0], curves.bounds[curve]
    curves.values[first] -= whole * hop[WORK]
    for end in range(2):
        (laps, time), jump, turn = _in_cycle(start + end * length, cycle), step * (end == side), slope * (1 - 2 * end)
        rest, at = laps - whole, event + end
        curves.values[first] -= rest * jump + turn * rest * ((rest + 1) * cycle / 2 - rest * cycle - time)
        curves.slopes[first] -= rest * turn
        changes[at, 0], changes[at, 1], changes[at, 2], changes[at, 3] = time, curve, jump, turn


@helper
def _in_cycle(time: float, cycle: int) -> tuple[float, float]:
    return (0.0, time) if 0 < time < cycle else divmod(time, float(cycle))


@helper
def _list_events(bursts: Bursts, curves: Curves, events: Events) -> None:
    burst = 0
    for hop in bursts.hops:
        for slot in range(int(hop[FIRST]), int(hop[FIRST] + hop[COUNT])):
            time = bursts.starts[slot] + hop[SHIFT]
            latest, looks = time + hop[CLOSES] + _INSTANT, time + hop[LOOKS]
            for side in range(2):
                _list_ramp(curves, events, hop, _EVENTS * burst + 2 * side, side, latest if side else time + hop[OPENS])
            events.changes[_EVENTS * burst + _LOOKS, 0] = _in_cycle(looks, curves.cycle)[1]
            events.spans[burst, 2] = latest + hop[FALLING] - looks >= curves.cycle
            events.allowed[burst] = hop[ALLOWED] + bursts.behind[slot]
            burst += 1


@helper
def lay_out(bursts: Bursts, curves: Curves, events: Events) -> Curves:
    """Return the curves, with each piece's jump as its value and its change of slope as its slope."""
    bounds, knots, rows, changes = curves.bounds, curves.knots, events.sorter.rows, events.changes
    for hop in bursts.hops:
        curves.totals[int(hop[INPUT])] += hop[WORK] * hop[COUNT]
        for side in range(2):
            bounds[2 * int(hop[INPUT]) + side + 1] += 2 * int(hop[COUNT])
    for curve in range(len(events.cursors)):
        first = bounds[curve]
        bounds[curve + 1] += first + 1
        curves.begins[first], curves.values[first], curves.slopes[first], events.cursors[curve] = 0, 0.0, 0.0, first + 1
    _list_events(bursts, curves, events)
    for event in range(len(changes)):
        rows[event, 0], rows[event, 1] = key_of(changes[event, 0]), event
    sort_rows(events.sorter, len(changes))
    knot, knots[0] = 0, 0.0
    for event in rows[:, 1]:
        knot += changes[event, 0] > knots[knot]
        knots[knot], kind = changes[event, 0], event % _EVENTS
        if kind >= _ENDS:
            events.spans[event // _EVENTS, _LOOKS - kind] = knot
        if kind != _LOOKS:
            piece = events.cursors[int(changes[event, 1])]
            curves.begins[piece], curves.values[piece], curves.slopes[piece] = (
                knot,
                changes[event, 2],
                changes[event, 3],
            )
            events.cursors[int(changes[event, 1])] += 1
    knot += curves.cycle > knots[knot]
    knots[knot] = curves.cycle
    return Curves(
        curves.cycle,
        knots[: knot + 1],
        bounds,
        curves.begins,
        curves.values,
        curves.slopes,
        curves.totals,
        curves.limits,
    )
