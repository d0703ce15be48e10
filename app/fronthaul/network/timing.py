"""When each message is on each link, counted from its antenna's offset, with no buffer."""

from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Ints, zeros
from fronthaul.network.flows import Routes, Traffic
from fronthaul.network.topology import Ends, Topology, frame_ns


class Timing(NamedTuple):
    used: list[Ends]
    """The ports in use, in order of first use."""
    flows: Ints
    """By hop, as are the next three."""
    ports: Ints
    """Indices into `used`."""
    starts: Ints
    durations: Ints
    spacings: list[int]
    """By leg: the time from one frame to the next, or 0 for a message given as a duration."""
    round_trips: list[int]
    """By antenna."""


def time_hops(traffic: Traffic, topology: Topology, routes: Routes) -> Timing:
    numbers: dict[Ends, int] = {}
    ports = np.array([numbers.setdefault(ends, len(numbers)) for ends in chain.from_iterable(map(pairwise, routes))])
    used = [topology.ports[ends] for ends in numbers]
    delays = np.array([port.delay_ns for port in used])[ports]
    latencies = np.array([topology.latency_ns.get(peer, 0) for _, peer in numbers])[ports]
    counts = np.array(list(map(len, routes))) - 1
    flows, lasts = np.arange(len(routes)).repeat(counts), counts.cumsum() - 1
    firsts = lasts + 1 - counts

    messages = (flow.message for flow in traffic.flows)
    forms = [(each.duration_ns or 0, each.frames or 0, each.frame_bytes or 0) for each in messages]
    given_durations, frame_counts, payloads = np.array(forms).T
    frames, framed = zeros(len(ports)), np.flatnonzero(frame_counts[flows])
    rates = [used[port].rate_gbps for port in ports[framed].tolist()]
    frames[framed] = list(map(frame_ns, payloads[flows[framed]].tolist(), rates))
    spacings = np.maximum.reduceat(frames, firsts)
    durations = (given_durations + (frame_counts - 1) * spacings)[flows] + frames

    steps = delays + frames + latencies
    starts = steps.cumsum() - steps
    starts -= starts[firsts][flows]
    one_way = (starts + durations + delays)[lasts]
    departures = zeros(len(routes))
    tied = np.array([at for at, flow in enumerate(traffic.flows) if flow.tie])
    departures[tied] = one_way[tied - 1] + np.array([flow.tie.processing for flow in traffic.flows if flow.tie])
    round_trips = (departures + one_way)[tied]
    return Timing(
        list(numbers), flows, ports, starts + departures[flows], durations, spacings.tolist(), round_trips.tolist()
    )
