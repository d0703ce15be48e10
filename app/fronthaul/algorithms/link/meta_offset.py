"""Meta Offset: First Fit on the multiples of τ alone.

A placed message forbids one such offset in the first period and two in the second, whether or
not τ divides the period: it always succeeds up to load 1/3. O(n²). Paper, "Meta-Offset".
"""

from fronthaul.algorithms.kernels import Ints, Stop, new_rng
from fronthaul.algorithms.link.greedy import place_in_turn
from fronthaul.algorithms.link.instance import Instance


def solve(instance: Instance, seed: int, stop: Stop) -> Ints | None:
    return place_in_turn(instance, instance.size, new_rng(seed), stop)
