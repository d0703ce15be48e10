"""The clock of all time limits. It leaves out the time that kernels take to load or to compile."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

LOST_NS = np.zeros(1, np.int64)
"""How far this clock is behind CLOCK_MONOTONIC. It is an array so that kernels can read it."""
_lock = threading.RLock()


def now_ns() -> int:
    return time.clock_gettime_ns(time.CLOCK_MONOTONIC) - int(LOST_NS.item())


@contextmanager
def off_the_clock() -> Iterator[None]:
    with _lock:
        began = now_ns()
        try:
            yield
        finally:
            LOST_NS[0] += now_ns() - began
