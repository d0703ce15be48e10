"""The requests that allow less than a given one. Their schedules serve it too, so more freedom need never cost one."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fronthaul.algorithms.kernels import Stop
from fronthaul.algorithms.network.contention import UNPLACED
from fronthaul.errors import OutOfTimeError
from fronthaul.job import Job
from fronthaul.model.flows import Flow
from fronthaul.model.leeway import clock_allowance
from fronthaul.model.network import Network
from fronthaul.strategy.attempt import Attempt
from fronthaul.strategy.proofs import find_hopeless
from fronthaul.strategy.shared.work import SharedWork


def _wait_is_a_choice(network: Network, flow: Flow) -> bool:
    """A radio's frames, and those of a free-running stream or a lower class, may always wait."""
    is_radio = network.traffic.senders[flow.sender].section == "radios"
    return flow.max_wait > 0 and not (is_radio or flow.envelope.free_running or flow.lower_class is not None)


def allows_waits(network: Network) -> bool:
    return network.any_may_wait and any(_wait_is_a_choice(network, flow) for flow in network.traffic.flows)


def allows_buffers(network: Network) -> bool:
    return bool(network.request.max_buffer_ns and network.request.antennas)


def stricter(network: Network, *, waits: bool, buffers: bool) -> Network:
    """The network with only these of its freedoms."""
    flows = network.traffic.flows
    if not waits:
        flows = [replace(flow, max_wait=0) if _wait_is_a_choice(network, flow) else flow for flow in flows]
    if not buffers:
        flows = [replace(flow, tie=replace(flow.tie, max_buffer=0)) if flow.tie else flow for flow in flows]
    return network.carrying(flows)


def _answering_late(strict: Network, network: Network) -> Network:
    """The stricter network with its answers as late as they will be once they leave by their BBU's clock."""
    flows = list(strict.traffic.flows)
    for at, flow in enumerate(flows):
        if flow.tie and network.leeway.pins[at] == UNPLACED:
            later = clock_allowance(network.traffic.flows[at], network.request.sync_error_ns)
            flows[at] = replace(flow, tie=replace(flow.tie, processing=flow.tie.processing + later))
    return strict.carrying(flows)


def variants(network: Network) -> Iterator[tuple[bool, bool]]:
    """Whether each stricter request keeps the waits, and the buffers. The strictest comes first."""
    for waits in (False, True) if allows_waits(network) else (True,):
        for buffers in (False, True) if allows_buffers(network) else (True,):
            if not (waits and buffers):
                yield waits, buffers


def with_waits_again(strict: Attempt, network: Network, job: Job, search: Callable[[Network], Attempt]) -> Attempt:
    """Carry a schedule with no waits over to the network that allows them, whose response promises bounds.

    That moves the answers against the flows that share their ports. Where it loses a sender, `search` tries again
    with them moved.
    """
    with job.solving():
        carried = _carried(strict, network, job.stop)
    if carried.weight < strict.weight and network.request.antennas and network.request.sync_error_ns:
        with suppress(OutOfTimeError):
            if (late := search(_answering_late(strict.network, network))).weight > carried.weight:
                with job.solving():
                    return max(carried, _carried(late, network, job.stop), key=lambda each: each.weight)
    return carried


def _carried(strict: Attempt, network: Network, stop: Stop) -> Attempt:
    """An answer keeps its buffer, and so leaves its message no time to wait."""
    before, times = strict.network, strict.schedule.times
    flows = [
        replace(flow, tie=replace(flow.tie, covers_wait=False)) if flow.tie else flow for flow in network.traffic.flows
    ]
    network = network.carrying(flows) if network.request.antennas else network
    model, proofs = network.model, find_hopeless(network, stop)
    buffers = (before.leeway.earliest + before.rises(times)) * (before.leeway.tied & (model.pins == UNPLACED))
    leaders = np.where(before.leeway.tied, np.roll(times, 1), times)
    times = np.where(times == UNPLACED, UNPLACED, (leaders + buffers) % model.periods[model.senders])
    work = SharedWork(network, np.arange(model.sender_count), proofs.own_waits)
    return Attempt(network, proofs, strict.budget, [work], [work.keep(times, stop)])
