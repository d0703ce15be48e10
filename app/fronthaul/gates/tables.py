"""The gate table of every port in use."""

from itertools import accumulate, pairwise

import numpy as np

from fronthaul.algorithms.kernels import Ints, bounds_of, ranges, zeros
from fronthaul.algorithms.network.slots import slots_in_order
from fronthaul.contract.request import GateRules
from fronthaul.contract.response import ALL_GATES
from fronthaul.document import Document
from fronthaul.gates.cover import GateLists, cover
from fronthaul.gates.fit import fit_to_device
from fronthaul.network.build import Network
from fronthaul.network.topology import Ends, Port, arrow, frame_ns

_PTP_PAYLOAD_BYTES = 64  # Announce, the longest of the messages that keep a clock in step


def gate_tables(network: Network, times: Ints) -> tuple[list[Document], list[Document]]:
    """Return the tables, and the warnings about them."""
    request, model = network.request, network.model
    cycle, margin = request.period_ns, request.sync_error_ns
    hops, starts = slots_in_order(model, times)
    if len(hops) == 0:
        return [], []
    in_use = np.bincount(model.ports[hops]) > 0
    table_of = (in_use.cumsum() - 1)[model.ports[hops]]
    ends = [network.ports[port] for port in np.flatnonzero(in_use).tolist()]
    ports, slot_bounds = [network.topology.ports[each] for each in ends], bounds_of(table_of)
    overrides = request.gate_overrides()
    rule_sets, numbers = [request.gates, *overrides.values()], {node: at for at, node in enumerate(overrides, 1)}
    rules_of = np.array([numbers.get(node, 0) for node, _ in ends])
    guards, ticks, classes = np.array([(each.guard_ns, each.tick_ns, each.traffic_class) for each in rule_sets])[
        rules_of
    ].T

    durations, tick = model.lengths[hops] - 2 * margin, ticks[table_of]
    opens, closes = starts - margin - guards[table_of], starts + durations + margin
    lists = cover(slot_bounds, opens - opens % tick, closes + -closes % tick, cycle)
    warnings: list[Document] = []
    if any(each.max_entries or each.min_interval_ns for each in rule_sets):
        lists = _fit(lists, [rule_sets[at] for at in rules_of.tolist()], ends, warnings)
    counts = np.diff(lists.bounds)
    is_gap = ranges(zeros(len(counts)), counts) & 1
    warnings += _ptp_warnings(np.maximum.reduceat(lists.durations * is_gap, lists.bounds[:-1]), ends, ports)

    states = (1 << classes).repeat(counts) ^ is_gap * ALL_GATES
    entries = [
        {"gate_states": s, "duration_ns": ns} for s, ns in zip(states.tolist(), lists.durations.tolist(), strict=True)
    ]
    slots = _slots(network, model.flows[hops], starts, durations)
    loads = np.bincount(table_of, model.lengths[hops]) / cycle
    columns = loads.tolist(), lists.phases.tolist(), pairwise(lists.bounds.tolist()), pairwise(slot_bounds.tolist())
    tables = [
        {
            "node": node,
            "peer": peer,
            "port": port.name,
            "load": load,
            "cycle_ns": cycle,
            "phase_ns": phase,
            "entries": entries[first_entry:end_entry],
            "slots": slots[first_slot:end_slot],
        }
        for (node, peer), port, load, phase, (first_entry, end_entry), (first_slot, end_slot) in zip(
            ends, ports, *columns, strict=True
        )
    ]
    return tables, warnings


def _slots(network: Network, flows: Ints, starts: Ints, durations: Ints) -> list[Document]:
    own = map(network.traffic.flows.__getitem__, flows.tolist())
    return [
        {"antenna": flow.name, "direction": flow.direction, "start_ns": start, "duration_ns": duration}
        for flow, start, duration in zip(own, starts.tolist(), durations.tolist(), strict=True)
    ]


def _fit(lists: GateLists, rules: list[GateRules], ends: list[Ends], warnings: list[Document]) -> GateLists:
    phases, bounds, durations, tight = lists.phases.tolist(), [0], [], lists.durations.tolist()
    for port, (first, end) in enumerate(pairwise(lists.bounds.tolist())):
        own, rule = tight[first:end], rules[port]
        if len(own) > (rule.max_entries or len(own)) or min(own) < rule.min_interval_ns:
            least = max(1, rule.min_interval_ns + -rule.min_interval_ns % rule.tick_ns)
            times = fit_to_device(list(accumulate(own, initial=phases[port])), least, rule.max_entries or len(own))
            fitted = [later - earlier for earlier, later in pairwise(times)]
            lost, gaps = sum(own[1::2]) - sum(fitted[1::2]), len(own) // 2 - len(fitted) // 2
            detail = (
                f"{arrow(ends[port])}: {lost} ns of best-effort time, {gaps} whole gaps, given up to fit the device"
            )
            warnings.append({"code": "gaps_given_up", "detail": detail})
            phases[port], own = times[0] % sum(own), fitted
        durations += own
        bounds.append(len(durations))
    return GateLists(np.array(phases), np.array(bounds), np.array(durations))


def _ptp_warnings(longest_gaps: Ints, ends: list[Ends], ports: list[Port]) -> list[Document]:
    return [
        {
            "code": "no_time_for_ptp",
            "detail": f"{arrow(each)}: the longest gap for the other classes, {gap} ns, holds no PTP frame",
        }
        for gap, each, port in zip(longest_gaps.tolist(), ends, ports, strict=True)
        if gap < (frame_ns(_PTP_PAYLOAD_BYTES, port.rate_gbps) if port.rate_gbps else 1)
    ]
