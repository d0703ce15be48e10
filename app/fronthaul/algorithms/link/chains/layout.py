"""The choice that chain search faces, numbered so that its size depends on the messages left."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, ranges


class Layout(NamedTuple):
    """A chain is a row of places, filled in order, and then one place that stands for "full".

    Free cells of the first period are numbered from 0. One more number, `blocked`, stands for
    every cell that is not free.
    """

    firsts: Ints
    """For each chain, its first place."""
    fulls: Ints
    cells: Ints
    """`cells[message, place]` is the number of the cell from which the message lands on the place."""
    free_cells: Ints
    """The real cell behind each number."""
    blocked: int


def lay_out(steps: Ints, heads: Ints, rooms: Ints, taken: Bools) -> Layout:
    """Describe chains that each go on from a head cell, for `rooms` more messages."""
    heads, rooms = heads[rooms > 0], rooms[rooms > 0]
    fulls = (rooms + 1).cumsum() - 1
    free_cells = np.flatnonzero(~taken)
    numbers = np.full(len(taken), len(free_cells))
    numbers[free_cells] = np.arange(len(free_cells))
    cells = numbers.take(ranges(heads, rooms + 1) - steps[:, None], mode="wrap")
    cells[:, fulls] = len(free_cells)
    return Layout(fulls - rooms, fulls, cells, free_cells, len(free_cells))
