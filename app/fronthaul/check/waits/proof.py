"""Prove that for all u ≤ t, the work that can reach a port in [u, t], less t - u, is within what t allows."""

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, helper, kernel
from fronthaul.algorithms.kernels.sorting import key_of, sort_rows
from fronthaul.check.waits.cutting import stays_under
from fronthaul.check.waits.pieces import Bursts, Curves, Events, lay_out, make_room

_MOST_LAPS = 64


def holds(cycle: int, bursts: Bursts, count: int, limits: Floats) -> bool:
    """There are `count` bursts, and none allows less than 0."""
    curves, events = make_room(cycle, count, limits)
    cells, unpainted = np.empty((5, len(curves.knots))), np.empty(len(curves.knots), np.int64)
    scratch = np.empty((200, 5), np.int64), np.empty((len(limits), 3)), np.empty((2, 2 * len(limits) + 200, 2))
    return _prove(bursts, curves, events, cells, unpainted, *scratch)


_ALLOWED, _MOST, _LEAST, _MOST_SLOPE, _LEAST_SLOPE = 0, 1, 2, 3, 4


@helper
def _integrate(curves: Curves, cells: Floats) -> None:
    """Turn the pieces' jumps and turns into values and slopes, and sum the curves of all inputs in `cells`."""
    knots = curves.knots
    for curve in range(len(curves.bounds) - 1):
        for piece in range(curves.bounds[curve], curves.bounds[curve + 1]):
            cells[_MOST + curve % 2, curves.begins[piece]] += curves.values[piece]
            cells[_MOST_SLOPE + curve % 2, curves.begins[piece]] += curves.slopes[piece]
            if piece > curves.bounds[curve]:
                since = knots[curves.begins[piece]] - knots[curves.begins[piece - 1]]
                curves.values[piece] += curves.values[piece - 1] + curves.slopes[piece - 1] * since
                curves.slopes[piece] += curves.slopes[piece - 1]
    for cell in range(1, len(knots)):
        for side in range(2):
            cells[_MOST + side, cell] += cells[_MOST + side, cell - 1] + cells[_MOST_SLOPE + side, cell - 1] * (
                knots[cell] - knots[cell - 1]
            )
            cells[_MOST_SLOPE + side, cell] += cells[_MOST_SLOPE + side, cell - 1]
    # From here on, _MOST is the peak of work - t in each cell, and _LEAST that of u - work up to each cell.
    for cell in range(len(knots) - 1):
        width = knots[cell + 1] - knots[cell]
        cells[_MOST, cell] += max(0.0, (cells[_MOST_SLOPE, cell] - 1) * width) - knots[cell]
        idle = knots[cell] - cells[_LEAST, cell] + max(0.0, (1 - cells[_LEAST_SLOPE, cell]) * width)
        cells[_LEAST, cell] = max(idle, cells[_LEAST, cell - 1]) if cell else idle


@helper
def _paint(events: Events, row: Floats, unpainted: Ints) -> None:
    """Give each cell the least that a burst which is looked at in it allows. The strictest come first."""
    spans, allowed, rows, count = events.spans, events.allowed, events.sorter.rows, len(row) - 1
    for burst in range(len(allowed)):
        rows[burst, 0], rows[burst, 1] = key_of(allowed[burst]), burst
    sort_rows(events.sorter, len(allowed))
    for cell in range(len(row)):
        row[cell], unpainted[cell] = np.inf, cell
    for burst in rows[: len(allowed), 1]:
        first, end = (0, count) if spans[burst, 2] else (spans[burst, 0], spans[burst, 1] or count)
        for low, high in ((first, end if first < end else count), (0, 0 if first < end else end)):
            cell = low
            while cell < high:
                if unpainted[cell] == cell:
                    row[cell], unpainted[cell] = allowed[burst], cell + 1
                unpainted[cell] = unpainted[unpainted[cell]]
                cell = unpainted[cell]


@helper
def _at(curves: Curves, curve: int, cell: int) -> tuple[float, float]:
    """A curve's value at the start of a cell, and its slope."""
    piece, count = curves.bounds[curve], curves.bounds[curve + 1] - curves.bounds[curve]
    while count > 1:
        half = count // 2
        piece, count = piece + half * (curves.begins[piece + half] <= cell), count - half
    return curves.values[piece] + curves.slopes[piece] * (
        curves.knots[cell] - curves.knots[curves.begins[piece]]
    ), curves.slopes[piece]


@helper
def _box_passes(curves: Curves, box: Ints, allowed: float, terms: Floats, polygons: Floats) -> bool:
    """For one cell of each, decide. For a larger box, pass it only if it does with each input's work at its most."""
    knots, t0, t1, u0, u1, back = curves.knots, box[0], box[1], box[2], box[3], box[4]
    exact, shift = t0 == t1 and u0 == u1, back * curves.cycle
    for source in range(len(terms)):
        (most, rising), (least, falling) = _at(curves, 2 * source, t1), _at(curves, 2 * source + 1, u0)
        terms[source, 0] = (
            most - least + back * curves.totals[source] + (0 if exact else rising * (knots[t1 + 1] - knots[t1]))
        )
        terms[source, 1], terms[source, 2] = rising * exact, falling * exact
    wide, tall = knots[t1 + 1] - knots[t0], knots[u1 + 1] - knots[u0]
    return stays_under(terms, curves.limits, wide, tall, knots[t0] - knots[u0] + shift, allowed, polygons)


@helper
def _run_passes(
    curves: Curves, cells: Floats, first: int, last: int, boxes: Ints, terms: Floats, polygons: Floats
) -> bool:
    """Cells `first` to `last` allow the same."""
    allowed, count = cells[_ALLOWED, first], len(curves.knots) - 1
    drain, peak = curves.totals.sum() - curves.cycle, -np.inf
    for cell in range(first, last + 1):
        peak = max(peak, cells[_MOST, cell])
    for back in range(_MOST_LAPS + 1):  # u lies this many cycles before t, and each further cycle only drains
        if peak + cells[_LEAST, count - 1] + back * drain <= allowed:
            return True
        boxes[0, 0], boxes[0, 1], boxes[0, 2], boxes[0, 3], boxes[0, 4] = (
            first,
            last,
            0,
            count - 1 if back else last,
            back,
        )
        if not _boxes_pass(curves, cells, allowed, peak, boxes, terms, polygons):
            return False
    return bool(curves.limits[:, 1].sum() <= 1 and curves.limits[:, 0].sum() <= allowed)


@helper
def _boxes_pass(
    curves: Curves, cells: Floats, allowed: float, peak: float, boxes: Ints, terms: Floats, polygons: Floats
) -> bool:
    """Halve the first box of t and u until each part passes."""
    knots, drain, height = curves.knots, curves.totals.sum() - curves.cycle, 1
    while height:
        box = boxes[height - 1]
        t0, t1, u0, u1, back = box[0], box[1], box[2], box[3], box[4]
        most = cells[_MOST, t0] if t0 == t1 else peak
        if (
            (u0 > t1 and not back)
            or most + cells[_LEAST, u1] + back * drain <= allowed
            or _box_passes(curves, box, allowed, terms, polygons)
        ):
            height -= 1
            continue
        if t0 == t1 and u0 == u1:
            return False
        side = 0 if u0 == u1 or (t0 < t1 and knots[t1 + 1] - knots[t0] >= knots[u1 + 1] - knots[u0]) else 2
        for column in range(5):
            boxes[height, column] = box[column]
        box[side + 1] = (box[side] + box[side + 1]) // 2
        boxes[height, side] = box[side + 1] + 1
        height += 1
    return True


@kernel
def _prove(
    bursts: Bursts,
    room: Curves,
    events: Events,
    cells: Floats,
    unpainted: Ints,
    boxes: Ints,
    terms: Floats,
    polygons: Floats,
) -> bool:
    curves, cells[:] = lay_out(bursts, room, events), 0.0
    _integrate(curves, cells)
    _paint(events, cells[_ALLOWED, : len(curves.knots)], unpainted)
    first, count = 0, len(curves.knots) - 1
    for cell in range(count):
        if cell + 1 == count or cells[_ALLOWED, cell + 1] != cells[_ALLOWED, first]:
            if cells[_ALLOWED, first] < np.inf and not _run_passes(curves, cells, first, cell, boxes, terms, polygons):
                return False
            first = cell + 1
    return True
