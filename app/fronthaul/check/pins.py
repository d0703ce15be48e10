"""What the pinned antennas break among themselves."""

from itertools import islice

from fronthaul.check.replay import Replay, Senders
from fronthaul.contract.request import ScheduleRequest
from fronthaul.document import Document

MOST_VIOLATIONS = 10_000
"""Collisions can number n² on each port."""


def pin_violations(request: ScheduleRequest, routes: list[list[str]], most: int) -> list[Document]:
    """There must be some pins."""
    senders = Senders([], [], [], [])
    for index, antenna in enumerate(request.antennas):
        if antenna.offset_ns is not None:
            senders.antennas.append(antenna)
            senders.routes.extend(routes[2 * index : 2 * index + 2])
            senders.offsets.append(antenna.offset_ns)
            senders.buffers.append(antenna.buffer_ns)
    return list(islice(Replay(request, senders).violations(), most))
