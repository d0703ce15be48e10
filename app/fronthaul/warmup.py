"""Compile or load every kernel, so that no time limit is spent on that."""

import threading

import numpy as np

from fronthaul.gates.cover import cover
from fronthaul.kernels import Stop
from fronthaul.network.groups import Group
from fronthaul.network.implied import without_implied_ports
from fronthaul.pma import chains
from fronthaul.pma import exact as link_exact
from fronthaul.pma.instance import Instance, Placement
from fronthaul.search import exact, first_fit, overlap
from fronthaul.search.pack import pack
from fronthaul.solvers.dispatch import first_pass
from fronthaul.solvers.outcome import Budget
from fronthaul.solvers.registry import ALGORITHMS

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
