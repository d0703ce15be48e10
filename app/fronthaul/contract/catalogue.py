"""Every algorithm that a request can name. The request schema and `GET /algorithms` follow from it.

Rows name their code instead of importing it, so that reading them does not load numba.
"""

from typing import NamedTuple


class Algorithm(NamedTuple):
    name: str
    summary: str
    guarantee: str
    complexity: str
    runner: str | None = None
    """`module:function` in this package. Without one, `pma.<name>.solve` runs on the reduction."""
    needs_link: bool = True
    """Whether it takes only groups that reduce to one link."""
    searches: bool = False
    """Whether more time can help it."""


_ROWS = (
    Algorithm(
        "auto",
        "Tries the cheap methods, then local and exact search, and buffers only as a last resort.",
        "Those of hall, under any time limit. Small groups get a schedule or a proof that there is none.",
        "O(n²) when a cheap method succeeds; otherwise up to the time limit",
        "portfolio:auto",
        needs_link=False,
        searches=True,
    ),
    Algorithm(
        "first_fit",
        "Each message in turn takes the least free offset.",
        "On one link, load 1/3, and 1/2 at size 1.",
        "O(n²)",
        "direct:first_fit",
        needs_link=False,
    ),
    Algorithm("meta_offset", "First Fit on the multiples of the message size.", "Load 1/3.", "O(n²)"),
    Algorithm(
        "greedy_uniform",
        "Each message in turn takes a free offset at random.",
        "Load 1/4, and 1/2 at size 1.",
        "O(n²)",
    ),
    Algorithm(
        "compact_pairs",
        "Places messages two at a time, with their answers back to back.",
        "Load 3/8, and 4/9 at size 2 with an even period.",
        "O(n²)",
    ),
    Algorithm(
        "compact_tuples",
        "Places messages up to eight at a time, with their answers back to back.",
        "Load 2/5 from 205 messages on, and 1/3 below that.",
        "O(n²)",
    ),
    Algorithm("compact_fit", "Puts each answer right behind one already placed.", "Load 1/3.", "O(n²)"),
    Algorithm(
        "greedy_potential",
        "Each message takes the offset that leaves the most room to the rest.",
        "Load 1/2 at size 1, and 1/4 at any size.",
        "O(n²)",
    ),
    Algorithm(
        "swap_and_move",
        "First Fit that swaps and moves placed messages when it is stuck.",
        "Load 0.618 at size 1, and 0.309 less one message at any size.",
        "O(n³)",
    ),
    Algorithm(
        "hall",
        "Solves size 1 completely by Hall's theorem, and cuts any other size into cells.",
        "Load 1/2 less one message; every solvable instance at size 1; load 1 with a buffer of one message.",
        "O(n²)",
        "direct:hall",
    ),
    Algorithm(
        "local_search",
        "Chain search on a link and weighted overlap on any network. It reaches the highest loads.",
        "None, and it proves nothing when it fails.",
        "Up to the time limit",
        "portfolio:local_search",
        needs_link=False,
        searches=True,
    ),
    Algorithm(
        "exact",
        "Searches every schedule, for groups of up to about a dozen antennas.",
        "A schedule or a proof that there is none, if it ends within the time limit.",
        "Exponential in n",
        "portfolio:exact",
        needs_link=False,
        searches=True,
    ),
)

ALGORITHMS = {row.name: row for row in _ROWS}
