"""Any size to size 1: the paper's load-doubling and buffering reductions, as one.

Cut both periods into m cells of width w = P / m. A message may sit anywhere in its cell, so a
delay within w - τ of a whole number of cells needs no buffer, and no delay needs more than
2τ - w. Times are scaled by m to stay whole, and rounded down at the end.
"""

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop
from fronthaul.algorithms.link.instance import Instance, Placement, Solver


def cell_count(instance: Instance, max_buffer: int, wanted: int) -> int:
    """Return `wanted` if that many cells need no more buffer than allowed, else the most that do."""
    period, size, _ = instance
    max_buffer = min(max_buffer, size)
    most = period // (2 * size - max_buffer)
    if wanted <= most:
        return wanted
    # Cells of whole width may be one unit narrower, since no delay falls between two integers.
    narrow = max(size, 2 * size - 1 - max_buffer)
    return period // narrow if period % narrow == 0 else most


def ample_cells(instance: Instance) -> int:
    """More cells than this help no algorithm, and would make the cost depend on the period."""
    return 8 * len(instance.delays) + 64


def least_waiting_mark(residues: Ints, modulus: int, free_wait: int = 0) -> int:
    """Return the residue that all can wait for at the least total cost, when `free_wait` is free.

    The total only grows between one residue and the next, so the best mark is one of them.
    """
    marks = np.sort(residues)
    laps = np.concatenate((marks - modulus, marks))
    sums = np.concatenate(([0], laps.cumsum()))
    oldest = laps.searchsorted(marks - modulus, side="right")
    newest = np.maximum(oldest, laps.searchsorted(marks - free_wait))
    totals = (newest - oldest) * (marks - free_wait) - (sums[newest] - sums[oldest])
    return int(marks[totals.argmin()])


def solve_in_cells(instance: Instance, cells: int, solver: Solver, seed: int, stop: Stop) -> Placement | None:
    """Solve the instance as one of size 1 and period `cells`."""
    period, size, delays = instance
    if cells < len(delays):
        return None
    slack, scaled = period - cells * size, delays * cells
    # The second period's cells may start anywhere. `latest` is how late a message may land in cell 0.
    latest = slack if 2 * slack >= period else least_waiting_mark(scaled % period, period, 2 * slack)
    early = (latest - scaled) % period
    steps = (scaled + early - latest) // period
    first_cells = solver(Instance(cells, 1, steps % cells), seed, stop)
    if first_cells is None:
        return None
    offsets = (first_cells * period + np.clip(early - slack, 0, slack)) // cells
    landings = ((first_cells + steps) * period + latest - slack) // cells
    return Placement(offsets, np.where(early > 2 * slack, landings - offsets - delays, 0))


def solve_as_size_one(instance: Instance, solver: Solver, seed: int, stop: Stop) -> Ints | None:
    """Run an algorithm for size 1 on any instance, with no buffer."""
    cells = cell_count(instance, 0, ample_cells(instance))
    if instance.size == 1 and cells == instance.period:
        return solver(instance, seed, stop)
    placement = solve_in_cells(instance, cells, solver, seed, stop)
    return None if placement is None else placement.offsets
