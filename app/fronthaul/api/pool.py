"""A bounded pool of solver threads behind a bounded queue."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fronthaul.errors import BusyError
from fronthaul.job import Job
from fronthaul.workers import Workers

Result = TypeVar("Result")
_UNWATCHED_SECONDS = 0.01
"""Most requests are done sooner, and are spared the task that listens for their client."""


class HungUpError(Exception):
    """The client left before its answer was ready."""


class Pool:
    """Its methods are for the event loop's thread alone, so the count needs no lock."""

    def __init__(self, workers: int, queue_size: int) -> None:
        self._executor = ThreadPoolExecutor(workers, "solver")
        self._workers, self._capacity = workers, workers + queue_size
        self._admitted = 0
        self.workers = Workers(workers)
        """A large request borrows those that are idle."""

    @property
    def running(self) -> int:
        return min(self._admitted, self._workers)

    @property
    def queued(self) -> int:
        return self._admitted - self.running

    def refuse_if_full(self) -> None:
        if self._admitted >= self._capacity:
            raise BusyError(f"{self.running} requests are running and {self.queued} are queued; try again shortly")

    async def run(self, work: Callable[[], Result], job: Job, hung_up: Callable[[], Awaitable[object]]) -> Result:
        """Run `work` in a thread. If `hung_up` returns first, drop it from the queue or cancel its job."""
        self.refuse_if_full()
        self._admitted += 1
        future = self._executor.submit(self._as_a_worker, work)

        async def watch() -> None:
            await hung_up()
            job.stop.cancel()
            future.cancel()

        loop, watchers = asyncio.get_running_loop(), list[asyncio.Task[None]]()
        timer = loop.call_later(_UNWATCHED_SECONDS, lambda: watchers.append(loop.create_task(watch())))
        try:
            return await asyncio.wrap_future(future, loop=loop)
        except (Exception, asyncio.CancelledError):
            if any(each.done() for each in watchers):
                raise HungUpError from None
            job.stop.cancel()
            raise
        finally:
            timer.cancel()
            for each in watchers:
                each.cancel()
            self._admitted -= 1

    def _as_a_worker(self, work: Callable[[], Result]) -> Result:
        with self.workers.taken(1, 1):
            return work()

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)
