"""Search for a frame that beats its bound.

It climbs over all that a bound must withstand: clock errors, jitter, the order of ties, best-effort frames, and a
radio's real frames in any order, with PRACH. It reads the links, the offsets and the gate entries, and never the slots.
"""

import heapq
import math
import random
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import pairwise

from fronthaul.contract.radios import PRBS


@cache
def frame_time(payload, rate):
    return math.ceil(8 * (max(payload, 42) + 42) / Fraction(str(rate)))


@dataclass
class Flow:
    name: str
    route: list
    message: dict
    starts: list
    period: int
    bound: int
    jitter: int = 0
    paced: bool = True
    real: list = field(default_factory=list)
    """A radio's data frames."""
    prach: list = field(default_factory=list)


def _real_frames(radio, ports, prbs):
    size = 3 * radio.get("iq_bits", 9) + (radio.get("compression", "bfp") == "bfp")
    most = (radio.get("mtu_bytes", 9000) - 16) // size
    return [16 + size * min(most, left) for left in range(prbs, 0, -most)] * ports


def flows_of(request, response):
    cycle, asked = (
        response["period_ns"],
        {each["id"]: each for key in ("antennas", "streams", "radios") for each in request.get(key, [])},
    )
    for row in response["antennas"]:
        own = asked[row["id"]]
        message, period = own.get("message") or request["message"], own.get("period_ns", cycle)
        answer = own.get("answer") or own.get("message") or request.get("answer") or message
        yield Flow(row["id"], row["route"], message, [row["offset_ns"]], period, row.get("uplink_wait_ns", 0))
        back = Flow(row["id"], row["return_route"], answer, [], period, row.get("downlink_wait_ns", 0))
        back.starts = [row["offset_ns"] + row["round_trip_ns"] - back.bound - Links(request).latency(back)]
        yield back
    for row in response.get("streams", []):
        own = asked.get(row["id"]) or row | {"paced": False}
        starts = [row["offset_ns"] + burst for burst in own.get("bursts_ns", [0])]
        flow = Flow(
            row["id"],
            row["route"],
            own.get("message") or request["message"],
            starts,
            own.get("period_ns", cycle),
            row["wait_ns"],
        )
        flow.jitter, flow.paced = own.get("jitter_ns", 0), own.get("paced", True)
        if row["id"] not in asked:
            name, way = row["id"].rsplit("/", 1)
            radio = request.get("radio", {}) | asked[name]
            flow.real = _real_frames(radio, radio[f"{way}_ports"], PRBS[radio["scs_khz"]][radio["bandwidth_mhz"]])
            flow.prach = (
                _real_frames(radio, radio["uplink_ports"], 12) if way == "uplink" and radio.get("prach", True) else []
            )
        yield flow


class Links:
    def __init__(self, request):
        listed = {(link["source"], link["target"]): link for link in request["links"]}
        self.links = {(b, a): link for (a, b), link in listed.items()} | listed
        self.nodes = {node["id"]: node for node in request.get("nodes", [])}

    def times(self, flow, payload=None):
        payload = payload or flow.message.get("frame_bytes")
        return [
            flow.message.get("duration_ns") or frame_time(payload, self.links[ends]["rate_gbps"])
            for ends in pairwise(flow.route)
        ]

    def steps(self, flow, payload=None):
        """From a frame's start on each link to its being ready for the next, or received."""
        times, described, steps = self.times(flow, payload), self.times(flow), []
        for at, ends in enumerate(pairwise(flow.route)):
            link, peer, last = self.links[ends], self.nodes.get(ends[1], {}), at + 1 == len(times)
            cuts = not last and (
                "duration_ns" in flow.message or (peer.get("cut_through") and described[at + 1] >= described[at])
            )
            delay = link["delay_ns"] if "delay_ns" in link else round(Fraction(str(link["length_km"])) * 5000)
            steps.append(delay + times[at] * (not cuts) + peer.get("latency_ns", 0) * (not last))
        return steps

    def spacing(self, flow):
        return max(self.times(flow)) if flow.paced else self.times(flow)[0]

    def latency(self, flow):
        return (flow.message.get("frames", 1) - 1) * self.spacing(flow) + sum(self.steps(flow))


class Adversary:
    """A choice maps a key to a number in [0, 1]. Keys that it lacks are 0."""

    def __init__(self, request, response):
        self.request, self.links, self.cycle = request, Links(request), response["period_ns"]
        self.flows, self.tables = (
            list(flows_of(request, response)),
            {(t["node"], t["peer"]): t for t in response["gates"]},
        )
        longest = max(self.links.latency(flow) + flow.jitter + flow.bound for flow in self.flows)
        self.span, self.paths = (2 + longest // self.cycle) * self.cycle, {}

    def _path(self, rank, payload):
        if (rank, payload) not in self.paths:
            flow = self.flows[rank]
            self.paths[rank, payload] = list(
                zip(pairwise(flow.route), self.links.times(flow, payload), self.links.steps(flow, payload), strict=True)
            )
        return self.paths[rank, payload]

    def _frames(self, rank, choice):
        """Yield when each frame leaves, its path, and when it must have arrived."""
        flow, free, spacing = self.flows[rank], -math.inf, self.links.spacing(self.flows[rank])
        lag, latency = (
            round(choice.get(flow.route[0], 0) * self.request.get("sync_error_ns", 0)),
            self.links.latency(flow),
        )
        bursts = sorted(start % flow.period + lap for start in flow.starts for lap in range(0, self.span, flow.period))
        aim, largest = choice.get("aim", 0) * self.cycle, max([*flow.real, flow.message.get("frame_bytes", 0)])
        slowest = sum(step for _, _, step in self._path(rank, largest or None))
        occasion = sum(burst + flow.jitter + spacing * flow.message.get("frames", 1) < aim for burst in bursts)
        for number, burst in enumerate(each + lag for each in bursts):
            share = choice.get((rank, number), choice.get((rank, "all"), 0))
            if flow.jitter and choice.get("crowd", 0) > 0.5:  # all that can, arrives at the instant `aim`
                share = min(1, max(0, (aim - burst - self._path(rank, None)[0][2]) / flow.jitter))
            if flow.real:
                payloads = flow.real + flow.prach * (occasion <= number < occasion + 12)
                random.Random(choice.get((rank, "order"), 0)).shuffle(payloads)
                spare = (
                    flow.jitter
                    + flow.message["frames"] * spacing
                    - sum(self._path(rank, each)[0][1] for each in payloads)
                )
                time = max(free, burst + int(share * max(spare, 0)) * bool(flow.jitter))
                for payload in payloads:
                    yield (
                        time,
                        self._path(rank, payload),
                        min(burst + flow.jitter + latency, time + slowest) + flow.bound,
                    )
                    free = time = time + self._path(rank, payload)[0][1]
                continue
            path = self._path(rank, None)
            for frame in range(flow.message.get("frames", 1)):
                # A burst that is held back and then sent at once is the most that jitter can bunch.
                held = max(0, int(share * flow.jitter) - frame * spacing * (choice.get((rank, "bunch"), 0) > 0.5))
                nominal = burst + frame * spacing
                time = min(max(nominal + held, free), nominal + flow.jitter)
                free = time + path[0][1]
                yield time, path, time + sum(step for _, _, step in path) + flow.bound

    def _start(self, ends, ready, duration, free, choice):
        table, rules = (
            self.tables[ends],
            self.request.get("gates", {}) | self.links.nodes.get(ends[0], {}).get("gates", {}),
        )
        start = max(ready, free)
        if len(table["entries"]) == 1:
            blocked = table["entries"][0]["gate_states"] == 255 and free < ready and choice.get(ends, 0) < 0.7
            return start + (
                frame_time(rules.get("best_effort_bytes", 1500), self.links.links[ends]["rate_gbps"]) if blocked else 0
            )
        phase = table["phase_ns"] + round(choice.get(ends[0], 0) * self.request.get("sync_error_ns", 0))
        opens = start - (start - phase) % self.cycle
        for at, entry in enumerate(table["entries"] * 2):
            if at % 2 == 0 and max(start, opens) + duration <= opens + entry["duration_ns"]:
                return max(start, opens)
            opens += entry["duration_ns"]
        return math.inf

    def excesses(self, choice):
        """By how much each flow's latest frame passes its bound. Below 0, it keeps it."""
        worst, free, events = [-math.inf] * len(self.flows), {}, []
        for rank in range(len(self.flows)):
            tie = choice.get((rank, "tie"), 0)
            events += [
                (time, tie, rank, order, 0, path, due)
                for order, (time, path, due) in enumerate(self._frames(rank, choice))
            ]
        heapq.heapify(events)
        while events:
            ready, tie, rank, order, hop, path, due = heapq.heappop(events)
            ends, duration, step = path[hop]
            start = self._start(ends, ready, duration, free.get(ends, -math.inf), choice)
            free[ends] = start + duration
            if hop + 1 < len(path) and start < math.inf:
                heapq.heappush(events, (start + step, tie, rank, order, hop + 1, path, due))
            else:
                worst[rank] = max(worst[rank], start + step - due)
        return worst

    def crowd(self, instants):
        """Return the greatest excess of each flow when all crowd one of these instants, at which PRACH begins."""
        found = [self.excesses({"crowd": 1, "aim": instant / self.cycle}) for instant in instants]
        return [max(own) for own in zip(*found, strict=True)]

    def climb(self, steps, seed=0):
        """Return the greatest excess found for each flow. It takes the flows as its target in turn."""
        rng, choice, target = random.Random(seed), {}, 0
        keys = [*dict.fromkeys(node for ends in self.tables for node in ends), *self.tables, "aim", "crowd"]
        for rank, flow in enumerate(self.flows):
            keys += [(rank, each) for each in ("tie", "all", "bunch", "order")]
            keys += [
                (rank, number) for number in range(len(flow.starts) * self.span // flow.period if flow.jitter else 0)
            ]
        worst = present = self.excesses(choice)
        for step in range(steps):
            target = rng.randrange(len(self.flows)) if step % 20 == 0 else target
            changed = choice | {
                key: rng.choice([0, 1, 1, rng.random()])
                for key in rng.sample(keys, 1 + len(keys) // rng.choice([3, 12, 50]))
            }
            found = self.excesses(changed)
            worst = list(map(max, worst, found))
            if found[target] >= present[target]:
                choice, present = changed, found
        return worst
