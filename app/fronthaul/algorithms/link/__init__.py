"""Periodic Message Assignment on one link. Integers only: no topology, no pydantic.

Algorithms and bounds are from Guiraud and Strozecki, "Scheduling Periodic Messages on a
Shared Link without Buffering" (the paper), unless a module says otherwise. Each one-pass
algorithm but `hall` is a module with `solve(instance, seed, stop)`, which returns the
offsets or None.
"""

from typing import TYPE_CHECKING

from fronthaul.algorithms import load_on_use

if TYPE_CHECKING:
    from fronthaul.algorithms.link import (
        compact_fit,
        compact_pairs,
        compact_tuples,
        first_fit,
        greedy_potential,
        greedy_uniform,
        hall,
        meta_offset,
        swap_and_move,
    )

__all__ = [
    "compact_fit",
    "compact_pairs",
    "compact_tuples",
    "first_fit",
    "greedy_potential",
    "greedy_uniform",
    "hall",
    "meta_offset",
    "swap_and_move",
]
__getattr__ = load_on_use(__name__, __all__)
