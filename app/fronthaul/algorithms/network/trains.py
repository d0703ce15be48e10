"""Local search for one link whose delays cluster, as those of one site do.

Messages with nearly equal delays can run back to back in both periods at almost no cost. Coupling
them into trains leaves a few long messages, which weighted overlap places far more easily than
many interchangeable ones. Each restart couples them differently.
"""

import itertools

import numpy as np

from fronthaul.algorithms.kernels import Ints, zeros
from fronthaul.algorithms.link.instance import Instance, Placement, Search
from fronthaul.algorithms.network.contention import link_model
from fronthaul.algorithms.network.overlap import search as overlap

_LENGTHS, _SLICES = (2, 3, 1, 4, 2, 3, 6), 30  # the slices are for single messages; trains of k get a kth of them
_FEW_TRAINS, _SLICES_FOR_FEW = 13.5, 15
"""So few trains can be searched almost completely, and are still enough to fill each other's gaps."""
_FEWEST_SITES, _MOST_SITES = 6, 16


def _couplable(instance: Instance, delays: Ints) -> list[bool]:
    """For sorted delays, whether each is within one message's share of the spare time of the last."""
    return [False, *(np.diff(delays) <= instance.spare // len(delays)).tolist()]


def clustered(instance: Instance) -> bool:
    return 3 * sum(_couplable(instance, np.sort(instance.delays))) >= len(instance.delays)


def has_few_delays(instance: Instance) -> bool:
    """Whether the messages come from about a dozen sites, each with one delay. Long trains do best there."""
    return _FEWEST_SITES <= len(np.unique(instance.delays)) <= min(_MOST_SITES, len(instance.delays) // 4)


def _plans(instance: Instance) -> list[tuple[int, int]]:
    """The length of the trains in each restart, and the slices that it gets."""
    short = [(length, _SLICES // length) for length in _LENGTHS]
    if not has_few_delays(instance):
        return short
    long = (round(len(instance.delays) / _FEW_TRAINS), _SLICES_FOR_FEW)
    return [plan for each in short for plan in (each, *[long] * 5)]


def search(instance: Instance, seed: int) -> Search:
    rng, order = np.random.default_rng(seed), instance.delays.argsort(kind="stable")
    delays = instance.delays[order]
    couplable = _couplable(instance, delays)
    for attempt, (length, slices) in enumerate(itertools.cycle(_plans(instance))):
        fronts = _couple(couplable, length, rng)
        counts = np.diff(fronts, append=len(delays))
        model = link_model(instance._replace(delays=delays[fronts]), 0)
        model.lengths[:] = counts[model.senders] * instance.size
        model.lengths[model.lasts] += delays[fronts + counts - 1] - delays[fronts]
        trial = overlap.search(model, seed + attempt)
        try:
            for _ in range(slices * (1 + len(delays) // 200 + attempt // 50)):
                yield next(trial)
        except StopIteration as end:
            offsets = zeros(len(delays))
            offsets[order] = (end.value.offsets - fronts * instance.size).repeat(counts)
            offsets[order] += np.arange(len(delays)) * instance.size
            return Placement.unbuffered(offsets % instance.period)
    raise AssertionError


def _couple(couplable: list[bool], length: int, rng: np.random.Generator) -> Ints:
    """Return the first message of each train. Trains are about `length` long."""
    limits = rng.integers(length - 1, length + 2, len(couplable)).tolist() if length > 1 else [1] * len(couplable)
    fronts = [0]
    for message in range(1, len(couplable)):
        if not couplable[message] or message - fronts[-1] >= limits[fronts[-1]]:
            fronts.append(message)
    return np.array(fronts)
