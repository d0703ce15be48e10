"""What each flow's windows, ties and deadlines leave it free to do, once its route is timed."""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, zeros
from fronthaul.algorithms.network.contention import UNPLACED
from fronthaul.model.flows import ANY_WAIT, Flow, Traffic
from fronthaul.model.timing import Timing


class Leeway(NamedTuple):
    """A flow's setting is its offset or, for a tied flow, its buffer. Every array has a value for each flow."""

    tied: Bools
    """Whether it follows the flow before it."""
    earliest: Ints
    """The least setting. For a pinned flow it is the only one."""
    latitudes: Ints
    """How far above the least a setting may be. It is under a period, and negative if no setting will do."""
    steps: Ints
    """The settings lie this far apart."""
    max_waits: Ints
    """The longest wait allowed at any setting."""
    deadlines: Ints
    """The most that a flow's wait and its rise above the least setting may come to together."""
    pins: Ints
    """The time in the period that a pinned flow has, or UNPLACED."""
    lags: Ints
    """For a tied flow, from its sender's offset to its own leaving, with no buffer."""
    headrooms: Ints
    """How long after its arrival window opens the earliest frame comes, at the least setting."""


def find_leeway(traffic: Traffic, timing: Timing, periods: Ints, sync_error: int) -> Leeway:
    """`periods` has one for each flow."""
    flows, count = traffic.flows, len(traffic.flows)
    tied = np.array([flow.tie is not None for flow in flows])
    ties = [flow.tie for flow in flows if flow.tie]
    leeway = Leeway(
        tied=tied,
        earliest=zeros(count),
        latitudes=periods - 1,
        steps=np.ones(count, np.int64),
        max_waits=np.array([flow.max_wait for flow in flows]),
        deadlines=np.full(count, ANY_WAIT),
        pins=np.full(count, UNPLACED),
        lags=zeros(count),
        headrooms=zeros(count),
    )
    if ties:
        answers = tied.nonzero()[0]
        leeway.lags[answers] = timing.transits[answers - 1] + np.array([tie.processing for tie in ties])
        leeway.latitudes[answers] = np.minimum(leeway.latitudes[answers], np.array([tie.max_buffer for tie in ties]))
    for at in range(count - 1, -1, -1):  # backwards, as a flow that another should not leave before stands after it
        if (flow := flows[at]).tie:
            if flow.max_wait or flow.tie.max_round_trip is not None or flows[at - 1].pin is not None:
                _limit_buffer(leeway, at, flow, flows[at - 1].pin, timing, int(periods[at]), sync_error)
        elif (
            flow.window
            or flow.arrival
            or flow.step > 1
            or flow.pin is not None
            or flow.max_latency is not None
            or flow.lower_class is not None
        ):
            _limit_offset(leeway, at, flow, timing, periods.item(at), sync_error)
            if traffic.senders[flow.sender].pinned:
                _pin(leeway, at, flow, int(periods[at]))
    return leeway


def _limit_offset(leeway: Leeway, at: int, flow: Flow, timing: Timing, period: int, sync_error: int) -> None:
    first, last = flow.window or (0, period - 1)
    latency, due, soonest = timing.transits.item(at) + timing.jitters.item(at), None, first
    if flow.arrival:
        soonest = flow.arrival[0] + sync_error + flow.envelope.lead - timing.quickest.item(at)
        due = flow.arrival[1] - sync_error - latency
    first = _rounded_up(max(first, soonest), flow.step)
    if flow.ends_in_window and first <= last:
        last = max(first, last - int(timing.durations[timing.firsts[at]]))
    last = last if due is None else min(last, due)
    if flow.after and (behind := _rounded_up(int(leeway.earliest[at + flow.after]), flow.step)) <= last:
        first = max(first, behind)
    if not flow.searched and flow.margin and due is not None and first <= last:
        first = last = _nearest(soonest + flow.margin * (due - soonest), first, last, flow.step)
    # A lower class is bounded at any phase, so its earliest offset, which leaves it most time, is its best.
    latitude = min(last - first, period - 1 if flow.lower_class is None else 0)
    leeway.earliest[at], leeway.latitudes[at], leeway.steps[at] = first, latitude - latitude % flow.step, flow.step
    if due is not None:
        leeway.deadlines[at], leeway.headrooms[at] = due - first, first - soonest
    if flow.max_latency is not None:
        leeway.max_waits[at] = min(flow.max_wait, flow.max_latency - latency)


def _rounded_up(value: int, step: int) -> int:
    return value + -value % step


def _nearest(wanted: float, first: int, last: int, step: int) -> int:
    """The multiple of `step` from `first` to `last` that is nearest."""
    return min(max(round(wanted / step) * step, first), last - last % step)


def _pin(leeway: Leeway, at: int, flow: Flow, period: int) -> None:
    """A flow of a pinned sender that has no pin of its own has no choice either, and keeps its one offset."""
    offset = flow.pin
    if offset is None:
        assert flow.window is not None
        offset = min(int(leeway.earliest[at]), flow.window[1])
    if flow.arrival:
        leeway.deadlines[at] -= offset - leeway.earliest[at]
        leeway.headrooms[at] += offset - leeway.earliest[at]
    leeway.earliest[at], leeway.latitudes[at], leeway.pins[at] = offset, 0, offset % period


def clock_allowance(flow: Flow, sync_error: int) -> int:
    """An answer that may wait leaves by its BBU's clock, which may be this far ahead or behind."""
    return sync_error if flow.tie and flow.max_wait else 0


def _limit_buffer(
    leeway: Leeway, at: int, flow: Flow, leader_pin: int | None, timing: Timing, period: int, sync_error: int
) -> None:
    """The buffer must cover the leading flow's wait, and the round trip both the buffer and this flow's wait.

    A clock that is ahead takes from the buffer, and one that is behind adds to the round trip.
    """
    assert flow.tie is not None
    limit, clock = flow.tie.max_round_trip, clock_allowance(flow, sync_error)
    spare = ANY_WAIT if limit is None else limit - int(leeway.lags[at] + timing.transits[at]) - clock
    if leader_pin is None:
        least = clock + max(0, min(flow.max_wait, (spare - clock) // 2)) * flow.tie.covers_wait
        leeway.latitudes[at] = max(0, min(leeway.latitudes[at], spare - least))
    else:
        least, leeway.latitudes[at], leeway.pins[at] = flow.tie.pinned_buffer, 0, leader_pin % period
    leeway.earliest[at], leeway.deadlines[at] = least, spare - least
    leeway.max_waits[at - 1] = min(flow.max_wait, least - clock)
