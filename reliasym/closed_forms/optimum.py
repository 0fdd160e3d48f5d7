"""The lightest paths or cuts of one graph with two terminals.

Let edge e be in its rare state (working, for paths; failed, for cuts) with probability c_e x^(w_e), where
x tends to 0. Then all edges of some set are, with probability C x^W + C' x^E + ...: W is the least weight
of a set, and C the sum of prod c over the sets of that weight. E is the lesser of the second least weight
and the least weight of a union of two optimal sets; the former sets add to C', the latter subtract.

Weights are ints, or anything else that adds and compares. Weight 0 is an edge that is always in its rare
state, and None one that never is. Coefficients are anything that adds and multiplies.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import prod
from typing import Any, TypeVar

from ..base.errors import Undecided
from ..base.guard import check_size, limit, too_large
from ..model import Side
from .enumeration import cuts_of, paths_of
from .graph import Graph

T = TypeVar("T")

Weight = Any
Coefficient = Any
Term = tuple[Weight, Coefficient]


class Optimum(ABC):
    weight: Weight
    """The least weight of a set, or None if there is no set. What follows needs it to be positive."""

    @abstractmethod
    def count(self, coefficients: Sequence[Coefficient]) -> Coefficient:
        """The sum of prod c over the optimal sets. Only the critical edges' coefficients are read."""

    @abstractmethod
    def witness(self) -> Iterable[int]:
        """The edges of one optimal set."""

    @abstractmethod
    def critical(self) -> Iterable[int]:
        """The edges of all optimal sets."""

    @abstractmethod
    def second(self, coefficients: Sequence[Coefficient]) -> Term | None:
        """(E, C'), in which C' may be 0, or None if there is only one set."""


def lightest(items: Sequence[tuple[Weight, T]]) -> list[tuple[Weight, T]]:
    """The items of least weight. An open comparison matters only if no third item is below both."""
    best: list[tuple[Weight, T]] = []
    for item in items:
        try:
            if not best or item[0] < best[0][0]:
                best = [item]
        except Undecided:
            continue
    return [item for item in items if item is best[0] or _ties(item[0], best[0][0])]


def _ties(weight: Weight, least: Weight) -> bool:
    return not least < weight and not weight < least


def leading(terms: Iterable[Term | None]) -> Term | None:
    """The terms of least weight, added up."""
    least = lightest([term for term in terms if term is not None])
    return (least[0][0], sum(coefficient for _, coefficient in least)) if least else None


def too_many_to_list(edges: int, values: Iterable[Any]) -> bool:
    """Whether a search in each case of the symbols in `values` promises to be faster than a list of sets."""
    symbols = set().union(*(value.free_symbols for value in values if value is not None))
    return edges > 24 and len(symbols) <= 4


def bounded(items: Iterable[T], what: str) -> Iterator[T]:
    most = limit("sets")
    for count, item in enumerate(items):
        if count >= most:
            raise too_large("sets", f"the answer needs more {what}", "expansion")
        yield item


def all_sets(
    graph: Graph, side: Side, weights: Sequence[Weight], budget: str = "edges"
) -> list[frozenset[int]]:
    """The minimal paths (side p) or cuts (side q), once the edges of weight 0 or None are settled.

    Their total size must keep to the limit named `budget`.
    """
    free, barred = settled(weights)
    if side == "p":
        sets = bounded(paths_of(graph.given(absent=barred, perfect=free)), "paths")
    else:
        sets = bounded(cuts_of(graph.given(absent=free, perfect=barred)), "cuts")
    found, size = [], 0
    for edges in sets:
        found.append(edges)
        size += len(edges)
        check_size(
            budget, size, "the paths or cuts to compare hold {} edges or more", "`assume` or fewer symbols"
        )
    return found


def settled(weights: Sequence[Weight]) -> tuple[list[int], list[int]]:
    """The edges of weight 0, and those of weight None."""
    free = [edge for edge, weight in enumerate(weights) if isinstance(weight, int) and not weight]
    return free, [edge for edge, weight in enumerate(weights) if weight is None]


class Listed(Optimum):
    """By the definition. It compares only whole sets, so it decides what a search may leave open."""

    def __init__(self, graph: Graph, side: Side, weights: Sequence[Weight]) -> None:
        self._weights = weights
        self._sets = [self._weighed(edges) for edges in all_sets(graph, side, weights)]

    def _weighed(self, edges: frozenset[int]) -> tuple[Weight, frozenset[int]]:
        return sum(self._weights[edge] for edge in edges), edges

    @cached_property
    def _best(self) -> tuple[Weight, frozenset[int]]:
        """One optimal set, even if the assumptions leave open which others tie with it."""
        best, *others = self._sets
        for other in others:
            try:
                best = best if best[0] <= other[0] else other
            except Undecided:
                best = other if _surely(other[0], best[0]) else best
        for other in self._sets:
            if not best[0] <= other[0]:
                best = other
        return best

    @property
    def weight(self) -> Weight:
        return self._best[0] if self._sets else None

    @cached_property
    def _optimal(self) -> list[frozenset[int]]:
        return [edges for weight, edges in self._sets if weight <= self.weight]

    def count(self, coefficients: Sequence[Coefficient]) -> Coefficient:
        return sum(prod(coefficients[edge] for edge in edges) for edges in self._optimal)

    def witness(self) -> Iterable[int]:
        return self._best[1]

    def critical(self) -> Iterable[int]:
        return frozenset().union(*self._optimal)

    def second(self, coefficients: Sequence[Coefficient]) -> Term | None:
        optimal = set(self._optimal)
        unions = (self._weighed(a | b) for a, b in bounded(combinations(self._optimal, 2), "pairs of sets"))
        signed = [(weight, (1, edges)) for weight, edges in self._sets if edges not in optimal]
        least = lightest(signed + [(weight, (-1, edges)) for weight, edges in unions])
        return leading((w, sign * prod(coefficients[edge] for edge in edges)) for w, (sign, edges) in least)


def _surely(weight: Weight, at_most: Weight) -> bool:
    try:
        return bool(weight <= at_most)
    except Undecided:
        return False


class Dual:
    """a + b e with e^2 = 0. As coefficients of a count, they give its first-order change."""

    __slots__ = ("change", "value")

    def __init__(self, value: Coefficient, change: Coefficient) -> None:
        self.value, self.change = value, change

    def __add__(self, other: Any) -> Dual:
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.change + other.change)
        return Dual(self.value + other, self.change)

    def __mul__(self, other: Any) -> Dual:
        if isinstance(other, Dual):
            return Dual(self.value * other.value, self.value * other.change + self.change * other.value)
        return Dual(self.value * other, self.change * other)

    __radd__ = __add__
    __rmul__ = __mul__
