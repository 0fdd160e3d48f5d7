"""Lightest paths, without listing them.

The tight arcs, on which the distance grows by the arc's weight, form an acyclic graph whose paths are the
optimal ones, so one pass counts them. Two optimal paths with the lightest union differ in one shortest
bubble of that graph. Paths a little heavier are counted as walks that remember only the nodes which they
could still afford to visit again.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush

from ..base.guard import check_size
from .graph import Graph
from .optimum import Coefficient, Listed, Optimum, Term, Weight, leading, settled


def distances(
    graph: Graph,
    weights: Sequence[Weight],
    source: int,
    extend: Callable[[Weight, Weight], Weight] = operator.add,
    start: Weight = 0,
    backwards: bool = False,
) -> list[Weight]:
    """The least length of a path to each node, or None. With `extend=max`, the least bottleneck.

    An acyclic graph takes one pass. Any other takes Dijkstra's search, with a bucket for each length, which
    is linear for small whole weights. Symbolic lengths take their turns by an `estimate`, so that only paths
    to one node need be comparable; a wrong estimate costs time alone.
    """
    heads, usable, leaving = graph.heads, graph.usable, graph.leaving
    length: list[Weight] = [None] * len(leaving)
    length[source] = start
    order = graph.acyclic_order
    buckets, pending = {start: [source]}, [start]
    done = bytearray(len(leaving))

    def nearest_first() -> Iterator[int]:
        while pending:
            for node in buckets.pop(heappop(pending)):
                if not done[node]:
                    done[node] = True
                    yield node

    for node in nearest_first() if order is None else order[:: -1 if backwards else 1]:
        here = length[node]
        for arc in () if here is None else leaving[node]:
            weight = weights[arc >> 1]
            if weight is None or not usable[arc ^ backwards]:
                continue
            head, there = heads[arc], extend(here, weight)
            if length[head] is None or there < length[head]:
                length[head], done[head] = there, False
                if (turn := getattr(there, "estimate", there)) in buckets:
                    buckets[turn].append(head)
                elif order is None:
                    buckets[turn] = [head]
                    heappush(pending, turn)
    return length


class Tree:
    """The lightest paths from one source to every node."""

    def __init__(self, graph: Graph, weights: Sequence[Weight], source: int) -> None:
        self.graph, self.weights, self.source = graph, weights, source
        self.distance = distances(graph, weights, source)
        self.free = set(settled(weights)[0])
        self._counted: tuple[Sequence[Coefficient], dict[int, Coefficient]] = (), {}

    @cached_property
    def tight(self) -> list[list[int]]:
        """For each node, the arcs of positive weight that can be the last such on a lightest path to it."""
        graph, distance = self.graph, self.distance
        heads = graph.heads
        into: list[list[int]] = [[] for _ in distance]
        for arc, usable in enumerate(graph.usable):
            before, weight = distance[heads[arc ^ 1]], self.weights[arc >> 1]
            if usable and weight and before is not None and before + weight == distance[heads[arc]]:
                into[heads[arc]].append(arc)
        if not self.free:
            return into
        behind = (graph.reach([node], over=self.free, backwards=True) for node in range(len(into)))
        return [
            [arc for other in sorted(nodes) if distance[other] == own for arc in into[other]]
            for own, nodes in zip(distance, behind)
        ]

    def count(self, target: int, coefficients: Sequence[Coefficient]) -> dict[int, Coefficient]:
        """The counts of `target` and of the nodes before it. They are kept for the next target."""
        if self._counted[0] is not coefficients:
            self._counted = coefficients, {}
        counts, heads, tight = self._counted[1], self.graph.heads, self.tight
        for node in self.before(target, counts):
            total = 0 if tight[node] else 1
            for arc in tight[node]:
                total = total + counts[heads[arc ^ 1]] * coefficients[arc >> 1]
            counts[node] = total
        return counts

    def before(self, target: int, known: Container[int] = ()) -> list[int]:
        """`target`, last, and the nodes on lightest paths to it that are not `known`, in the paths' order."""
        heads, tight = self.graph.heads, self.tight
        nodes, seen, stack = [], {target}, [(target, iter(tight[target]))]
        while stack:
            for arc in stack[-1][1]:
                if (tail := heads[arc ^ 1]) not in seen and tail not in known:
                    seen.add(tail)
                    stack.append((tail, iter(tight[tail])))
                    break
            else:
                nodes.append(stack.pop()[0])
        return nodes


class Paths(Optimum):
    def __init__(self, graph: Graph, tree: Tree) -> None:
        self._graph, self._tree, self._target = graph, tree, graph.terminals[-1]
        self.weight = tree.distance[self._target]

    def count(self, coefficients: Sequence[Coefficient]) -> Coefficient:
        return self._tree.count(self._target, coefficients)[self._target]

    def witness(self) -> Iterator[int]:
        node = self._target
        while arcs := self._tree.tight[node]:
            yield arcs[0] >> 1
            node = self._graph.heads[arcs[0] ^ 1]

    def critical(self) -> Iterable[int]:
        return {arc >> 1 for node in self._tree.before(self._target) for arc in self._tree.tight[node]}

    def second(self, coefficients: Sequence[Coefficient]) -> Term | None:
        if self._tree.free:
            return Listed(self._graph, "p", self._tree.weights).second(coefficients)
        unions = self._unions(coefficients)
        graph = self._graph.pruned()
        to_go = distances(graph, self._tree.weights, self._target, backwards=True)
        bound, spent = self.weight, 0
        while bound is not None and (unions is None or bound <= unions[0]):
            found, beyond, spent = self._walks(graph, coefficients, to_go, bound, spent)
            if found is not None and bound != self.weight:
                return leading([(bound, found), unions])
            bound = beyond
        return unions

    def _unions(self, coefficients: Sequence[Coefficient]) -> Term | None:
        """The term of the pairs of optimal paths whose union is lightest."""
        tree, heads = self._tree, self._graph.heads
        distance, nodes = tree.distance, tree.before(self._target)
        rank = {node: i for i, node in enumerate(nodes)}
        ahead, behind = tree.count(self._target, coefficients), defaultdict(int, {self._target: 1})
        shortest: Term | None = None
        for end in reversed(nodes):
            for arc in tree.tight[end]:
                behind[heads[arc ^ 1]] += behind[end] * coefficients[arc >> 1]
            if len(tree.tight[end]) < 2:
                continue
            # Go back from `end`, with each node's routes to it, as far as the first nodes that have two.
            routes, pending = {end: [1]}, [-rank[end]]
            while pending:
                node = nodes[-heappop(pending)]
                weight = self.weight + distance[end] - distance[node]
                if shortest is not None and shortest[0] < weight:
                    continue
                single = pairs = 0
                for route in routes[node]:
                    single, pairs = single + route, pairs + single * route
                if len(routes[node]) > 1:
                    shortest = leading([shortest, (weight, -1 * ahead[node] * pairs * behind[end])])
                    continue
                for arc in tree.tight[node]:
                    if (tail := heads[arc ^ 1]) not in routes:
                        heappush(pending, -rank[tail])
                    routes.setdefault(tail, []).append(single * coefficients[arc >> 1])
        return shortest

    def _walks(
        self,
        graph: Graph,
        coefficients: Sequence[Coefficient],
        to_go: list[Weight],
        bound: Weight,
        spent: int,
    ) -> tuple[Coefficient, Weight, int]:
        """The count of the simple paths of weight `bound` (None for none), and the next weight to try.

        A walk's state is its weight, its end and the nodes that it remembers, among them the one before.
        """
        source, weights = self._tree.source, self._tree.weights
        states: dict[Weight, dict[tuple[int, frozenset[int]], Coefficient]] = {0: {(source, frozenset()): 1}}
        pending: list[Weight] = [0]
        found = beyond = None
        while pending:
            weight = heappop(pending)
            spent += len(states[weight])
            check_size("sets", spent // 16, "the second term needs {} groups of paths", "expansion")
            for (node, visited), count in states.pop(weight).items():
                if node == self._target:
                    if weight == bound:
                        found = count if found is None else found + count
                    continue
                for arc in graph.leaving[node]:
                    head, step = graph.heads[arc], weights[arc >> 1]
                    if step is None or not graph.usable[arc] or to_go[head] is None:
                        continue
                    if head in visited or head == source:
                        continue
                    there = weight + step
                    if bound < (least := there + to_go[head]):
                        beyond = least if beyond is None else min(beyond, least)
                        continue
                    if there not in states:
                        states[there] = defaultdict(int)
                        heappush(pending, there)
                    kept = frozenset([node, *(v for v in visited if there + to_go[v] < bound)])
                    states[there][head, kept] += count * coefficients[arc >> 1]
        return found, beyond, spent
