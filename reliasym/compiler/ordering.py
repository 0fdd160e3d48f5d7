"""The order of the links, which decides the frontier's width and with it the cost of factoring.

Breadth-first orders come first. If the best of them still predicts much work, a beam search over node
orders spends a share of that work on finding a better one.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from .shape import Shape, link_order

_GROWTH = 2.8  # how much one more node on the frontier multiplies the states
_CEILING = 1e200
_CUT, _PAST = 0.6, 0.3  # in a partial order's score, the weights of its cut links and of its cost so far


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
    adjacent = np.zeros((n, n), np.int16)
    for i, others in enumerate(neighbours):
        adjacent[i, others] = 1
    degree = adjacent.sum(axis=0, dtype=np.int16)
    terminal = np.bincount(shape.terminals, minlength=n)
    factors = np.array(_mark_factors(shape))
    draw = Random(0)
    signatures = np.array([draw.getrandbits(62) for _ in range(n)])

    # For each order and node: whether it is placed, how many neighbours are not, and the sum of those.
    placed, outside = np.zeros((1, n), bool), degree[None].copy()
    partner = np.array([[sum(others) for others in neighbours]]).astype(np.int16)
    width, cut, cost = np.zeros(1), np.zeros(1), np.ones(1)
    met, signature = np.zeros(1, np.intp), np.zeros(1, np.int64)
    history = []
    for step in range(n):
        cells = np.flatnonzero(~placed & (outside < degree) if step else ~placed)
        row, node = np.divmod(cells, n)
        waiting = np.flatnonzero(placed & (outside == 1))
        released = np.bincount(waiting - waiting % n + partner.take(waiting), minlength=placed.size).take(
            cells
        )
        ahead = outside.take(cells)
        behind = degree[node] - ahead
        widths, cuts = width[row] + (ahead > 0) - released, cut[row] + ahead - behind
        mets = np.minimum(met[row] + terminal[node], 3)
        now = _GROWTH ** np.minimum(widths, 400) * factors[mets]
        costs = cost[row] + behind * now
        score = np.log(now) + _CUT * cuts + _PAST * np.log(costs)
        ranked = np.argsort(score, kind="stable")[: 4 * beam]
        unlike = np.unique(signature[row[ranked]] ^ signatures[node[ranked]], return_index=True)[1]
        best = ranked[np.sort(unlike)[:beam]]
        row, node = row[best], node[best]
        around = adjacent[node]
        placed, outside = placed[row], outside[row] - around
        partner = partner[row] - around * node.astype(np.int16)[:, None]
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
        effort = n * (1000 + beam * (20 + n / 10) + n / 20)
        hopeless = best.states > 1e13
        if effort > min(best.states / 10, 5e6 if hopeless else 5e7):
            return best
        nodes = beam_search(shape, neighbours, beam)
        best = min(best, ordering(shape, nodes), ordering(shape, nodes[::-1]))
        beam *= 4
