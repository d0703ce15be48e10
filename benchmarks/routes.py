"""Choosing routes, and TSNBench's rings."""

import json
from collections.abc import Iterator
from statistics import mean

from benchmarks import networks, tsnbench
from benchmarks.report import SHARED, Table, duration
from benchmarks.runs import FIRST_SEED, ours


def _meshes() -> Table:
    table = Table("Balanced routes", ["request", "busiest port, shortest", "busiest port, balanced", "whole request"])
    requests = {"900 antennas on a mesh of 50 switches, four sites": networks.mesh(900, 50, 100, FIRST_SEED)}
    if SHARED.is_dir():
        requests["185 antennas on a metro network, two sites"] = json.loads((SHARED / "cases/metro.json").read_text())
    for name, request in requests.items():
        refusal, balanced = ours(request | {"routing": "shortest"}, 100).answer, ours(request, 2000)
        load = max(each["load"] for each in balanced.answer["gates"])
        table.add(name, f"{refusal['bottleneck']['load']:.2f}", f"{load:.2f}", duration(balanced.total_ms))
    many = ours(networks.streams(5000, 4000, 0.1, FIRST_SEED))
    table.add("5,000 streams between the 4,000 switches of a mesh", "0.10", "", duration(many.total_ms))
    return table


def _rings() -> Table:
    table = Table(
        "TSNBench", ["set", "scenarios", "solved, shortest", "solved, balanced", "mean time, balanced", "slowest"]
    )
    for folder in sorted(SHARED.glob("tsnbench/ring_*"), key=lambda path: int(path.name[5:])):
        requests = list(tsnbench.scenarios(folder))
        shortest, balanced = (
            [ours(each | {"routing": routing}, 2000) for each in requests] for routing in ("shortest", "balanced")
        )
        times = [run.total_ms for run in balanced]
        counts = (sum(run.solved for run in runs) for runs in (shortest, balanced))
        table.add(folder.name, len(requests), *counts, duration(mean(times)), duration(max(times)))
    return table


def run() -> Iterator[Table]:
    yield _meshes()
    yield _rings()
