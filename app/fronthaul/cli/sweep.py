"""`fronthaul sweep`."""

import csv
import sys
from contextlib import nullcontext
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import BadParameter, Option

_MOST_LOADS, _MOST_MESSAGES, _LONGEST = 1000, 100_000, 10**12


class Point(NamedTuple):
    algorithm: str
    period: int
    size: int
    delays_below: int
    messages: int
    load: float
    instances: int
    success_rate: float


def sweep(
    algorithm: Annotated[
        list[str] | None,
        Option("--algorithm", "--algorithms", "-a", help="Repeat it, or use commas.", show_default="auto,compact_fit"),
    ] = None,
    period: Annotated[int, Option(min=1, max=_LONGEST, help="The period P.")] = 100_000,
    size: Annotated[int, Option(min=1, max=_LONGEST, help="The message size τ.")] = 1000,
    loads: Annotated[str, Option(help="FROM:TO:STEP, or a list with commas.")] = "0.5:1:0.05",
    instances: Annotated[int, Option(min=1, help="Random instances at each load.")] = 100,
    delays_below: Annotated[
        int | None, Option(min=1, max=_LONGEST, help="Delays are uniform below this, or P.")
    ] = None,
    max_buffer: Annotated[int, Option(min=0, max=_LONGEST, help="How long an answer may be held.")] = 0,
    time_limit_ms: Annotated[int, Option(min=1, max=60_000, help="For each instance.")] = 200,
    seed: Annotated[int, Option(min=0, max=2**62, help="Chooses the instances.")] = 0,
    csv_file: Annotated[Path | None, Option("--csv", dir_okay=False, help="Write the CSV here.")] = None,
    plot: Annotated[Path | None, Option(dir_okay=False, help="Draw the curves to this .png, .svg or .pdf.")] = None,
) -> None:
    """Measure success rate against load on one link, to size it."""
    from rich.console import Console
    from rich.progress import Progress

    from fronthaul.cli.backends import announce_compiling
    from fronthaul.cli.tables import print_table
    from fronthaul.commands.sweep import Experiment

    names, counts = _algorithms(algorithm or ["auto,compact_fit"]), _message_counts(loads, period, size)
    _check_outputs(csv_file, plot)
    announce_compiling()
    experiment, points = Experiment(period, size, delays_below or period, max_buffer, time_limit_ms, seed), []
    with Progress(console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task("", total=len(names) * len(counts) * instances)
        for name, count in ((name, count) for name in names for count in counts):
            progress.update(task, description=f"{name}, {count} messages")
            solved = 0
            for success in experiment.trials(name, count, instances):
                solved += success
                progress.advance(task)
            load = count * size / period
            points.append(
                Point(name, period, size, experiment.delays_below, count, load, instances, solved / instances)
            )
    if csv_file or not sys.stdout.isatty():
        with csv_file.open("w", newline="") if csv_file else nullcontext(sys.stdout) as stream:
            csv.writer(stream, lineterminator="\n").writerows([Point._fields, *points])
    if sys.stdout.isatty():
        rows = (
            [n, f"{n * size / period:.3g}", *(f"{p.success_rate:.1%}" for p in points if p.messages == n)]
            for n in counts
        )
        print_table("Success rate", [">messages", ">load", *(f">{name}" for name in names)], rows)
    if plot:
        _draw(points, plot)


def _algorithms(given: list[str]) -> list[str]:
    from fronthaul.contract.fields import algorithm_named

    try:
        return list(dict.fromkeys(algorithm_named(name) for names in given for name in names.split(",")))
    except ValueError as error:
        raise BadParameter(str(error), param_hint="--algorithm") from None


def _message_counts(text: str, period: int, size: int) -> list[int]:
    try:
        if ":" in text:
            first, last, step = map(Fraction, text.split(":"))
            loads = [first + at * step for at in range(min((last - first) // step + 1, _MOST_LOADS + 1))]
        else:
            loads = [Fraction(each) for each in text.split(",")]
    except (ValueError, ZeroDivisionError):
        raise BadParameter(f"{text!r} is not like 0.5:1:0.05 or 0.8,0.9", param_hint="--loads") from None
    if not 0 < len(loads) <= _MOST_LOADS or min(loads) <= 0 or max(loads) > 1:
        raise BadParameter(f"give 1 to {_MOST_LOADS} loads, each above 0 and at most 1", param_hint="--loads")
    counts = sorted({int(load * period / size) for load in loads} - {0})
    if not counts or counts[-1] > _MOST_MESSAGES:
        raise BadParameter(f"these loads must come to between 1 and {_MOST_MESSAGES} messages", param_hint="--size")
    return counts


def _check_outputs(csv_file: Path | None, plot: Path | None) -> None:
    """Before the sweep, so that a long run is not lost at its end."""
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise BadParameter("the name must end in .png, .svg or .pdf", param_hint="--plot")
    if plot and not find_spec("matplotlib"):
        raise BadParameter("it needs matplotlib: in a clone, pip install '.[plot]'", param_hint="--plot")
    for path in filter(None, (csv_file, plot)):
        try:
            path.touch()
        except OSError as error:
            raise BadParameter(f"cannot write {path}: {error.strerror}") from None


def _draw(points: list[Point], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name in dict.fromkeys(point.algorithm for point in points):
        own = [point for point in points if point.algorithm == name]
        axes.plot([point.load for point in own], [100 * point.success_rate for point in own], marker=".", label=name)
    title = f"P = {points[0].period:,}, τ = {points[0].size:,}, {points[0].instances} instances a point"
    axes.set(xlabel="load", ylabel="solved (%)", title=title, ylim=(-3, 103))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=130)
