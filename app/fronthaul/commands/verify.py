"""`POST /verify`: do given offsets hold on a topology?"""

from itertools import islice
from typing import Any

from fronthaul.check.replay import Replay, Senders
from fronthaul.contract.request import ScheduleRequest
from fronthaul.document import Document
from fronthaul.errors import Fault, InvalidRequestError
from fronthaul.intake.requests import read_schedule
from fronthaul.job import Job
from fronthaul.network.routing import Routes, find_routes
from fronthaul.network.topology import Topology

MOST_VIOLATIONS = 10_000
"""Collisions can number n² on each port."""


def verify_document(document: Any, job: Job) -> Document:
    request, topology = read_schedule(document, job.limits)
    unpinned = [
        Fault(f"/antennas/{index}/offset_ns", f"{antenna.id!r} has no offset_ns to verify")
        for index, antenna in enumerate(request.antennas)
        if antenna.offset_ns is None
    ]
    if unpinned:
        raise InvalidRequestError(unpinned)
    violations = pin_violations(request, topology, find_routes(request, topology, job), MOST_VIOLATIONS + 1)
    report = {"valid": not violations, "violations": violations[:MOST_VIOLATIONS]}
    return report | {"truncated": True} if len(violations) > MOST_VIOLATIONS else report


def pin_violations(request: ScheduleRequest, topology: Topology, routes: Routes, most: int) -> list[Document]:
    """What the pinned antennas break among themselves. There must be some."""
    senders = Senders([], [], [], [])
    for index, antenna in enumerate(request.antennas):
        if antenna.offset_ns is not None:
            senders.antennas.append(antenna)
            senders.routes.extend(routes[2 * index : 2 * index + 2])
            senders.offsets.append(antenna.offset_ns)
            senders.buffers.append(antenna.buffer_ns)
    return [
        each | {"port": topology.ports[each["node"], each["peer"]].name} if "node" in each else each
        for each in islice(Replay(request, senders).violations(), most)
    ]
