"""First Fit: each message in turn takes the least offset that collides with nothing.

Every message then touches another, so each forbids under 3τ offsets: it always succeeds up to
load 1/3, and up to 1/2 at size 1. O(n²). Paper, "First Fit".
"""

from fronthaul.algorithms.kernels import Ints, Stop, new_rng
from fronthaul.algorithms.link.greedy import place_in_turn
from fronthaul.algorithms.link.instance import Instance


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    return place_in_turn(instance, 1, new_rng(seed), stop)
