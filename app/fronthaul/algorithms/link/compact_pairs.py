"""Compact Pairs: place messages two at a time, back to back in the second period.

A pair forbids three meta-offsets there where two single messages forbid four, so it always
succeeds up to load 3/8. O(n²). Paper, "Compact Pairs".

At size 2 there are two residues. Pairing only the rarer one, and placing it first, reaches 4/9.
Paper, "Trade-off between Latency and Message Size".
"""

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop, expired, helper, kernel, zeros
from fronthaul.algorithms.link.grid import Board, Grid, cut, empty_board, offsets_of
from fronthaul.algorithms.link.instance import Instance
from fronthaul.algorithms.link.tuples import is_compact, place_singles, place_tuple


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    offsets = _pair_up(instance, len(instance.delays), stop)
    if offsets is not None or instance.size != 2:
        return offsets
    odd = int(np.count_nonzero(instance.delays % 2))
    even = len(instance.delays) - odd
    # Adding 1 to every delay swaps the parities and keeps every solution.
    rarer_first = instance._replace(delays=(instance.delays + (odd < even)) % instance.period)
    return _pair_up(rarer_first, min(odd, even), stop)


def _pair_up(instance: Instance, paired: int, stop: Stop) -> Ints | None:
    grid = cut(instance)
    board = empty_board(grid)
    return offsets_of(instance, grid, board.cell_of) if _place_all(grid, board, paired, zeros(2), stop) else None


@helper
def _next_pair(grid: Grid, message: int, paired: int, pair: Ints) -> bool:
    """Take the next two messages or, when they are no pair, two of the next three."""
    for first, second in ((0, 1), (0, 2), (1, 2)):
        pair[0], pair[1] = message + first, message + second
        if pair[1] < paired and is_compact(grid, pair, len(pair)):
            return True
    if message + 1 >= paired or grid.residues[message] != grid.residues[message + 1]:
        return False
    pair[0], pair[1] = message + 1, message
    return is_compact(grid, pair, len(pair))


@kernel
def _place_all(grid: Grid, board: Board, paired: int, pair: Ints, stop: Stop) -> bool:
    """Pair the first `paired` messages, then place the rest singly."""
    message = 0
    while _next_pair(grid, message, paired, pair):
        place_tuple(grid, board, pair, len(pair))  # if it fits nowhere, a later pair still may
        message = max(pair[0], pair[1]) + 1
        if message % 32 < 3 and expired(stop):
            return False
    return place_singles(grid, board, stop)
