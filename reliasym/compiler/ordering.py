"""The order of the links, which decides the frontier's width and with it the cost of factoring.

Breadth-first orders come first. If the best of them still predicts much work, a beam search over node
orders spends a share of that work on finding a better one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .shape import Shape, link_order

_GROWTH = 2.8  # how much one more node on the frontier multiplies the states
_CEILING = 1e200


class Ordering(NamedTuple):
    states: float  # predicted, over all levels
    links: list[int]


def _mark_factors(shape: Shape) -> list[float]:
    """How the states multiply once 0, 1, 2 or more terminals have been met."""
    if not shape.two_way:
        return [3.0, 1.0, 2.0, 3.0]
    return [1.0] * 4 if len(shape.terminals) == shape.n else [0.4, 1.0, 2.0, 3.0]


def ordering(shape: Shape, nodes: Sequence[int]) -> Ordering:
    """The order of links that an order of nodes implies, with its predicted cost."""
    links = link_order(shape, nodes)
    first, last = [-1] * shape.n, [0] * shape.n
    for level, link in enumerate(links):
        for node in shape.wires[link][:2]:
            last[node] = level
            if first[node] < 0:
                first[node] = level
    size = len(links)
    widths = np.cumsum(np.bincount(first, minlength=size) - np.bincount(last, minlength=size))
    met = np.cumsum(np.bincount([first[node] for node in shape.terminals], minlength=size))
    states = _GROWTH ** np.minimum(widths, 400) * np.take(_mark_factors(shape), np.minimum(met, 3))
    if not shape.two_way:  # before the source is met, no state is simplified by what it reaches
        states[: first[shape.terminals[0]]] **= 1.3
    return Ordering(min(float(states.sum()), _CEILING), links)


def breadth_first(neighbours: Sequence[Sequence[int]], start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:
        fresh = [other for other in neighbours[node] if other not in seen]
        seen.update(fresh)
        order += fresh
    return order


def beam_search(shape: Shape, neighbours: Sequence[Sequence[int]], beam: int) -> list[int]:
    """Grow `beam` node orders side by side, keeping those with the smallest frontier so far and now."""
    n = shape.n
    adjacent = np.zeros((n, n), np.float32)
    for i, others in enumerate(neighbours):
        adjacent[i, others] = 1
    degree = adjacent.sum(axis=0)
    terminal = np.isin(np.arange(n), shape.terminals).astype(np.intp)
    factors = np.array(_mark_factors(shape))
    signatures = np.random.default_rng(0).integers(0, 2**62, n)

    placed, outside = np.zeros((1, n), bool), degree[None].copy()  # outside: neighbours not yet placed
    width, cut, cost = np.zeros(1, np.float32), np.zeros(1, np.float32), np.ones(1)
    met, signature = np.zeros(1, np.intp), np.zeros(1, np.int64)
    history = []
    for step in range(n):
        row, node = np.nonzero(~placed & (outside < degree) if step else ~placed)
        released = ((placed & (outside == 1)).astype(np.float32) @ adjacent)[row, node]
        ahead = outside[row, node]
        behind = degree[node] - ahead
        widths, cuts = width[row] + (ahead > 0) - released, cut[row] + ahead - behind
        mets = np.minimum(met[row] + terminal[node], 3)
        now = _GROWTH ** widths.astype(float) * factors[mets]
        costs = cost[row] + behind * now
        score = np.log(now) + 0.3 * cuts + 0.7 * np.log(costs)
        ranked = np.argsort(score, kind="stable")[: 4 * beam]
        ranked = ranked[np.argsort(costs[ranked], kind="stable")]
        unlike = ranked[np.unique(signature[row[ranked]] ^ signatures[node[ranked]], return_index=True)[1]]
        best = unlike[np.argsort(score[unlike], kind="stable")[:beam]]
        row, node = row[best], node[best]
        placed, outside = placed[row], outside[row] - adjacent[node]
        placed[np.arange(len(best)), node] = True
        width, cut, cost, met = widths[best], cuts[best], costs[best], mets[best]
        signature = signature[row] ^ signatures[node]
        history.append((row, node))
    order, at = [], 0
    for parents, nodes in reversed(history):
        order.append(int(nodes[at]))
        at = parents[at]
    return order[::-1]


def quick_order(shape: Shape) -> Ordering:
    """The best of a few Cuthill-McKee orders."""
    neighbours = shape.neighbours()
    for others in neighbours:
        others.sort(key=lambda node: len(neighbours[node]))
    nodes = breadth_first(neighbours, shape.terminals[0])
    best = ordering(shape, nodes)
    for _ in range(2):
        if best.states > 100 * len(shape.wires):
            nodes = breadth_first(neighbours, nodes[-1])
            best = min(best, ordering(shape, nodes))
    return best


def best_order(shape: Shape, best: Ordering) -> Ordering:
    """Improve on `best` with ever wider beams, while a search costs a small share of the predicted work."""
    n, neighbours, beam = shape.n, shape.neighbours(), 16
    while True:
        # The cost of one search, in the time that the kernel takes for one state.
        effort = n * (2000 + beam * n * (0.25 + n / 2000))
        hopeless = best.states > 1e13
        if effort > min(best.states / 5, 1e7 if hopeless else 1e8):
            return best
        nodes = beam_search(shape, neighbours, beam)
        best = min(best, ordering(shape, nodes), ordering(shape, nodes[::-1]))
        beam *= 4
