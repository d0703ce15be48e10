"""Beam search over the chain of each message, one level a message."""

import math
from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, Stop, expired, helper, kernel, zeros
from fronthaul.algorithms.kernels.machine import lowest_bit
from fronthaul.algorithms.link.chains.beliefs import Beliefs, new_beliefs, propagate
from fronthaul.algorithms.link.chains.layout import Layout

_POLLED_STATES = 200
_FIRST_SWEEPS = 3
_BINS = 256
_SCORE_RANGE = 25.0  # a state e^25 times less promising than the best is as good as dead


class _Level(NamedTuple):
    """Partial schedules of equal length, one a row."""

    free: Ints
    """A bit for each free cell."""
    heads: Ints
    """The next place of each chain."""
    keys: Ints
    """A hash of both: schedules that agree on them have the same future."""


class _Work(NamedTuple):
    cell_scores: Floats
    place_scores: Floats
    scores: Floats
    """Each child's score."""
    moves: Ints
    """Each child's move: (parent's row × places + place taken) × chains + chain."""
    histogram: Ints
    seen: Ints
    cell_keys: Ints
    place_keys: Ints
    trail: Ints
    """For each row of each level: its parent's row × places + the place taken."""


def finish(layout: Layout, width: int, rng: np.random.Generator, stop: Stop) -> Ints | None:
    """Return a first-period cell for each message, or None if the beam dies out."""
    (count, places), cells, chains = layout.cells.shape, layout.blocked + 1, len(layout.firsts)
    root, other = (
        _Level(np.zeros((width, cells // 64 + 1), np.int64), np.tile(layout.firsts, (width, 1)), zeros(width))
        for _ in range(2)
    )
    root.free[0] = np.packbits(np.arange(root.free.shape[1] * 64) < layout.blocked, bitorder="little").view("<i8")
    work = _Work(
        cell_scores=np.zeros(cells),
        place_scores=np.zeros(places + 1),
        scores=np.zeros(width * chains + 1),
        moves=zeros(width * chains + 1),
        histogram=zeros(_BINS + 1),
        seen=zeros(4 << width.bit_length()),
        cell_keys=rng.integers(2**62, size=(cells,)),
        place_keys=rng.integers(2**62, size=(places,)),
        trail=np.empty((count, width), np.int64),
    )
    if not _descend(layout, new_beliefs(layout), root, other, work, stop):
        return None
    row, chosen = 0, zeros(count)
    for message in reversed(range(count)):
        row, chosen[message] = divmod(int(work.trail[message, row]), places)
    return layout.free_cells[layout.cells[np.arange(count), chosen]]


@helper
def _poll(level: _Level, size: int, beliefs: Beliefs) -> None:
    """Tell the beliefs what a sample of the beam has done so far."""
    beliefs.free[:] = 0.01
    beliefs.heads[:] = 0.001
    polled = 0.01
    for row in range(0, size, 1 + size // _POLLED_STATES):
        polled += 1
        for word in range(level.free.shape[1]):
            bits = level.free[row, word]
            while bits:
                beliefs.free[64 * word + lowest_bit(bits)] += 1
                bits &= bits - 1
        for chain in range(level.heads.shape[1]):
            beliefs.heads[level.heads[row, chain]] += 1
    for cell in range(len(beliefs.free)):
        beliefs.free[cell] /= polled
    beliefs.free[-1] = 0.0


@helper
def _price(layout: Layout, beliefs: Beliefs, message: int, work: _Work) -> None:
    """Work out what each free cell and each chain head is worth once this message is placed."""
    for place in range(layout.cells.shape[1]):
        own = beliefs.by_message[message, place] * beliefs.by_chain[message, place]
        beliefs.demand[layout.cells[message, place]] -= own
        work.place_scores[place] = math.log(beliefs.endings[message + 1, place] + 1e-100)
    for cell in range(layout.blocked):
        work.cell_scores[cell] = math.log(1 + max(beliefs.demand[cell], 0.0))


@helper
def _expand(cells: Ints, level: _Level, size: int, work: _Work) -> int:
    """Score every way to add the message to a state; return how many there are."""
    children = 0
    for row in range(size):
        score = 0.0
        for word in range(level.free.shape[1]):
            bits = level.free[row, word]
            while bits:
                score += work.cell_scores[64 * word + lowest_bit(bits)]
                bits &= bits - 1
        for chain in range(level.heads.shape[1]):
            score += work.place_scores[level.heads[row, chain]]
        for chain in range(level.heads.shape[1]):
            place = level.heads[row, chain]
            cell = cells[place]
            advance = work.place_scores[place + 1] - work.place_scores[place]
            work.scores[children] = score + advance - work.cell_scores[cell]
            work.moves[children] = (row * len(cells) + place) * level.heads.shape[1] + chain
            children += (level.free[row, cell >> 6] >> (cell & 63)) & 1
    return children


@helper
def _grade(work: _Work, children: int, width: int) -> tuple[int, int]:
    """Turn scores into bins, best first; return the last bin that is kept and how many of it."""
    best, worst = -np.inf, np.inf
    for child in range(children):
        best, worst = max(best, work.scores[child]), min(worst, work.scores[child])
    scale = (_BINS - 1) / (min(best - worst, _SCORE_RANGE) + 1e-9)
    work.histogram[:] = 0
    for child in range(children):
        grade = (best - work.scores[child]) * scale
        work.scores[child] = int(grade) if 0 <= grade < _BINS else _BINS
        work.histogram[int(work.scores[child])] += 1
    last = 0
    while last < _BINS and work.histogram[last] <= width:
        width -= work.histogram[last]
        last += 1
    return last, width


@helper
def _select(cells: Ints, parents: _Level, children: int, level: _Level, work: _Work, trail: Ints) -> int:
    """Fill `level` with the best distinct children; return how many it holds."""
    last_bin, from_last_bin = _grade(work, children, len(trail))
    size = 0
    for child in range(children):
        if work.scores[child] > last_bin or (work.scores[child] == last_bin and from_last_bin == 0):
            continue
        move, chain = divmod(work.moves[child], level.heads.shape[1])
        row, place = divmod(move, len(cells))
        cell = cells[place]
        key = parents.keys[row] ^ work.cell_keys[cell] ^ work.place_keys[place]
        if work.seen[key & (len(work.seen) - 1)] == key:
            continue
        from_last_bin -= work.scores[child] == last_bin
        work.seen[key & (len(work.seen) - 1)] = level.keys[size] = key
        for word in range(level.free.shape[1]):
            level.free[size, word] = parents.free[row, word]
        for each in range(level.heads.shape[1]):
            level.heads[size, each] = parents.heads[row, each]
        level.free[size, cell >> 6] ^= 1 << (cell & 63)
        level.heads[size, chain] += 1
        trail[size] = move
        size += 1
    return size


@kernel
def _descend(layout: Layout, beliefs: Beliefs, level: _Level, following: _Level, work: _Work, stop: Stop) -> bool:
    size = 1
    for message in range(layout.cells.shape[0]):
        for _ in range(1 if message else _FIRST_SWEEPS):
            _poll(level, size, beliefs)
            propagate(layout, beliefs, message)
        _price(layout, beliefs, message, work)
        children = _expand(layout.cells[message], level, size, work)
        size = _select(layout.cells[message], level, children, following, work, work.trail[message])
        if size == 0 or expired(stop):
            return False
        level, following = following, level
    return True
