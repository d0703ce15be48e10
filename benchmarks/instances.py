"""Seeded single-link instances, for the benchmarks and the tests."""

import random
from collections.abc import Callable

from fronthaul.document import Document

PERIOD, SIZE = 100_000, 1000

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
