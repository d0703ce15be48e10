"""The model for flows that may wait: each burst as a share of the ports where it can meet others."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, bounds_of
from fronthaul.algorithms.network.contention import Contention
from fronthaul.algorithms.network.shares.levels import Bursts
from fronthaul.algorithms.network.slots import unroll
from fronthaul.model.network import Network

_FEWEST_BINS, _MOST_BINS, _MOST_CELLS = 256, 8192, 3_000_000
_MANY_BURSTS, _BINS_BY_BURSTS = 20, 20_000_000
"""A move costs its bursts times the bins, so flows with many bursts start on coarse bins. A failure halves them."""


class Sharing(NamedTuple):
    flows: Ints
    """The network's flows that the model holds, in order. After them come the gaps to keep."""
    model: Contention
    """Its senders are what moves as one: a flow, with the flow tied to it if there is one."""
    bursts: Bursts
    bins: int


def share_out(
    network: Network, admitted: Bools, ranges: tuple[Ints, Ints], pads: Ints, gaps: Ints, failures: int
) -> Sharing:
    """A flow with a pad keeps its ports to itself, and that much longer on each side. `gaps` are kept on each port.

    `ranges` are the least and the greatest rise of each flow.
    """
    floors, latitudes = ranges
    timing, whole, leeway = network.timing, network.model, network.leeway
    chosen = admitted[whole.senders] & ~network.lower
    flows, pads_here = np.flatnonzero(chosen), pads[timing.flows]
    # Frames that have crossed a slow link stay that far apart.
    slowest = np.maximum.accumulate(timing.frame_times + timing.flows * 2**41) - timing.flows * 2**41
    counts = timing.frame_counts[timing.flows]
    spans = (counts - 1) * np.maximum(timing.spacings[timing.flows], slowest) + timing.jitters[timing.flows]
    spans += np.where(counts > 1, slowest, timing.frame_times) + network.slot_leads
    free = np.array([flow.envelope.free_running for flow in network.traffic.flows])[timing.flows]
    spans[free] = whole.cycle
    shares = np.where(pads_here > 0, 1, counts * timing.frame_times / spans)
    kept = chosen[timing.flows] & (_contended(network, chosen) | (gaps > 0))[timing.ports]

    hops = np.flatnonzero(kept[network.crossings])
    hops = hops[network.crossings[hops].argsort(kind="stable")]
    crossings, tied = network.crossings[hops], leeway.tied[flows]
    leads, movers, new_flows = flows[~tied], (~tied).cumsum() - 1, flows.searchsorted(whole.flows[hops])
    periods = whole.periods[whole.senders[leads]]
    model = Contention(
        cycle=whole.cycle,
        periods=periods,
        max_buffers=np.bincount(movers, latitudes[flows] * tied).astype(np.int64),
        earliest=(leeway.earliest + floors)[leads] % periods,
        latitudes=(latitudes - floors)[leads],
        steps=leeway.steps[leads],
        flow_bounds=bounds_of(movers),
        senders=movers,
        pins=whole.pins[flows],
        hop_bounds=bounds_of(new_flows, len(flows)),
        flows=new_flows,
        ports=whole.ports[hops],
        starts=whole.starts[hops] - pads_here[crossings],
        lengths=(spans + 2 * pads_here)[crossings],
    ).with_lone_slots(np.flatnonzero(gaps), gaps[gaps > 0])
    slots, starts = unroll(model, np.arange(len(model.ports)))
    used, ports = np.unique(model.ports[slots], return_inverse=True)
    affordable = _BINS_BY_BURSTS * 2 ** min(failures, 8) // max(len(slots), 1)
    affordable = affordable if len(slots) > _MANY_BURSTS * len(flows) else _MOST_BINS
    bins = _bin_count(network, model, flows, min(_MOST_CELLS // max(len(used), 1), affordable))
    scale, all_shares = bins / model.cycle, np.append(shares[crossings], np.ones(np.count_nonzero(gaps)))
    # A free-running flow's bursts each span the cycle, so one with all their shares stands for them.
    owners = np.append(np.where(free[crossings], crossings, -1), np.full(np.count_nonzero(gaps), -1))[slots]
    firsts = np.flatnonzero((owners < 0) | (np.diff(owners, prepend=-1) != 0))
    bursts = Bursts(
        bounds_of(model.flows[slots[firsts]], len(model.pins)),
        ports[firsts],
        (starts[firsts] % model.cycle).astype(np.float64) * scale,
        np.minimum(model.lengths[slots[firsts]] * scale, bins - 1.001),
        np.add.reduceat(all_shares[slots], firsts),
        scale,
    )
    return Sharing(flows, model, bursts, bins)


def _contended(network: Network, chosen: Bools) -> Bools:
    """Whether flows can queue behind each other on each port, and one of them can move."""
    timing, count = network.timing, len(network.ports)
    crossings = np.flatnonzero(chosen[timing.flows])
    flows, ports = timing.flows[crossings], timing.ports[crossings]
    is_first = (parents := timing.parents[crossings]) == crossings
    sources, some = np.where(is_first, -1 - flows, timing.ports[parents]), np.zeros(count, np.int64)
    some[ports] = sources
    faster = ~is_first & (timing.frame_times[crossings] > timing.frame_times[parents])
    merges = np.bincount(ports, (sources != some[ports]) | faster, count) > 0
    contended: Bools = (
        merges & (np.bincount(ports, minlength=count) > 1) & (np.bincount(ports, network.movable[flows], count) > 0)
    )
    return contended


def _bin_count(network: Network, model: Contention, flows: Ints, most: int) -> int:
    """Bins are a fraction of a burst or of the wait allowed, whichever is less, as far as `most` goes."""
    if len(model.lengths) == 0:
        return 2
    waits = network.leeway.max_waits[flows]
    width = min(np.median(model.lengths) / 4, np.median(waits[waits > 0]) / 4 if (waits > 0).any() else np.inf)
    return max(2, min(max(_FEWEST_BINS, min(int(model.cycle / width), _MOST_BINS, most)), model.cycle))
