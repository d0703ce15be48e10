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

from fronthaul.algorithms.kernels import Ints, helper, kernel, zeros
from fronthaul.algorithms.link.instance import Instance, Placement, Search

MOST_MESSAGES = 512
"""Memory grows with n², and no search this large could end."""

_STEPS_A_SLICE, _STEPS_AN_EFFORT = 60_000, 100
_FREE = -1


class _Tree(NamedTuple):
    """The path from the root to the present node. "Rank" alone means rank in the first period."""

    spare: int
    delays: Ints
    """Sorted, and measured from the first, whose message has rank 0 in both periods."""
    jump_counts: Ints
    jumps: Ints
    """For each message, the differences b - a that are open to it."""
    drifts: Ints
    placed: Ints
    message: Ints
    """The message at each rank."""
    jump: Ints
    """Which of its jumps the message at each rank takes."""
    second_rank: Ints
    """The rank in the second period of the message at each rank."""
    drift: Ints
    """v - u for the message at each rank."""
    rank_at: Ints
    """The rank that holds each rank of the second period, or _FREE."""
    idle: Ints
    """`idle[depth, rank]` is the least u, given the choices up to that depth."""


def search(instance: Instance) -> Search:
    """Return a placement, or None once it is proved that there is none."""
    period, size, delays = instance
    count, order = len(delays), delays.argsort(kind="stable")
    tree = _Tree(
        instance.spare,
        delays[order] - delays[order[0]],
        jump_counts=zeros(count),
        jumps=np.empty((count, 4 * count), np.int64),
        drifts=np.empty((count, 4 * count), np.int64),
        placed=zeros(count),
        message=zeros(count + 1),
        jump=np.full(count + 1, -1),
        second_rank=zeros(count),
        drift=zeros(count),
        rank_at=np.full(count, _FREE),
        idle=np.zeros((count, count), np.int64),
    )
    tree.placed[0], tree.rank_at[0] = 1, 0
    _list_jumps(tree, period, size)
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
    """Step to the next message and second rank whose drift is within the spare time."""
    count = len(tree.delays)
    message, jump = tree.message[depth], tree.jump[depth] + 1
    while message < count:
        # Messages with one delay are interchangeable, so only the first of them is tried.
        if not tree.placed[message] and (tree.placed[message - 1] or tree.delays[message - 1] != tree.delays[message]):
            while jump < tree.jump_counts[message]:
                second_rank = depth + tree.jumps[message, jump]
                if 0 < second_rank < count and tree.rank_at[second_rank] == _FREE:
                    tree.message[depth], tree.jump[depth] = message, jump
                    tree.second_rank[depth], tree.drift[depth] = second_rank, tree.drifts[message, jump]
                    return True
                jump += 1
        message, jump = message + 1, 0
    return False


@kernel
def _list_jumps(tree: _Tree, period: int, size: int) -> None:
    count = len(tree.delays)
    for message in range(1, count):
        for lap in range(2):  # the answer may fall in the next period
            for jump in range(2 - count, count - 1):
                drift, listed = tree.delays[message] - lap * period - jump * size, tree.jump_counts[message]
                if abs(drift) <= tree.spare:
                    tree.jumps[message, listed], tree.drifts[message, listed] = jump, drift
                    tree.jump_counts[message] += 1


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
                tree.message[depth], tree.jump[depth] = 0, -1
                continue
        else:
            depth -= 1
            tree.placed[tree.message[depth]] = 0
        tree.rank_at[tree.second_rank[depth]] = _FREE
    return depth
