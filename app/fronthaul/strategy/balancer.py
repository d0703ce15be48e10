"""Candidate routes for each sender, and a choice among them that spreads the load.

Candidates are best paths under prices that follow the load, so they go round whatever is busy at the time.
"""

from collections.abc import Iterator

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, Stop, bounds_of, zeros
from fronthaul.algorithms.network.balance import POWER, Choice, Options, balance
from fronthaul.errors import OutOfTimeError
from fronthaul.job import Job
from fronthaul.model.lines import carries
from fronthaul.model.network import Network, build_network
from fronthaul.model.routing import Ways, count_slots, routes_along
from fronthaul.strategy.proofs import find_hopeless
from fronthaul.topology.paths import Core
from fronthaul.topology.ports import Ends
from fronthaul.topology.trees import grafted, hops_of, paths_of

_DELAY_WEIGHTS = (0.03, 0.3, 0.003, 0.1, 1.0, 0.01)  # against the price of the busiest port, in turn
_EASY_LOAD = 0.4  # a detour costs as much as crossing a port at this load, so lighter ports are not avoided
_HOPELESS = 1e9
_FULL = 0.95


class Balancer:
    def __init__(self, shortest: Network, job: Job, seed: int) -> None:
        self._shortest, self._job, self._rng = shortest, job, np.random.default_rng(seed)
        self._topology, self._traffic = shortest.topology, shortest.traffic
        senders, flows = self._traffic.senders, self._traffic.flows
        self._core, self._numbers = Core(self._topology), {ends: at for at, ends in enumerate(self._topology.ports)}
        self._core_ports = np.array(
            [[self._numbers[ends], self._numbers[ends[::-1]]] for ends in self._core.ports], np.int64
        ).reshape(-1, 2)
        self._bbus = {node: at for at, node in enumerate(self._topology.max_antennas, 1)}
        unserved = set(shortest.unserved)
        self._free = [
            at
            for at, each in enumerate(senders)
            if not (each.pinned or flows[each.flows.start].route or at in unserved)
        ]
        self._routes: list[list[str]] = []
        self._seen: set[tuple[int, tuple[Ends, ...]]] = set()
        self._options = Options(zeros(1), zeros(0), zeros(1), zeros(0), np.zeros(0), zeros(0), np.zeros(0))
        self._owners = zeros(0)
        """Each option's sender."""
        self._rounds = 0
        self._add([(at, shortest.routes[each.flows.start]) for at, each in enumerate(senders)], job.stop)
        active = np.array([at not in unserved for at in range(len(senders))])
        room = np.array([len(senders) + 1, *self._topology.max_antennas.values()])
        np.subtract.at(room, self._options.bbus[active], 1)
        self._choice = Choice(
            np.arange(len(senders)), active, np.zeros(len(self._numbers)), np.ones(len(self._numbers)), room
        )
        self._balance(job.stop)

    @property
    def has_choice(self) -> bool:
        return len(self._routes) > len(self._traffic.senders)

    def explore(self, rounds: int, stop: Stop) -> None:
        """Find more candidates, and balance after each round."""
        senders, two_way = self._traffic.senders, len(self._traffic.flows) > len(self._traffic.senders)
        pairs = [(at, (senders[at].start, end)) for at in self._free for end in senders[at].ends]
        delays = self._core.delays / max(self._core.delays.mean(), 1) + 0.3 if len(self._core.ports) else np.zeros(0)
        for _ in range(rounds):
            if stop.reached:
                return
            loads = self._choice.loads
            prices = (self._choice.prices * (loads / max(loads.max(), 1e-9)) ** (POWER - 1))[self._core_ports]
            own = prices[:, 0] + prices[:, 1] * two_way + _DELAY_WEIGHTS[self._rounds % len(_DELAY_WEIGHTS)] * delays
            lengths = np.minimum(own * self._rng.uniform(0.6, 1.4, len(own)), 1e6) * 1e6
            # The first round is by delay alone, for the shortest way to every BBU.
            paths = self._core.paths(
                (pair for _, pair in pairs), stop, lengths.astype(np.int64) if self._rounds else None
            )
            self._rounds += 1
            try:
                self._add([(at, route) for at, route in self._routes_from(paths) if self._usable(at, route)], stop)
            except OutOfTimeError:
                return
            self._balance(stop)

    def _routes_from(self, paths: dict[Ends, list[str]]) -> Iterator[tuple[int, list[str]]]:
        """A path to each end of each free sender, or a tree to all."""
        for at, sender in ((at, self._traffic.senders[at]) for at in self._free):
            own = [paths[sender.start, end] for end in sender.ends if (sender.start, end) in paths]
            if not sender.to_all:
                yield from ((at, path) for path in own)
            elif len(own) == len(sender.ends):
                yield at, grafted(own)

    def _usable(self, sender: int, route: list[str]) -> bool:
        if (sender, tuple(hops_of(route))) in self._seen or max(
            map(len, paths_of(route))
        ) > self._job.limits.max_route_nodes:
            return False
        self._seen.add((sender, tuple(hops_of(route))))
        return carries(route, self._traffic.senders[sender], self._traffic, self._topology)

    def _add(self, candidates: list[tuple[int, list[str]]], stop: Stop) -> None:
        """Time the candidates as if each were a sender of its own, which shows their loads and missed deadlines."""
        if not candidates:
            return
        traffic, first = self._traffic.only(at for at, _ in candidates), not self._routes
        routes = [route for _, route in candidates]
        network = build_network(
            self._shortest.request, self._topology, traffic, Ways(routes_along(traffic, routes), [])
        )
        owners, loads = network.model.senders[network.timing.flows], network.demands / traffic.cycle
        penalties = np.bincount(owners, loads) / np.bincount(owners) * POWER * _EASY_LOAD ** (POWER - 1) * (not first)
        penalties[list(find_hopeless(network, stop).hopeless)] = _HOPELESS
        bbus = np.array(
            [self._bbus.get(route[-1], 0) * each.needs_bbu for each, route in zip(traffic.senders, routes, strict=True)]
        )
        ports = np.array([self._numbers[ends] for ends in network.ports])[network.timing.ports]
        old, self._owners = self._options, np.append(self._owners, [at for at, _ in candidates])
        self._routes += routes
        self._seen.update((at, tuple(hops_of(route))) for at, route in candidates)
        self._options = Options(
            bounds_of(self._owners),
            self._owners.argsort(kind="stable"),
            np.append(old.port_bounds, len(old.ports) + bounds_of(owners)[1:]),
            np.append(old.ports, ports),
            np.append(old.loads, loads),
            np.append(old.bbus, bbus),
            np.append(old.penalties, penalties),
        )

    def _balance(self, stop: Stop) -> None:
        balance(self._options, self._choice, self._rng.permutation(np.array(self._free, np.int64)), stop)

    def revise(self, senders: Ints, ports: list[tuple[str, str]], stop: Stop) -> None:
        """Make these senders' routes, and these ports, dearer than they were."""
        options, choice = self._options, self._choice
        for option in choice.picks[senders].tolist():
            mean = options.loads[options.port_bounds[option] : options.port_bounds[option + 1]].mean()
            raised = 2 * options.penalties[option] + 2 * mean * POWER * _EASY_LOAD ** (POWER - 1)
            options.penalties[option] = min(raised, max(_HOPELESS / 2, options.penalties[option]))
            # The way round may be among the candidates only once the way itself looks busy.
            choice.prices[[self._numbers[ends] for ends in hops_of(self._routes[option])]] *= 1.02
        choice.prices[[self._numbers[ends] for ends in ports]] *= 1.3
        np.minimum(choice.prices, _HOPELESS, out=choice.prices)
        self._balance(stop)

    def shed(self, stop: Stop) -> None:
        """Leave out the least valuable senders of overloaded ports, so that routes suit those that can be admitted."""
        options, choice, senders = self._options, self._choice, self._traffic.senders
        weights, may_go = self._shortest.weights, np.array([not each.pinned for each in senders])
        owners = np.arange(len(self._routes)).repeat(np.diff(options.port_bounds))
        while not stop.reached:
            harm = np.bincount(owners, options.loads * np.maximum(choice.loads[options.ports] - _FULL, 0))[choice.picks]
            crowding: Bools = (harm > 0) & choice.active & may_go
            if choice.loads.max() <= 1 or not crowding.any():
                return
            worst = np.flatnonzero(crowding)[(weights[crowding] / harm[crowding]).argsort(kind="stable")]
            choice.active[worst[: 1 + int(len(worst) * min(0.1, (choice.loads.max() - 1) / 4))]] = False
            self._balance(stop)

    def network(self) -> Network:
        """The network on the routes now chosen."""
        shortest = self._shortest
        routes = routes_along(self._traffic, [self._routes[option] for option in self._choice.picks.tolist()])
        self._job.limits.enforce("max_slots", count_slots(self._traffic, routes), "slots")
        return build_network(shortest.request, self._topology, self._traffic, Ways(routes, shortest.unserved))
