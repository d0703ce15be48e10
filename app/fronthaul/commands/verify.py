"""`POST /verify`: do given offsets hold on a topology?"""

from typing import Any

from fronthaul.check.pins import MOST_VIOLATIONS, pin_violations
from fronthaul.document import Document
from fronthaul.errors import Fault, InvalidRequestError
from fronthaul.intake.requests import read_schedule
from fronthaul.intake.traffic import traffic_of
from fronthaul.job import Job
from fronthaul.network.routing import find_routes


def verify_document(document: Any, job: Job) -> Document:
    request, topology = read_schedule(document, job.limits)
    unpinned = [
        Fault(f"/antennas/{index}/offset_ns", f"{antenna.id!r} has no offset_ns to verify")
        for index, antenna in enumerate(request.antennas)
        if antenna.offset_ns is None
    ]
    if unpinned:
        raise InvalidRequestError(unpinned)
    routes = find_routes(request.period_ns, traffic_of(request), topology, job)
    violations = topology.name_ports(pin_violations(request, routes, MOST_VIOLATIONS + 1))
    report = {"valid": not violations, "violations": violations[:MOST_VIOLATIONS]}
    return report | {"truncated": True} if len(violations) > MOST_VIOLATIONS else report
