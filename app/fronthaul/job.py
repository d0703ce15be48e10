"""One request's work: what bounds it, and what it reports back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fronthaul.algorithms.kernels import Stop
from fronthaul.algorithms.kernels.clock import now_ns
from fronthaul.errors import NoScheduleFoundError
from fronthaul.settings import Limits


@dataclass
class Job:
    limits: Limits = field(default_factory=Limits)
    stop: Stop = field(default_factory=Stop.never)
    """Cancel it to end the work from another thread."""
    algorithm: str | None = None
    """The one asked for, once the request has been read."""
    solve_ms: float = 0.0

    @contextmanager
    def solving(self, *, counted: bool = True) -> Iterator[None]:
        """Count the enclosed time as the algorithm's."""
        began = now_ns()
        try:
            yield
        finally:
            self.solve_ms += (now_ns() - began) / 1e6 * counted

    def end_if_cancelled(self) -> None:
        if self.stop.cancelled:
            raise NoScheduleFoundError("the request was cancelled")
