"""The times that placed senders forbid to a flow."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, bounds_of, helper, wrap, zeros
from fronthaul.algorithms.network.contention import UNPLACED, Contention
from fronthaul.algorithms.network.slots import unroll


class Rivals(NamedTuple):
    """Every slot of a cycle, port by port.

    Hops that came from one port together, and kept their distance, cannot collide here unless
    they did there. Such a convoy lies side by side, so that its members can skip each other.
    """

    port_bounds: Ints
    """Port p has the slots `port_bounds[p]` to `port_bounds[p + 1]`."""
    flows: Ints
    """Each slot's flow."""
    owners: Ints
    """Each slot's sender."""
    starts: Ints
    """How long after its flow's time each slot starts."""
    lengths: Ints
    """How long each slot holds the port."""
    convoy_from: Ints
    """The first slot of each hop's convoy."""
    convoy_to: Ints
    """The slot after the last of each hop's convoy."""


class Obstacles(NamedTuple):
    """Open intervals (low, low + width) of forbidden times, modulo the period, and who causes each."""

    lows: Ints
    widths: Ints
    owners: Ints


def index_rivals(model: Contention) -> Rivals:
    hops = np.arange(len(model.ports))
    follows = (hops > model.hop_bounds[model.flows]) & (model.lengths <= model.lengths[hops - 1])
    source = np.where(follows, model.ports[hops - 1], -1 - hops)
    periods = model.periods[model.owners]
    keys = np.stack(((model.starts - model.starts[hops - 1]) % periods, source, model.ports))
    order = np.lexsort(keys)
    convoys = zeros(len(hops))
    convoys[order[1:]] = np.diff(keys[:, order]).any(axis=0).cumsum()
    slots, starts = unroll(model, order)
    convoy_bounds = bounds_of(convoys[slots])
    return Rivals(
        bounds_of(model.ports[slots]),
        model.flows[slots],
        model.owners[slots],
        starts,
        model.lengths[slots],
        convoy_bounds[convoys],
        convoy_bounds[convoys + 1],
    )


def room_for_obstacles(model: Contention, rivals: Rivals) -> Obstacles:
    most = int(np.bincount(model.owners, np.diff(rivals.port_bounds)[model.ports]).max()) + 1
    return Obstacles(zeros(most), zeros(most), zeros(most))


@helper
def gather(model: Contention, rivals: Rivals, times: Ints, flow: int, found: Obstacles, count: int) -> int:
    """Append the flow's obstacles to the `count` already found; return the new count."""
    sender = model.senders[flow]
    period = model.periods[sender]
    for hop in range(model.hop_bounds[flow], model.hop_bounds[flow + 1]):
        port, length = model.ports[hop], model.lengths[hop]
        end = wrap(model.starts[hop] + length, model.cycle)
        before = (rivals.port_bounds[port], rivals.convoy_from[hop])
        after = (rivals.convoy_to[hop], rivals.port_bounds[port + 1])
        for first, last in (before, after):
            for slot in range(first, last):
                time = times[rivals.flows[slot]]
                low = wrap(time + rivals.starts[slot] - end, model.cycle)
                found.lows[count] = low if period == model.cycle else low % period
                found.widths[count] = min(length + rivals.lengths[slot], period + 1)  # that already forbids all
                found.owners[count] = rivals.owners[slot]
                count += (time != UNPLACED) & (found.owners[count] != sender)
    return count


@helper
def depth_in(found: Obstacles, index: int, time: int, period: int) -> int:
    """How far a time is from leaving an obstacle; 0 or less when it is clear of it."""
    inside = wrap(time - found.lows[index] - 1, period) + 1
    depth: int = min(inside, found.widths[index] - inside)
    return depth
