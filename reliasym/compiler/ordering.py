"""The order of the links, which decides the frontier's width and with it the cost of factoring.

Breadth-first orders come first. If the best of them still predicts much work, a beam search over node
orders spends a share of that work on finding a better one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from .shape import Shape, link_order

_GROWTH = 2.8  # how much one more node on the frontier multiplies the states
_CEILING = 1e200
_WIDEST = 400  # a wider frontier counts as this, so that floats do not overflow
_LONG_SEARCH = 2e6  # in the time that the kernel takes for one state
_CUT = 0.6  # in a partial order's score, the weight of its links to nodes still to come
_PAST = 0.3  # and of its cost so far


class Ordering(NamedTuple):
    """An order of the wires. Of two, the lesser is the cheaper."""

    states: float  # predicted, over all levels
    links: list[int]
    widest: int = 0  # frontier


def _mark_factors(shape: Shape) -> list[float]:
    """How the states multiply once 0, 1, 2 or more terminals have been met."""
    if not shape.two_way:
        return [3.0, 1.0, 2.0, 3.0]
    if len(shape.terminals) == shape.n:
        return [1.0, 1.0, 1.0, 1.0]
    return [0.4, 1.0, 2.0, 3.0]


def ordering(shape: Shape, nodes: Sequence[int]) -> Ordering:
    """The order of links that an order of nodes implies, with its predicted cost."""
    links = link_order(shape, nodes)
    first = [-1] * shape.n  # the level at which each node joins the frontier
    last = [0] * shape.n
    for level, link in enumerate(links):
        for node in shape.wires[link].ends:
            last[node] = level
            if first[node] < 0:
                first[node] = level
    size = len(links)
    widths = np.cumsum(np.bincount(first, minlength=size) - np.bincount(last, minlength=size))
    met = np.cumsum(np.bincount([first[node] for node in shape.terminals], minlength=size))
    states = _GROWTH ** np.minimum(widths, _WIDEST) * np.take(_mark_factors(shape), np.minimum(met, 3))
    if not shape.two_way:  # before the source is met, no state is simplified by what it reaches
        states[: first[shape.terminals[0]]] **= 1.3
    return Ordering(min(float(states.sum()), _CEILING), links, int(widths.max()))


def breadth_first(neighbours: Sequence[Sequence[int]], start: int) -> list[int]:
    order = [start]
    seen = {start}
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

    # One row for each order, and one column for each node.
    placed = np.zeros((1, n), bool)
    outside = degree[None].copy()  # how many of the node's neighbours are not placed
    partner = np.array([[sum(others) for others in neighbours]]).astype(np.int16)  # and the sum of those
    # One entry for each order.
    width = np.zeros(1)  # of its frontier
    cut = np.zeros(1)  # links from placed nodes to others
    cost = np.ones(1)
    met = np.zeros(1, np.intp)  # terminals
    signature = np.zeros(1, np.int64)  # a hash of the set of placed nodes
    history = []
    for step in range(n):
        # A candidate is an order and a node to add: at first any, and later one beside those placed.
        eligible = ~placed & (outside < degree) if step else ~placed
        candidates = np.flatnonzero(eligible)
        row, node = np.divmod(candidates, n)
        # A frontier node with one neighbour to come leaves when that one, its partner, is placed.
        waiting = np.flatnonzero(placed & (outside == 1))
        awaited = waiting - waiting % n + partner.take(waiting)
        released = np.bincount(awaited, minlength=placed.size).take(candidates)
        ahead = outside.take(candidates)
        behind = degree[node] - ahead
        new_width = width[row] + (ahead > 0) - released
        new_cut = cut[row] + ahead - behind
        new_met = np.minimum(met[row] + terminal[node], 3)
        states = _GROWTH ** np.minimum(new_width, _WIDEST) * factors[new_met]
        new_cost = cost[row] + behind * states
        score = np.log(states) + _CUT * new_cut + _PAST * np.log(new_cost)

        # The best are kept, and of those that have placed the same nodes only one.
        ranked = np.argsort(score, kind="stable")[: 4 * beam]
        _, unlike = np.unique(signature[row[ranked]] ^ signatures[node[ranked]], return_index=True)
        best = ranked[np.sort(unlike)[:beam]]
        row = row[best]
        node = node[best]
        around = adjacent[node]
        placed = placed[row]
        placed[np.arange(len(best)), node] = True
        outside = outside[row] - around
        partner = partner[row] - around * node.astype(np.int16)[:, None]
        width = new_width[best]
        cut = new_cut[best]
        cost = new_cost[best]
        met = new_met[best]
        signature = signature[row] ^ signatures[node]
        history.append((row, node))

    backwards = []
    winner = 0
    for parents, nodes in reversed(history):
        backwards.append(int(nodes[winner]))
        winner = parents[winner]
    return backwards[::-1]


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


def best_order(shape: Shape, best: Ordering, rival_cost: Callable[[], float]) -> Ordering:
    """Improve on `best` with ever wider beams, while a search costs a small share of the predicted work.

    Before a long search, `rival_cost` is asked what the work would cost by other means.
    """
    n = shape.n
    neighbours = shape.neighbours()
    beam = 16
    while True:
        # The cost of one search, in the time that the kernel takes for one state.
        effort = n * (1000 + beam * (20 + n / 10) + n / 20)
        hopeless = best.states > 1e13
        if effort > min(best.states / 10, 5e6 if hopeless else 5e7):
            return best
        if effort > _LONG_SEARCH and effort > rival_cost() / 5:
            return best
        nodes = beam_search(shape, neighbours, beam)
        best = min(best, ordering(shape, nodes), ordering(shape, nodes[::-1]))
        beam *= 4
