"""Exact search on one link, with no buffer.

The message of rank a in the first period starts at aτ + u, and the one of rank b in the second
at bτ + v, where u and v count the idle time so far. Both only grow with rank, and never pass the
link's spare time. Choosing both ranks of a message fixes its v - u, so on a busy link few pairs
of ranks are open to it. The search fills the first period in order, keeps the least idle times
that satisfy its choices, and backtracks when there are none. It meets each pair of cyclic orders
at most once.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.kernels import Ints, helper, kernel, zeros
from fronthaul.pma.instance import Instance, Placement, Search

MOST_MESSAGES = 512
"""Memory grows with n², and no search this large could end."""

_STEPS_A_SLICE, _STEPS_AN_EFFORT = 40_000, 80
_FREE = -1


class _Tree(NamedTuple):
    """The path from the root to the present node. "Rank" alone means rank in the first period."""

    period: int
    size: int
    spare: int
    delays: Ints
    """Sorted, and measured from the first, whose message has rank 0 in both periods."""
    placed: Ints
    message: Ints
    """By rank, as are the next three."""
    lap: Ints
    """1 where the answer falls in the next period."""
    second_rank: Ints
    drift: Ints
    """v - u."""
    rank_at: Ints
    """By rank in the second period, or _FREE."""
    idle: Ints
    """`idle[depth, rank]` is the least u, given the choices up to that depth."""


def search(instance: Instance) -> Search:
    """Return a placement, or None once it is proved that there is none."""
    period, size, delays = instance
    count, order = len(delays), delays.argsort(kind="stable")
    tree = _Tree(
        period,
        size,
        instance.spare,
        delays[order] - delays[order[0]],
        placed=zeros(count),
        message=zeros(count + 1),
        lap=zeros(count + 1),
        second_rank=zeros(count + 1),
        drift=zeros(count),
        rank_at=np.full(count, _FREE),
        idle=np.zeros((count, count), np.int64),
    )
    tree.placed[0], tree.rank_at[0] = 1, 0
    depth = 1
    while 0 < (depth := _explore(tree, depth)) < count:
        yield _STEPS_A_SLICE // _STEPS_AN_EFFORT
    if depth == 0:
        return None
    offsets = zeros(count)
    offsets[order[tree.message[:count]]] = np.arange(count) * size + tree.idle[count - 1]
    return Placement.unbuffered(offsets)


@helper
def _next_choice(tree: _Tree, depth: int) -> bool:
    """Step to the next (message, lap, second rank) whose drift is within the spare time."""
    count = len(tree.delays)
    message, lap, second_rank = tree.message[depth], tree.lap[depth], tree.second_rank[depth] + 1
    while message < count:
        # Messages with one delay are interchangeable, so only the first of them is tried.
        if not tree.placed[message] and (tree.placed[message - 1] or tree.delays[message - 1] != tree.delays[message]):
            while lap < 2:
                drift = (depth - second_rank) * tree.size + tree.delays[message] - lap * tree.period
                while second_rank < count and drift >= -tree.spare:
                    if drift <= tree.spare and tree.rank_at[second_rank] == _FREE:
                        tree.message[depth], tree.lap[depth] = message, lap
                        tree.second_rank[depth], tree.drift[depth] = second_rank, drift
                        return True
                    second_rank, drift = second_rank + 1, drift - tree.size
                lap, second_rank = lap + 1, 1
        message, lap, second_rank = message + 1, 0, 1
    return False


@helper
def _settle(tree: _Tree, depth: int) -> bool:
    """Raise idle times until both periods are in order; return False if that cannot be done."""
    idle, before = tree.idle[depth], tree.second_rank[depth] - 1
    while tree.rank_at[before] == _FREE:
        before -= 1
    ahead = tree.rank_at[before]
    own = max(tree.idle[depth - 1, depth - 1], tree.idle[depth - 1, ahead] + tree.drift[ahead] - tree.drift[depth])
    if max(own, own + tree.drift[depth]) > tree.spare:
        return False
    for rank in range(depth):
        idle[rank] = tree.idle[depth - 1, rank]
    idle[depth] = own
    while True:
        raised, second_idle = False, 0
        for rank in tree.rank_at:
            if rank != _FREE:
                if idle[rank] + tree.drift[rank] < second_idle:
                    idle[rank], raised = second_idle - tree.drift[rank], True
                    if idle[rank] > own or rank == depth:  # the newcomer would push itself
                        return False
                second_idle = idle[rank] + tree.drift[rank]
        if second_idle > tree.spare or not raised:
            return second_idle <= tree.spare
        for rank in range(1, depth):
            idle[rank] = max(idle[rank], idle[rank - 1])


@kernel
def _explore(tree: _Tree, depth: int) -> int:
    """Search for one slice; return the depth reached: 0 when exhausted, n when all are placed."""
    count = len(tree.delays)
    for _ in range(_STEPS_A_SLICE // (1 + count // 16)):
        if depth == 0 or depth == count:
            break
        if _next_choice(tree, depth):
            tree.rank_at[tree.second_rank[depth]] = depth
            if _settle(tree, depth):
                tree.placed[tree.message[depth]] = 1
                depth += 1
                tree.message[depth] = tree.lap[depth] = tree.second_rank[depth] = 0
                continue
        else:
            depth -= 1
            tree.placed[tree.message[depth]] = 0
        tree.rank_at[tree.second_rank[depth]] = _FREE
    return depth
