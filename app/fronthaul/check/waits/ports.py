"""Describe each port's arrivals afresh, and have its claims proved."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fronthaul.check.replay import Column, Replay
from fronthaul.check.waits.proof import Bursts, holds

_MOST_INPUTS = 32
_UNCAPPED = 1e18
_LONGEST_CLAIM = 10**14


def wait_faults(replay: Replay, claims: Column, blocking: Column) -> Iterator[str]:
    """`claims` and `blocking` have a value for each hop."""
    if claims.max() > _LONGEST_CLAIM:
        yield "a wait has no bound"
    hops = _Hops(replay, claims, blocking)
    suspects = np.array([each.may_wait or each.jitter > 0 or not each.paced for each in replay.sent])[replay.flows] | (
        blocking > 0
    )
    order = replay.ports.argsort(kind="stable")
    ports = np.unique(replay.ports[suspects])
    hop_runs, slot_runs = (
        np.searchsorted(each, [ports, ports + 1]).T.tolist() for each in (replay.ports[order], replay.slots.ports)
    )
    for port, (first, end), (first_slot, end_slot) in zip(ports.tolist(), hop_runs, slot_runs, strict=True):
        own, slots = order[first:end].tolist(), np.arange(first_slot, end_slot)
        # Slots that have passed as exclusive cannot meet, so each flow there need only be proved by itself.
        parts = (
            [(own, slots)]
            if hops.shared[own[0]]
            else (([hop], slots[replay.slots.hops[slots] == hop]) for hop in own if suspects[hop])
        )
        if not all(hops.hold(*part) for part in parts):
            yield f"{replay.ends[port][0]!r} -> {replay.ends[port][1]!r}: a frame may wait longer than claimed"


class _Hops:
    """Every array has a value for each hop."""

    def __init__(self, replay: Replay, claims: Column, blocking: Column) -> None:
        self.replay, sent, flows, ports, frames = replay, replay.sent, replay.flows, replay.ports, replay.frames

        def of_flow(values: list[float] | list[bool] | list[int]) -> NDArray[np.float64]:
            return np.array(values, np.float64)[flows]

        self.first = replay.bounds[flows] == np.arange(len(flows))
        uneven, counts, spacings = (
            of_flow([each.payloads is not None for each in sent]),
            replay.counts[flows],
            replay.spacings[flows],
        )
        smallest, largest = (
            replay.frame_times([each.payloads[end] if each.payloads else each.message.frame_bytes for each in sent])
            for end in (0, 1)
        )
        self.largest = np.maximum(largest, frames)
        oversize = (self.largest - frames)[replay.bounds[flows]]
        self.shared = np.bincount(ports, of_flow([each.may_wait for each in sent]))[ports] > 0
        """Whether some flow on the port may wait."""
        skew = (self._clocks_differ() & self.shared) * replay.request.sync_error_ns
        rigid = of_flow([not each.may_wait for each in sent]) * (counts > 1)
        self.lead = uneven * (spacings + oversize + replay.before((frames - smallest) * replay.stores * ~self.first))
        self.lag = of_flow([each.jitter for each in sent]) + replay.before(claims) + skew * (1 - rigid) + oversize
        self.length = (counts - 1 + uneven) * spacings + skew * rigid
        work = frames * (counts + skew * rigid / np.maximum(spacings, 1))
        each_cycle, over = work * np.bincount(replay.slots.hops), of_flow([each.peak - 1 for each in sent])
        self.room = replay.cycle - np.bincount(ports, each_cycle)
        at_peak = np.clip(self.room / np.maximum(np.bincount(ports, each_cycle * over), 1e-9), 0, 1)
        scale, surge = (
            1 + at_peak[ports] * over,
            (1 - at_peak) * np.bincount(ports, work * of_flow([each.surge for each in sent])),
        )
        self.work, self.step = work * scale, frames * (1 - uneven) * scale
        behind = (self.largest - smallest) * (1 * (self.first & (np.bincount(ports)[ports] > 1)) + ~replay.stores)
        # Waits are whole numbers, so a bound of under claim + 1 proves the claim.
        self.allowed = claims + 0.995 + frames - blocking - surge[ports] - behind
        rates = np.array([link.rate_gbps or 1 for link in replay.request.links])[ports // 2]
        self.ratio = np.where(
            self.first, 1, np.maximum(frames / np.roll(frames, 1), uneven * np.roll(rates, 1) / rates)
        )

    def _clocks_differ(self) -> NDArray[np.bool_]:
        replay, clocks = self.replay, defaultdict(set)
        own = [at if each.is_answer and not each.may_wait else each.route[0] for at, each in enumerate(replay.sent)]
        for port, flow in zip(replay.ports.tolist(), replay.flows.tolist(), strict=True):
            clocks[port].add(own[flow])
        return np.array([len(clocks[port]) > 1 for port in replay.ports.tolist()])

    def _source(self, hop: int) -> object:
        """What limits the rate at which a hop's frames come, if anything does."""
        replay = self.replay
        if not self.first[hop]:
            return int(replay.ports[hop - 1]), bool(replay.stores[hop - 1])
        return hop if replay.sent[replay.flows[hop]].jitter and self._bursts_apart(hop) else None

    def _bursts_apart(self, hop: int) -> bool:
        replay = self.replay
        sent = replay.sent[flow := replay.flows[hop]]
        starts = np.sort(np.array(sent.bursts) % sent.period)
        apart = np.diff(starts, append=starts[0] + sent.period).min()
        return bool(apart >= (replay.counts[flow] - 1) * replay.spacings[flow] + replay.frames[hop])

    def hold(self, hops: list[int], slots: Column) -> bool:
        replay, caps = self.replay, dict[object, tuple[int, float, float]]()
        if self.room[replay.ports[hops[0]]] < -1e-3:
            return False
        first = replay.sent[replay.flows[hops[0]]]
        if len(hops) == 1 and first.paced and not first.jitter and self._bursts_apart(hops[0]):
            return bool(
                self.allowed[hops[0]] >= replay.frames[hops[0]]
            )  # alone and paced, it gets no later than it was
        sources = [self._source(hop) for hop in hops]
        for hop, source in zip(hops, sources, strict=True):
            if source is not None:
                number, frame, rate = caps.get(source, (len(caps) % _MOST_INPUTS, 0, 0))
                caps[source] = number, max(frame, self.largest[hop]), max(rate, self.ratio[hop])
        count = min(len(caps), _MOST_INPUTS)
        limits = np.zeros((count + (None in sources), 2))
        limits[count:] = _UNCAPPED, 2
        for number, frame, rate in caps.values():
            limits[number] += frame, rate
        if limits[:, 1].sum() <= 1 and limits[:, 0].sum() <= self.allowed[hops].min():
            return True
        own = replay.slots.hops[slots]
        inputs = np.array([count if source is None else caps[source][0] for source in sources])[
            np.searchsorted(hops, own)
        ]
        starts = replay.slots.starts[slots]
        bursts = Bursts(
            inputs,
            starts - self.lead[own],
            starts + self.lag[own],
            self.length[own],
            self.step[own],
            self.work[own],
            self.allowed[own],
        )
        return holds(replay.cycle, bursts, limits)
