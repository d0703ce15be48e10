"""Chain search: one link filled to within four or five messages of its capacity.

Keep the first period on meta-offsets. In the second, messages in rising order of residue can
lie in consecutive cells, and only a fall in residue costs an empty cell. A link with k spare
cells can therefore hold k chains. What is left to choose is a chain for each message, in order
of residue, such that no two messages leave from the same cell.

A beam search makes these choices (beam.py). It ranks partial schedules by an estimate of how
many ways they can be completed, which belief propagation supplies (beliefs.py).
"""

import itertools

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, Stop, kernel, wrap, zeros
from fronthaul.algorithms.link.chains.beam import finish
from fronthaul.algorithms.link.chains.layout import lay_out
from fronthaul.algorithms.link.grid import cut, offsets_of
from fronthaul.algorithms.link.instance import Instance, Placement, Search

_SEARCHED = 160
"""Only this many last messages are searched. Before them free cells abound, and greed is enough."""
_WIDTHS = (32, 256, 1024, 4096)
_MOST_CHILDREN = 100_000


def search(instance: Instance, seed: int, stop: Stop) -> Search:
    """Try ever wider beams, each on a new random layout."""
    count = len(instance.delays)
    if instance.spare < instance.size:
        return None
    rng = np.random.default_rng(seed)
    for attempt in itertools.count():
        width = _WIDTHS[min(attempt, len(_WIDTHS) - 1)]
        # Swapping the two periods, or adding a constant to the delays, gives an equivalent instance.
        mirrored, order = attempt % 2, rng.permutation(count)
        delays = instance.delays[order] * (1 - 2 * mirrored) + rng.integers(instance.period)
        offsets, effort = _attempt(instance._replace(delays=delays % instance.period), width, rng, stop)
        if offsets is not None:
            return Placement.unbuffered((offsets[order.argsort()] - mirrored * instance.delays) % instance.period)
        yield effort
    raise AssertionError


def _attempt(instance: Instance, width: int, rng: np.random.Generator, stop: Stop) -> tuple[Ints | None, int]:
    grid = cut(instance)
    count = len(grid.steps)
    chains = min(grid.cells - count, count)
    rooms = 1 + np.diff(np.arange(chains + 1) * (count - chains) // chains)
    if chains > 1:
        rooms += _jitter(rooms, rng)
    heads = rooms.cumsum() - rooms + np.arange(chains)
    taken, cell_of = np.zeros(grid.cells, np.bool_), zeros(count)
    early = max(0, count - _SEARCHED)
    effort = 100 + early * chains // 500
    if not _place_greedily(grid.steps[:early], heads, rooms, taken, cell_of):
        return None, effort
    layout = lay_out(grid.steps[early:], heads, rooms, taken)
    width = min(width, _MOST_CHILDREN // len(layout.firsts))
    effort += (count - early) ** 3 // 200 + (count - early) * width * (4 + len(layout.firsts)) // 100
    cells = finish(layout, width, rng, stop)
    if cells is None:
        return None, effort
    cell_of[early:] = cells
    return offsets_of(instance, grid, cell_of), effort


def _jitter(rooms: Ints, rng: np.random.Generator) -> Ints:
    """Random changes of length that sum to 0 and empty no chain."""
    given = rng.integers(rooms // 3 + 1)
    return np.roll(given, 1) - given


@kernel
def _place_greedily(steps: Ints, heads: Ints, rooms: Ints, taken: Bools, cell_of: Ints) -> bool:
    """Add each message to the chain with the most room among those that can take it."""
    for message in range(len(steps)):
        best, most_room = 0, 0
        for chain in range(len(heads)):
            if rooms[chain] > most_room and not taken[wrap(heads[chain] - steps[message], len(taken))]:
                best, most_room = chain, rooms[chain]
        if most_room == 0:
            return False
        cell_of[message] = wrap(heads[best] - steps[message], len(taken))
        taken[cell_of[message]] = True
        heads[best] += 1
        rooms[best] -= 1
    return True
