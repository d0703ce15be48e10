"""A shell script that installs the gate lists with Linux's taprio queueing discipline."""

import json
import re
import shlex
from itertools import pairwise

from fronthaul.contract.tables import ALL_GATES, GateTable
from fronthaul.export.selection import Selection
from fronthaul.gates.fit import limit_entries

MOST_ENTRIES = 30
"""All that `tc` fits in its netlink message. Past that it prints an error and still sends a list cut short."""
_LEAST_INTERVAL_NS_AT_1_GBPS = 480  # 60 byte-times

_HEADER = """\
#!/bin/sh
# IEEE 802.1Qbv gate lists for node {node}, written by fronthaul.
# Each interface needs 8 transmit queues, and CLOCK_TAI must follow PTP.
# For full hardware offload, put "flags 0x2" in place of "clockid CLOCK_TAI".
set -eu
"""


def render(selection: Selection) -> str:
    selection.refuse_port_names(re.compile("\0"), "a shell script")
    # In a comment a name is written as JSON, so that a line break in it cannot end the comment.
    header = _HEADER.format(node=json.dumps(selection.tables[0].node))
    return "\n".join([header, *(_command(selection, table) for table in selection.tables)])


def _command(selection: Selection, table: GateTable) -> str:
    switches = limit_entries(table.switch_times(), MOST_ENTRIES)
    durations = [ends - begins for begins, ends in pairwise(switches)]
    comments = [f"To {json.dumps(table.peer)}."]
    if len(durations) < len(table.entries):
        lost = sum(durations[::2]) - sum(entry.duration_ns for entry in table.entries[::2])
        comments.append(
            f"Fitted from {len(table.entries)} entries to the {MOST_ENTRIES} that tc can send: "
            f"the shortest gaps, {lost} ns a cycle, go to the fronthaul class."
        )
    if min(durations) < _LEAST_INTERVAL_NS_AT_1_GBPS:
        comments.append(
            f"The shortest entry is {min(durations)} ns. taprio refuses that below "
            f"{_LEAST_INTERVAL_NS_AT_1_GBPS / min(durations):.3g} Gb/s; schedule with gates.min_interval_ns if it does."
        )
    fronthaul = table.entries[0].gate_states
    words = [
        f"tc qdisc replace dev {shlex.quote(table.port)} parent root handle 100 stab overhead 24 taprio",
        "num_tc 8 map 0 1 2 3 4 5 6 7 queues 1@0 1@1 1@2 1@3 1@4 1@5 1@6 1@7",
        f"base-time {selection.base_time_ns(table, switches[0])}",
        *(f"sched-entry S {fronthaul ^ ALL_GATES * (at % 2):02x} {ns}" for at, ns in enumerate(durations)),
        "clockid CLOCK_TAI",
    ]
    return "".join(f"# {comment}\n" for comment in comments) + " \\\n  ".join(words) + "\n"
