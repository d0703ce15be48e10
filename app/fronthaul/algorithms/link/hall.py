"""Size 1 solved completely, and any size up to load 1/2 less one message.

M. Hall, "A combinatorial problem on abelian groups" (1952), shows that at size 1 any n < P
messages fit, and n = P exactly when the delays sum to 0 modulo P. His exchange argument is the
algorithm. O(n²) at worst and O(n log n) on random delays.
"""

import numpy as np

from fronthaul.algorithms.kernels import Ints, Stop, Words, kernel, new_rng, shuffle, wrap, zeros
from fronthaul.algorithms.link.cells import cell_count, least_waiting_mark, solve_in_cells
from fronthaul.algorithms.link.instance import Instance, Placement

_FREE = -1


def place(instance: Instance, max_buffer: int, seed: int) -> Placement | None:
    """Place the messages, buffering no more than n + 1 cells need. It never fails from `sure_buffer` on.

    It takes no stop rule: it is quick, and a guarantee must hold under any time limit.
    """
    if instance.spare < 0:
        return None
    if len(instance.delays) == 1:
        return Placement.unbuffered(zeros(1))
    wanted = len(instance.delays) + 1
    for allowed in (0, max_buffer):
        if (cells := cell_count(instance, allowed, wanted)) >= wanted:
            return solve_in_cells(instance, cells, _solve_size_one, seed, Stop.never())
    return _fill_link(instance, max_buffer) if max_buffer or instance.spare == 0 else None


def sure_buffer(instance: Instance) -> int | None:
    """Return the least `max_buffer` from which a schedule is guaranteed, or None if overloaded."""
    period, size, delays = instance
    if instance.spare < 0:
        return None
    wanted = len(delays) + 1
    general = min(size, max(0, 2 * size - period // wanted))
    return general - 1 if general and cell_count(instance, general - 1, wanted) >= wanted else general


def _fill_link(instance: Instance, max_buffer: int) -> Placement | None:
    """Place messages on n cells, one each: for when there is no room for a spare cell.

    At load 1 with no buffer, failing proves that no schedule exists. With a buffer of τ it never fails.
    """
    period, size, delays = instance
    cells = len(delays)
    slack, scaled = instance.spare, delays * cells
    mark = least_waiting_mark(scaled % period, period)
    waits = (mark - scaled) % period
    # Hall's condition: hold the promptest messages for one more cell until the cell delays sum to 0.
    missing = -int(((scaled + waits - mark) // period).sum()) % cells
    waits[waits.argsort(kind="stable")[:missing]] += period
    steps = (scaled + waits - mark) // period
    first_cells = _solve_size_one(Instance(cells, 1, steps % cells), 0, Stop.never())
    # What all messages wait is no wait, and the cells' slack absorbs some of the rest.
    waits = np.maximum(waits - waits.min() - slack, 0)
    offsets = first_cells * period // cells
    buffers = (first_cells * period + waits) // cells - offsets
    return Placement(offsets, buffers) if buffers.max() <= min(max_buffer, size) else None


def _solve_size_one(instance: Instance, seed: int, stop: Stop) -> Ints:
    """There must be a spare offset, or the delays must sum to 0."""
    period, _, delays = instance
    offsets = zeros(len(delays))
    _insert_all(delays, np.arange(period), np.full(period, _FREE), offsets, new_rng(seed))
    return offsets


@kernel
def _insert_all(delays: Ints, free: Ints, holder: Ints, offsets: Ints, rng: Words) -> None:
    """Insert each message by a chain of evictions that alternates between two free offsets.

    The chain never meets a slot twice, so it ends on a free one. The last message of a full
    link has one offset left, and fits there because the delays sum to 0.
    """
    period = len(holder)
    shuffle(rng, free, period)  # in order, stepped delays would make every chain long
    for newcomer in range(len(delays)):
        message, following = newcomer, min(newcomer + 1, period - 1)
        offset, other = free[newcomer], free[following]
        while True:
            slot = wrap(offset + delays[message], period)
            evicted = holder[slot]
            holder[slot], offsets[message] = message, offset
            if evicted == _FREE:
                break
            message, offset, other = evicted, other, offsets[evicted]
        free[following] = other
