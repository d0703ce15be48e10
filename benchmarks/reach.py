"""How high a load `auto` reaches in one second with no buffer, and how well it keeps a time limit."""

import resource
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks import instances, networks
from benchmarks.report import Table, duration
from benchmarks.runs import FIRST_SEED, ours, success_rate
from fronthaul.document import Document

_LOADS = (88, 90, 92, 94, 95, 96, 97)
_FAMILIES = {
    "uniform": instances.uniform,
    "uniform, ragged period": instances.ragged,
    "8 sites, each spread over 5τ": instances.sites(8, 5000),
    "8 sites, each spread over 0.3τ": instances.sites(8, 300),
    "12 sites, one delay each": instances.sites(12, 0),
    "4 sites, one delay each": instances.sites(4, 0),
}


def _links() -> Table:
    table = Table("One link", ["delays", *(f"load {load / 100:.2f}" for load in _LOADS)])
    for name, family in _FAMILIES.items():
        table.add(name, *(success_rate(partial(family, load), 100 if load <= 95 else 25) for load in _LOADS))
    return table


def _others() -> Table:
    table = Table("Other sizes, and networks", ["instances", "count", "solved, median time"])
    rows: list[tuple[str, Callable[[int], Document], int]] = [
        ("450 messages, P = 500,000", lambda seed: instances.uniform(450, seed, 500_000), 100),
        ("4,750 messages, P = 5,000,000", lambda seed: instances.uniform(4750, seed, 5_000_000), 20),
        ("delays below τ, load 0.99", partial(instances.short, 99), 100),
        ("tree of 100 at 0.95", partial(networks.tree, 100, 0.95), 100),
        *((f"ring of 200 at {load:.2f}", partial(networks.ring, 200, load), 100) for load in (0.7, 0.75, 0.8)),
        ("ring of 2,000 at 0.60", partial(networks.ring, 2000, 0.6), 20),
    ]
    for name, make, count in rows:
        table.add(name, count, success_rate(make, count))
    slowest = max(ours(networks.ring(2000, 0.6, FIRST_SEED + index)).total_ms for index in range(5))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    table.add(
        "the same, slowest whole request and the process's peak memory", 5, f"{duration(slowest)}, {peak:.0f} MiB"
    )
    return table


def _deadlines() -> Table:
    limits = (10, 100, 1000)
    table = Table("Time past the limit", ["request", *(f"limit {each} ms" for each in limits)])
    full = {"period": 5000, "size": 1, "delays": instances.uniform(4999, 0, 5000)["delays"]}
    requests = {
        "99 messages": instances.uniform(99, 0),
        "99 messages, `exact`": instances.uniform(99, 0) | {"algorithm": "exact"},
        "99 messages with a buffer": instances.uniform(99, 0) | {"max_buffer": 1000},
        "4,975 messages": instances.uniform(4975, 0, 5_000_000),
        "4,999 messages of size 1, `swap_and_move`": full | {"algorithm": "swap_and_move"},
        "ring of 200 at 0.95": networks.ring(200, 0.95, 0),
        "ring of 5,000 at 0.95": networks.ring(5000, 0.95, 0),
        "60 antennas that wait, at 0.995": networks.access(60, 0.995, 0) | {"max_wait_ns": 1500},
        "900 antennas, `balanced`": networks.mesh(900, 50, 60, 1),
        "tree of 120 at 1.2, `allow_partial`": networks.tree(120, 1.2, 0) | {"allow_partial": True},
        "ring of 5,000 at 1.2, `allow_partial`": networks.ring(5000, 1.2, 0) | {"allow_partial": True},
    }
    for name, request in requests.items():
        late = (max(ours(request, limit).solve_ms for _ in range(3)) - limit for limit in limits)
        table.add(name, *(f"{each:.1f} ms" if each > 0 else "none" for each in late))
    return table


def run() -> Iterator[Table]:
    yield _others()
    yield _deadlines()
    yield _links()
