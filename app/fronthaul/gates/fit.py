"""Fit a gate list to a device.

A list is given as the times at which the fronthaul gate switches: open, close, open, close, and
last the first opening again, one cycle later. Fitting only ever opens the gate for longer, which
costs best-effort time and never adds a collision.
"""

from collections.abc import Callable
from itertools import pairwise


def fit_to_device(times: list[int], least_interval: int, max_entries: int) -> list[int]:
    return _stretch_short_windows(limit_entries(_drop_short_gaps(times, least_interval), max_entries), least_interval)


def _close_gaps(times: list[int], closes: Callable[[int], bool]) -> list[int]:
    """Drop the gaps for which `closes(index of the gap's start)` holds. Two times are left if all go."""
    kept = [time for at in range(1, len(times) - 1, 2) if not closes(at) for time in times[at : at + 2]]
    cycle = times[-1] - times[0]
    return [kept[-1] - cycle, *kept] if kept else [times[0], times[-1]]


def limit_entries(times: list[int], max_entries: int) -> list[int]:
    """Give up the shortest gaps until the list is short enough."""
    if len(times) - 1 <= max_entries:
        return times
    longest_first = sorted(range(1, len(times) - 1, 2), key=lambda at: times[at] - times[at + 1])
    kept = set(longest_first[: max_entries // 2])
    return _close_gaps(times, lambda at: at not in kept)


def _drop_short_gaps(times: list[int], least: int) -> list[int]:
    return _close_gaps(times, lambda at: times[at + 1] - times[at] < least)


def _stretch_short_windows(times: list[int], least: int) -> list[int]:
    """Make every window last `least`, at the cost of the gap after it, which must itself stay that long."""
    stretched, opened = list(times), times[0]
    for at in range(1, len(times) - 1, 2):
        stretched[at] = max(times[at], opened + least)
        if times[at + 1] - stretched[at] >= least:
            opened = times[at + 1]
    return _drop_short_gaps(stretched, least)


def commands_in(times: list[int], longest_command: int) -> int:
    return sum(-((earlier - later) // longest_command) for earlier, later in pairwise(times))


def fit_commands(times: list[int], most: int, longest_command: int) -> list[int]:
    """Give up gaps for a device on which a long entry takes several commands."""
    while len(times) > 2 and commands_in(times, longest_command) > most:
        times = limit_entries(times, len(times) - 3)
    return times
