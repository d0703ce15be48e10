"""Changes that turn a refused request into a schedule. Each is guaranteed, or is tried first."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from fronthaul.algorithms.kernels import Stop
from fronthaul.algorithms.link.hall import sure_buffer
from fronthaul.commands.refusal.change import Change
from fronthaul.contract.fields import LONGEST_TIME
from fronthaul.document import Document
from fronthaul.errors import UnsupportedError, listed
from fronthaul.job import Job
from fronthaul.network.build import Network
from fronthaul.strategy.outcome import Budget
from fronthaul.strategy.placement import Attempt, place
from fronthaul.strategy.proofs import find_proofs
from fronthaul.strategy.release import pins_to_release

_TRIAL_MS, _LEAST_TRIAL_MS = 250, 5


def find_remedies(network: Network, attempt: Attempt, job: Job) -> Iterator[Document]:
    limits, unpins = _raise_limits(network, attempt), _unpin_colliding(network, attempt)
    repair = limits | unpins
    if repair.words and not attempt.proofs.ports:
        repaired = repair.apply(network)
        trial = _try(repaired, attempt.stop, job)
        if trial and trial.succeeded:
            yield repair.remedy("release_pins" if unpins.words else "raise_round_trip_limit", network)
        elif trial and not trial.refuted:
            yield from _for_hard_groups(network, repair, repaired, trial, job, attempt.stop)
    elif not attempt.refuted:
        yield from _for_hard_groups(network, repair, network, attempt, job, attempt.stop)
    # Leaving antennas out always works, once the pins agree with each other.
    fallback = unpins | _raise_limits(network, attempt, pinned_only=True)
    if attempt.refuted:
        fallback |= _use_auto(network)  # it is not yet known whether another can take the request
    if not attempt.proofs.pins or not find_proofs(fallback.apply(network)).pins:
        if not network.request.allow_partial:
            fallback |= Change({"allow_partial": True}, words=("set allow_partial to schedule the antennas that fit",))
            yield fallback.remedy("allow_partial", network)
        elif attempt.proofs.ports:
            yield fallback.remedy("release_pins" if unpins.words else "raise_round_trip_limit", network)


def _try(network: Network, stop: Stop, job: Job) -> Attempt | None:
    """Solve a changed request briefly. The search is repeatable, so what works now works when it is sent."""
    half = network.request.time_limit_ms / 2  # leaves a margin for a busier machine
    deadline = stop.within(min(_TRIAL_MS, half)).at_least(min(_LEAST_TRIAL_MS, half))
    try:
        return place(network, Job(job.limits, deadline))
    except UnsupportedError:
        return None


def _for_hard_groups(
    original: Network, repair: Change, network: Network, attempt: Attempt, job: Job, stop: Stop
) -> Iterator[Document]:
    """The remedies for a request that no quick proof rules out. `repair` leads from `original` to it."""

    def works(change: Change) -> bool:
        trial = _try(change.apply(network), stop, job)
        return trial is not None and trial.succeeded

    auto = _use_auto(network)
    if auto.words and works(auto):
        yield (repair | auto).remedy("use_auto", original)
    elif (release := _release_for_newcomers(network, attempt, stop)) and works(release | auto):
        yield (repair | release | auto).remedy("release_pins", original)
    if buffer := _allow_buffer(network, attempt):
        yield (repair | buffer | auto).remedy("allow_buffer", original)


def _use_auto(network: Network) -> Change:
    if network.request.algorithm == "auto":
        return Change()
    return Change({"algorithm": "auto"}, words=("set algorithm to auto",))


def _raise_limits(network: Network, attempt: Attempt, *, pinned_only: bool = False) -> Change:
    violations = attempt.proofs.pins if pinned_only else attempt.proofs.pins + attempt.proofs.late
    excess = {each["antennas"][0]: each["excess_ns"] for each in violations if each["code"] == "round_trip"}
    needed = {
        index: (network.request.round_trip_limit(antenna) or 0) + excess[antenna.id]
        for index, antenna in enumerate(network.request.antennas)
        if antenna.id in excess
    }
    if not needed or max(needed.values()) > LONGEST_TIME:
        return Change()
    words = f"raise max_round_trip_ns for {listed(excess)} to at most {max(needed.values())}"
    return Change(antennas={index: {"max_round_trip_ns": ns} for index, ns in needed.items()}, words=(words,))


def _unpin(network: Network, indices: list[int]) -> Change:
    antennas = network.request.antennas
    fields = {
        at: dict.fromkeys(["offset_ns", "buffer_ns"] if antennas[at].buffer_ns else ["offset_ns"]) for at in indices
    }
    words = f"release the pins of {listed(antennas[at].id for at in indices)}"
    return Change(antennas=fields, words=(words,)) if indices else Change()


def _unpin_colliding(network: Network, attempt: Attempt) -> Change:
    """Release one of each colliding pair: the one in more collisions."""
    pairs = [each["antennas"] for each in attempt.proofs.pins if each["code"] == "collision"]
    counts = Counter(name for pair in pairs for name in pair)
    released: set[str] = set()
    for pair in sorted(pairs, key=lambda pair: -max(counts[name] for name in pair)):
        if released.isdisjoint(pair):
            released.add(max(reversed(pair), key=counts.__getitem__))
    return _unpin(network, [at for at, antenna in enumerate(network.request.antennas) if antenna.id in released])


def _release_for_newcomers(network: Network, attempt: Attempt, stop: Stop) -> Change | None:
    failed = [group for group, outcome in attempt.groups if not outcome.placement and group.model.pinned.any()]
    budget, released = Budget.seeded(network.request.seed, stop.share(0.7)), []
    for done, group in enumerate(failed):
        pins = pins_to_release(group.model, budget.share(1 / (len(failed) - done)))
        if pins is None:
            return None
        released += group.senders[pins].tolist()
    return _unpin(network, sorted(released)) if released else None


def _allow_buffer(network: Network, attempt: Attempt) -> Change | None:
    """Hall's guarantee, where it covers every group that the first pass does not solve under any time limit."""
    request, needed = network.request, 0
    for group in attempt.hard:
        buffer = sure_buffer(group.link.instance) if group.link else None
        if buffer is None:
            return None
        needed = max(needed, buffer)
    if needed <= request.max_buffer_ns:
        return None
    change = Change({"max_buffer_ns": needed}, words=(f"set max_buffer_ns to {needed}, which guarantees a schedule",))
    # Round-trip limits may hold an antenna's buffer below what is allowed.
    allowed = change.apply(network).model.max_buffers
    hard = np.concatenate([group.senders for group in attempt.hard])
    return change if allowed[hard].min() >= min(needed, request.period_ns - 1) else None
