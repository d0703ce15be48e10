"""The contention model: which ports each antenna holds, from when, and for how long.

An antenna has two legs: leg 2i is its uplink and leg 2i + 1 its downlink. A schedule gives each
leg a time, modulo the antenna's period. The uplink's is the offset, and the downlink's is the
offset plus the buffer. A leg is a row of hops, and each hop starts a fixed while after that time.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Floats, Ints, bounds_of, ranges
from fronthaul.algorithms.link.instance import Instance, Placement

UNPLACED = -1


class Contention(NamedTuple):
    cycle: int
    periods: Ints
    """By antenna, as is the next. Each divides the cycle."""
    max_buffers: Ints
    pins: Ints
    """By leg: the time that it must keep, or UNPLACED."""
    leg_bounds: Ints
    """Leg l has hops `leg_bounds[l]` to `leg_bounds[l + 1]`, in the order of its route."""
    legs: Ints
    """By hop, as are the rest."""
    ports: Ints
    starts: Ints
    """In [0, period). Starts and lengths include the sync margins."""
    lengths: Ints

    @property
    def antennas(self) -> int:
        return len(self.periods)

    @property
    def pinned(self) -> Bools:
        pinned: Bools = self.pins[::2] != UNPLACED
        return pinned

    def repeats(self) -> Ints:
        """How many slots each hop takes in a cycle."""
        repeats: Ints = (self.cycle // self.periods)[self.legs >> 1]
        return repeats

    def busy(self) -> Floats:
        """The time taken on each port in a cycle. Floats cannot overflow, and are exact up to 2⁵³."""
        return np.bincount(self.ports, self.lengths * self.repeats().astype(np.float64)).astype(np.float64)

    def loads(self) -> Floats:
        """By port."""
        return self.busy() / self.cycle

    @property
    def overloaded(self) -> bool:
        return bool(self.busy().max() > self.cycle)

    def only(self, antennas: Ints) -> "Contention":
        """The model of these antennas alone, in this order, with its ports numbered anew."""
        legs = legs_of(antennas)
        counts = self.leg_bounds[legs + 1] - self.leg_bounds[legs]
        hops = ranges(self.leg_bounds[legs], counts)
        new_legs = np.repeat(np.arange(len(legs)), counts)
        return Contention(
            self.cycle,
            self.periods[antennas],
            self.max_buffers[antennas],
            self.pins[legs],
            bounds_of(new_legs, len(legs)),
            new_legs,
            np.unique(self.ports[hops], return_inverse=True)[1],
            self.starts[hops],
            self.lengths[hops],
        )

    def on_hops(self, kept: Bools) -> "Contention":
        legs = self.legs[kept]
        return self._replace(
            leg_bounds=bounds_of(legs, len(self.pins)),
            legs=legs,
            ports=self.ports[kept],
            starts=self.starts[kept],
            lengths=self.lengths[kept],
        )

    def buffered_up_to(self, limit: int | Ints) -> "Contention":
        return self._replace(max_buffers=np.minimum(self.max_buffers, limit))

    def times(self, placement: Placement) -> Ints:
        times = placement.offsets.repeat(2)
        times[1::2] += placement.buffers
        return times % self.periods.repeat(2)

    def placement(self, times: Ints) -> Placement:
        return Placement(times[::2].copy(), (times[1::2] - times[::2]) % self.periods)


def legs_of(antennas: Ints) -> Ints:
    legs = (2 * antennas).repeat(2)
    legs[1::2] += 1
    return legs


def link_model(instance: Instance, max_buffer: int) -> Contention:
    """A single link as a contention model: one port each way."""
    period, size, delays = instance
    legs = np.arange(2 * len(delays))
    return Contention(
        cycle=period,
        periods=np.full(len(delays), period),
        max_buffers=np.full(len(delays), min(max_buffer, period - 1)),
        pins=np.full(len(legs), UNPLACED),
        leg_bounds=np.arange(len(legs) + 1),
        legs=legs,
        ports=legs & 1,
        starts=delays.repeat(2) * (legs & 1),
        lengths=np.full(len(legs), size),
    )


def unroll(model: Contention, hops: Ints) -> tuple[Ints, Ints]:
    """Repeat each of these hops once a period; return each slot's hop, and its start in the cycle."""
    repeats = model.repeats()[hops]
    if repeats.sum() == len(hops):
        return hops, model.starts[hops]
    slots = hops.repeat(repeats)
    return slots, model.starts[slots] + ranges(np.zeros_like(repeats), repeats) * model.periods[model.legs[slots] >> 1]


def slots_in_order(model: Contention, times: Ints) -> tuple[Ints, Ints]:
    """Return the hop and the start of every placed slot, by port and then by start."""
    hops, starts = unroll(model, np.flatnonzero(times[model.legs] != UNPLACED))
    starts = (starts + times[model.legs[hops]]) % model.cycle
    order = (model.ports[hops] * model.cycle + starts).argsort(kind="stable")
    return hops[order], starts[order]


def gaps_between(model: Contention, hops: Ints, starts: Ints) -> tuple[Ints, Ints]:
    """For slots in order, return the index of the next slot on the port and the gap before it."""
    ports, following = model.ports[hops], np.arange(1, len(hops) + 1)
    lasts = np.flatnonzero(np.diff(ports, append=-1))
    following[lasts] = ports.searchsorted(ports[lasts])
    gaps = starts[following] - starts - model.lengths[hops]
    gaps[lasts] += model.cycle
    return following, gaps
