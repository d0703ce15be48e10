"""The times that placed antennas forbid to a leg."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, bounds_of, helper, wrap, zeros
from fronthaul.algorithms.network.contention import UNPLACED, Contention, unroll


class Rivals(NamedTuple):
    """Every slot of a cycle, port by port.

    Hops that came from one port together, and kept their distance, cannot collide here unless
    they did there. Such a convoy lies side by side, so that its members can skip each other.
    """

    port_bounds: Ints
    legs: Ints
    """By slot, as are the next two."""
    starts: Ints
    lengths: Ints
    convoy_from: Ints
    """By hop: its convoy's first slot, and the slot after its last."""
    convoy_to: Ints


class Obstacles(NamedTuple):
    """Open intervals (low, low + width) of forbidden times, modulo the period, and who causes each."""

    lows: Ints
    widths: Ints
    owners: Ints


def index_rivals(model: Contention) -> Rivals:
    hops = np.arange(len(model.ports))
    follows = (hops > model.leg_bounds[model.legs]) & (model.lengths <= model.lengths[hops - 1])
    source = np.where(follows, model.ports[hops - 1], -1 - hops)
    periods = model.periods[model.legs >> 1]
    keys = np.stack(((model.starts - model.starts[hops - 1]) % periods, source, model.ports))
    order = np.lexsort(keys)
    convoys = zeros(len(hops))
    convoys[order[1:]] = np.diff(keys[:, order]).any(axis=0).cumsum()
    slots, starts = unroll(model, order)
    convoy_bounds = bounds_of(convoys[slots])
    return Rivals(
        bounds_of(model.ports[slots]),
        model.legs[slots],
        starts,
        model.lengths[slots],
        convoy_bounds[convoys],
        convoy_bounds[convoys + 1],
    )


def room_for_obstacles(model: Contention, rivals: Rivals) -> Obstacles:
    most = int(np.bincount(model.legs >> 1, np.diff(rivals.port_bounds)[model.ports]).max()) + 1
    return Obstacles(zeros(most), zeros(most), zeros(most))


@helper
def gather(model: Contention, rivals: Rivals, times: Ints, leg: int, found: Obstacles, count: int) -> int:
    """Append the leg's obstacles to the `count` already found; return the new count."""
    antenna = leg >> 1
    period = model.periods[antenna]
    for hop in range(model.leg_bounds[leg], model.leg_bounds[leg + 1]):
        port, length = model.ports[hop], model.lengths[hop]
        end = wrap(model.starts[hop] + length, model.cycle)
        before = (rivals.port_bounds[port], rivals.convoy_from[hop])
        after = (rivals.convoy_to[hop], rivals.port_bounds[port + 1])
        for first, last in (before, after):
            for slot in range(first, last):
                time = times[rivals.legs[slot]]
                low = wrap(time + rivals.starts[slot] - end, model.cycle)
                found.lows[count] = low if period == model.cycle else low % period
                found.widths[count] = min(length + rivals.lengths[slot], period + 1)  # that already forbids all
                found.owners[count] = rivals.legs[slot] >> 1
                count += (time != UNPLACED) & (found.owners[count] != antenna)
    return count


@helper
def depth_in(found: Obstacles, index: int, time: int, period: int) -> int:
    """How far a time is from leaving an obstacle; 0 or less when it is clear of it."""
    inside = wrap(time - found.lows[index] - 1, period) + 1
    depth: int = min(inside, found.widths[index] - inside)
    return depth
