"""The reduction of a group of antennas to one shared link."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints
from fronthaul.algorithms.link.instance import Instance, Placement
from fronthaul.algorithms.network.contention import Contention


class Reduction(NamedTuple):
    """A solution of the instance always holds on the network. If `exact`, the converse is true too."""

    instance: Instance
    exact: bool
    max_buffer: int
    """What every antenna may buffer."""
    leads: Ints | None
    """How long after its offset each antenna's message reaches the link; None on a bare link."""

    def lift(self, placement: Placement) -> Placement:
        if self.leads is None:
            return placement
        return Placement((placement.offsets - self.leads) % self.instance.period, placement.buffers)


def obstacle_to_reduction(model: Contention) -> str | None:
    """Say why a group has no reduction, if it has none."""
    if model.pinned.any():
        return "it has pinned offsets"
    if model.periods.min() != model.periods.max():
        return "its periods differ"
    used = np.zeros((2, model.ports.max() + 1), np.bool_)
    used[model.legs & 1, model.ports] = True
    return "one of its ports carries both uplinks and downlinks" if (used[0] & used[1]).any() else None


def reduce_to_link(model: Contention) -> Reduction | None:
    """Reduce a group whose implied ports have been dropped."""
    if obstacle_to_reduction(model):
        return None
    period, size = int(model.periods[0]), int(model.lengths.max())
    one_port_each_way = len(model.ports) == 2 * model.antennas and (model.ports[2:] == model.ports[:-2]).all()
    if one_port_each_way:
        shifts = model.starts
    else:
        # Routes that meet in a cycle need not align. The size then grows to cover each leg's slots.
        shifts, drifts = _align(model, period)
        earliest = np.minimum.reduceat(drifts, model.leg_bounds[:-1])
        size = int((drifts + model.lengths - earliest[model.legs]).max())
        shifts += earliest
    instance = Instance(period, size, (shifts[1::2] - shifts[::2]) % period)
    exact = bool(one_port_each_way and model.lengths.min() == size)
    return Reduction(instance, exact, int(model.max_buffers.min()), shifts[::2])


def _align(model: Contention, period: int) -> tuple[Ints, Ints]:
    """Give each leg a shift and each port a time, along a spanning tree from the busiest port.

    Return the shifts, and by how much each hop starts later than its shift plus its port's time.
    """
    legs, ports, starts, bounds = (row.tolist() for row in (model.legs, model.ports, model.starts, model.leg_bounds))
    hops_on = defaultdict(list)
    for hop, port in enumerate(ports):
        hops_on[port].append(hop)
    shifts: dict[int, int] = {}
    port_times: dict[int, int] = {}
    for root in sorted(hops_on, key=lambda port: -len(hops_on[port])):
        if root in port_times:
            continue
        port_times[root], reached = 0, [root]
        for port in reached:
            for hop in hops_on[port]:
                if (leg := legs[hop]) not in shifts:
                    shifts[leg] = starts[hop] - port_times[port]
                    for other in range(bounds[leg], bounds[leg + 1]):
                        if ports[other] not in port_times:
                            port_times[ports[other]] = starts[other] - shifts[leg]
                            reached.append(ports[other])
    by_leg = np.array([shifts[leg] for leg in range(len(bounds) - 1)])
    drifts = model.starts - by_leg[model.legs] - np.array([port_times[port] for port in ports])
    return by_leg, (drifts + period // 2) % period - period // 2
