"""One request's work: what bounds it, and what it reports back."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fronthaul.algorithms.kernels import Stop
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
    def solving(self) -> Iterator[None]:
        """Count the enclosed time as the algorithm's."""
        began = time.perf_counter()
        try:
            yield
        finally:
            self.solve_ms += (time.perf_counter() - began) * 1000

    def end_if_cancelled(self) -> None:
        if self.stop.cancelled:
            raise NoScheduleFoundError("the request was cancelled")
