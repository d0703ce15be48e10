"""The gate lists as a spreadsheet: one row an entry."""

import csv
import io

from fronthaul.export.selection import Selection

COLUMNS = ("node", "peer", "port", "cycle_ns", "base_time_ns", "index", "start_ns", "duration_ns", "gate_states")


def render(selection: Selection) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for table in selection.tables:
        port = [_as_text(table.node), _as_text(table.peer), _as_text(table.port)]
        base_time, entries = selection.listing(table)
        start = base_time
        for index, (states, duration) in enumerate(entries):
            writer.writerow([*port, table.cycle_ns, base_time, index, start % table.cycle_ns, duration, states])
            start += duration
    return text.getvalue()


def _as_text(name: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula.

    A name that starts with an apostrophe gets one too, so a reader can always drop the first.
    """
    risky = name.lstrip().startswith(("=", "+", "-", "@")) or name.startswith(("\t", "\r", "\n", "'"))
    return f"'{name}" if risky else name
