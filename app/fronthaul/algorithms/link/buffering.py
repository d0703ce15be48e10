"""Let any algorithm use a buffer, by rounding delays up until they have few residues.

Paper, "Trade-off between Latency and Message Size".
"""

from fronthaul.algorithms.kernels import Stop
from fronthaul.algorithms.link.cells import ample_cells, cell_count, least_waiting_mark, solve_in_cells
from fronthaul.algorithms.link.instance import Instance, Placement, Solver

_MOST_RESIDUES = 64  # with more than this, rounded delays are no easier than the real ones


def solve_with_buffer(instance: Instance, max_buffer: int, solver: Solver, seed: int, stop: Stop) -> Placement | None:
    """Try the roundings that `max_buffer` allows: to the fewest cells, to the most, to a part of τ."""
    for cells in sorted(
        {cell_count(instance, max_buffer, n) for n in (len(instance.delays) + 1, ample_cells(instance))}
    ):
        if placement := solve_in_cells(instance, cells, solver, seed, stop):
            return placement
    return _solve_rounded(instance, max_buffer, solver, seed, stop)


def _solve_rounded(instance: Instance, max_buffer: int, solver: Solver, seed: int, stop: Stop) -> Placement | None:
    period, size, delays = instance
    units = (size // parts for parts in range(1, _MOST_RESIDUES + 1) if size % parts == 0)
    unit = next((unit for unit in units if unit <= max_buffer + 1), 1)
    if unit == 1:
        return None
    mark = least_waiting_mark(delays % unit, unit)
    buffers = (mark - delays) % unit
    scale = unit if period % unit == 0 else 1
    rounded = Instance(period // scale, size // scale, (delays + buffers - mark) % period // scale)
    offsets = solver(rounded, seed, stop)
    return None if offsets is None else Placement(offsets * scale, buffers)
