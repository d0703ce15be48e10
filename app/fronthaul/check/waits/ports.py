"""Gather each port's arrivals and the limits of its inputs, and have its claims proved."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise
from operator import mul
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fronthaul.algorithms.kernels import Stop
from fronthaul.check.collisions import ports_where_slots_meet
from fronthaul.check.replay import Column, Reals, Replay
from fronthaul.check.waits.hops import Hops
from fronthaul.check.waits.pieces import ALLOWED, CLOSES, COUNT, INPUT, OPENS, SHIFT, WORK, Bursts
from fronthaul.check.waits.proof import holds
from fronthaul.workers import Workers

_MOST_CARRIED = 8
_UNCAPPED = 1e18
_LONGEST_CLAIM = 10**14
_SLOTS_A_TASK = 20_000

_Limits = dict[object, tuple[float, float]]
"""For each source of a queue's frames, the work that it can bring at once, and its rate."""


def wait_faults(replay: Replay, claims: Column, blocking: Column, workers: Workers) -> Iterator[str]:
    """`claims` and `blocking` have a value for each hop."""
    if claims.max() > _LONGEST_CLAIM:
        yield "a wait has no bound"
    apart, on_port = _slots_apart(replay, claims, blocking), defaultdict[int, list[int]](list)
    for hop, port in enumerate(replay.ports.tolist()):
        on_port[port].append(hop)
    # Either view gives a proof. The one that leaves the flows of such ports to themselves is the quicker there.
    crowded, left = apart & (np.bincount(replay.ports) > 1), list(on_port)
    for exclusive in (bool(crowded.any()), not crowded.any()) if apart.any() else (False,):
        if left:
            left = _Ports(replay, on_port, Hops(replay, claims, blocking, apart & exclusive)).unproved(left, workers)
    for node, peer in map(replay.ends.__getitem__, left):
        yield f"{node!r} -> {peer!r}: a frame may wait longer than claimed"


def _slots_apart(replay: Replay, claims: Column, blocking: Column) -> NDArray[np.bool_]:
    """Whether each port's flows may wait, but are claimed to be on time there, in slots that meet no others."""
    kinds = np.array([(each.of_radio or each.free, each.may_wait) for each in replay.sent])
    unslotted, may_wait = kinds[replay.flows].T
    disturbed = unslotted | (claims != 0) | (replay.before(claims) != 0) | (blocking > 0)
    apart: NDArray[np.bool_] = (np.bincount(replay.ports, disturbed) == 0) & (np.bincount(replay.ports, may_wait) > 0)
    if apart.any():
        apart[ports_where_slots_meet(replay)] = False
    return apart


class _Joining(NamedTuple):
    """The hops by which flows come to one port of a queue that stands for several."""

    hops: list[int]
    shift: int = 0
    """How much later than at the first port a frame is there."""
    lead: int = 0
    """For how long after the frame at hand has entered they can still get ahead of it."""


class _Ports:
    def __init__(self, replay: Replay, on_port: dict[int, list[int]], hops: Hops) -> None:
        self.replay, self.hops, self.on_port = replay, hops, on_port
        self._calm = np.bincount(replay.ports, ~hops.lone | (hops.spare < 0)) == 0
        """Whether each port's flows can wait only for best effort, and claim that."""
        self._may_run = np.bincount(replay.ports, ~replay.stores | (hops.spacings == 0)) == 0
        """Whether each port carries only frames, and the node after it stores them all."""
        self.starts = replay.slots.starts[replay.slots.hops.argsort(kind="stable")]
        """Of the slots, hop by hop."""
        self.counts = np.bincount(replay.slots.hops)
        self.firsts = self.counts.cumsum() - self.counts
        whole = hops.first & hops.ordered & ~hops.paced & ~hops.free & (hops.durations <= hops.gaps)
        self.behind = np.zeros(len(self.starts))
        for hop in np.flatnonzero(whole & ~hops.lone).tolist():
            own = slice(self.firsts[hop], self.firsts[hop] + self.counts[hop])
            self.behind[own] = self._behind(hop, self.starts[own])
        self._rows = self._as_rows()
        exact = replay.wire_times([each.message.frame_bytes for each in replay.sent])
        self.exact = exact / exact[replay.parents]
        ratios = np.maximum(replay.frames / replay.frames[replay.parents], self.exact)
        self.ratios: list[float] = np.where(hops.first, 1, ratios).tolist()
        self.parents: list[int] = replay.parents.tolist()
        self.largest: list[int] = hops.largest.tolist()
        links = zip(replay.ports[replay.parents].tolist(), replay.stores[replay.parents].tolist(), strict=True)
        self.sources: list[object] = [None if first else link for link, first in zip(links, hops.first, strict=True)]
        """What limits the rate at which each hop's frames come, if anything does."""

    def _as_rows(self) -> Reals:
        """Each hop as `Bursts` has it, on its own port, and with no input or claim yet."""
        hops, none = self.hops, np.zeros(len(self.counts))
        slots = (
            self.firsts,
            np.where(hops.fluid, 1, self.counts),
            -(self.starts[self.firsts] + hops.closes) * hops.aligned,
        )
        ramps = hops.opens, hops.can_length, hops.can_step, hops.closes, hops.must_length, hops.must_step
        return np.stack((none, *slots, *ramps, hops.work, hops.looks, none), axis=1)

    def _limits(self, own: list[int], depth: int = _MOST_CARRIED) -> _Limits:
        limits, examples = dict[object, tuple[float, float]](), {}
        for hop in own:
            burst, rate = limits.get(source := self.sources[hop], (0, 0))
            limits[source], examples[source] = (max(burst, self.largest[hop]), max(rate, self.ratios[hop])), hop
        for source, (_, ratio) in limits.items():
            if source is None:
                limits[source] = _UNCAPPED, 2
            elif ratio > 1 + 1e-12 and depth and (carried := self._carried(self.parents[examples[source]], depth)):
                limits[source] = ratio * carried[0], ratio * carried[1]
        return limits

    def _carried(self, hop: int, depth: int) -> tuple[float, float] | None:
        """The limit on what leaves a hop's port, if all of that comes from one slower link."""
        there, hops = self.on_port[int(self.replay.ports[hop])], self.hops
        if hops.first[hop] or not hops.shared[hop] or any(self.sources[each] != self.sources[hop] for each in there):
            return None
        ((burst, rate),) = self._limits(there, depth - 1).values()
        stay = burst + hops.blocking[hop] - self.replay.smallest[there].min() * self.replay.stores[hop]
        return (burst + rate * stay, rate) if rate <= 0.9 + 1e-12 else None

    def unproved(self, ports: list[int], workers: Workers) -> list[int]:
        def among(some: list[int], _: Stop | None = None) -> list[int]:
            return [port for port in some if not self._proves(port)]

        if (tasks := min(len(self.starts) // _SLOTS_A_TASK, len(ports))) < 2:
            return among(ports)
        return sorted(chain(*workers.map(among, [ports[at::tasks] for at in range(tasks)], Stop.never())))

    def _proves(self, port: int) -> bool:
        """Slots that have passed as exclusive cannot meet, so each flow there need only be proved by itself."""
        own = self.on_port[port]
        return self._calm[port] or all(map(self._passes, [own] if self.hops.shared[own[0]] else ([hop] for hop in own)))

    def _passes(self, own: list[int]) -> bool:
        """Prove the claims on a port by its own backlog or, for those that are lower, by the run that ends there."""
        hops = self.hops
        if hops.spare[own].min() < 0 or hops.lone[own[0]]:
            return bool(hops.spare[own].min() >= 0)
        allowed = {hop: hops.spare[hop] + hops.own[hop] for hop in own}
        if self._hold([_Joining(own)], allowed):
            return True
        left = {hop: most for hop, most in allowed.items() if not self._run_holds(hop)}
        return len(left) < len(allowed) and (not left or self._hold([_Joining(own)], left))

    def _run_holds(self, last: int) -> bool:
        replay, hops, first, run = self.replay, self.hops, last, [last]
        while self._in_a_run(first) and self._in_a_run(self.parents[first]) and self.exact[first] == 1:
            run.insert(0, first := self.parents[first])
        if first == last:
            return False
        parts, shift, ready = [_Joining(self.on_port[int(replay.ports[first])])], 0, 0
        for parent, hop in pairwise(run):
            before = self.on_port[int(replay.ports[parent])]
            shift += int(replay.passages[parent] + hops.largest[before].max())
            ready += int(replay.passages[parent] + replay.frames[parent] + hops.claims[parent])
            joining = [each for each in self.on_port[int(replay.ports[hop])] if self.sources[each] != self.sources[hop]]
            parts.append(_Joining(joining, shift, max(ready - shift, 0)))
        members = [hop for part in parts for hop in part.hops]
        nominal = (replay.passages + replay.frames)[run[:-1]].sum()
        allowed = hops.spare[run].sum() + hops.own[first] + nominal - shift
        return (hops.free[members].all() or not hops.aligned[members].any()) and self._hold(parts, {first: allowed})

    def _in_a_run(self, hop: int) -> bool:
        return bool(self._may_run[self.replay.ports[hop]] and self.hops.shared[hop] and not self.hops.first[hop])

    def _hold(self, parts: list[_Joining], allowed: dict[int, float]) -> bool:
        """Whether the backlog that these hops meet is within what each allows."""
        hops, rows, numbers = self.hops, list[tuple[float, float]](), list[int]()
        for part in parts:
            by_source = self._limits(part.hops)
            place = {source: len(rows) + at for at, source in enumerate(by_source)}
            rows += ((burst + rate * part.lead, rate) for burst, rate in by_source.values())
            numbers += (place[self.sources[hop]] for hop in part.hops)
        own, least = [hop for part in parts for hop in part.hops], min(allowed.values())
        table = self._rows.take(own, axis=0)
        counts, works = table[:, COUNT].tolist(), table[:, WORK].tolist()
        if least < 0 or sum(map(mul, counts, works)) > self.replay.cycle + 1e-3:
            return False
        if sum(rate for _, rate in rows) <= 1 + 1e-12 and sum(burst for burst, _ in rows) <= least:
            return True
        table[:, INPUT], table[:, ALLOWED] = numbers, [allowed.get(hop, np.inf) for hop in own]
        if len(parts) > 1:  # a run hears from several clocks even where one of its ports does not
            shifts, leads = np.array([part[1:] for part in parts for _ in part.hops]).T
            table[:, SHIFT] -= shifts * ~hops.free[own]
            table[:, OPENS] -= leads
            table[:, CLOSES] += (self.replay.request.sync_error_ns - hops.skews[own]) * ~hops.free[own]
        bursts = Bursts(table, self.starts, self.behind)
        return holds(self.replay.cycle, bursts, int(sum(counts)), np.array(rows, np.float64))

    def _behind(self, hop: int, starts: Column) -> Reals:
        """For each burst that is queued whole, the work of its own later ones that is there when it is looked at."""
        hops, cycle = self.hops, self.replay.cycle
        laps, rest = divmod(int(hops.looks[hop] - hops.opens[hop]), cycle)
        reached = np.append(starts, starts + cycle).searchsorted(starts + rest, "right")
        behind: Reals = (reached - np.arange(1, len(starts) + 1) + laps * len(starts)) * hops.work[hop]
        return behind
