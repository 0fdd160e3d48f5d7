"""Lightest cuts, from a maximum flow.

The source sides of the lightest cuts are the sets that no residual arc leaves (Picard and Queyranne, On the
structure of all minimum cuts in a network and applications). Cuts a little heavier are found by branch and
bound, with the flow as the bound.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, prod
from typing import Any

from .closures import SOURCE, TARGET, Components
from .graph import Graph
from .optimum import Coefficient, Optimum, Term, Weight, bounded, leading, lightest, settled


class _Flow:
    """Residual capacities by arc. With a `trail`, every change can be undone."""

    def __init__(self, graph: Graph, residual: list[Weight]) -> None:
        self.graph, self.residual = graph, residual
        self.trail: list[tuple[int, Weight]] | None = None

    def levels(
        self, start: int, goals: Container[int], backwards: bool = False, avoiding: Container[int] = ()
    ) -> tuple[dict[int, int], int | None]:
        """A search by breadth over residual arcs, and the first goal that it meets."""
        heads, leaving, residual = self.graph.heads, self.graph.leaving, self.residual
        level, queue = {start: 0}, [start]
        for node in queue:
            if node in goals:
                return level, node
            for arc in leaving[node]:
                head = heads[arc]
                if head not in level and head not in avoiding and residual[arc ^ backwards]:
                    level[head] = level[node] + 1
                    queue.append(head)
        return level, None

    def push(self, level: dict[int, int], goal: int, backwards: bool = False) -> Weight:
        """Saturate all shortest routes between the start of the search and its goal (a phase of Dinic's)."""
        heads, leaving, residual = self.graph.heads, self.graph.leaving, self.residual
        tried: dict[int, int] = defaultdict(int)
        nodes, route, total = [goal], list[int](), 0
        while nodes:
            node = nodes[-1]
            if not level[node]:
                amount = min(residual[arc] for arc in route)
                total = total + amount
                for arc in route:
                    if self.trail is not None:
                        self.trail.append((arc, amount))
                    residual[arc] = residual[arc] - amount
                    residual[arc ^ 1] = residual[arc ^ 1] + amount
                kept = next(i for i, arc in enumerate(route) if not residual[arc])
                del route[kept:], nodes[kept + 1 :]
            elif tried[node] < len(leaving[node]):
                arc = leaving[node][tried[node]]
                along = arc if backwards else arc ^ 1
                if level.get(heads[arc]) == level[node] - 1 and residual[along]:
                    nodes.append(heads[arc])
                    route.append(along)
                else:
                    tried[node] += 1
            else:
                del level[nodes.pop()], route[-1:]
        return total

    def undo(self, length: int) -> None:
        while self.trail and len(self.trail) > length:
            arc, amount = self.trail.pop()
            self.residual[arc] = self.residual[arc] + amount
            self.residual[arc ^ 1] = self.residual[arc ^ 1] - amount

    def components(self, component: dict[int, int]) -> int:
        """Number the strong components of the nodes not yet in `component`, from 2, and return how many."""
        heads, leaving, residual = self.graph.heads, self.graph.leaving, self.residual
        finished, seen = [], set(component)
        stack = [(-1, iter(range(len(leaving))))]
        while stack:
            for node in stack[-1][1]:
                if node not in seen:
                    seen.add(node)
                    stack.append((node, iter([heads[arc] for arc in leaving[node] if residual[arc]])))
                    break
            else:
                finished.append(stack.pop()[0])
        count = 2
        for node in reversed(finished[:-1]):
            if node not in component:
                component.update(dict.fromkeys(self.levels(node, (), True, component)[0], count))
                count += 1
        return count


class Cuts(Optimum):
    def __init__(self, graph: Graph, weights: Sequence[Weight]) -> None:
        self._weights = weights
        free, barred = settled(weights)
        self._graph = graph = graph.given(absent=free, perfect=barred)
        self._source, self._target = graph.terminals[0], graph.terminals[-1]
        self.weight = None
        if self._target in graph.reach([self._source], over=graph.perfect):
            return
        self._total = sum(weight for weight in weights if weight is not None)
        plenty = self._total + self._total
        self._capacity = [
            0 if not usable else plenty if weights[arc >> 1] is None else weights[arc >> 1]
            for arc, usable in enumerate(graph.usable)
        ]
        self._flow, self.weight = _Flow(graph, list(self._capacity)), 0
        while (search := self._flow.levels(self._source, [self._target]))[1] is not None:
            self.weight = self.weight + self._flow.push(search[0], self._target)
        self._near = search[0]

    @cached_property
    def _components(self) -> Components:
        flow, heads = self._flow, self._graph.heads
        component = dict.fromkeys(self._near, SOURCE)
        component.update(dict.fromkeys(flow.levels(self._target, (), True)[0], TARGET))
        found = Components([[] for _ in range(flow.components(component))], [])
        for arc, head in enumerate(heads):
            a, b = component[heads[arc ^ 1]], component[head]
            if a == b:
                continue
            if not flow.residual[arc]:
                if self._capacity[arc]:
                    found.saturated.append((arc >> 1, a, b))
            elif a != TARGET and b != SOURCE:
                found.forces[a].append(b)
        return found

    def count(self, coefficients: Sequence[Coefficient]) -> Coefficient:
        return self._components.count(coefficients)

    def witness(self) -> Iterable[int]:
        graph = self._graph
        leaving = (arc for node in self._near for arc in graph.leaving[node] if graph.usable[arc])
        return [arc >> 1 for arc in leaving if graph.heads[arc] not in self._near]

    def critical(self) -> Iterable[int]:
        return [edge for edge, _, _ in self._components.saturated]

    def second(self, coefficients: Sequence[Coefficient]) -> Term | None:
        through: dict[int, Weight] = defaultdict(int)
        for edge, _, each in self._components.saturated:
            through[each] += self._weights[edge]
        best = None
        if narrowest := lightest([(weight, each) for each, weight in through.items() if each != TARGET]):
            pairs = self._components.count(coefficients, {each for _, each in narrowest}).change
            best = self.weight + narrowest[0][0], -1 * pairs
        bound = self._total if best is None else best[0]
        for block, arcs in self._graph.in_series():  # a minimal cut lies within one block
            search = _NearlyLightest(block, [self._capacity[arc] for arc in arcs], bound)
            for weight, edges in bounded(search.cuts(), "cuts"):
                if weight != self.weight and search.is_minimal():
                    best = leading([best, (weight, prod(coefficients[arcs[2 * e] >> 1] for e in edges))])
                    search.bound = bound = weight
        return best


@dataclass(frozen=True)
class _Where:
    """The nodes that pass a test."""

    test: Callable[[int], bool]

    def __contains__(self, node: Any) -> bool:
        return self.test(node)


class _NearlyLightest:
    """The cuts of weight at most `bound`, which may be lowered meanwhile, by growing their source side.

    Every search keeps close to the cut, so that a long network costs in proportion to its length.
    """

    def __init__(self, graph: Graph, capacity: Sequence[Weight], bound: Weight) -> None:
        self._graph = graph = graph.pruned()
        self._flow = _Flow(graph, [c if usable else 0 for c, usable in zip(capacity, graph.usable)])
        self._flow.trail = []
        self.bound = bound
        self._inside: dict[int, None] = {}
        self._outside = {graph.terminals[-1]: None}
        self._near: dict[int, None] = {}  # holds all that a residual route from the inside reaches
        self._met: dict[int, None] = {}  # the neighbours of the source side, in the order of deciding them
        self._queue: list[int] = []
        self._distance = _Flow(graph, list(graph.usable)).levels(graph.terminals[-1], (), True)[0]

    def cuts(self) -> Iterator[tuple[Weight, list[int]]]:
        graph, flow, inside, outside = self._graph, self._flow, self._inside, self._outside
        assert flow.trail is not None
        self._queue.append(graph.terminals[0])
        self._met.update(dict.fromkeys(graph.terminals))
        far = _Where(lambda node: node not in self._near)
        # A branch puts queue[place] inside. `stuck` holds nodes with no residual route to the outside.
        branches: list[tuple[int, Weight, tuple[int, ...], set[int]]] = [(0, 0, (0, 0, 1, 0, 1), set())]
        while branches:
            place, weight, (changes, ins, outs, nears, queued), stuck = branches.pop()
            flow.undo(changes)
            for nodes, size in (inside, ins), (outside, outs), (self._near, nears), (self._met, queued + 1):
                while len(nodes) > size:
                    nodes.popitem()
            del self._queue[queued:]
            weight = self._take(self._queue[place], weight, stuck)
            while weight <= self.bound and (place := place + 1) < len(self._queue):
                sizes = len(flow.trail), len(inside), len(outside), len(self._near), len(self._queue)
                branches.append((place, weight, sizes, stuck))
                node, stuck = self._queue[place], set()
                outside[node] = None
                while weight <= self.bound and (found := flow.levels(node, inside, True, far))[1] is not None:
                    weight = weight + flow.push(found[0], found[1], True)
            if weight <= self.bound:
                yield weight, [arc >> 1 for arc in self._border()]

    def _take(self, node: int, weight: Weight, stuck: set[int]) -> Weight:
        graph = self._graph
        self._inside[node] = None
        for arc in graph.leaving[node]:
            if graph.usable[arc] and graph.heads[arc] not in self._met:
                self._met[graph.heads[arc]] = None
                self._queue.append(graph.heads[arc])
        closed = _Where(lambda other: other in stuck or other in self._inside)
        while weight <= self.bound and node not in stuck:
            level, goal = self._flow.levels(node, self._outside, False, closed)
            if goal is None:
                stuck.update(level)
                self._near.update(dict.fromkeys(level))
            else:
                weight = weight + self._flow.push(level, goal)
        return weight

    def _border(self) -> list[int]:
        graph = self._graph
        entering = (arc ^ 1 for node in self._outside for arc in graph.leaving[node])
        return [arc for arc in entering if graph.usable[arc] and graph.heads[arc ^ 1] in self._inside]

    def is_minimal(self) -> bool:
        """Whether the last cut is minimal: from beyond each of its edges, a way on avoids the inside."""
        graph, inside, distance = self._graph, self._inside, self._distance
        nearest = min(distance.get(graph.heads[arc ^ 1], inf) for arc in self._border())
        safe = _Where(lambda node: distance.get(node, inf) < nearest)  # as is all of its shortest way on
        between = graph.reach(self._outside, avoiding=_Where(lambda node: node in inside or node in safe))
        ends = (graph.heads[arc] for node in between for arc in graph.leaving[node] if graph.usable[arc])
        starts = [node for node in (*between, *ends) if node in safe]
        beyond = graph.reach(starts, avoiding=_Where(lambda node: node not in between), backwards=True)
        return beyond.issuperset(self._outside)
