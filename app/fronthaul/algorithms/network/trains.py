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

_LENGTHS = (2, 3, 1, 4, 2, 3, 6)
_SLICES = 30  # for single messages; trains of k get a kth of it


def _couplable(instance: Instance, delays: Ints) -> list[bool]:
    """For sorted delays, whether each is within one message's share of the spare time of the last."""
    return [False, *(np.diff(delays) <= instance.spare // len(delays)).tolist()]


def clustered(instance: Instance) -> bool:
    return 3 * sum(_couplable(instance, np.sort(instance.delays))) >= len(instance.delays)


def search(instance: Instance, seed: int) -> Search:
    rng, order = np.random.default_rng(seed), instance.delays.argsort(kind="stable")
    delays = instance.delays[order]
    couplable = _couplable(instance, delays)
    for attempt, length in enumerate(itertools.cycle(_LENGTHS)):
        fronts = _couple(couplable, length, rng)
        counts = np.diff(fronts, append=len(delays))
        model = link_model(instance._replace(delays=delays[fronts]), 0)
        model.lengths[:] = counts[model.senders] * instance.size
        model.lengths[model.lasts] += delays[fronts + counts - 1] - delays[fronts]
        trial = overlap.search(model, seed + attempt)
        try:
            for _ in range(_SLICES * (1 + len(delays) // 200 + attempt // 50) // length):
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
