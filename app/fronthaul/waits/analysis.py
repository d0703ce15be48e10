"""Bound the waits of a schedule: describe what reaches each queue, and have the backlogs bounded."""

import numpy as np

from fronthaul.algorithms.kernels import Bools, Floats, Ints, Stop, bounds_of, zeros
from fronthaul.algorithms.network.contention import UNPLACED
from fronthaul.algorithms.network.slots import gaps_between, slots_in_order, unroll
from fronthaul.contract.request import Feasibility
from fronthaul.model.network import Network
from fronthaul.model.schedule import UNBOUNDED, Schedule
from fronthaul.waits.arrivals import describe_arrivals
from fronthaul.waits.backlog.bounds import bound_waits, new_memory
from fronthaul.waits.backlog.queues import Arrivals, Memory, Queues
from fronthaul.waits.crossings import Crossings
from fronthaul.waits.inputs import find_inputs
from fronthaul.waits.runs import pay_once
from fronthaul.waits.violations import overdue

_MOST_LEVELS = 40  # on a ring the levels never settle, and any order will do


class Analysis:
    """Bounds one network's schedules in turn. A port is not bounded again while its arrivals stay the same."""

    def __init__(self, network: Network, *, alone: bool = False) -> None:
        """With `alone`, each flow has the network to itself."""
        self.network, self._alone = network, alone
        self._last: tuple[Ints, Bools, Memory] | None = None

    def waits(self, times: Ints, priority: Bools, stop: Stop) -> Ints:
        """What each crossing adds to its flow's wait, with these ports in priority mode. Lower classes get 0."""
        network = self.network
        if (network.in_class(times) == UNPLACED).all():
            return zeros(len(network.timing.ports))
        crossings = Crossings(network, times, priority, alone=self._alone)
        if not self._alone and (apart := _slots_are_apart(crossings)) is not None:
            exclusive = Crossings(network, times, priority, alone=False, exclusive=apart)
            queues = _queues(exclusive)
            waits = self._bound(exclusive, queues, new_memory(queues), priority, stop)
            late = ((waits != 0) | (network.timing.so_far(waits) != 0)) & apart[network.timing.ports]
            if not late[crossings.kept].any() and not overdue(network, Schedule(times, waits, priority)).any():
                return waits
        queues = _queues(crossings)
        memory = self._still_known(crossings, priority) or new_memory(queues)
        self._last = times.copy(), priority.copy(), memory
        return self._bound(crossings, queues, memory, priority, stop)

    def _bound(self, crossings: Crossings, queues: Queues, memory: Memory, priority: Bools, stop: Stop) -> Ints:
        waits, waited = zeros(len(self.network.timing.ports)), bound_waits(queues, stop, memory)
        waits[crossings.kept] = _port_by_port(crossings, waited)
        if not self._will_do(Schedule(crossings.times, waits, priority)):
            waits[crossings.kept] = _port_by_port(crossings, pay_once(crossings, queues, waited, stop, memory))
        return waits

    def _will_do(self, schedule: Schedule) -> bool:
        network = self.network
        rough = isinstance(network.request, Feasibility) and not (network.lower.any() or network.topology.limits_queues)
        return rough and not overdue(network, schedule).any()

    def _still_known(self, crossings: Crossings, priority: Bools) -> Memory | None:
        if self._last is None:
            return None
        times, modes, memory = self._last
        if (modes != priority).any() or ((times == UNPLACED) != (crossings.times == UNPLACED)).any():
            return None
        memory.known[crossings.queues[(times != crossings.times)[crossings.flows]]] = False
        return memory


def _slots_are_apart(crossings: Crossings) -> Bools | None:
    """The ports whose flows may wait and have slots, or None if any two of those slots meet, margins included.

    While no frame there is late, each flow has such a port to itself, as if it might not wait. So a schedule with no
    waits stays valid once waits are allowed. Ports with radios, free-running flows or blocking have no slots.
    """
    network, ports, count = crossings.network, crossings.ports, len(crossings.network.ports)
    radios = np.array([each.section == "radios" for each in network.traffic.senders])[network.model.senders]
    unslotted = radios[crossings.flows] | crossings.free | (crossings.blocking > 0) | ~crossings.shared
    flows = np.bincount(ports, minlength=count)
    apart: Bools = (np.bincount(ports, unslotted, count) == 0) & (flows > 0)
    if not (flows[apart] > 1).any():
        return None
    there = np.bincount(crossings.flows, apart[ports], len(radios)) > 0
    hops, starts = slots_in_order(network.model, np.where(there, crossings.times, UNPLACED))
    meeting = network.model.ports[hops[gaps_between(network.model, hops, starts)[1] < 0]]
    return None if apart[meeting].any() else apart


def _port_by_port(crossings: Crossings, waited: Ints) -> Ints:
    before = waited[crossings.parents] * ~crossings.is_first
    return np.where(waited < UNBOUNDED, waited - before, UNBOUNDED)


def _queues(crossings: Crossings) -> Queues:
    arrivals, lone = describe_arrivals(crossings), _gets_no_later(crossings)
    owners, starts = _bursts(crossings)
    slot_bounds = bounds_of(owners)
    surges = _count_surplus(crossings, arrivals, np.diff(slot_bounds))
    behind, rhythms = _own_later_bursts(crossings, arrivals, owners, starts), _rhythms(crossings)
    return Queues(
        cycle=crossings.network.model.cycle,
        order=_upstream_first(crossings),
        bounds=bounds_of(crossings.queues),
        members=crossings.queues.argsort(kind="stable"),
        homes=crossings.queues,
        parents=crossings.parents,
        roots=crossings.roots,
        ends=crossings.ends,
        slot_bounds=slot_bounds,
        starts=starts,
        credits=behind,
        rhythms=rhythms,
        novel=_novel(crossings, owners, starts, behind, rhythms),
        arrivals=arrivals,
        inputs=find_inputs(crossings),
        lone=lone,
        ceilings=np.full(len(lone), UNBOUNDED),
        extras=crossings.blocking + surges * ~lone + _short_frames_start_later(crossings, lone),
    )


def _bursts(crossings: Crossings) -> tuple[Ints, Ints]:
    """The crossing and the nominal start of every burst of a cycle, in that order. A steady stream is one."""
    network, model = crossings.network, crossings.network.nominal
    times = network.in_class(crossings.times)
    hops, starts = unroll(model, np.flatnonzero(times[model.flows] != UNPLACED))
    owners, starts = (
        crossings.kept.searchsorted(network.crossings[hops]),
        (starts + times[model.flows[hops]]) % model.cycle,
    )
    order = (owners * model.cycle + starts).argsort(kind="stable")
    owners, starts = owners[order], starts[order]
    counted = ~crossings.fluid[owners] | (np.diff(owners, prepend=-1) > 0)
    starts = np.where(crossings.aligned[owners], starts - starts[owners.searchsorted(owners)], starts)
    return owners[counted], starts[counted]


def _rhythms(crossings: Crossings) -> Ints:
    """For each queue, the longest time short of the cycle after which one of its flows mostly repeats."""
    model, rhythms = crossings.network.model, zeros(crossings.queues.max() + 1)
    own = crossings.column(lambda each: each.rhythm)
    own = np.where(own > 0, own, model.periods[model.senders[crossings.flows]])
    np.maximum.at(rhythms, crossings.queues, own * ((own < model.cycle) & ~crossings.free))
    return np.where(rhythms > 0, rhythms, model.cycle)


def _novel(crossings: Crossings, owners: Ints, starts: Ints, behind: Floats, rhythms: Ints) -> Bools:
    """Whether each burst lacks one a rhythm earlier that meets at least its backlog. A steady stream lacks none."""
    cycle = crossings.network.model.cycle
    keys, wanted = owners * cycle + starts, owners * cycle + (starts - rhythms[crossings.queues[owners]]) % cycle
    earlier = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    twins = np.diff(keys, prepend=-1) == 0
    novel: Bools = ((keys[earlier] != wanted) | (behind[earlier] > behind) | twins) & ~crossings.fluid[owners]
    return novel


def _gets_no_later(crossings: Crossings) -> Bools:
    """Whether each crossing waits for nothing but a lower class, whatever its backlog.

    It has its queue to itself, and its frames would not meet if each came at its latest. A frame that comes sooner
    leaves no later. At the sender, that makes a frame which queues behind a late one merely late, within its jitter.
    """
    apart = crossings.durations * (1 + crossings.column(lambda each: each.surplus)) <= crossings.gaps
    steady = crossings.paced & (crossings.jitters == 0)
    lone: Bools = (
        (np.bincount(crossings.queues)[crossings.queues] == 1)
        & apart
        & ((crossings.is_first & crossings.in_order) | steady)
    )
    return lone


def _count_surplus(crossings: Crossings, arrivals: Arrivals, bursts: Ints) -> Floats:
    """Enlarge the bursts by their surplus as far as each queue has room, and return the rest as a wait.

    The work is bounded both by every burst having its surplus, and by none having it plus one surge. So it is
    bounded by any mixture of the two.
    """
    queues, works = crossings.queues, arrivals.works
    surplus, surge = crossings.column(lambda each: each.surplus), crossings.column(lambda each: each.surge)
    room = crossings.network.model.cycle - np.bincount(queues, works * bursts)
    shares = np.clip(room / np.maximum(np.bincount(queues, works * bursts * surplus), 1e-9), 0, 1)
    rest: Floats = ((1 - shares) * np.bincount(queues, works * surge))[queues]
    for each in (works, arrivals.can.jumps, arrivals.must.jumps):
        each *= 1 + shares[queues] * surplus
    return rest


def _own_later_bursts(crossings: Crossings, arrivals: Arrivals, owners: Ints, starts: Ints) -> Floats:
    """For each burst at its sender, the work of its flow's later ones that the backlog counts.

    The queue keeps their order, so they are behind it. No cap holds them back there, so they count in full.
    """
    cycle, whole = crossings.network.model.cycle, crossings.is_first & ~crossings.paced & crossings.in_order
    whole &= (crossings.durations <= crossings.gaps) & ~crossings.free
    reach = (arrivals.looks - arrivals.can.starts) * whole
    if (reach < crossings.gaps)[whole].all():
        return np.zeros(len(starts))
    laps, until = np.divmod(starts + reach[owners], cycle)
    keys = owners * cycle + starts
    later = keys.searchsorted(owners * cycle + until, "right") - keys.searchsorted(keys, "right")
    work: Floats = (later + laps * np.bincount(owners)[owners]) * arrivals.works[owners]
    return work


def _short_frames_start_later(crossings: Crossings, lone: Bools) -> Floats:
    """A backlog bounds when a frame ends. A short one then starts later, which a node that cuts through passes on."""
    noticed = crossings.cuts & crossings.varies & ~(lone & crossings.paced)
    behind: Floats = (crossings.frames - crossings.shortest) * noticed
    return behind


def _upstream_first(crossings: Crossings) -> Ints:
    levels, later = zeros(crossings.queues.max() + 1), ~crossings.is_first
    before, after = crossings.queues[crossings.parents[later]], crossings.queues[later]
    for _ in range(_MOST_LEVELS):
        if (levels[after] > levels[before]).all():
            break
        np.maximum.at(levels, after, levels[before] + 1)
    return levels.argsort(kind="stable")
