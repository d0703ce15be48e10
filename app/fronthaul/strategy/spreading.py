"""Routes of few hops that spread the load, found in one go for networks too large to revise route by route."""

from itertools import pairwise

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, Stop, bounds_of, ranges, zeros
from fronthaul.algorithms.network.spread import Mesh, Trips, spread
from fronthaul.job import Job
from fronthaul.model.flows import Routes
from fronthaul.model.lines import carries
from fronthaul.model.network import Network, build_network
from fronthaul.model.routing import Ways, count_slots, routes_along
from fronthaul.strategy.proofs import find_hopeless
from fronthaul.topology.paths import Core
from fronthaul.topology.ports import Ends

_UNRATED = 1e9  # the slowness of a link with no rate, which frames cannot take


def on_spread_routes(shortest: Network, job: Job, stop: Stop) -> Network:
    """A sender keeps its shortest route if it is pinned, routed or multicast, or if the other does not serve."""
    traffic, topology = shortest.traffic, shortest.topology
    old = [shortest.routes[sender.flows.start] for sender in traffic.senders]
    with job.solving():
        picks = _Spreader(shortest).routes(old, stop)
    for at, sender in enumerate(traffic.senders):
        if len(picks[at]) > job.limits.max_route_nodes or not carries(picks[at], sender, traffic, topology):
            picks[at] = old[at]
    while True:
        if count_slots(traffic, routes := routes_along(traffic, picks)) > job.limits.max_slots:
            return shortest
        network = build_network(shortest.request, topology, traffic, Ways(routes, shortest.unserved))
        if not (late := [at for at in find_hopeless(network, stop).hopeless if picks[at] != old[at]]):
            return network
        for at in late:
            picks[at] = old[at]


class _Spreader:
    def __init__(self, network: Network) -> None:
        self._network, topology = network, network.topology
        self._edges: list[Ends] = sorted(Core(topology).ports)
        self._nodes = {node: at for at, node in enumerate(dict.fromkeys(node for node, _ in self._edges))}
        numbers = {ends: at for at, ends in enumerate(self._edges)}
        self._of_crossings = np.array([numbers.get(ends, -1) for ends in network.ports])[network.timing.ports]
        """Each crossing's edge, or -1 on the link of a leaf."""
        self._sources, targets = (np.array([self._nodes[ends[at]] for ends in self._edges], np.int64) for at in (0, 1))
        rates = (topology.ports[ends].rate_gbps for ends in self._edges)
        self._mesh = Mesh(
            bounds_of(self._sources),
            targets,
            np.array([numbers[ends[::-1]] for ends in self._edges], np.int64),
            np.array([1 / rate if rate else _UNRATED for rate in rates]),
            np.zeros(len(self._edges)),
        )

    def routes(self, old: Routes, stop: Stop) -> Routes:
        network, on_mesh, picks = self._network, self._of_crossings >= 0, list(old)
        counts = np.bincount(network.timing.flows, on_mesh).astype(np.int64)[network.model.leads]
        senders = np.flatnonzero(self._free() & (counts > 0))
        if len(senders) == 0:
            return picks
        np.add.at(self._mesh.loads, self._of_crossings[on_mesh], network.line_times[on_mesh] / network.model.cycle)
        firsts = network.crossing_bounds[senders]
        firsts += ~on_mesh[firsts]
        order = self._mesh.targets[self._of_crossings[firsts + counts[senders] - 1]].argsort(kind="stable")
        senders, firsts = senders[order], firsts[order]
        spread(self._mesh, trips := self._trips(senders, firsts, counts[senders]), stop)
        peers = [peer for _, peer in self._edges]
        nodes, leaves = list(map(peers.__getitem__, trips.edges.tolist())), firsts - network.crossing_bounds[senders]
        spans = pairwise(trips.bounds.tolist())
        for at, leaf, count, before, (first, _) in zip(
            senders.tolist(), leaves.tolist(), trips.counts.tolist(), counts[senders].tolist(), spans, strict=True
        ):
            picks[at] = old[at][: leaf + 1] + nodes[first : first + count] + old[at][leaf + 1 + before :]
        return picks

    def _free(self) -> Bools:
        network, routed = self._network, [bool(flow.route) for flow in self._network.traffic.flows]
        free: Bools = ~network.model.pinned & (np.bincount(network.model.senders, routed) == 0)
        free[network.unserved] = False
        free &= [not sender.to_all for sender in network.traffic.senders]
        return free

    def _trips(self, senders: Ints, firsts: Ints, counts: Ints) -> Trips:
        """`firsts` are the crossings by which they enter the mesh."""
        network, timing, model = self._network, self._network.timing, self._network.model
        loads, rates = network.line_times[timing.firsts] / model.cycle, timing.rates[timing.firsts]
        demands, bounds = np.zeros((model.sender_count, 4)), np.append(0, (counts + 1).cumsum())
        np.add.at(demands, (model.senders, 2 * model.tied + (rates > 0)), loads * np.where(rates > 0, rates, 1))
        edges = zeros(bounds[-1])
        edges[ranges(bounds[:-1], counts)] = self._of_crossings[ranges(firsts, counts)]
        sources, targets = self._sources[edges[bounds[:-1]]], self._mesh.targets[edges[bounds[:-1] + counts - 1]]
        return Trips(sources, targets, demands[senders], bounds, counts.copy(), edges)
