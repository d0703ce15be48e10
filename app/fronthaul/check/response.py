"""Check a whole answer before it is returned."""

from collections.abc import Iterator, Sequence

from fronthaul.check.classes import Classes
from fronthaul.check.collisions import collisions_in
from fronthaul.check.queues import queue_faults
from fronthaul.check.radios.claims import radio_faults
from fronthaul.check.radios.sent import placed_radios, radios_send
from fronthaul.check.replay import Column, Replay
from fronthaul.check.senders import Claims
from fronthaul.check.sent import sent_in
from fronthaul.check.tables import Tables
from fronthaul.contract.radios import Radio
from fronthaul.contract.request import ScheduleRequest
from fronthaul.contract.senders import Antenna, Stream
from fronthaul.contract.solve import SolveRequest
from fronthaul.document import Document
from fronthaul.errors import CheckFailedError
from fronthaul.workers import Workers


def check_schedule(
    request: ScheduleRequest, response: Document, hop_waits: Column | None = None, workers: Workers | None = None
) -> None:
    """A response without slots needs the waits that they would claim, flow by flow and link by link."""
    for fault in _schedule_faults(request, response, hop_waits, workers):
        raise CheckFailedError(f"the schedule failed its check and was withheld: {fault}")


def check_link(request: SolveRequest, offsets: list[int], buffers: list[int]) -> None:
    period = request.period
    answers = [sum(parts) % period for parts in zip(offsets, request.delays, buffers, strict=True)]
    holds = min(offsets + buffers) >= 0 and max(offsets) < period and max(buffers) <= request.max_buffer
    for times in (sorted(offsets), sorted(answers)):
        holds = holds and all(
            b - a >= request.size for a, b in zip(times, [*times[1:], times[0] + period], strict=True)
        )
    if not holds:
        raise CheckFailedError("the offsets failed their check and were withheld")


def _schedule_faults(
    request: ScheduleRequest, response: Document, hop_waits: Column | None, workers: Workers | None
) -> Iterator[str]:
    """Each check relies on those before it, so only the first fault is meaningful."""
    cycle, radios = response["period_ns"], request.filled_radios
    yield from _roll_faults(request, radios, response)
    placed = placed_radios(request, response)
    sent = [*sent_in(request, cycle, response), *radios_send(placed, response)]
    if cycle != (request.period_ns or cycle) or any(cycle % each.period for each in sent):
        yield "the cycle does not hold every period"
    fronthaul = [each for each in sent if each.lower_class is None]
    gated = [table for table in response["gates"] if table.get("queue_bytes") != 0 or "lower_classes" not in table]
    if not fronthaul:
        yield from ("a port with no sender has a table" for _ in gated)
    if not sent:
        return
    whole, waits = Replay(request, cycle, sent), None
    classes = Classes(whole, response["gates"]) if len(fronthaul) < len(sent) else None
    if fronthaul:
        replay = Replay(request, cycle, fronthaul) if classes else whole
        yield from (collision["detail"] for collision in collisions_in(replay))
        tables = Tables(replay, gated)
        yield from tables.faults(hop_waits[~classes.lower] if classes and hop_waits is not None else hop_waits)
        waits = tables.hop_waits
    if classes:
        yield from classes.faults(waits)
        waits = classes.hop_waits
    assert waits is not None
    claims = Claims(whole, waits)
    yield from claims.faults(response)
    yield from radio_faults(claims, placed, response.get("streams", []))
    yield from queue_faults(whole, waits, response["gates"])
    if fronthaul and tables.can_queue:
        from fronthaul.check.waits.ports import wait_faults  # its kernels are of no use to most requests

        blocking = tables.blocking(classes.longest_by_port if classes else None)
        yield from wait_faults(replay, tables.hop_waits, blocking, workers or Workers(0))


def _roll_faults(request: ScheduleRequest, radios: list[Radio], response: Document) -> Iterator[str]:
    left_out = {each["id"] for each in response["rejected"]}
    asked: dict[str, Sequence[Antenna | Stream | Radio]] = {
        "antennas": request.antennas,
        "streams": request.streams,
        "radios": radios,
    }
    expected = {name: [each.id for each in senders if each.id not in left_out] for name, senders in asked.items()}
    expected["streams"] += (f"{name}/{way}" for name in expected["radios"] for way in ("uplink", "downlink"))
    if any(ids != [row["id"] for row in response.get(name, ())] for name, ids in expected.items()):
        yield "the senders answered are not the ones asked for"
    pinned = (each.id for senders in asked.values() for each in senders if each.offset_ns is not None)
    if left_out and not (request.allow_partial and left_out.isdisjoint(pinned)):
        yield "a sender was left out that may not be"
