"""Belief propagation over the choices "message i lands on place p".

Three kinds of rule bind those choices: a message lands once, a cell is left from at most once,
and a chain is filled in the messages' order. Each rule tells each choice the odds that it sees
for it, given what the other two say.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, helper
from fronthaul.algorithms.link.chains.layout import Layout

_MOST_ODDS = 1e3  # keeps a choice that looks forced from drowning all others
_TINY = 1e-200


class Beliefs(NamedTuple):
    by_message: Floats
    """For each message and place, the odds that the rule "a message lands once" sees."""
    by_cell: Floats
    """For each message and place, the odds that the rule "a cell is left from once" sees."""
    by_chain: Floats
    """For each message and place, the odds that the rule "a chain fills in order" sees."""
    free: Floats
    """Input: for each cell, the chance that it is still free."""
    heads: Floats
    """Input: for each place, the weight of its being the next of its chain."""
    demand: Floats
    """Output: for each cell, the odds that a waiting message will want it."""
    endings: Floats
    """Output: `endings[i, p]` weighs the ways in which messages from i on fill a chain from p on."""


def new_beliefs(layout: Layout) -> Beliefs:
    count, places = layout.cells.shape
    usable = (layout.cells != layout.blocked).astype(np.float64)
    endings = np.zeros((count + 1, places))
    endings[:, layout.fulls] = 1
    cells = layout.blocked + 1
    return Beliefs(usable.copy(), usable, usable / places, np.zeros(cells), np.zeros(places), np.zeros(cells), endings)


@helper
def _hear_messages(layout: Layout, beliefs: Beliefs, first: int) -> None:
    count, places = layout.cells.shape
    beliefs.demand[:] = 0.0
    for message in range(first, count):
        odds, by_cell, by_chain = beliefs.by_message[message], beliefs.by_cell[message], beliefs.by_chain[message]
        total = 1e-9
        for place in range(places):
            total += by_cell[place] * by_chain[place]
        for place in range(places):
            odds[place] = 1 / max(total - by_cell[place] * by_chain[place], total / _MOST_ODDS)
        for place in range(places):
            beliefs.demand[layout.cells[message, place]] += odds[place] * by_chain[place]


@helper
def _hear_cells(layout: Layout, beliefs: Beliefs, first: int) -> None:
    count, places = layout.cells.shape
    for message in range(first, count):
        for place in range(places):
            cell = layout.cells[message, place]
            rivals = beliefs.demand[cell] - beliefs.by_message[message, place] * beliefs.by_chain[message, place]
            beliefs.by_cell[message, place] = beliefs.free[cell] / (1 + beliefs.free[cell] * max(rivals, 0.0))


@helper
def _count_endings(layout: Layout, beliefs: Beliefs, first: int) -> None:
    count, places = layout.cells.shape
    for message in range(count - 1, first - 1, -1):
        now, later = beliefs.endings[message], beliefs.endings[message + 1]
        by_message, by_cell = beliefs.by_message[message], beliefs.by_cell[message]
        for place in range(places - 1):  # `by_cell` is 0 on a chain's last place, which parts the chains
            now[place] = later[place] + by_message[place] * by_cell[place] * later[place + 1]


@helper
def _hear_chains(layout: Layout, beliefs: Beliefs, first: int) -> None:
    """Run forward along each chain, against the backward counts. This uses up `heads`."""
    reached = beliefs.heads
    for chain in range(len(layout.firsts)):
        start, full = layout.firsts[chain], layout.fulls[chain]
        total = _TINY
        for place in range(start, full + 1):
            total += reached[place] * beliefs.endings[first, place]
        for message in range(first, layout.cells.shape[0]):
            for place in range(full - 1, start - 1, -1):
                weight = beliefs.by_message[message, place] * beliefs.by_cell[message, place]
                through = reached[place] * beliefs.endings[message + 1, place + 1]
                beliefs.by_chain[message, place] = through / max(total - through * weight, total / _MOST_ODDS)
                reached[place + 1] += reached[place] * weight


@helper
def propagate(layout: Layout, beliefs: Beliefs, first: int) -> None:
    """Let every rule speak once about the messages from `first` on."""
    _hear_messages(layout, beliefs, first)
    _hear_cells(layout, beliefs, first)
    _count_endings(layout, beliefs, first)
    _hear_chains(layout, beliefs, first)
