"""The route of each leg: as given, or the path of least delay."""

import zlib
from collections import Counter, defaultdict

import networkx as nx

from fronthaul.contract.request import ScheduleRequest
from fronthaul.errors import Fault, InvalidRequestError, listed, near_match
from fronthaul.job import Job
from fronthaul.network.topology import Topology

Routes = list[list[str]]
"""Two for each antenna: its route, then its return route."""


def find_routes(request: ScheduleRequest, topology: Topology, job: Job) -> Routes:
    computed = _compute(request, topology, job) if any(antenna.bbu for antenna in request.antennas) else {}
    routes: Routes = []
    slots = 0
    for index, antenna in enumerate(request.antennas):
        route = antenna.route or computed[index]
        back = antenna.return_route or route[::-1]
        routes += route, back
        slots += (len(route) + len(back) - 2) * (request.period_ns // (antenna.period_ns or request.period_ns))
    job.limits.enforce("max_slots", slots, "slots")
    return routes


class _Core:
    """The topology without its leaves. Antennas and BBUs are mostly leaves, so it is small."""

    def __init__(self, topology: Topology) -> None:
        degrees = Counter(node for node, _ in topology.ports)
        self.uplinks = {node: peer for node, peer in topology.ports if degrees[node] == 1 and degrees[peer] > 1}
        self._reversed: nx.DiGraph[str] = nx.DiGraph()
        for (node, peer), port in topology.ports.items():
            if node not in self.uplinks and peer not in self.uplinks:
                # Ties go to fewer hops, then to a hash of the link. That makes the best path between two
                # nodes unique, so routes that meet twice agree in between: they are coherent.
                tie = (1 << 52) + zlib.crc32("\0".join(sorted((node, peer))).encode())
                self._reversed.add_edge(
                    peer, node, weight=((port.delay_ns + topology.latency_ns.get(peer, 0)) << 72) + tie
                )
        self._reversed.add_nodes_from(self.uplinks.values())

    def next_hops(self, root: str) -> dict[str, list[str]]:
        """For each node that can reach the root, the node to go to next."""
        return nx.dijkstra_predecessor_and_distance(self._reversed, root)[0]


def _compute(request: ScheduleRequest, topology: Topology, job: Job) -> dict[int, list[str]]:
    core = _Core(topology)
    by_root = defaultdict(list)
    for index, antenna in enumerate(request.antennas):
        if antenna.bbu:
            by_root[core.uplinks.get(antenna.bbu, antenna.bbu)].append(index)
    routes: dict[int, list[str]] = {}
    faults: list[Fault] = []
    for root, indices in by_root.items():
        job.end_if_cancelled()
        next_hops = core.next_hops(root)
        for index in indices:
            antenna = request.antennas[index]
            start, bbu = antenna.ends
            route = [start, core.uplinks[start]] if start in core.uplinks else [start]
            if route[-1] not in next_hops:
                hint = "" if faults else _misspelling(topology, start, bbu)
                faults.append(Fault(f"/antennas/{index}/bbu", f"no path leads from {start!r} to {bbu!r}{hint}"))
                continue
            while route[-1] != root:
                route.append(next_hops[route[-1]][0])
            routes[index] = route = route if bbu == root else [*route, bbu]
            job.limits.enforce("max_route_nodes", len(route), f"nodes on the route of {antenna.id!r}")
            message, answer = request.messages_of(antenna)
            for leg, in_frames in ((route, message.frames), (route[::-1], answer.frames and not antenna.return_route)):
                if in_frames:
                    faults += (Fault(f"/antennas/{index}/bbu", each) for each in topology.missing_rates(leg))
    if faults:
        raise InvalidRequestError(faults)
    return routes


def _misspelling(topology: Topology, start: str, bbu: str) -> str:
    """A node misspelt in `links` is a node of its own, and cuts a few others off."""
    graph: nx.Graph[str] = nx.Graph(list(topology.ports))
    (end, island), (_, mainland) = sorted(
        ((node, nx.node_connected_component(graph, node)) for node in (start, bbu)), key=lambda side: len(side[1])
    )
    reached = sorted(island - {end})
    close = near_match(reached[0], mainland) if len(reached) == 1 else ""
    return f": the links from {end!r} reach only {listed(reached, 5)}{close}"
