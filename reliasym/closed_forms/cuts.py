"""Lightest cuts, from a maximum flow.

The source sides of the lightest cuts are the sets that no residual arc leaves (Picard and Queyranne, On the
structure of all minimum cuts in a network and applications). They are counted over the acyclic graph of the
residual graph's strong components. Two lightest cuts with the lightest union are nested, and all the
flow between them passes through each component there. Cuts a little heavier are found by branch and bound,
with the flow as the bound.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from ..base.guard import check_size
from .graph import Graph, sorted_topologically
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


_SOURCE, _TARGET = 0, 1  # the components that are on one side of every lightest cut
_BEYOND, _BETWEEN, _WITHIN = range(3)  # a component is on the source side of neither cut, of one, of both

_State = tuple[frozenset[tuple[int, int]], bool]


@dataclass(frozen=True)
class _Components:
    forces: list[list[int]]  # on the source side, a component takes these with it
    inflow: list[list[tuple[int, int]]]  # saturated edges, each with the component at its other end
    outflow: list[list[tuple[int, int]]]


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
    def _components(self) -> _Components:
        flow, heads = self._flow, self._graph.heads
        component = dict.fromkeys(self._near, _SOURCE)
        component.update(dict.fromkeys(flow.levels(self._target, (), True)[0], _TARGET))
        size = range(flow.components(component))
        found = _Components([[] for _ in size], [[] for _ in size], [[] for _ in size])
        for arc, head in enumerate(heads):
            a, b = component[heads[arc ^ 1]], component[head]
            if a == b:
                continue
            if not flow.residual[arc]:
                if self._capacity[arc]:
                    found.outflow[a].append((arc >> 1, b))
                    found.inflow[b].append((arc >> 1, a))
            elif a != _TARGET and b != _SOURCE:
                found.forces[a].append(b)
        return found

    def count(self, coefficients: Sequence[Coefficient]) -> Coefficient:
        return self._sweep(coefficients, set())

    def _sweep(self, coefficients: Sequence[Coefficient], narrow: set[int]) -> Coefficient:
        """Count the lightest cuts, or the pairs of them with only a chain of `narrow` components between.

        Components are placed downstream first. A state is the places that still matter, and whether the chain
        has begun. A component without flow moves only when forced, so no set of edges is counted twice.
        """
        parts = self._components
        order = [each for each in sorted_topologically(parts.forces) if each > _TARGET]
        forced_by: dict[int, set[int]] = defaultdict(set)
        last_use = {}
        for each in order:
            last_use[each] = each
            last_use.update(dict.fromkeys(forced_by[each], each))
            for other in parts.forces[each]:
                forced_by[other].add(each)
        always = prod(coefficients[edge] for edge, to in parts.outflow[_SOURCE] if to == _TARGET)
        states: dict[_State, Coefficient] = {(frozenset(), False): always}
        spent = 0
        for each in order:
            spent += len(states) // 8
            check_size("sets", spent, "counting the minimum cuts takes {} groups of them", "expansion")
            done = {other for other in (each, *forced_by[each]) if last_use[other] == each}
            fed = prod(coefficients[edge] for edge, other in parts.inflow[each] if other == _SOURCE)
            outflow = parts.outflow[each]
            following: dict[_State, Coefficient] = defaultdict(int)
            for (placed, begun), count in states.items():
                places = defaultdict(int, placed)
                least = max((places[other] for other in forced_by[each]), default=_BEYOND)
                for place in range(least, _WITHIN + 1) if outflow else [least]:
                    cut = [edge for edge, to in outflow if places[to] < place]
                    chained = place == _BETWEEN and bool(outflow)
                    if chained and (each not in narrow or (begun and cut)):
                        continue
                    places[each] = place
                    kept = frozenset(item for item in places.items() if item[1] and item[0] not in done)
                    factor = prod(coefficients[edge] for edge in cut) * (1 if place == _WITHIN else fed)
                    following[kept, begun or chained] += count * factor
            states = following
        return states[frozenset(), bool(narrow)]

    def witness(self) -> Iterable[int]:
        graph = self._graph
        leaving = (arc for node in self._near for arc in graph.leaving[node] if graph.usable[arc])
        return [arc >> 1 for arc in leaving if graph.heads[arc] not in self._near]

    def critical(self) -> Iterable[int]:
        return [edge for edges in self._components.outflow for edge, _ in edges]

    def second(self, coefficients: Sequence[Coefficient]) -> Term | None:
        inflow = self._components.inflow
        through = [(sum(self._weights[e] for e, _ in edges), i) for i, edges in enumerate(inflow) if edges]
        best = None
        if narrowest := lightest([(weight, i) for weight, i in through if i != _TARGET]):
            best = self.weight + narrowest[0][0], -1 * self._sweep(coefficients, {i for _, i in narrowest})
        search = _NearlyLightest(self._graph, self._capacity, self._total if best is None else best[0])
        for weight, edges in bounded(search.cuts(), "cuts"):
            if weight != self.weight and search.is_minimal():
                best = leading([best, (weight, prod(coefficients[edge] for edge in edges))])
                search.bound = weight
        return best


class _NearlyLightest:
    """The cuts of weight at most `bound`, which may be lowered meanwhile, by growing their source side."""

    def __init__(self, graph: Graph, capacity: Sequence[Weight], bound: Weight) -> None:
        self._graph = graph = graph.pruned()
        self._flow = _Flow(graph, [c if usable else 0 for c, usable in zip(capacity, graph.usable)])
        self._flow.trail = []
        self.bound = bound
        self._inside: dict[int, None] = {}
        self._outside = {graph.terminals[-1]: None}
        self._met: dict[int, None] = {}  # the neighbours of the source side, in the order of deciding them
        self._queue: list[int] = []

    def cuts(self) -> Iterator[tuple[Weight, list[int]]]:
        graph, flow, inside, outside = self._graph, self._flow, self._inside, self._outside
        assert flow.trail is not None
        self._queue.append(graph.terminals[0])
        self._met.update(dict.fromkeys(graph.terminals))
        # A branch puts queue[place] inside. `stuck` holds nodes with no residual route to the outside.
        branches: list[tuple[int, Weight, tuple[int, int, int, int], set[int]]] = [
            (0, 0, (0, 0, 1, 1), set())
        ]
        while branches:
            place, weight, (changes, ins, outs, queued), stuck = branches.pop()
            flow.undo(changes)
            for nodes, size in (inside, ins), (outside, outs), (self._met, queued + 1):
                while len(nodes) > size:
                    nodes.popitem()
            del self._queue[queued:]
            weight = self._take(self._queue[place], weight, stuck)
            while weight <= self.bound and (place := place + 1) < len(self._queue):
                sizes = len(flow.trail), len(inside), len(outside), len(self._queue)
                branches.append((place, weight, sizes, stuck))
                node, stuck = self._queue[place], set()
                outside[node] = None
                while weight <= self.bound and (search := flow.levels(node, inside, True))[1] is not None:
                    weight = weight + flow.push(search[0], search[1], True)
            if weight <= self.bound:
                yield weight, [arc >> 1 for arc in self._border()]

    def _take(self, node: int, weight: Weight, stuck: set[int]) -> Weight:
        graph = self._graph
        self._inside[node] = None
        for arc in graph.leaving[node]:
            if graph.usable[arc] and graph.heads[arc] not in self._met:
                self._met[graph.heads[arc]] = None
                self._queue.append(graph.heads[arc])
        while weight <= self.bound and node not in stuck:
            level, goal = self._flow.levels(node, self._outside, False, stuck)
            if goal is None:
                stuck.update(level)
            else:
                weight = weight + self._flow.push(level, goal)
        return weight

    def _border(self) -> list[int]:
        graph = self._graph
        entering = (arc ^ 1 for node in self._outside for arc in graph.leaving[node])
        return [arc for arc in entering if graph.usable[arc] and graph.heads[arc ^ 1] in self._inside]

    def is_minimal(self) -> bool:
        """Whether the cut yielded last is minimal."""
        beyond = self._graph.reach(self._graph.terminals[-1:], avoiding=self._inside, backwards=True)
        return beyond.issuperset(self._outside)
