"""One nearly full link, on which as few answers as possible are buffered.

As in chain search, k spare cells allow k chains in the second period, along which residues rise. Cut the messages,
in order of residue, into tiers of k, and give each tier one place in every chain. A message needs no buffer on a
place of its own tier. On any other it waits for that tier's residue. Annealing swaps places until no two messages
leave from one cell, with a price on each buffer.
"""

import math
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
    uniform,
    wrap,
    zeros,
)
from fronthaul.algorithms.link.grid import EMPTY, Grid, cut, offsets_of
from fronthaul.algorithms.link.instance import Instance, Placement

_MOST_WAITS = 4  # whole cells that an answer may be held beyond the least
_FIRST_PRICE, _LAST_PRICE = 1.0, 7.0
_CLASHES_WANTED, _PRICE_STEP = 2, 0.1
_TOWARD_CLASHES, _TOWARD_HOME, _LONGEST_LOOK = 0.5, 0.5, 100


class _State(NamedTuple):
    width: int
    """A cell's width, in the grid's scaled time."""
    tiers: Ints
    """The tier of each cell of the second period, or EMPTY."""
    floors: Ints
    """The least residue of each tier."""
    own_tiers: Ints
    """Each message's own tier."""
    limits: Ints
    """How long each answer may be held, in scaled time."""
    homes: Ints
    """A place of its own tier for each message."""
    holders: Ints
    """The message that lands in each cell of the second period."""
    places: Ints
    """The cell in which each message lands."""
    cells: Ints
    """The cell from which each message leaves."""
    counts: Ints
    """How many messages leave from each cell."""
    best: Ints
    """The `places` and the `cells` of the best schedule so far."""


def place(instance: Instance, max_buffers: Ints, seed: int, stop: Stop, moves: int) -> Placement | None:
    grid, period = cut(instance), instance.period
    count = len(grid.steps)
    chains = min(grid.cells - count, count)
    if chains < 1:
        return None
    own_tiers, own_chains = np.divmod(np.arange(count), chains)
    lengths = np.bincount(own_chains) + 1
    places = (lengths.cumsum() - lengths)[own_chains] + own_tiers
    tiers, holders, cells = np.full(grid.cells, EMPTY), np.full(grid.cells, EMPTY), (places - grid.steps) % grid.cells
    tiers[places], holders[places] = own_tiers, np.arange(count)
    limits, floors = np.minimum(max_buffers[grid.messages], period // 2) * grid.cells, grid.residues[::chains].copy()
    counts, best = np.bincount(cells, minlength=grid.cells), np.zeros((2, count), np.int64)
    if not _anneal(
        grid,
        _State(period, tiers, floors, own_tiers, limits, places.copy(), holders, places, cells, counts, best),
        new_rng(seed),
        moves,
        stop,
    ):
        return None
    (places, cells), buffers = best, zeros(count)
    waits = (places - cells - grid.steps) % grid.cells
    residues = np.where((tiers[places] == own_tiers) & (waits == 0), grid.residues, floors[tiers[places]])
    landings = ((cells + grid.steps + waits) * period + residues) // grid.cells
    buffers[grid.messages] = landings - cells * period // grid.cells - instance.delays[grid.messages]
    return Placement(offsets_of(instance, grid, cells), buffers)


@helper
def _is_buffered(grid: Grid, state: _State, message: int, place: int, cell: int) -> bool:
    return bool(state.tiers[place] != state.own_tiers[message] or wrap(cell + grid.steps[message], grid.cells) != place)


@helper
def _cell_for(grid: Grid, state: _State, message: int, place: int) -> int:
    """The free cell to leave from with the least wait, or else any with the least. EMPTY if none is allowed."""
    short, at_home = (
        state.floors[state.tiers[place]] - grid.residues[message],
        state.tiers[place] == state.own_tiers[message],
    )
    first, chosen = 0 if at_home or short >= 0 else 1, EMPTY
    for wait in range(first, min(first + _MOST_WAITS, grid.cells)):
        if wait * state.width + short + grid.cells > state.limits[message] and not (at_home and wait == 0):
            break
        cell = wrap(wrap(place - grid.steps[message], grid.cells) - wait, grid.cells)
        if state.counts[cell] == 0:
            return cell
        chosen = cell if chosen == EMPTY else chosen
    return chosen


@helper
def _pick_pair(grid: Grid, state: _State, rng: Words) -> tuple[int, int]:
    """A message, often one that clashes, and who holds a place in its tier or one that it has a free cell for."""
    count = len(state.places)
    message, chains, cell = below(rng, count), min(grid.cells - count, count), below(rng, grid.cells)
    for _ in range(min(count, _LONGEST_LOOK) if uniform(rng) < _TOWARD_CLASHES else 0):
        message = wrap(message + 1, count)
        if state.counts[state.cells[message]] > 1:
            break
    if uniform(rng) < _TOWARD_HOME:
        return message, state.holders[
            state.homes[min(state.own_tiers[message] * chains + below(rng, chains), count - 1)]
        ]
    for _ in range(_LONGEST_LOOK):
        cell = wrap(cell + 1, grid.cells)
        if state.counts[cell] == 0:
            break
    other = state.holders[(cell + grid.steps[message] + below(rng, 2)) % grid.cells]
    return message, message if other == EMPTY else other


@kernel
def _anneal(grid: Grid, state: _State, rng: Words, moves: int, stop: Stop) -> bool:
    count, counts, cells, places = len(state.places), state.counts, state.cells, state.places
    clashes, buffered, fewest, clash_price = 0, 0, count + 1, 3.0
    for each in counts:
        clashes += max(each - 1, 0)
    for move in range(moves):
        if clashes == 0 and buffered < fewest:
            fewest = buffered
            for message in range(count):
                state.best[0, message], state.best[1, message] = places[message], cells[message]
        if move % 256 == 0:
            clash_price = min(
                max(clash_price + (_PRICE_STEP if clashes > _CLASHES_WANTED else -_PRICE_STEP), 1.0), 30.0
            )
            if fewest == 0 or expired(stop):
                break
        one, other = _pick_pair(grid, state, rng)
        if one == other:
            continue
        counts[cells[one]] -= 1
        more_clashes = -int(counts[cells[one]] > 0)
        counts[cells[other]] -= 1
        more_clashes -= counts[cells[other]] > 0
        first, second = _cell_for(grid, state, one, places[other]), EMPTY
        if first != EMPTY:
            counts[first] += 1
            second = _cell_for(grid, state, other, places[one])
            more_clashes += int(counts[first] > 1) + int(second != EMPTY and counts[second] > 0)
            counts[first] -= 1
        if second != EMPTY:
            more = int(_is_buffered(grid, state, one, places[other], first)) + int(
                _is_buffered(grid, state, other, places[one], second)
            )
            more -= int(_is_buffered(grid, state, one, places[one], cells[one])) + int(
                _is_buffered(grid, state, other, places[other], cells[other])
            )
            rise = clash_price * more_clashes + (_FIRST_PRICE + (_LAST_PRICE - _FIRST_PRICE) * move / moves) * more
            if rise <= 0 or (rise < 20 and uniform(rng) < math.exp(-rise)):
                cells[one], cells[other], places[one], places[other] = first, second, places[other], places[one]
                state.holders[places[one]], state.holders[places[other]] = one, other
                clashes, buffered = clashes + more_clashes, buffered + more
        counts[cells[one]] += 1
        counts[cells[other]] += 1
    return fewest <= count
