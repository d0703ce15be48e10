"""Place a few newcomers among pins so as to leave the most room for later ones.

A gap holds so many slots like the newcomer's. Cutting it in the wrong place loses one of them for good. Each
newcomer takes the offset and the buffer that lose the fewest, on the busiest ports above all.
"""

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, Stop, ranges, zeros
from fronthaul.algorithms.link.instance import Placement
from fronthaul.algorithms.network.contention import Contention
from fronthaul.algorithms.network.slots import gaps_between, slots_in_order, unroll

_MOST_TIMES, _MOST_SLOTS = 1024, 64
_CROWDING = 1e-6
_BUFFER_COST = 1e-9  # for a whole period of it: it only settles ties


def solve(model: Contention, stop: Stop) -> Placement | None:
    """None if a newcomer has too many slots, or none of the times tried is free."""
    times, weights = model.pins.copy(), (model.loads() / model.loads().max()) ** 3
    for sender in np.flatnonzero(~model.pinned).tolist():
        if stop.reached or model.repeats()[model.owners == sender].sum() > _MOST_SLOTS:
            return None
        if (chosen := _best(model, _Gaps(model, times, weights), sender)) is None:
            return None
        times[model.lasts[sender]], times[model.leads[sender]] = sum(chosen) % model.periods[sender], chosen[0]
    return model.placement(times)


class _Gaps:
    def __init__(self, model: Contention, times: Ints, weights: Floats) -> None:
        hops, starts = slots_in_order(model, times)
        self.model, self.weights, self.ports = model, weights, model.ports[hops]
        self.begins, self.lengths = starts + model.lengths[hops], gaps_between(model, hops, starts)[1]
        some = zeros(len(weights))
        some[model.ports] = model.lengths
        self._alike = np.bincount(model.ports, model.lengths != some[model.ports]) == 0
        """Whether all slots on each port are equally long."""

    def _slots(self, flow: int) -> list[tuple[int, int, int, slice]]:
        """The port, start and length of each of a flow's slots, and the gaps of that port if it holds any slot."""
        model = self.model
        hops, starts = unroll(model, np.arange(model.hop_bounds[flow], model.hop_bounds[flow + 1]))
        ports = model.ports[hops]
        gaps = map(slice, self.ports.searchsorted(ports).tolist(), self.ports.searchsorted(ports, "right").tolist())
        return [
            each
            for each in zip(ports.tolist(), starts.tolist(), model.lengths[hops].tolist(), gaps, strict=True)
            if each[3].stop > each[3].start
        ]

    def snug_times(self, flow: int) -> Ints:
        """The times at which a slot of the flow lies a whole number of slots from the start of a gap, or at its end."""
        found = [zeros(0)]
        for _, start, length, gaps in self._slots(flow):
            begins, fits = self.begins[gaps], np.clip(self.lengths[gaps] // length, 0, _MOST_TIMES)
            found.append(begins.repeat(fits) + ranges(zeros(len(fits)), fits) * length - start)
            found.append((begins + self.lengths[gaps])[fits > 0] - length - start)
        return np.concatenate(found)

    def losses(self, flow: int, times: Ints, *, apart: bool) -> Floats:
        """The weighted slots that the flow would waste at each time, or infinity where it collides."""
        losses, cycle = np.zeros(len(times)), self.model.cycle
        for port, start, length, gaps in self._slots(flow):
            begins, lengths = self.begins[gaps], self.lengths[gaps]
            moments = (times + start - begins[0]) % cycle + begins[0]
            gap = begins.searchsorted(moments, "right") - 1
            before = moments - begins[gap]
            after = lengths[gap] - before - length
            lost = lengths[gap] // length - before // length - after // length - 1
            # Free slots that lie side by side offer a later buffer the same choices twice, so keep them apart.
            crowded = (
                ((before < length).astype(np.int64) + (after < length)) * _CROWDING * (apart and self._alike[port])
            )
            losses += np.where(after < 0, np.inf, (lost + crowded) * self.weights[port])
        return losses


def _cheapest(values: Ints, costs: Floats) -> tuple[Ints, Floats]:
    kept = np.sort(costs.argsort(kind="stable")[: min(_MOST_TIMES, np.count_nonzero(costs < np.inf))])
    return values[kept], costs[kept]


def _best(model: Contention, gaps: _Gaps, sender: int) -> tuple[int, int] | None:
    """Return the offset and the buffer. Of equal ones the earliest wins."""
    lead, last, period, step = (int(each[sender]) for each in (model.leads, model.lasts, model.periods, model.steps))
    earliest, answers = int(model.earliest[sender]), gaps.snug_times(last) % period
    rises = np.append((np.append(gaps.snug_times(lead), answers) - earliest) % period, 0)
    rises = np.unique(rises + -rises % step)
    offsets = (earliest + rises[rises <= model.latitudes[sender]]) % period
    leading = gaps.losses(lead, offsets, apart=bool(model.max_buffers[sender]))
    unbuffered = leading + (gaps.losses(last, offsets, apart=False) if last > lead else 0)
    least, best = unbuffered.min(), (int(offsets[unbuffered.argmin()]), 0)
    if model.max_buffers[sender] and least > 0:
        (offsets, leading), (answers, tied) = (
            _cheapest(offsets, leading),
            _cheapest(answers, gaps.losses(last, answers, apart=False)),
        )
        buffers = (answers - offsets[:, None]) % period
        costs = np.where(
            buffers <= model.max_buffers[sender], leading[:, None] + tied + _BUFFER_COST * buffers / period, np.inf
        )
        if costs.size and costs.min() < least:
            row, column = divmod(int(costs.argmin()), len(answers))
            least, best = costs.min(), (int(offsets[row]), int(buffers[row, column]))
    return best if least < np.inf else None
