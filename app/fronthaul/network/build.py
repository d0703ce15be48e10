"""Build a request's contention model."""

from dataclasses import dataclass

import numpy as np

from fronthaul.algorithms.kernels import Ints, bounds_of, zeros
from fronthaul.algorithms.network.contention import UNPLACED, Contention
from fronthaul.contract.request import ScheduleRequest
from fronthaul.network.flows import Routes, Traffic
from fronthaul.network.timing import Timing, time_hops
from fronthaul.network.topology import Ends, Topology


@dataclass
class Network:
    """A request, and all that follows from it before anything is solved."""

    request: ScheduleRequest
    topology: Topology
    traffic: Traffic
    routes: Routes
    timing: Timing
    model: Contention
    least_buffers: Ints
    """By antenna: a buffer that is already in the model's starts, and comes on top of a solver's."""
    self_colliding: dict[int, Ends]
    """The antennas whose answer meets their own message whatever is buffered, and where."""
    complete: bool = True
    """False if the model leaves out some allowed buffers, so that exhausting it proves nothing."""

    @property
    def ports(self) -> list[Ends]:
        """By the model's port number."""
        return self.timing.used

    def ids(self, antennas: Ints) -> list[str]:
        return [self.request.antennas[index].id for index in antennas.tolist()]


def build_network(request: ScheduleRequest, topology: Topology, traffic: Traffic, routes: Routes) -> Network:
    timing = time_hops(traffic, topology, routes)
    cycle, antennas = request.period_ns, request.antennas
    periods = np.array([antenna.period_ns or cycle for antenna in antennas])
    max_buffers, pins = np.minimum(periods - 1, request.max_buffer_ns), np.full(len(routes), UNPLACED)
    for index, limit in enumerate(map(request.round_trip_limit, antennas) if request.max_buffer_ns else ()):
        if limit is not None:
            max_buffers[index] = min(max_buffers[index], max(0, limit - timing.round_trips[index]))
    senders = np.array([flow.sender for flow in traffic.flows])
    # A margin on each side is the same as both behind: every slot on a port moves alike.
    model = Contention(
        cycle=cycle,
        periods=periods,
        max_buffers=max_buffers,
        flow_bounds=bounds_of(senders),
        senders=senders,
        pins=pins,
        hop_bounds=bounds_of(timing.flows),
        flows=timing.flows,
        ports=timing.ports,
        starts=timing.starts % periods[senders[timing.flows]],
        lengths=timing.durations + 2 * request.sync_error_ns,
    )
    network = Network(request, topology, traffic, routes, timing, model, zeros(len(periods)), {})
    for index, antenna in enumerate(antennas):
        if antenna.offset_ns is not None:
            pins[traffic.senders[index].flows] = (
                antenna.offset_ns,
                (antenna.offset_ns + antenna.buffer_ns) % periods[index],
            )
        elif antenna.return_route:
            _keep_flows_apart(network, index)
    return network


def _keep_flows_apart(network: Network, antenna: int) -> None:
    """A return route may use a port of the route. Narrow the antenna's buffer to where the two slots miss."""
    model = network.model
    first, middle, end = model.hop_bounds[model.flow_bounds[antenna] :][:3].tolist()
    period, most = int(model.periods[antenna]), int(model.max_buffers[antenna])
    uplinks = {model.ports[hop]: hop for hop in range(first, middle)}
    clashes = []  # open intervals of buffers
    for down in range(middle, end):
        if (up := uplinks.get(model.ports[down])) is not None:
            low = int(model.starts[up] - model.starts[down] - model.lengths[down]) % period
            width = int(model.lengths[up] + model.lengths[down])
            clashes += [(low + lap, low + lap + width, down) for lap in (-period, 0)]
    least = 0
    for low, high, hop in sorted(clashes):
        if low < least:
            least = max(least, high)
            if least > most:
                network.self_colliding[antenna] = network.ports[model.ports[hop]]
                return
        elif low < most:
            most, network.complete = low, False
    network.least_buffers[antenna], model.max_buffers[antenna] = least, most - least
    model.starts[middle:end] = (model.starts[middle:end] + least) % period
