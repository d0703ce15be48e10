"""`POST /schedule`: request → flows on routes → offsets and waits → gate tables → check."""

from typing import Any

from fronthaul.check.response import check_schedule
from fronthaul.commands.refusal.explain import explain
from fronthaul.commands.report import report
from fronthaul.document import Document
from fronthaul.intake.requests import read_schedule
from fronthaul.job import Job
from fronthaul.strategy.plan import on_shortest_routes, plan


def schedule_document(document: Any, job: Job) -> Document:
    """Return the response as plain data: making models of its thousands of slots would double the time."""
    request, topology = read_schedule(document, job.limits)
    job.algorithm = request.algorithm
    attempt = plan(on_shortest_routes(request, topology, job), job)
    if not attempt.succeeded:
        raise explain(attempt, job)
    response = report(attempt)
    check_schedule(request, response)
    return response
