"""Greedy Uniform: each message in turn takes one of its free offsets at random.

Like any greedy method it always succeeds up to load 1/4, and up to 1/2 at size 1. O(n²).
Paper, "Randomized Algorithm for Random Instances".
"""

from fronthaul.algorithms.kernels import Ints, Stop, new_rng
from fronthaul.algorithms.link.greedy import AT_RANDOM, place_in_turn
from fronthaul.algorithms.link.instance import Instance


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    return place_in_turn(instance, AT_RANDOM, new_rng(seed), stop)
