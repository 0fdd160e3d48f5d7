"""Finding pieces: sets of nodes that touch the rest of a graph in just two nodes, their poles.

A missed piece costs time, never correctness. The caller replaces each piece by a link before it asks
for the next.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from heapq import heapify, heappop, heappush

from ..model.blocks import blocks
from .graph import Graph

Piece = tuple[list[int], int, int]  # the inner nodes and the two poles

_DENSE = 6  # elimination stops at nodes with more neighbours


def by_elimination(graph: Graph, pinned: Collection[int]) -> Iterator[Piece]:
    """Pieces without `pinned` nodes, innermost first, in near-linear time.

    Nodes are eliminated by least degree, their neighbours becoming adjacent. One that has two neighbours
    left closes a piece. Series reduction is the case of a piece with one node.
    """
    filled = {node: dict.fromkeys(around) for node, around in graph.links.items()}
    # A node waits again when a neighbour goes, so a chain is halved and not nibbled.
    stamps = {node: i for i, node in enumerate(filled) if node not in pinned}
    heap = [(len(filled[node]), stamp, node) for node, stamp in stamps.items()]
    heapify(heap)
    clock = len(filled)
    while heap and heap[0][0] <= _DENSE:
        _, stamp, node = heappop(heap)
        if stamps[node] != stamp:
            continue
        around = filled.pop(node)
        for other in around:
            others = filled[other]
            others.update(around)
            del others[node], others[other]
            if other in stamps:
                stamps[other] = clock = clock + 1
                heappush(heap, (len(others), clock, other))
        if len(around) == 2:
            inner, seen = [node], {node, *around}
            for each in inner:
                fresh = [other for other in graph.links[each] if other not in seen]
                seen.update(fresh)
                inner += fresh
            u, v = around
            yield inner, u, v


def by_search(graph: Graph, pinned: Collection[int], tries: int) -> Iterator[Piece]:
    """The pieces that elimination missed: with one pole removed, the other is a cut node."""
    links = graph.links
    for pole in sorted(links, key=lambda node: -len(links[node]))[:tries]:
        while pole in links and (piece := _hanging(graph, pinned, pole)):
            yield piece


def _hanging(graph: Graph, pinned: Collection[int], pole: int) -> Piece | None:
    """The smallest block, if any, that hangs from one node once `pole` is removed."""
    links = graph.links
    root = next(node for node in (*pinned, *links) if node != pole)
    found = list(blocks(links, root, [pole]))
    cut_nodes = {top for top, _ in found}
    leaves = [
        (inner, pole, top)
        for top, inner in found
        if len(inner) + 2 < len(links) and cut_nodes.isdisjoint(inner) and not any(x in pinned for x in inner)
    ]
    return min(leaves, key=lambda piece: len(piece[0]), default=None)
