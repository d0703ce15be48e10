"""Our success rates beside those that Guiraud and Strozecki published."""

import csv
import math
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from benchmarks.report import IMAGES, SHARED, Table
from fronthaul.commands.sweep import Experiment

DATA = SHARED / "data/published_success_rates.csv"
TRIALS = 4000


class Point(NamedTuple):
    period: int
    size: int
    delays_below: int
    algorithm: str
    messages: int
    rate: float

    @property
    def curve(self) -> tuple[int, int, int, str]:
        return self[:4]

    def measure(self, trials: int) -> float:
        experiment = Experiment(self.period, self.size, self.delays_below)
        return sum(experiment.trials(self.algorithm, self.messages, trials)) / trials


def read_points(path: Path) -> list[Point]:
    with path.open() as stream:
        rows = list(csv.reader(stream))[1:]
    return [Point(int(a), int(b), int(c), name, int(count), float(rate)) for a, b, c, name, count, rate in rows]


def z_score(point: Point, ours: float, trials: int) -> float:
    """How many standard errors our rate is above theirs, both being samples."""
    theirs = 1000 if point.size == 1 else 10_000
    pooled = (ours * trials + point.rate * theirs) / (trials + theirs)
    return (ours - point.rate) / math.sqrt(pooled * (1 - pooled) * (1 / trials + 1 / theirs) or 1)


def run() -> Iterator[Table]:
    if not DATA.exists():
        raise SystemExit(f"put the authors' results at {DATA}; docs/performance.md gives the columns")
    ours = {point: point.measure(TRIALS) for point in sorted(read_points(DATA))}
    table = Table("Against the published curves", ["algorithm", "curves", "points", "lowest z", "highest z"])
    for algorithm in sorted({point.algorithm for point in ours}):
        points = [point for point in ours if point.algorithm == algorithm]
        scores = [z_score(point, ours[point], TRIALS) for point in points]
        table.add(
            f"`{algorithm}`",
            len({each.curve for each in points}),
            len(points),
            f"{min(scores):.1f}",
            f"{max(scores):.1f}",
        )
    _plot(ours)
    yield table


def _plot(ours: dict[Point, float]) -> None:
    from matplotlib.figure import Figure

    figure, algorithms = Figure(figsize=(12, 6.5), layout="constrained"), sorted({point.algorithm for point in ours})
    handles = {}
    panels = groupby(ours, key=lambda point: point[:3])
    for axes, ((period, size, below), panel) in zip(figure.subplots(2, 3).flat, panels, strict=True):
        for algorithm, curve in groupby(panel, key=lambda point: point.algorithm):
            points, colour = list(curve), f"C{algorithms.index(algorithm)}"
            loads = [point.messages * size / period for point in points]
            axes.plot(loads, [point.rate for point in points], color=colour, linewidth=5, alpha=0.3)
            (handles[algorithm],) = axes.plot(loads, [ours[point] for point in points], ".", color=colour)
        axes.set(title=f"P = {period:,}, τ = {size:,}" + (", delays below τ" if below < period else ""), xlabel="load")
    figure.supylabel("success rate (bands: published; dots: ours)")
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=4, markerscale=2)
    figure.savefig(IMAGES / "published.png", dpi=90)
