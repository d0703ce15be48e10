"""Time one request through the same functions that the service calls."""

import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from benchmarks.report import duration
from fronthaul import UnschedulableError
from fronthaul.commands.schedule import schedule_document
from fronthaul.commands.solve import solve_document
from fronthaul.commands.warmup import warm_up
from fronthaul.document import Document
from fronthaul.job import Job
from fronthaul.settings import Limits

FIRST_SEED = 10_000
"""Nothing was tuned on seeds from here on."""
_LIMITS = Limits()


class Run(NamedTuple):
    outcome: str
    """`scheduled`, or the code of a 409."""
    solve_ms: float
    """What `Server-Timing` reports."""
    total_ms: float = 0
    answer: Document = {}  # noqa: RUF012 - never changed
    """The response, or the problem."""

    @property
    def solved(self) -> bool:
        return self.outcome == "scheduled"


def ours(request: Document, time_limit_ms: int = 1000) -> Run:
    warm_up()
    job, work, began = Job(_LIMITS), solve_document if "delays" in request else schedule_document, time.perf_counter()
    try:
        answer = work(request | {"time_limit_ms": time_limit_ms}, job)
    except UnschedulableError as error:
        answer = error.problem()
    return Run(answer.get("code") or answer["status"], job.solve_ms, (time.perf_counter() - began) * 1000, answer)


def success_rate(make: Callable[[int], Document], count: int) -> str:
    """The share of `count` seeded requests that is solved in a second, and the median time of those."""
    runs = (ours(make(FIRST_SEED + index)) for index in range(count))
    times = [run.solve_ms for run in runs if run.solved]
    return f"{100 * len(times) / count:.0f}%" + (f", {duration(median(times))}" if times else "")
