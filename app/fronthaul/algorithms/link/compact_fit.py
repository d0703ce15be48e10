"""Compact Fit: in order of residue, land each message right behind one already placed.

It takes the first meta-offset that fits while the one before it collides in the second period,
or else the first that fits. It keeps Meta Offset's bound of 1/3, and does far better on random
delays. O(n²). Paper, "Experimental Results for Large Messages".
"""

from fronthaul.algorithms.kernels import Ints, Stop, expired, helper, kernel, wrap
from fronthaul.algorithms.link.grid import Board, Grid, can_land, cut, empty_board, fits, offsets_of, place, place_first
from fronthaul.algorithms.link.instance import Instance

_TURNS = 10


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    grid = cut(instance)
    board = empty_board(grid)
    return offsets_of(instance, grid, board.cell_of) if _place_all(grid, board, stop) else None


def solve_turned(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    """Try again with a constant added to the delays: the same solutions, but another order of residues.

    Between loads 0.7 and 0.85 a few such tries cost less than any search. Beyond, they are skipped.
    """
    period, size, delays = instance
    if instance.spare < max(0.15 * period, _TURNS * size):
        return None
    for turn in range(1, _TURNS + 1):
        offsets = solve(instance._replace(delays=(delays + turn * size // (_TURNS + 1)) % period), seed, stop)
        if offsets is not None:
            return offsets
    return None


@helper
def _extend_run(grid: Grid, board: Board, message: int, first_free: int) -> bool:
    for cell in range(first_free, grid.cells):
        if fits(grid, board, message, cell) and not can_land(grid, board, message, wrap(cell - 1, grid.cells)):
            place(grid, board, message, cell)
            return True
    return False


@kernel
def _place_all(grid: Grid, board: Board, stop: Stop) -> bool:
    first_free = 0
    for message in range(len(grid.steps)):
        while first_free < grid.cells and board.taken[first_free]:
            first_free += 1
        if not (_extend_run(grid, board, message, first_free) or place_first(grid, board, message)):
            return False
        if message % 64 == 63 and expired(stop):
            return False
    return True
