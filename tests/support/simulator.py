"""A frame-by-frame simulation of 802.1Qbv egress ports.

It is given the links, the offsets and the gate entries, and never the slots. Every port always
has best-effort frames to send, and a frame starts only if it can finish before its gate closes.
"""

import heapq
import math
import random
from fractions import Fraction
from itertools import count, pairwise


class Port:
    def __init__(self, link, table, rng):
        self.delay = link["delay_ns"] if "delay_ns" in link else round(Fraction(str(link["length_km"])) * 5000)
        self.rate, self.table, self.rng = Fraction(str(link["rate_gbps"])), table, rng
        self.free_at, self.best_effort_frames = 0, 0

    def frame_time(self, payload):
        return math.ceil(8 * (max(payload, 42) + 42) / self.rate)

    def first_start(self, time, traffic_class, duration):
        """The first instant from `time` on at which the class's gate stays open for `duration`."""
        cycle, entries = self.table["cycle_ns"], self.table["entries"]
        opens = time - (time - self.table["phase_ns"]) % cycle
        for entry in entries * 3:
            closes = opens + entry["duration_ns"]
            start = max(time, opens)
            if entry["gate_states"] >> traffic_class & 1 and (len(entries) == 1 or start + duration <= closes):
                return start
            opens = closes
        return math.inf

    def send(self, ready, payload):
        """Send best effort until a fronthaul frame is ready, and then that frame. Return its start and end."""
        while True:
            duration = self.frame_time(self.rng.choice([46, 500, 1500]))
            start = self.first_start(self.free_at, 0, duration)
            if start >= ready:
                break
            self.free_at, self.best_effort_frames = start + duration, self.best_effort_frames + 1
        start = self.first_start(max(ready, self.free_at), 7, self.frame_time(payload))
        self.free_at = start + self.frame_time(payload)
        return start, self.free_at


def simulate(request, response, cycles=2):
    """Return the total wait of fronthaul frames, the best-effort frames sent, and each antenna's round trips."""
    rng, order = random.Random(0), count()
    links = {(link["target"], link["source"]): link for link in request["links"]}
    links |= {(link["source"], link["target"]): link for link in request["links"]}
    ports = {(t["node"], t["peer"]): Port(links[t["node"], t["peer"]], t, rng) for t in response["gates"]}
    latency = {node["id"]: node.get("latency_ns", 0) for node in request.get("nodes", [])}
    asked, events, waited, round_trips = {each["id"]: each for each in request["antennas"]}, [], 0, {}

    def emit(placed, uplink, time, sent_at):
        antenna = asked[placed["id"]]
        message = antenna.get("message", request["message"])
        if not uplink:
            message = antenna.get("answer") or antenna.get("message") or request.get("answer") or message
        route = placed["route" if uplink else "return_route"]
        spacing = placed["uplink_spacing_ns" if uplink else "downlink_spacing_ns"]
        for frame in range(message["frames"]):
            flight = placed, uplink, sent_at, message["frame_bytes"], frame == message["frames"] - 1
            heapq.heappush(events, (time + frame * spacing, next(order), route, flight))

    for placed in response["antennas"]:
        period = asked[placed["id"]].get("period_ns", request["period_ns"])
        for time in range(placed["offset_ns"], cycles * request["period_ns"], period):
            emit(placed, True, time, time)
    while events:
        ready, _, route, flight = heapq.heappop(events)
        placed, uplink, sent_at, payload, last = flight
        start, end = ports[route[0], route[1]].send(ready, payload)
        waited += start - ready
        arrival = end + ports[route[0], route[1]].delay
        if len(route) > 2:
            heapq.heappush(events, (arrival + latency.get(route[1], 0), next(order), route[1:], flight))
        elif last and uplink:
            emit(placed, False, arrival + asked[placed["id"]].get("processing_ns", 0) + placed["buffer_ns"], sent_at)
        elif last:
            round_trips.setdefault(placed["id"], set()).add(arrival - sent_at)
    return waited, sum(port.best_effort_frames for port in ports.values()), round_trips


def bursts_of(request, response, since, until):
    """Yield each burst of the antennas that start in a span of time: its start, route and spacing."""
    links = {frozenset((link["source"], link["target"])): link for link in request["links"]}
    message, latency = request["message"], {node["id"]: node["latency_ns"] for node in request.get("nodes", [])}
    for placed in response["antennas"]:
        back = [Port(links[frozenset(ends)], None, None) for ends in pairwise(placed["return_route"])]
        transit = sum(port.delay + port.frame_time(message["frame_bytes"]) for port in back) + sum(
            latency.get(node, 0) for node in placed["route"][1:-1]
        )
        answer = placed["round_trip_ns"] - transit - (message["frames"] - 1) * placed["downlink_spacing_ns"]
        for time in range(placed["offset_ns"], until(placed["id"]) + 1, response["period_ns"]):
            if time >= since(placed["id"]):
                yield time, placed["route"], placed["uplink_spacing_ns"]
                yield time + answer, placed["return_route"], placed["downlink_spacing_ns"]


def waits_of(request, bursts, table_at):
    """Send bursts through ports whose table may change. Return when each frame was sent, and how long it waited."""
    links = {frozenset((link["source"], link["target"])): link for link in request["links"]}
    latency, payload = (
        {node["id"]: node["latency_ns"] for node in request.get("nodes", [])},
        request["message"]["frame_bytes"],
    )
    frames = [
        (start + frame * spacing, route)
        for start, route, spacing in bursts
        for frame in range(request["message"]["frames"])
    ]
    events, ports, waits = [(time, at, 0) for at, (time, _) in enumerate(frames)], {}, [0] * len(frames)
    heapq.heapify(events)
    while events:
        ready, at, hop = heapq.heappop(events)
        ends = tuple(frames[at][1][hop : hop + 2])
        port = ports.setdefault(ends, Port(links[frozenset(ends)], None, None))
        port.table, duration = table_at(ends, ready), port.frame_time(payload)
        start = port.first_start(max(ready, port.free_at), 7, duration) if port.table else max(ready, port.free_at)
        port.free_at, waits[at] = start + duration, waits[at] + start - ready
        if hop + 2 < len(frames[at][1]):
            heapq.heappush(events, (port.free_at + port.delay + latency.get(ends[1], 0), at, hop + 1))
    return [(time, wait) for (time, _), wait in zip(frames, waits, strict=True)]


def lateness_after_a_late_frame(request, response, cycles=8):
    """The longest wait of the frames sent in each cycle, when one burst of the third leaves 700 ns late."""
    cycle, tables = response["period_ns"], {(table["node"], table["peer"]): table for table in response["gates"]}
    bursts = list(bursts_of(request, response, lambda _: 0, lambda _: (cycles + 2) * cycle))
    late = next(at for at, burst in enumerate(bursts) if burst[0] >= 2 * cycle)
    bursts[late] = (bursts[late][0] + 700, *bursts[late][1:])
    waits = waits_of(request, bursts, lambda ends, _: tables[ends])
    return [max(wait for time, wait in waits if time // cycle == number) for number in range(cycles)]
