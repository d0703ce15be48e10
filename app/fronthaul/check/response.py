"""Check a whole answer before it is returned."""

from collections.abc import Iterator

from fronthaul.check.replay import Replay, Senders
from fronthaul.check.tables import table_faults
from fronthaul.contract.request import Antenna, ScheduleRequest
from fronthaul.contract.solve import SolveRequest
from fronthaul.document import Document
from fronthaul.errors import CheckFailedError


def check_schedule(request: ScheduleRequest, response: Document) -> None:
    for fault in _schedule_faults(request, response):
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


def _schedule_faults(request: ScheduleRequest, response: Document) -> Iterator[str]:
    placed, left_out = response["antennas"], {each["id"] for each in response["rejected"]}
    antennas = [antenna for antenna in request.antennas if antenna.id not in left_out]
    ids = [antenna.id for antenna in antennas]
    if ids != [each["id"] for each in placed]:
        yield "the antennas answered are not the ones asked for"
    if left_out and (
        not request.allow_partial or any(a.id in left_out and a.offset_ns is not None for a in request.antennas)
    ):
        yield "an antenna was left out that may not be"
    yield from _antenna_faults(request, antennas, placed)
    if not placed:
        yield from ("a port with no antenna has a table" for _ in response["gates"])
        return
    routes = [route for each in placed for route in (each["route"], each["return_route"])]
    offsets, buffers = [each["offset_ns"] for each in placed], [each["buffer_ns"] for each in placed]
    replay = Replay(request, Senders(antennas, routes, offsets, buffers))
    if replay.round_trips != [each["round_trip_ns"] for each in placed]:
        yield "a round trip is not what the links give"
    if replay.spacings != [each.get(name) for each in placed for name in ("uplink_spacing_ns", "downlink_spacing_ns")]:
        yield "a frame spacing is not what the links give"
    yield from (violation["detail"] for violation in replay.violations())
    yield from table_faults(request, response["gates"], replay, ids)


def _antenna_faults(request: ScheduleRequest, antennas: list[Antenna], placed: list[Document]) -> Iterator[str]:
    cycle, max_buffer = request.period_ns, request.max_buffer_ns
    for antenna, answer in zip(antennas, placed, strict=True):
        route, offset, buffer = answer["route"], answer["offset_ns"], answer["buffer_ns"]
        asked = route == antenna.route or (not antenna.route and (route[0], route[-1]) == antenna.ends)
        if not asked or answer["return_route"] != (antenna.return_route or route[::-1]):
            yield f"{antenna.id!r} is not on the route asked for"
        if antenna.offset_ns is not None:
            if (offset, buffer) != (antenna.offset_ns, antenna.buffer_ns):
                yield f"the pin of {antenna.id!r} moved"
        elif not (0 <= offset < (antenna.period_ns or cycle) and 0 <= buffer <= max_buffer):
            yield f"the offset or the buffer of {antenna.id!r} is out of range"
