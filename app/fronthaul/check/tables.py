"""Check gate tables against replayed slots."""

from collections.abc import Iterator
from itertools import chain
from operator import itemgetter

import numpy as np

from fronthaul.check.replay import Column, Replay
from fronthaul.contract.request import ScheduleRequest
from fronthaul.document import Document


def _column(rows: list[Document], name: str) -> Column:
    return np.fromiter(map(itemgetter(name), rows), np.int64, len(rows))


def table_faults(request: ScheduleRequest, tables: list[Document], replay: Replay, ids: list[str]) -> Iterator[str]:
    """Each check relies on those before it, so only the first fault is meaningful."""
    numbers = np.array([replay.port_numbers.get((table["node"], table["peer"]), -1) for table in tables])
    tables = [tables[at] for at in numbers.argsort().tolist()]
    slot_counts = [len(table["slots"]) for table in tables]
    if 0 in slot_counts or not np.array_equal(np.repeat(np.sort(numbers), slot_counts), replay.slots.ports):
        yield "the tables do not list the slots of each port in use"
    slots, legs = list(chain.from_iterable(map(itemgetter("slots"), tables))), replay.slots.legs
    expected = {
        "start_ns": replay.slots.starts,
        "duration_ns": replay.slots.durations,
        "antenna": np.array(ids, object)[legs // 2],
        "direction": np.array(["uplink", "downlink"], object)[legs % 2],
    }
    for name, column in expected.items():
        if list(map(itemgetter(name), slots)) != column.tolist():
            yield f"a slot's {name} is not what the offsets give"
    if len(set(numbers.tolist())) < len(tables):
        yield "a port has two tables"
    for failed, fault in _list_faults(request, tables, replay, np.repeat(np.arange(len(tables)), slot_counts)):
        if len(failed):
            yield f"{tables[failed[0]]['node']!r} -> {tables[failed[0]]['peer']!r}: {fault}"


def _rules(request: ScheduleRequest, tables: list[Document]) -> Column:
    """For each table: the class, the guard, the most entries, the tick and the shortest entry."""
    own = {node.id: node.gates for node in request.nodes if node.gates}
    names = ("traffic_class", "guard_ns", "max_entries", "tick_ns", "min_interval_ns")
    rows = [
        [getattr(gates if name in gates.model_fields_set else request.gates, name) or 0 for name in names]
        for gates in (request.gates, *own.values())
    ]
    row_of = dict(zip(own, range(1, len(rows)), strict=True))
    rules: Column = np.array(rows)[[row_of.get(table["node"], 0) for table in tables]].T
    return rules


def _list_faults(
    request: ScheduleRequest, tables: list[Document], replay: Replay, slot_tables: Column
) -> Iterator[tuple[Column, str]]:
    """Yield, for each rule, the tables that break it."""
    cycle, margin = request.period_ns, request.sync_error_ns
    classes, guards, most, ticks, shortest = _rules(request, tables)
    entries = list(chain.from_iterable(map(itemgetter("entries"), tables)))
    counts, phases = np.array([len(table["entries"]) for table in tables]), _column(tables, "phase_ns")
    owners, durations = np.repeat(np.arange(len(tables)), counts), _column(entries, "duration_ns")
    is_gap = (np.arange(len(entries)) - (counts.cumsum() - counts)[owners]) % 2
    filled = (np.bincount(owners, durations, len(tables)) == cycle) & (_column(tables, "cycle_ns") == cycle)
    yield np.flatnonzero(~filled), "the entries do not fill one cycle"
    yield (
        np.flatnonzero((phases < 0) | (phases >= cycle) | (phases % ticks != 0)),
        "the phase is not a tick of the cycle",
    )
    yield np.flatnonzero((most > 0) & (counts > most)), "there are more entries than the device holds"
    yield np.flatnonzero((counts > 1) & (counts % 2 == 1)), "a window is split by the list's end"
    yield owners[durations < np.maximum(shortest, 1)[owners]], "an entry is too short"
    yield owners[durations % ticks[owners] != 0], "an entry is off the tick"
    fronthaul = 2 ** classes[owners]
    yield (
        owners[_column(entries, "gate_states") != np.where(is_gap, 255 - fronthaul, fronthaul)],
        "the wrong gates open",
    )
    # Laid end to end, the lists form one time line, on which table t starts at t × cycle.
    switches, lead = durations.cumsum(), margin + guards[slot_tables]
    needed_from = slot_tables * cycle + (replay.slots.starts - lead - phases[slot_tables]) % cycle
    entry = np.searchsorted(switches, needed_from, "right")
    shut = (is_gap[entry] == 1) | (needed_from + lead + replay.slots.durations + margin > switches[entry])
    yield slot_tables[shut & (counts[slot_tables] > 1)], "a message meets a closed gate"
