"""Compile or load every kernel, so that no time limit is spent on that."""

import threading

import numpy as np

from fronthaul.algorithms.kernels import Stop
from fronthaul.algorithms.link import exact as link_exact
from fronthaul.algorithms.link.chains import search as chains
from fronthaul.algorithms.link.instance import Instance, Placement
from fronthaul.algorithms.network import first_fit
from fronthaul.algorithms.network.exact import search as exact
from fronthaul.algorithms.network.overlap import search as overlap
from fronthaul.algorithms.network.pack import pack
from fronthaul.contract.catalogue import ALGORITHMS
from fronthaul.gates.cover import cover
from fronthaul.network.groups import Group
from fronthaul.network.implied import without_implied_ports
from fronthaul.strategy.dispatch import first_pass
from fronthaul.strategy.outcome import Budget

_lock = threading.Lock()
ready = threading.Event()


def warm_up() -> None:
    """Return once the kernels are ready: half a minute the first time after an install, then under a second."""
    with _lock:
        if not ready.is_set():
            _call_every_kernel()
            ready.set()


def _call_every_kernel() -> None:
    instance, stop = Instance(40, 2, np.array([0, 7, 18])), Stop.never()
    group = Group.of_link(instance, 0)
    for name in ALGORITHMS:
        first_pass(group, name, Budget(0, stop))
    model = without_implied_ports(group.model)
    first_fit.solve(model, stop)
    cover(np.array([0, 1]), np.array([0]), np.array([2]), instance.period)
    pack(model, Placement.unbuffered(np.array([0, 10, 20])))
    searches = (
        chains.search(instance, 0, stop),
        link_exact.search(instance),
        overlap.search(model, 0),
        exact.search(model),
    )
    for search in searches:
        next(search, None)
