"""The lightest paths or cuts of a composed network, part by part.

To its host, a port is an edge whose weight and coefficient are the port's own constants. Seen from one
source, a port that differs in its two directions acts exactly as two independent opposite arcs: whichever
end is reached first, only the way from there matters. So no port has to be opened up.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..base.guard import check_size
from ..model import Edge, Network, Side
from ..model.composed import Composed, structure
from .cuts import Cuts
from .graph import Graph
from .optimum import Coefficient, Dual, Listed, Optimum, Term, Weight, leading, lightest
from .paths import Paths, Tree

MARKED = -1  # the marked edge has the last of the laws


@dataclass(eq=False)
class Part:
    """A host, crossed in one direction. All is by edge of its graph."""

    graph: Graph
    laws: list[int | None]  # the number of the edge's law; None for a port or a perfect arc
    starts: Sequence[int]  # the position, among all the part's edges, of the edge or of its port's first
    ports: dict[int, Part] = field(default_factory=dict)

    def values(self, by_law: Sequence[Any], by_part: Mapping[Part, Any], perfect: Any) -> list[Any]:
        found = [perfect if law is None else by_law[law] for law in self.laws]
        for edge, port in self.ports.items():
            found[edge] = by_part[port]
        return found

    def towards(self, target: int | None) -> Graph:
        graph = self.graph
        return graph if target is None else replace(graph, terminals=(graph.terminals[0], target))


def describe(
    net: Network, laws: Sequence[int] | None, marked: int | None = None, flat: bool = False
) -> list[Part]:
    """The parts, each after its own. `laws` numbers the law of each edge; None gives all edges law 0.

    Copies of a port are one part if their laws agree, which they do not where the edge `marked` lies.
    """
    made: dict[Hashable, Part] = {}

    def key(port: Network, start: int, backwards: bool) -> Hashable:
        alike = laws is None and (marked is None or not start <= marked < start + port.number_of_edges)
        return id(port), None if alike else start, backwards

    def build(whole: Network, start: int, backwards: bool) -> Iterator[tuple[Network, int, bool]]:
        host, ports = (whole, {}) if flat else structure(whole)
        graph = Graph.of(host, ports)
        if backwards:
            graph = replace(graph, terminals=graph.terminals[::-1])
        starts, position = [], 0
        for edge in range(host.number_of_edges):
            starts.append(position)
            position += ports[edge].number_of_edges if edge in ports else 1
        numbers: list[int | None] = [
            None if edge in ports else MARKED if start + at == marked else laws[start + at] if laws else 0
            for edge, at in enumerate(starts)
        ]
        starts += [0] * len(graph.perfect)
        crossings = [(edge, port, False) for edge, port in ports.items()]
        for edge, port in ports.items():
            if not port._two_way:
                crossings.append((len(starts), port, True))
                starts.append(starts[edge])
        part = Part(graph, numbers + [None] * (len(starts) - len(numbers)), starts)
        for edge, port, back in crossings:
            inner = port, start + starts[edge], back
            if key(*inner) not in made:
                yield inner
            part.ports[edge] = made[key(*inner)]
        made[key(whole, start, backwards)] = part

    stack = [build(net, 0, False)]
    while stack:
        if needed := next(stack[-1], None):
            stack.append(build(*needed))
        else:
            stack.pop()
    return list(made.values())


def edge_names(net: Network, positions: Iterable[int]) -> frozenset[Edge]:
    if isinstance(net, Composed):
        return frozenset(position + 1 for position in positions)
    names = list(net.edges)
    return frozenset(names[position] for position in positions)


def fold(
    parts: Sequence[Part], by_law: Sequence[Any], perfect: Any, value: Callable[[Part, list[Any]], Any]
) -> list[Any]:
    """The values of the edges of the whole, when each port has the `value` that its own edges give it."""
    by_part: dict[Part, Any] = {}
    for part in parts[:-1]:
        by_part[part] = value(part, part.values(by_law, by_part, perfect))
    return parts[-1].values(by_law, by_part, perfect)


class Weighted:
    """Parts with a weight for each law. What does not depend on the target is worked out once."""

    def __init__(
        self, parts: Sequence[Part], side: Side, weights: Sequence[Weight], listed: bool = False
    ) -> None:
        self.parts, self._side, self._listed = parts, side, listed
        self.optima: dict[Part, Optimum] = {}
        self._trees: dict[Part, Tree] = {}
        self._counted: tuple[Sequence[Coefficient] | None, list[Coefficient]] = None, []

        def weigh(part: Part, own: list[Weight]) -> Weight:
            self.optima[part] = self._optimum(part, own, None)
            return self.optima[part].weight

        self._weights = fold(parts, weights, 0 if side == "p" else None, weigh)

    def _optimum(self, part: Part, weights: list[Weight], target: int | None) -> Optimum:
        graph = part.towards(target)
        if self._listed:
            return Listed(graph, self._side, weights)
        if self._side == "q":
            return Cuts(graph, weights)
        if part not in self._trees:
            self._trees[part] = Tree(part.graph, weights, graph.terminals[0])
        return Paths(graph, self._trees[part])

    def towards(self, target: int | None) -> Solution:
        whole = self.parts[-1]
        return Solution(self, {**self.optima, whole: self._optimum(whole, self._weights, target)})

    def coefficients(
        self, by_law: Sequence[Coefficient], needed: Container[Part]
    ) -> dict[Part, list[Coefficient]]:
        """The coefficients of each part's edges. A port that is not `needed` is not counted."""
        whole = self.parts[-1]
        if not whole.ports:  # the same list each time, so that the counts on the way to a target are kept
            if self._counted[0] is not by_law:
                self._counted = by_law, whole.values(by_law, {}, 1)
            return {whole: self._counted[1]}
        found = {}

        def count(part: Part, own: list[Coefficient]) -> Coefficient:
            found[part] = own
            return self.optima[part].count(own) if part in needed and self.optima[part].weight else 1

        found[whole] = fold(self.parts, by_law, 1, count)
        return found


class Solution:
    """As `Optimum`, but for the whole: coefficients go by law, and edges by position."""

    def __init__(self, weighted: Weighted, optima: Mapping[Part, Optimum]) -> None:
        self._weighted, self._optima, self._whole = weighted, optima, weighted.parts[-1]
        self.weight = optima[self._whole].weight

    def count(self, by_law: Sequence[Coefficient]) -> Coefficient:
        needed = self._critical if self._whole.ports else ()
        return self._optima[self._whole].count(self._weighted.coefficients(by_law, needed)[self._whole])

    def _chosen(self, choose: Callable[[Optimum], Iterable[int]]) -> dict[Part, list[int]]:
        """The edges that `choose` picks in the whole, in the ports picked, and so on; inner parts first."""
        chosen, needed = {}, {self._whole}
        for part in reversed(self._weighted.parts):
            if part in needed:
                chosen[part] = list(choose(self._optima[part]))
                needed.update(part.ports[edge] for edge in chosen[part] if edge in part.ports)
        return dict(reversed(chosen.items()))

    @cached_property
    def _witness(self) -> dict[Part, list[int]]:
        return self._chosen(lambda optimum: optimum.witness())

    @cached_property
    def _critical(self) -> dict[Part, list[int]]:
        return self._chosen(lambda optimum: optimum.critical())

    def critical_laws(self) -> list[int]:
        laws = {part.laws[edge] for part, edges in self._critical.items() for edge in edges}
        return sorted(law for law in laws if law is not None)

    def witness(self) -> list[tuple[int, int]]:
        return self._listing(self._witness)

    def critical(self) -> list[tuple[int, int]]:
        return self._listing(self._critical)

    def _listing(self, chosen: dict[Part, list[int]]) -> list[tuple[int, int]]:
        """The position and the law of each chosen edge."""
        size: dict[Part, int] = {}
        for part, edges in chosen.items():
            size[part] = sum(size[part.ports[edge]] if edge in part.ports else 1 for edge in edges)
            check_size("edges", size[part], "the set has at least {} edges to list")
        found, stack = [], [(self._whole, 0)]
        while stack:
            part, start = stack.pop()
            for edge in chosen[part]:
                if (law := part.laws[edge]) is None:
                    stack.append((part.ports[edge], start + part.starts[edge]))
                else:
                    found.append((start + part.starts[edge], law))
        return found

    def second(self, by_law: Sequence[Coefficient]) -> Term | None:
        """(E - W, C'). It is the larger of a host's own term and of what its critical ports pass on."""
        coefficients = self._weighted.coefficients(by_law, self._optima)
        beyond: dict[Part, Term | None] = {}
        for part, edges in self._critical.items():
            optimum, own = self._optima[part], coefficients[part]
            terms = [(term[0] - optimum.weight, term[1])] if (term := optimum.second(own)) else []
            inner = ((beyond[part.ports[edge]], edge) for edge in edges if edge in part.ports)
            if nearest := lightest([(term[0], (edge, term[1])) for term, edge in inner if term]):
                changed = list(own)
                for _, (edge, change) in nearest:
                    changed[edge] = Dual(own[edge], change)
                terms.append((nearest[0][0], optimum.count(changed).change))
            beyond[part] = leading(terms)
        return beyond[self._whole]
