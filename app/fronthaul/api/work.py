"""Take a request's body, and do its work in the pool."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import Request

from fronthaul.api.pool import Pool
from fronthaul.commands.warmup import warm_up
from fronthaul.intake.text import read_json
from fronthaul.job import Job
from fronthaul.settings import Settings

Result = TypeVar("Result")


async def in_pool(request: Request, work: Callable[[Any, Job], Result]) -> Result:
    """The body is read as JSON whatever its content type, so that a plain `curl -d` works."""
    settings: Settings = request.app.state.settings
    pool: Pool = request.app.state.pool
    pool.refuse_if_full()
    body = await _read_body(request, settings)
    request.state.job = job = Job(settings)

    def run() -> Result:
        document = read_json(body)
        warm_up()  # a request that comes before /readyz says so waits here, outside its time limit
        return work(document, job)

    return await pool.run(run, job, request.receive)  # all that can follow the body is the disconnect


async def _read_body(request: Request, settings: Settings) -> bytes:
    declared = request.headers.get("content-length", "")
    if declared.isdecimal():
        settings.enforce("max_body_bytes", int(declared), "bytes in the body")
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        settings.enforce("max_body_bytes", len(body), "bytes in the body so far")
    return bytes(body)
