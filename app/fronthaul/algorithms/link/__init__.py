"""Periodic Message Assignment on one link. Integers only: no topology, no pydantic.

Algorithms and bounds are from Guiraud and Strozecki, "Scheduling Periodic Messages on a
Shared Link without Buffering" (the paper), unless a module says otherwise. Each one-pass
algorithm but `hall` is a module with `solve(instance, seed, stop)`, which returns the
offsets or None.
"""
