"""The route of each flow: as given, or the path of least delay."""

import zlib
from collections import Counter, defaultdict

import networkx as nx

from fronthaul.errors import Fault, InvalidRequestError, listed, near_match
from fronthaul.job import Job
from fronthaul.network.flows import Routes, Sender, Traffic
from fronthaul.network.topology import Topology


def find_routes(cycle: int, traffic: Traffic, topology: Topology, job: Job) -> Routes:
    open_senders = [each for each in traffic.senders if not traffic.flows[each.flows[0]].route]
    computed = _compute(open_senders, traffic, topology, job) if open_senders else {}
    routes: Routes = []
    slots = 0
    for flow in traffic.flows:
        sender = traffic.senders[flow.sender]
        routes.append(flow.route or (computed[sender.id] if len(routes) == sender.flows[0] else routes[-1][::-1]))
        slots += (len(routes[-1]) - 1) * (cycle // sender.period)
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


def _compute(senders: list[Sender], traffic: Traffic, topology: Topology, job: Job) -> dict[str, list[str]]:
    core = _Core(topology)
    by_root = defaultdict(list)
    for sender in senders:
        by_root[core.uplinks.get(sender.end, sender.end)].append(sender)
    routes: dict[str, list[str]] = {}
    faults: list[Fault] = []
    for root, own in by_root.items():
        job.end_if_cancelled()
        next_hops = core.next_hops(root)
        for sender in own:
            start, bbu, where = sender.start, sender.end, f"{sender.pointer}/bbu"
            route = [start, core.uplinks[start]] if start in core.uplinks else [start]
            if route[-1] not in next_hops:
                hint = "" if faults else _misspelling(topology, start, bbu)
                faults.append(Fault(where, f"no path leads from {start!r} to {bbu!r}{hint}"))
                continue
            while route[-1] != root:
                route.append(next_hops[route[-1]][0])
            routes[sender.id] = route = route if bbu == root else [*route, bbu]
            job.limits.enforce("max_route_nodes", len(route), f"nodes on the route of {sender.id!r}")
            for flow, way in zip((traffic.flows[at] for at in sender.flows), (route, route[::-1]), strict=False):
                if flow.message.frames and not flow.route:
                    faults += (Fault(where, each) for each in topology.missing_rates(way))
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
