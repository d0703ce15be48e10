"""Read what is sent, and when, from a request and the senders of its response."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fronthaul.contract.request import ScheduleRequest
from fronthaul.contract.senders import Message
from fronthaul.document import Document


@dataclass(slots=True)
class Sent:
    """One direction of an antenna or a radio, or a stream."""

    name: str
    direction: str
    route: list[str]
    message: Message
    period: int
    may_wait: bool
    offset: int
    """When it leaves. For an answer, how long after the flow before it has arrived."""
    is_answer: bool = False
    bursts: Sequence[int] = (0,)
    jitter: int = 0
    paced: bool = True
    payloads: tuple[int, int] | None = None
    """The smallest and the largest real frame, if they are not those of the message."""
    peak: float = 1
    """Its largest real burst, in messages."""
    surge: float = 0
    """The PRACH of one occasion, in messages, if `peak` is above 1."""


def sent_in(request: ScheduleRequest, cycle: int, rows: dict[str, list[Document]]) -> Iterator[Sent]:
    """The flows of the senders that `rows` has, in the request's order."""
    placed = {row["id"]: row for name in ("antennas", "streams") for row in rows.get(name, ())}
    for antenna in request.antennas:
        if row := placed.get(antenna.id):
            message = antenna.message or request.message
            assert message is not None
            answer, period = antenna.answer or antenna.message or request.answer or message, antenna.period_ns or cycle
            waits = (request.max_wait_ns if antenna.max_wait_ns is None else antenna.max_wait_ns) > 0
            yield Sent(antenna.id, "uplink", row["route"], message, period, waits, row["offset_ns"])
            yield Sent(
                antenna.id,
                "downlink",
                row["return_route"],
                answer,
                period,
                waits,
                antenna.processing_ns + row["buffer_ns"],
                True,
            )
    for stream in request.streams:
        if row := placed.get(stream.id):
            message = stream.message or request.message
            assert message is not None
            waits = (request.max_wait_ns if stream.max_wait_ns is None else stream.max_wait_ns) > 0
            timing = row["offset_ns"], False, stream.bursts_ns, stream.jitter_ns, stream.paced
            yield Sent(stream.id, "one_way", row["route"], message, stream.period_ns or cycle, waits, *timing)
    for radio in request.radios:
        for direction in ("uplink", "downlink"):
            if row := placed.get(f"{radio.id}/{direction}"):
                message, timing = (
                    Message(**row["message"]),
                    (row["offset_ns"], False, row["bursts_ns"], row["jitter_ns"], False),
                )
                yield Sent(row["id"], direction, row["route"], message, row["period_ns"], True, *timing)
