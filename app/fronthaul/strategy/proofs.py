"""What rules a schedule out before any search."""

import math
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from fronthaul.algorithms.kernels import Ints
from fronthaul.check.pins import MOST_VIOLATIONS, pin_violations
from fronthaul.check.replay import late
from fronthaul.document import Document
from fronthaul.errors import listed
from fronthaul.network.build import Network
from fronthaul.network.topology import arrow

_MOST_PERIODS = 32  # pairs of periods on a port are compared only up to this many periods


@dataclass
class Proofs:
    hopeless: dict[int, str] = field(default_factory=dict)
    """The antennas that are not pinned and would fail even alone, and why."""
    late: list[Document] = field(default_factory=list)
    """The round-trip violations among those."""
    pins: list[Document] = field(default_factory=list)
    """What the pinned antennas break among themselves."""
    ports: dict[int, str] = field(default_factory=dict)
    """The ports that cannot carry what is asked of them, and why, fullest first."""

    def reasons(self, *, pins_only: bool) -> list[str]:
        pins = [f"as pinned, {violation['detail']}" for violation in self.pins]
        return pins if pins_only else [*self.ports.values(), *pins, *self.hopeless.values()]


def find_proofs(network: Network) -> Proofs:
    request, proofs = network.request, Proofs()
    if network.model.pinned.any():
        proofs.pins = network.topology.name_ports(pin_violations(request, network.routes, MOST_VIOLATIONS))
    _find_hopeless(network, proofs)
    loads = network.model.loads()
    overloaded = np.flatnonzero(loads > 1)
    for port in overloaded[np.argsort(-loads[overloaded], kind="stable")][:10].tolist():
        who = listed(network.ids(antennas_on(network, port)))
        proofs.ports[port] = f"the port {arrow(network.ports[port])} is overloaded: load {loads[port]:.6g}, from {who}"
    if not proofs.ports and network.model.periods.min() < request.period_ns:
        _find_clashing_periods(network, proofs)
    return proofs


def antennas_on(network: Network, port: int) -> Ints:
    return np.unique(network.model.owners[network.model.ports == port])


def _find_hopeless(network: Network, proofs: Proofs) -> None:
    request, model = network.request, network.model
    for index, ends in network.self_colliding.items():
        name = request.antennas[index].id
        proofs.hopeless[index] = f"the answer of {name!r} collides with its own message on {arrow(ends)}"
    owners = model.owners
    for hop in np.flatnonzero((model.lengths > model.periods[owners]) & ~model.pinned[owners]).tolist():
        index = int(owners[hop])
        proofs.hopeless[index] = (
            f"the slot of {request.antennas[index].id!r} on {arrow(network.ports[model.ports[hop]])} takes "
            f"{model.lengths[hop]} ns, more than its period of {model.periods[index]} ns"
        )
    for index, (antenna, trip) in enumerate(zip(request.antennas, network.timing.round_trips, strict=True)):
        limit = request.round_trip_limit(antenna)
        if limit is not None and trip > limit and antenna.offset_ns is None:
            proofs.late.append(late(antenna.id, trip, limit))
            proofs.hopeless[index] = proofs.late[-1]["detail"]


def _find_clashing_periods(network: Network, proofs: Proofs) -> None:
    """Two antennas meet at every multiple of the gcd of their periods, so both slots must fit in that."""
    model = network.model
    periods = model.periods[model.owners]
    longest: dict[int, dict[int, int]] = {}
    shared = np.flatnonzero(np.bincount(model.ports)[model.ports] > 1)
    for hop in shared[model.lengths[shared].argsort(kind="stable")].tolist():
        longest.setdefault(int(model.ports[hop]), {})[int(periods[hop])] = hop
    for port, hops in longest.items():
        for one, other in combinations(list(hops.values())[-_MOST_PERIODS:], 2):
            common, both = math.gcd(periods[one], periods[other]), model.lengths[one] + model.lengths[other]
            if both > common:
                first, second = network.ids(model.owners[[one, other]])
                proofs.ports[port] = (
                    f"{first!r} and {second!r} cannot share {arrow(network.ports[port])}: their slots take "
                    f"{both} ns together, and their periods bring them back to each other every {common} ns"
                )
                return
