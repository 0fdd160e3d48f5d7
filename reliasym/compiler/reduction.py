"""From a graph to the event that it works: irrelevant parts, blocks, pieces, and then its cores."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..base.guard import check_size
from ..model.blocks import blocks
from .builder import Builder
from .circuit import ABSENT, ALWAYS, NEVER, SURE, Event, Link
from .core import Core, core_of
from .graph import Graph
from .separations import by_elimination, by_search
from .shape import Shape, Wire

_SEARCH_SHARE = 0.02  # link visits in the search for pieces, for each state that factoring would make
_SEARCHED = 1_500_000  # the most link visits spent on the search for pieces in one graph


class Reducer:
    def __init__(self, builder: Builder, cores: dict[Shape, Core] | None = None, pivoted: int = 0) -> None:
        """A core of up to `pivoted` links is factored one link at a time, with reductions after each.

        That shares little, but gives by far the smallest formula when it is written as a tree.
        """
        self._pivoted, self._pivots = pivoted, 0
        self.builder = builder
        self._cores = {} if cores is None else cores

    def works(self, whole: Graph, terminals: Sequence[int]) -> Event:
        """The event that the first terminal reaches the others: a product over the blocks between them."""
        graph = whole.relevant(terminals)
        if graph is None:
            return NEVER
        needed, events = set(terminals), []
        for top, others in blocks(graph.links, terminals[0]):
            if targets := [node for node in others if node in needed]:
                needed.add(top)
                events += [graph.failing.pop(node) for node in targets if node in graph.failing]
                if len(others) == 1:
                    events.append(self.builder.joins(graph.links[top][others[0]]))
                else:
                    events.append(self._block(graph.part(sorted(others), [top]), [top, *sorted(targets)]))
        return self.builder.all_of(events[::-1])

    def _block(self, graph: Graph, terminals: list[int]) -> Event:
        if len(terminals) < len(graph.links):
            self._reduce(graph, dict.fromkeys(terminals), spanning=False)
        if 2 < len(terminals) == len(graph.links) and graph.two_way:
            self._reduce(graph, (), spanning=True)
            terminals = list(graph.links)
        return self._factored(graph, terminals)

    def _reduce(self, graph: Graph, pinned: Collection[int], spanning: bool) -> None:
        """Replace pieces by links. With `spanning`, every node inside a piece must be reached."""
        for inner, u, v in by_elimination(graph, pinned):
            # A spanning piece costs three diagrams, so a large one must leave more than it takes.
            if len(inner) == 1 or len(graph.links) > len(inner) + 2 * (len(inner) if spanning else 1):
                self._replace(graph, inner, u, v, spanning)
        if len(graph.links) > 12:
            shape, _ = graph.shape(list(pinned if len(pinned) > 1 and not spanning else graph.links))
            visits = min(self._core(shape).predicted_states * _SEARCH_SHARE, _SEARCHED)
            for inner, u, v in by_search(graph, pinned, int(visits / len(shape.wires))):
                self._replace(graph, inner, u, v, spanning)

    def _replace(self, graph: Graph, inner: list[int], u: int, v: int, spanning: bool) -> None:
        forward, backward = self._crossings(graph.part(inner, [u, v]), u, v, spanning)
        graph.remove(inner)
        self._add(graph, u, v, forward, backward)

    def _add(self, graph: Graph, u: int, v: int, forward: Link, backward: Link) -> None:
        links, parallel = graph.links, self.builder.parallel
        if v in links[u]:
            forward, backward = parallel(links[u][v], forward), parallel(links[v][u], backward)
        links[u][v], links[v][u] = forward, backward

    def _crossings(self, piece: Graph, u: int, v: int, spanning: bool) -> tuple[Link, Link]:
        """The links that stand for a piece, from `u` to `v` and back."""
        builder, links = self.builder, piece.links
        if len(links) == 3 and len(links[u]) == len(links[v]) == 1:
            (w,) = links[u]

            def cross(a: int, b: int) -> Link:
                if spanning:
                    return builder.through_terminal(links[a][w], links[w][b])
                steps = [links[a][w].event, piece.failing.get(w, ALWAYS), links[w][b].event]
                return Link(*builder.all_of(steps))

        else:

            def cross(a: int, b: int) -> Link:
                return self._spanning(piece, a, b) if spanning else Link(*self._factored(piece, [a, b]))

        forward = cross(u, v)
        return forward, forward if piece.two_way else cross(v, u)

    def _spanning(self, piece: Graph, u: int, v: int) -> Link:
        """The three fates of a piece whose nodes must all be reached, by way of a sure link across it."""
        shape, weights = piece.shape([u, v, *(node for node in piece.links if node not in (u, v))])
        closed = shape._replace(wires=(*shape.wires, Wire(shape.terminals[0], shape.terminals[1])))
        works, core = self.builder.works, self._core
        return Link(
            works(core(shape), weights).p,
            works(core(closed._replace(apart=True)), [*weights, SURE]).p,
            works(core(closed), [*weights, SURE]).q,
        )

    def _factored(self, whole: Graph, terminals: list[int]) -> Event:
        graph = whole.relevant(terminals)
        if graph is None:
            return NEVER
        if len(graph.links) == 2:
            return self.builder.joins(graph.links[terminals[0]].get(terminals[1], ABSENT))
        shape, weights = graph.shape(terminals)
        if len(weights) <= self._pivoted:
            return self._pivot(graph, terminals)
        return self.builder.works(self._core(shape), weights)

    def _pivot(self, graph: Graph, terminals: list[int]) -> Event:
        """Factor on a failing node if there is one, else on a link that may be contracted."""
        self._pivots += 1
        check_size(
            "formula", 40 * self._pivots, "the nested formula has size {} or more", "equations, or one symbol"
        )
        links, failed = graph.links, graph.part(graph.links)
        if graph.failing:
            node, event = graph.failing.popitem()
            failed.remove([node])
            return self.builder.factor(
                Link(*event), self.works(graph, terminals), self.works(failed, terminals)
            )
        source = terminals[0]
        pairs = [
            (u, v)
            for u in links
            for v, link in links[u].items()
            if v != source and link != ABSENT and (u == source or link == links[v][u])
        ]
        u, v = max(pairs, key=lambda pair: len(links[pair[0]]) + len(links[pair[1]]))
        link = links[u][v]
        del failed.links[u][v], failed.links[v][u]
        moved = [(w, forward, links[w][v]) for w, forward in links[v].items() if w != u]
        graph.remove([v])
        for w, forward, backward in moved:
            self._add(graph, u, w, forward, backward)
        merged = list(dict.fromkeys(u if node == v else node for node in terminals))
        return self.builder.factor(link, self.works(graph, merged), self.works(failed, terminals))

    def _core(self, shape: Shape) -> Core:
        if shape not in self._cores:
            self._cores[shape] = core_of(shape)
        return self._cores[shape]
