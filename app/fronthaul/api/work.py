"""Take a request's body, and do its work in the pool."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

from fastapi import Request

from fronthaul.api.pool import Pool
from fronthaul.collector import collector_paused
from fronthaul.intake.documents import read_document
from fronthaul.job import Job
from fronthaul.settings import Settings

Result = TypeVar("Result")
_LARGE_BODY_BYTES = 1_000_000


async def on_bytes(request: Request, work: Callable[[bytes, Job], Result], responses: int = 0) -> Result:
    """A body that holds `responses` of ours may be as large as those can be."""
    settings: Settings = request.app.state.settings
    pool: Pool = request.app.state.pool
    pool.refuse_if_full()
    body = await _read_body(request, settings, responses)
    request.state.job = job = Job(settings, workers=pool.workers)
    return await pool.run(lambda: work(body, job), job, request.receive)  # all that can follow is the disconnect


async def on_document(request: Request, work: Callable[[Any, Job], Result], responses: int = 0) -> Result:
    """The body is JSON or YAML whatever its content type, so that a plain `curl -d` works."""
    label = request.headers.get("content-type", "").partition(";")[0].strip()

    def run(body: bytes, job: Job) -> Result:
        # Only JSON can be a response as we wrote it, and YAML is slow to read.
        as_written = len(body) > job.limits.max_body_bytes
        with collector_paused() if len(body) > _LARGE_BODY_BYTES else nullcontext():
            return work(read_document(body, ".json" if as_written else label), job)

    return await on_bytes(request, run, responses)


async def _read_body(request: Request, settings: Settings, responses: int) -> bytes:
    roomy = responses * settings.max_response_bytes > settings.max_body_bytes
    limit, parts = ("max_response_bytes", responses) if roomy else ("max_body_bytes", 1)
    what = "bytes in the body" if parts == 1 else "bytes for each response in the body"
    declared = request.headers.get("content-length", "")
    if declared.isdecimal():
        settings.enforce(limit, int(declared) // parts, what)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        settings.enforce(limit, len(body) // parts, f"{what} so far")
    return bytes(body)
