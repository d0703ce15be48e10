"""The collisions among pinned senders."""

from collections.abc import Iterator

from fronthaul.check.replay import Replay
from fronthaul.check.sent import sent_in
from fronthaul.contract.request import ScheduleRequest
from fronthaul.document import Document


def collisions(request: ScheduleRequest, rows: dict[str, list[Document]]) -> Iterator[Document]:
    """`rows` lists the pinned senders as a response would. There must be some."""
    cycle = request.cycle()
    return Replay(request, cycle, list(sent_in(request, cycle, rows))).collisions()
