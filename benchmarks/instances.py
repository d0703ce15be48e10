"""Seeded instances and networks, for the benchmarks and the tests."""

import random
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from fronthaul.document import Document

PERIOD, SIZE = 100_000, 1000
CYCLE_NS = 1_000_000

Family = Callable[[int, int], Document]
"""From a number of messages and a seed to a /solve request."""


def uniform(messages: int, seed: int, period: int = PERIOD, below: int | None = None) -> Document:
    rng = random.Random(seed)
    return {"period": period, "size": SIZE, "delays": [rng.randrange(below or period) for _ in range(messages)]}


def short(messages: int, seed: int) -> Document:
    return uniform(messages, seed, below=SIZE)


def ragged(messages: int, seed: int) -> Document:
    """A period that is no multiple of the size. The size grows with it, so that the load stays messages / 100."""
    period = random.Random(-seed).randrange(PERIOD, 2 * PERIOD) | 1
    return uniform(messages, seed, period) | {"size": period // 100}


def sites(count: int, spread: int) -> Family:
    """Each message has the delay of one of a few sites, plus up to `spread`. The period is ragged."""

    def family(messages: int, seed: int) -> Document:
        rng, period = random.Random(seed), PERIOD + 37
        centres = [rng.randrange(period) for _ in range(count)]
        delays = [rng.choice(centres) + rng.randint(0, spread) for _ in range(messages)]
        return {"period": period, "size": SIZE, "delays": delays}

    return family


def tree(antennas: int, load: float, seed: int) -> Document:
    """Eight access switches, one trunk and four BBUs at one site."""
    rng = random.Random(seed)
    paths = [[f"access-{rng.randrange(8)}", "hub", "site", f"du-{index % 4}"] for index in range(antennas)]
    return _request(paths, load, rng)


def ring(antennas: int, load: float, seed: int) -> Document:
    """Twelve switches with a site on every third. Each antenna goes the short way round."""
    rng, paths = random.Random(seed), []
    for _ in range(antennas):
        switch, site = rng.randrange(12), rng.randrange(4)
        way = 1 if (3 * site - switch) % 12 <= 6 else -1
        hops = (3 * site - switch) * way % 12
        paths.append([*(f"sw-{(switch + way * hop) % 12}" for hop in range(hops + 1)), f"du-{site}"])
    return _request(paths, load, rng)


def _request(paths: list[list[str]], load: float, rng: random.Random) -> Document:
    """Size the message so that the busiest port has this load. Links take 0.5 to 25 µs, and BBUs 1 to 2 ms."""
    routes = [[f"ru-{index}", *path] for index, path in enumerate(paths)]
    crossings = Counter((min(ends), max(ends)) for route in routes for ends in pairwise(route))
    links = [{"source": a, "target": b, "delay_ns": rng.randrange(500, 25_000)} for a, b in sorted(crossings)]
    antennas = [
        {"id": each[0], "route": each, "processing_ns": rng.randrange(CYCLE_NS, 2 * CYCLE_NS)} for each in routes
    ]
    message = {"duration_ns": int(load * CYCLE_NS / max(crossings.values()))}
    return {"period_ns": CYCLE_NS, "message": message, "links": links, "antennas": antennas}
