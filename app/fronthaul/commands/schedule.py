"""`POST /schedule`: request → routes and timing → contention model → offsets → gate tables → check."""

from typing import Any

from fronthaul.check.response import check_schedule
from fronthaul.commands.refusal.explain import explain
from fronthaul.commands.report import report
from fronthaul.document import Document
from fronthaul.intake.requests import read_schedule
from fronthaul.intake.traffic import traffic_of
from fronthaul.job import Job
from fronthaul.network.build import build_network
from fronthaul.network.routing import find_routes
from fronthaul.strategy.placement import place


def schedule_document(document: Any, job: Job) -> Document:
    """Return the response as plain data: making models of its thousands of slots would double the time."""
    request, topology = read_schedule(document, job.limits)
    job.algorithm = request.algorithm
    traffic = traffic_of(request)
    network = build_network(request, topology, traffic, find_routes(request.period_ns, traffic, topology, job))
    attempt = place(network, job)
    if not attempt.succeeded:
        raise explain(network, attempt, job)
    response = report(network, attempt)
    check_schedule(request, response)
    return response
