"""A diagram or a tree in floats: its value, and the derivative of that by every weight."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.guard import check_size
from ..compiler import Diagram, Tree, Weights
from ..compiler.diagram import FAILURE, FIRST_STATE, SUCCESS
from ..compiler.masses import Masses, sums_at
from ..model import Side
from .arrays import at_root, levels_upward

_UNITS = np.array([0.0, 1.0])


class _GroupValues(NamedTuple):
    """The probability of each state of a group of links, and that it has settled the side asked for."""

    states: Masses
    settled: float


def _groups_upward(tree: Tree, weights: Weights[float], side: Side) -> list[_GroupValues]:
    sink = SUCCESS if side == "p" else FAILURE
    groups = [
        _GroupValues(np.array([joined, split]), lost if side == "q" else 0.0)
        for joined, split, lost in weights
    ]
    for join in tree.joins:
        left = groups[join.left]
        right = groups[join.right]
        products = left.states.take(join.rows) * right.states.take(join.columns)
        sums = sums_at(join.nodes, products, FIRST_STATE + join.states)
        settled = left.settled + left.states.sum() * right.settled + sums[sink]
        groups.append(_GroupValues(sums[FIRST_STATE:], float(settled)))
    return groups


def _tree_slopes(tree: Tree, weights: Weights[float], side: Side) -> tuple[float, Weights[float]]:
    groups = _groups_upward(tree, weights, side)
    sinks = _UNITS if side == "p" else _UNITS[::-1]
    # The derivatives of the result by each group's values, from the root down.
    by = {len(groups) - 1: _GroupValues(np.zeros(0), 1.0)}
    for number, join in reversed(list(enumerate(tree.joins, len(weights)))):
        above = by.pop(number)
        left = groups[join.left]
        right = groups[join.right]
        by_pair = np.concatenate([sinks * above.settled, above.states]).take(join.nodes)
        by_row = sums_at(join.rows, by_pair * right.states.take(join.columns), len(left.states))
        by_column = sums_at(join.columns, by_pair * left.states.take(join.rows), len(right.states))
        by[join.left] = _GroupValues(by_row + above.settled * right.settled, above.settled)
        by[join.right] = _GroupValues(by_column, above.settled * float(left.states.sum()))
    slopes = []
    for link in range(len(weights)):
        by_joined, by_split = by[link].states.tolist()
        slopes.append((float(by_joined), float(by_split), by[link].settled if side == "q" else 0.0))
    return groups[-1].settled, slopes


def _diagram_slopes(diagram: Diagram, weights: Weights[float], side: Side) -> tuple[float, Weights[float]]:
    root, *lower = reversed(list(levels_upward(diagram, weights, _UNITS, side)))
    slopes = [(0.0, 0.0, 0.0)] * len(weights)
    mass = np.ones(1)
    for (link, high, low, lossy), below in zip(diagram.levels, lower):
        joined, split = (sums_at(nodes, mass, len(below)) for nodes in (high, low))
        lost = float(mass.sum()) if lossy and side == "q" else 0.0
        slopes[link] = float(np.einsum("i,i", joined, below)), float(np.einsum("i,i", split, below)), lost
        mass = weights[link][0] * joined[FIRST_STATE:] + weights[link][1] * split[FIRST_STATE:]
    return float(root[diagram.root]), slopes


def float_value(factored: Diagram | Tree, weights: Weights[float], side: Side) -> float:
    """R or Q."""
    if isinstance(factored, Tree):
        return _groups_upward(factored, weights, side)[-1].settled
    return float(at_root(factored, weights, _UNITS, side))


def float_slopes(
    factored: Diagram | Tree, weights: Weights[float], side: Side
) -> tuple[float, Weights[float]]:
    """R or Q, and its derivative by each weight."""
    check_size("memory", 16 * factored.size, "the backward pass needs about {} bytes")
    if isinstance(factored, Tree):
        return _tree_slopes(factored, weights, side)
    return _diagram_slopes(factored, weights, side)
