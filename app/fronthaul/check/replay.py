"""Send every message along its route, and see what collides."""

import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fronthaul.contract.request import Antenna, ScheduleRequest
from fronthaul.document import Document

Column = NDArray[np.int64]


class Senders(NamedTuple):
    """The antennas to replay, as columns. `routes` has two for each: there, and back."""

    antennas: list[Antenna]
    routes: list[list[str]]
    offsets: list[int]
    buffers: list[int]


class Slots(NamedTuple):
    """By port and start. A leg is an index into `Senders.routes`."""

    ports: Column
    starts: Column
    durations: Column
    legs: Column


@functools.lru_cache(maxsize=1024)
def _frame_time(payload: int, rate: float) -> int:
    return math.ceil(8 * (max(payload, 42) + 42) / Fraction(str(rate)))


class Replay:
    def __init__(self, request: ScheduleRequest, senders: Senders) -> None:
        """There must be at least one sender."""
        self._request, self._senders = request, senders
        self.spacings: list[int | None] = [None] * len(senders.routes)
        # Port 2k is link k as listed, and port 2k + 1 its reverse, unless that is listed too.
        self._ends = [
            ends for link in request.links for ends in ((link.source, link.target), (link.target, link.source))
        ]
        self.port_numbers = dict(zip(self._ends[1::2], range(1, len(self._ends), 2), strict=True))
        self.port_numbers.update(zip(self._ends[::2], range(0, len(self._ends), 2), strict=True))
        ports = np.array([self.port_numbers[ends] for route in senders.routes for ends in pairwise(route)])
        legs = np.repeat(np.arange(len(senders.routes)), [len(route) - 1 for route in senders.routes])
        since_departure, durations, transits = self._cross(ports, legs)
        waits = transits[::2] + senders.buffers + [antenna.processing_ns for antenna in senders.antennas]
        self.round_trips: list[int] = (waits + transits[1::2]).tolist()
        starts = np.array(senders.offsets)[legs // 2] + waits[legs // 2] * (legs % 2) + since_departure
        self.slots = self._repeat(Slots(ports, starts, durations, legs))

    def _cross(self, ports: Column, legs: Column) -> tuple[Column, Column, Column]:
        """Return each hop's start and duration, and each leg's arrival, from when the leg's first bit leaves."""
        request, links = self._request, self._request.links
        delays = [
            round(5000 * Fraction(str(each.length_km))) if each.delay_ns is None else each.delay_ns for each in links
        ]
        latency = {node.id: node.latency_ns for node in request.nodes}
        fibre, switch = np.array(delays)[ports // 2], np.array([latency.get(node, 0) for node, _ in self._ends])[ports]
        firsts = np.searchsorted(legs, np.arange(legs[-1] + 2))
        frames, lengths = np.zeros_like(ports), []
        usual, usual_answer = request.message, request.answer or request.message
        for index, antenna in enumerate(self._senders.antennas):
            own = antenna.message
            for leg, message in enumerate((own or usual, antenna.answer or own or usual_answer), 2 * index):
                if message.frames is None:
                    lengths.append(message.duration_ns)
                    continue
                hops = slice(firsts[leg], firsts[leg + 1])
                times = [_frame_time(message.frame_bytes, links[port // 2].rate_gbps) for port in ports[hops].tolist()]
                frames[hops], self.spacings[leg] = times, max(times)
                lengths.append((message.frames - 1) * max(times))
        durations = np.array(lengths)[legs] + frames
        # From the start on one link to the start on the next, which the sending switch delays.
        elapsed = np.concatenate(([0], np.cumsum((fibre + frames)[:-1] + switch[1:])))
        since_departure = elapsed - elapsed[firsts[legs]]
        return since_departure, durations, (since_departure + durations + fibre)[firsts[1:] - 1]

    def _repeat(self, once: Slots) -> Slots:
        cycle = self._request.period_ns
        periods = np.array([antenna.period_ns or cycle for antenna in self._senders.antennas])[once.legs // 2]
        hops = np.repeat(np.arange(len(periods)), cycle // periods)
        laps = np.arange(len(hops)) - np.searchsorted(hops, hops)
        starts = (once.starts[hops] + laps * periods[hops]) % cycle
        order = np.argsort(once.ports[hops] * cycle + starts, kind="stable")
        hops = hops[order]
        return Slots(once.ports[hops], starts[order], once.durations[hops], once.legs[hops])

    def violations(self) -> Iterator[Document]:
        """Yield the late round trips, then every pair of slots that collide."""
        usual = self._request.max_round_trip_ns
        for antenna, round_trip in zip(self._senders.antennas, self.round_trips, strict=True):
            limit = usual if antenna.max_round_trip_ns is None else antenna.max_round_trip_ns
            if limit is not None and round_trip > limit:
                yield late(antenna.id, round_trip, limit)
        ports, starts, durations, _ = self.slots
        firsts, ends = np.searchsorted(ports, ports), starts + durations + 2 * self._request.sync_error_ns
        is_last = np.append(ports[1:] != ports[:-1], True)
        next_starts = np.where(is_last, starts[firsts] + self._request.period_ns, np.append(starts[1:], 0))
        for slot in np.flatnonzero(ends > next_starts).tolist():
            yield from self._collisions(slot, int(firsts[slot]), int(ends[slot]))

    def _collisions(self, slot: int, first: int, end: int) -> Iterator[Document]:
        """The slots after this one on its port, round the cycle, that start before it ends."""
        ports, starts, durations, legs = self.slots
        count, (node, peer) = int(np.searchsorted(ports, ports[slot], "right")) - first, self._ends[ports[slot]]
        for step in range(slot - first + 1, slot - first + count + 1):
            later = first + step % count
            start, room = int(starts[later]), int(durations[later]) + 2 * self._request.sync_error_ns
            overlap = min(end - start - step // count * self._request.period_ns, room)
            if overlap <= 0:
                return
            one, other = (self._senders.antennas[legs[each] // 2].id for each in (slot, later))
            yield {
                "code": "collision",
                "detail": f"{one!r} and {other!r} collide on {node!r} -> {peer!r} at {start} ns, by {overlap} ns",
                "antennas": [one, other],
                "node": node,
                "peer": peer,
                "time_ns": start,
                "overlap_ns": overlap,
            }


def late(antenna: str, round_trip: int, limit: int) -> Document:
    detail = f"the round trip of {antenna!r} is {round_trip} ns, {round_trip - limit} ns over its limit of {limit} ns"
    return {"code": "round_trip", "detail": detail, "antennas": [antenna], "excess_ns": round_trip - limit}
