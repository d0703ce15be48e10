"""How much of each port is taken over a cycle, in bins, and the backlog that this would build."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, helper
from fronthaul.algorithms.network.contention import UNPLACED


class Bursts(NamedTuple):
    """Every burst of a cycle, flow by flow and then port by port. Times are in bins."""

    bounds: Ints
    """Flow f has the bursts `bounds[f]` to `bounds[f + 1]`."""
    ports: Ints
    starts: Floats
    """How long after its flow's time each burst starts."""
    lengths: Floats
    shares: Floats
    """How much of its port each burst takes while it lasts."""
    bins_a_ns: float


class Levels(NamedTuple):
    """Each array has a row for each port and a column for each bin."""

    taken: Floats
    backlogs: Floats
    weights: Floats
    """What a unit of overload costs. It grows where backlogs keep doing harm."""
    harmful: Floats
    """1 where an overload feeds a backlog that some flow cannot bear."""


def new_levels(ports: int, bins: int) -> Levels:
    return Levels(np.zeros((ports, bins)), np.zeros((ports, bins)), np.ones((ports, bins)), np.zeros((ports, bins)))


@helper
def start_of(bursts: Bursts, burst: int, time: int, bins: int) -> float:
    start = bursts.starts[burst] + time * bursts.bins_a_ns
    return float(start - bins if start >= bins else start)


@helper
def lay(bursts: Bursts, levels: Levels, flow: int, time: int, sign: float) -> None:
    """Add a flow's bursts to their ports or, with a sign of -1, take them off."""
    bins = levels.taken.shape[1]
    for burst in range(bursts.bounds[flow], bursts.bounds[flow + 1] if time != UNPLACED else 0):
        taken, share, start = (
            levels.taken[bursts.ports[burst]],
            sign * bursts.shares[burst],
            start_of(bursts, burst, time, bins),
        )
        end = start + bursts.lengths[burst]
        for at in range(int(start), int(end) + 1):
            taken[at - bins if at >= bins else at] += share * (min(end, at + 1.0) - max(start, float(at)))


@helper
def queue_up(levels: Levels, port: int) -> None:
    """The second lap starts with what the first left over."""
    taken, backlogs, backlog = levels.taken[port], levels.backlogs[port], 0.0
    for lap in range(2):
        for at in range(len(taken)):
            backlog = max(0.0, backlog + taken[at] - 1)
            backlogs[at] = backlog
            if lap and backlog == 0:
                return


@helper
def worst_under(rows: Floats, bursts: Bursts, burst: int, time: int) -> tuple[int, float]:
    """The bin of greatest value that a burst touches, and that value."""
    row, bins = rows[bursts.ports[burst]], rows.shape[1]
    start = start_of(bursts, burst, time, bins)
    worst, most = 0, -1.0
    for at in range(int(start), int(start + bursts.lengths[burst]) + 1):
        wrapped = at - bins if at >= bins else at
        if row[wrapped] > most:
            worst, most = wrapped, row[wrapped]
    return worst, most
