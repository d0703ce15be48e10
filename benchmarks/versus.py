"""`auto` beside CP-SAT, on the same instances and time limits."""

from collections.abc import Iterator
from itertools import count, islice
from statistics import median

from benchmarks import instances, networks
from benchmarks.cp_sat import cp_sat
from benchmarks.report import IMAGES, Table, duration
from benchmarks.runs import FIRST_SEED, Run, ours
from fronthaul.document import Document

_SEEDS = range(FIRST_SEED, FIRST_SEED + 10)
_PATIENCE_MS = 60_000


def _both(requests: list[Document], time_limit_ms: int) -> tuple[list[Run], list[Run]]:
    mine, theirs = ([solver(each, time_limit_ms) for each in requests] for solver in (ours, cp_sat))
    if any({a.outcome, b.outcome} == {"scheduled", "infeasible"} for a, b in zip(mine, theirs, strict=True)):
        raise RuntimeError("the two solvers contradict each other")
    return mine, theirs


def _settled(runs: list[Run]) -> str:
    times = [run.solve_ms for run in runs if run.outcome != "no_schedule_found"]
    return f"{len(times)} of {len(runs)}" + (f", {duration(median(times))}" if times else "")


def _in_one_second() -> Table:
    table = Table("Beside CP-SAT, in one second", ["instances", "fronthaul", "CP-SAT"])
    loads, curve = (30, 40, 50, 60, 70, 80, 90), []
    for load in loads:
        mine, theirs = _both([instances.uniform(load, seed) for seed in _SEEDS], 1000)
        table.add(f"one link at {load / 100:.2f}", _settled(mine), _settled(theirs))
        curve.append(10 * sum(run.solved for run in theirs))
    for antennas, share in ((12, 0.8), (20, 0.8), (30, 0.8), (50, 0.6), (200, 0.5), (200, 0.75)):
        requests = [networks.ring(antennas, share, seed) for seed in _SEEDS]
        table.add(f"ring of {antennas} at {share:.2f}", *map(_settled, _both(requests, 1000)))
    _plot([load / 100 for load in loads], curve)
    return table


def _to_the_end() -> Table:
    table = Table("Beside CP-SAT, given a minute", ["task", "fronthaul", "CP-SAT", "median ratio", "least ratio"])
    tasks = {"a schedule at load 0.70": [instances.uniform(70, seed) for seed in _SEEDS]}
    for messages, wanted in ((9, 10), (11, 5)):
        tight = (instances.uniform(messages, seed, (messages + 1) * instances.SIZE) for seed in count(FIRST_SEED))
        impossible = (each for each in tight if ours(each).outcome == "infeasible")
        tasks[f"a proof at n = {messages}, P = {messages + 1}τ"] = list(islice(impossible, wanted))
    for name, requests in tasks.items():
        mine, theirs = _both(requests, _PATIENCE_MS)
        ratios = [b.solve_ms / a.solve_ms for a, b in zip(mine, theirs, strict=True)]
        cut_short = "over " if any(run.outcome == "no_schedule_found" for run in theirs) else ""
        table.add(
            name, _settled(mine), _settled(theirs), *(f"{cut_short}{each(ratios):,.0f}" for each in (median, min))
        )
    return table


def _plot(their_loads: list[float], their_rates: list[int]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    curves = {
        "auto": ([30, 60, 80, 90, 92, 94, 95, 96, 97, 98], 20, "fronthaul, auto"),
        "compact_fit": ([30, *range(60, 93, 2)], 500, "Compact Fit, the paper's best"),
    }
    for algorithm, (loads, trials, label) in curves.items():
        rows = (
            [instances.uniform(load, FIRST_SEED + at) | {"algorithm": algorithm} for at in range(trials)]
            for load in loads
        )
        rates = [100 * sum(ours(each).solved for each in row) / trials for row in rows]
        axes.plot([load / 100 for load in loads], rates, marker="o", markersize=4, label=label)
    axes.plot(their_loads, their_rates, marker="o", markersize=4, label="CP-SAT, 2 workers")
    axes.set(
        xlabel="load", ylabel="solved within 1 s (%)", title="P = 100,000, τ = 1,000, uniform delays", xlim=(0.28, 1)
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left")
    figure.savefig(IMAGES / "reach.png", dpi=110)


def run() -> Iterator[Table]:
    yield _in_one_second()
    yield _to_the_end()
