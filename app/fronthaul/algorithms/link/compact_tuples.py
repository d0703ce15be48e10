"""Compact Tuples: place messages eight at a time while they fit, then seven, and so on to one.

It always succeeds up to load 2/5 from 205 messages on, and up to 1/3 below that. O(n²).
Paper, "Compact Tuples".
"""

from fronthaul.algorithms.kernels import Ints, Stop, expired, helper, kernel, zeros
from fronthaul.algorithms.link.grid import EMPTY, Board, Grid, cut, empty_board, offsets_of
from fronthaul.algorithms.link.instance import Instance
from fronthaul.algorithms.link.tuples import is_compact, place_singles, place_tuple

LARGEST_TUPLE = 8


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    grid = cut(instance)
    board = empty_board(grid)
    done = _place_all(grid, board, zeros(LARGEST_TUPLE), zeros(grid.cells), stop)
    return offsets_of(instance, grid, board.cell_of) if done else None


@helper
def _gather_in_order(grid: Grid, board: Board, members: Ints, wanted: int) -> bool:
    """Build a tuple from the earliest messages that can join it."""
    count = 0
    for message in range(len(grid.steps)):
        if board.cell_of[message] == EMPTY:
            members[count] = message
            count += is_compact(grid, members, count + 1)
            if count == wanted:
                return True
    return False


@helper
def _gather_alike(grid: Grid, board: Board, members: Ints, wanted: int, tally: Ints) -> bool:
    """Build a tuple from messages with one meta-delay, the other case of the paper's lemma."""
    tally[:] = 0
    for last in range(len(grid.steps)):
        tally[grid.steps[last]] += board.cell_of[last] == EMPTY
        if tally[grid.steps[last]] == wanted:
            count = 0
            for message in range(last + 1):
                if board.cell_of[message] == EMPTY and grid.steps[message] == grid.steps[last]:
                    members[count] = message
                    count += 1
            return wanted < grid.cells
    return False


@kernel
def _place_all(grid: Grid, board: Board, members: Ints, tally: Ints, stop: Stop) -> bool:
    for wanted in range(len(members), 1, -1):
        while _gather_in_order(grid, board, members, wanted) or _gather_alike(grid, board, members, wanted, tally):
            if expired(stop):
                return False
            if not place_tuple(grid, board, members, wanted):
                break
    return place_singles(grid, board, stop)
