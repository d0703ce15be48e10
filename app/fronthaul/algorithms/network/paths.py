"""Dijkstra's shortest paths, with ties broken by a second length.

networkx takes milliseconds a search on a large mesh, and a request may need thousands.
"""

from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Bools, Ints, bounds_of, kernel, zeros
from fronthaul.algorithms.kernels.heap import drop_top, new_heap, push

FAR = 2**62


class Graph(NamedTuple):
    """Edges in order of the node that they leave."""

    bounds: Ints
    targets: Ints
    lengths: Ints
    ties: Ints


class Tree(NamedTuple):
    """What a search found out about each node."""

    distances: Ints
    ties: Ints
    parents: Ints
    """The node before it on the best path."""


def graph_of(nodes: int, sources: Ints, targets: Ints, lengths: Ints, ties: Ints) -> Graph:
    order = sources.argsort(kind="stable")
    return Graph(bounds_of(sources, nodes), targets[order], lengths[order], ties[order])


def grow(graph: Graph, distances: Ints, wanted: Bools | None = None) -> Tree:
    """Search from every node whose distance is under FAR. It may end once the `wanted` nodes are reached."""
    tree = Tree(distances, zeros(len(distances)), zeros(len(distances)))
    wanted = np.ones(len(distances), np.bool_) if wanted is None else wanted
    _dijkstra(graph, tree, wanted, new_heap(len(distances) + len(graph.targets)))
    return tree


@kernel
def _dijkstra(graph: Graph, tree: Tree, wanted: Bools, heap: Ints) -> None:
    size = left = 0
    for node in range(len(wanted)):
        left += wanted[node]
        if tree.distances[node] < FAR:
            size = push(heap, size, tree.distances[node], 0, node)
    while size and left:
        distance, tie, node = heap[0, 0], heap[0, 1], heap[0, 2]
        size = drop_top(heap, size)
        if distance != tree.distances[node] or tie != tree.ties[node]:
            continue
        left -= wanted[node]
        for edge in range(graph.bounds[node], graph.bounds[node + 1]):
            target, longer, later = graph.targets[edge], distance + graph.lengths[edge], tie + graph.ties[edge]
            if longer < tree.distances[target] or (longer == tree.distances[target] and later < tree.ties[target]):
                tree.distances[target], tree.ties[target], tree.parents[target] = longer, later, node
                size = push(heap, size, longer, later, target)
