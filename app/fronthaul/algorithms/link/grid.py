"""Meta-offsets for any period: the grid on which the compact algorithms work.

The period is cut into m = P // τ cells of width P / m, the paper's way to treat a period that
is no multiple of τ. Times are scaled by m to stay whole, so a cell is P wide. Two real times
that are τ apart are still so once both are rounded down, which gives whole offsets back.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, helper, wrap
from fronthaul.algorithms.link.cells import ample_cells
from fronthaul.algorithms.link.instance import Instance

EMPTY = -1


class Grid(NamedTuple):
    """Messages in order of residue. From cell c, one lands `residues` into cell c + `steps`."""

    cells: int
    slack: int
    """How much wider a cell is than a message."""
    messages: Ints
    steps: Ints
    residues: Ints


class Board(NamedTuple):
    """A partial assignment on a grid."""

    taken: Bools
    """The cells of the first period in use."""
    landed: Ints
    """For each cell of the second period, the residue of the message that starts in it, or EMPTY."""
    cell_of: Ints
    """For each message in the grid's order, its cell of the first period, or EMPTY."""


def cut(instance: Instance) -> Grid:
    period, size, delays = instance
    cells = min(period // size, ample_cells(instance))
    steps, residues = np.divmod(delays * cells, period)
    messages = residues.argsort(kind="stable")
    return Grid(cells, period - cells * size, messages, steps[messages], residues[messages])


def empty_board(grid: Grid) -> Board:
    both = np.empty(grid.cells + len(grid.steps), np.int64)
    both.fill(EMPTY)  # at this size np.full takes a tenth of an algorithm's time
    return Board(np.zeros(grid.cells, np.bool_), both[: grid.cells], both[grid.cells :])


def offsets_of(instance: Instance, grid: Grid, cell_of: Ints) -> Ints:
    offsets = np.empty_like(cell_of)
    offsets[grid.messages] = cell_of * instance.period // grid.cells
    return offsets


@helper
def can_land(grid: Grid, board: Board, message: int, cell: int) -> bool:
    """Whether the second period has room for the message when it leaves from this cell."""
    landing, residue = wrap(cell + grid.steps[message], grid.cells), grid.residues[message]
    if board.landed[landing] != EMPTY:
        return False
    before, after = board.landed[wrap(landing - 1, grid.cells)], board.landed[wrap(landing + 1, grid.cells)]
    return bool(before <= residue + grid.slack and (after == EMPTY or residue <= after + grid.slack))


@helper
def fits(grid: Grid, board: Board, message: int, cell: int) -> bool:
    return not board.taken[cell] and can_land(grid, board, message, cell)


@helper
def place(grid: Grid, board: Board, message: int, cell: int) -> None:
    board.taken[cell] = True
    board.landed[wrap(cell + grid.steps[message], grid.cells)] = grid.residues[message]
    board.cell_of[message] = cell


@helper
def place_first(grid: Grid, board: Board, message: int) -> bool:
    """Place the message in the first cell where it fits, if there is one."""
    for cell in range(grid.cells):
        if fits(grid, board, message, cell):
            place(grid, board, message, cell)
            return True
    return False
