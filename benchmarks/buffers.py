"""Buffers and deadlines, partial answers, and growth one antenna at a time."""

import math
import random
from collections.abc import Iterator
from statistics import mean, median

from benchmarks import instances, networks
from benchmarks.report import Table, duration
from benchmarks.runs import FIRST_SEED, ours
from fronthaul.document import Document

_SIZE = 2500
_PUBLISHED = {20_000: "99.8%", 1600: "78%"}


def follow_up(antennas: int, bound: int, seed: int) -> Document:
    """The star of Barth, Guiraud and Strozecki at load 0.95: any buffer, within the longest antenna's round trip."""
    rng, period = random.Random(seed), int(antennas * _SIZE / 0.95)
    delays = [(rng.randrange(bound), rng.randrange(bound)) for _ in range(antennas)]
    links = [{"source": "near", "target": "far", "delay_ns": 0}]
    for at, (near, far) in enumerate(delays):
        links += [
            {"source": f"ru-{at}", "target": "near", "delay_ns": near},
            {"source": "far", "target": f"du-{at}", "delay_ns": far},
        ]
    return {
        "period_ns": period,
        "message": {"duration_ns": _SIZE},
        "max_buffer_ns": period,
        "max_round_trip_ns": 2 * max(map(sum, delays)) + 2 * _SIZE,
        "links": links,
        "antennas": [{"id": f"ru-{at}", "route": [f"ru-{at}", "near", "far", f"du-{at}"]} for at in range(antennas)],
    }


def first_refusal(request: Document) -> float:
    """The busiest port's load when antennas join in turn, the others pinned, and one is first refused."""
    on_air: list[Document] = []
    load = 0.0
    for newcomer in request["antennas"]:
        run = ours(request | {"antennas": [*on_air, newcomer]}, 100)
        if not run.solved:
            break
        placed, load = run.answer["antennas"][-1], max(table["load"] for table in run.answer["gates"])
        on_air.append(newcomer | {key: placed[key] for key in ("offset_ns", "buffer_ns")})
    return load


def _follow_up() -> Table:
    table = Table(
        "The follow-up benchmark",
        ["antennas", "bound", "instances", "solved", "PMLS", "median", "slowest 1% from", "whole request"],
    )
    for antennas, count in ((8, 2000), (16, 300), (24, 300)):
        for bound, published in _PUBLISHED.items():
            runs = [ours(follow_up(antennas, bound, FIRST_SEED + at), 100) for at in range(count)]
            times = sorted(run.solve_ms for run in runs if run.solved)
            rate = len(times) / count
            solved = f"{rate:.1%} ± {math.sqrt(rate * (1 - rate) / count):.1%}"
            times_shown = (
                median(run.solve_ms for run in runs),
                times[len(times) * 99 // 100],
                median(run.total_ms for run in runs),
            )
            table.add(
                antennas, f"{bound:,}", count, solved, published if antennas == 8 else "", *map(duration, times_shown)
            )
    return table


def _near_full() -> Table:
    table = Table("Antennas that buffer", ["buffer allowed", *(f"load 0.{count}" for count in (97, 98, 99))])
    for buffer in (1, 2):
        cells = []
        for count in (97, 98, 99):
            runs = [
                ours(instances.uniform(count, FIRST_SEED + at) | {"max_buffer": buffer * instances.SIZE}, 2000)
                for at in range(20)
            ]
            share = mean(sum(map(bool, run.answer["buffers"])) / count for run in runs)
            cells.append(f"{share:.0%}, {duration(median(run.solve_ms for run in runs))}")
        table.add(f"{buffer} messages" if buffer > 1 else "1 message", *cells)
    return table


def _partial() -> Table:
    table = Table("allow_partial, with a limit of 10 s", ["request", "admitted", "median time"])
    for family, antennas, load in ((networks.tree, 120, 1.2), (networks.ring, 200, 1.1)):
        runs = [ours(family(antennas, load, FIRST_SEED + at) | {"allow_partial": True}, 10_000) for at in range(10)]
        admitted = mean(len(run.answer["antennas"]) for run in runs)
        table.add(
            f"{family.__name__} of {antennas} at {load}",
            f"{admitted:.1f}",
            duration(median(run.solve_ms for run in runs)),
        )
    return table


def _growth() -> Table:
    table = Table("Load at the first refusal", ["network", "no buffer", "a buffer of 2 messages"])
    for family, antennas in ((networks.tree, 100), (networks.ring, 200)):
        requests = [family(antennas, 1, FIRST_SEED + at) for at in range(10)]
        loads = (
            mean(first_refusal(each | {"max_buffer_ns": size * each["message"]["duration_ns"]}) for each in requests)
            for size in (0, 2)
        )
        table.add(f"{family.__name__} of {antennas}", *(f"{load:.2f}" for load in loads))
    return table


def run() -> Iterator[Table]:
    yield _follow_up()
    yield _near_full()
    yield _partial()
    yield _growth()
