"""The time of the one-pass algorithms, and how it grows."""

import math
from collections.abc import Iterator
from statistics import mean, median

from benchmarks.instances import uniform
from benchmarks.report import Table, duration
from benchmarks.runs import ours
from fronthaul.contract.catalogue import ALGORITHMS
from fronthaul.document import Document

# The authors' C at -O3, in µs an instance, as measured for this project on a machine of this kind.
_AUTHORS_C = {"first_fit": 660, "meta_offset": 530, "greedy_uniform": 1750, "compact_pairs": 410, "compact_fit": 1150}
_SIZE_ONE = ("greedy_potential", "swap_and_move", "hall")


def _mean_ms(requests: list[Document], algorithm: str) -> float:
    return median(mean(ours(each | {"algorithm": algorithm}, 60_000).solve_ms for each in requests) for _ in range(3))


def _scaled(algorithm: str, messages: int, count: int, scale: int = 1) -> list[Document]:
    """Load 0.5, or 0.9 at size 1. `scale` stretches the period and the size alike."""
    if algorithm in _SIZE_ONE:
        return [uniform(messages, seed, messages * 10 // 9) | {"size": 1} for seed in range(count)]
    return [uniform(messages, seed, 2000 * messages * scale) | {"size": 1000 * scale} for seed in range(count)]


def run() -> Iterator[Table]:
    table = Table("At n = 70", ["algorithm", "ours", "authors' C", "ratio"])
    requests = [uniform(70, seed) for seed in range(2000)]
    for name, theirs in _AUTHORS_C.items():
        time_ms = _mean_ms(requests, name)
        table.add(f"`{name}`", duration(time_ms), f"{theirs:,} µs", f"{theirs / 1000 / time_ms:.0f}")
    yield table
    columns = [
        "algorithm",
        "stated",
        "n = 100",
        "n = 1,000",
        "exponent",
        "P and τ × 10⁶",
        "3 messages, P = 10¹² ÷ P = 100",
    ]
    table = Table("Growth with n, and not with P", columns)
    for name, row in ALGORITHMS.items():
        if row.searches and name != "auto":
            continue
        small, large = _mean_ms(_scaled(name, 100, 300), name), _mean_ms(_scaled(name, 1000, 30), name)
        stretched = "" if name in _SIZE_ONE else f"× {_mean_ms(_scaled(name, 100, 300, 10**6), name) / small:.2f}"
        three = [
            _mean_ms([uniform(3, seed, period) | {"size": 2} for seed in range(500)], name) for period in (10**12, 100)
        ]
        stated = row.complexity.split()[0]
        growth = f"{math.log10(large / small):.1f}"
        table.add(
            f"`{name}`", stated, duration(small), duration(large), growth, stretched, f"× {three[0] / three[1]:.2f}"
        )
    yield table
