"""Compact tuples: messages that land in consecutive cells of the second period, placed as one."""

from fronthaul.algorithms.kernels import Ints, Stop, expired, helper, wrap
from fronthaul.algorithms.link.grid import EMPTY, Board, Grid, fits, place, place_first


@helper
def _cell_of(grid: Grid, members: Ints, rank: int, first_cell: int) -> int:
    """The cell from which a member lands `rank` cells behind the first member."""
    gap = wrap(grid.steps[members[0]] - grid.steps[members[rank]], grid.cells)
    return wrap(wrap(first_cell + gap, grid.cells) + rank, grid.cells)


@helper
def is_compact(grid: Grid, members: Ints, count: int) -> bool:
    """Whether the last of `count` members leaves from another cell than all those before it."""
    cell = _cell_of(grid, members, count - 1, 0)
    clashes = 0
    for rank in range(count - 1):
        clashes += _cell_of(grid, members, rank, 0) == cell
    # A tuple that filled the period would end on its own first member.
    return clashes == 0 and count < grid.cells


@helper
def place_tuple(grid: Grid, board: Board, members: Ints, count: int) -> bool:
    """Place a compact tuple at the first cell where all of it fits, if there is one."""
    for first_cell in range(grid.cells):
        if board.taken[first_cell]:
            continue
        rank = 0
        while rank < count and fits(grid, board, members[rank], _cell_of(grid, members, rank, first_cell)):
            rank += 1
        if rank == count:
            for rank in range(count):
                place(grid, board, members[rank], _cell_of(grid, members, rank, first_cell))
            return True
    return False


@helper
def place_singles(grid: Grid, board: Board, stop: Stop) -> bool:
    """Place the messages that are left, as Meta Offset would."""
    for message in range(len(grid.steps)):
        if board.cell_of[message] == EMPTY and not place_first(grid, board, message):
            return False
        if message % 64 == 63 and expired(stop):
            return False
    return True
