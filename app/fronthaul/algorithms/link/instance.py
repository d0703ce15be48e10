"""The single-link problem and its solution."""

from collections.abc import Callable, Generator
from typing import NamedTuple

from fronthaul.algorithms.kernels import Ints, Stop, zeros


class Instance(NamedTuple):
    """Message i crosses the link at its offset, and crosses back `delays[i]` later.

    The two crossings lie in the "first period" and the "second period". Delays are in
    [0, period).
    """

    period: int
    size: int
    delays: Ints

    @property
    def spare(self) -> int:
        """The time in a period that no message uses; negative when the link is overloaded."""
        return self.period - len(self.delays) * self.size


class Placement(NamedTuple):
    """For each message, when it leaves and how long its answer is held."""

    offsets: Ints
    buffers: Ints

    @staticmethod
    def unbuffered(offsets: Ints) -> "Placement":
        return Placement(offsets, zeros(len(offsets)))


Solver = Callable[[Instance, int, Stop], Ints | None]
"""An algorithm: (instance, seed, stop) to offsets, or None if it gives up."""

Search = Generator[int, None, Placement | None]
"""A search that runs in slices, so that several can take turns.

After each slice it yields the effort spent: a count of steps, scaled to about a microsecond.
Turns that go by effort and not by the clock keep results repeatable. It returns a placement,
or None once it has nothing left to try.
"""
