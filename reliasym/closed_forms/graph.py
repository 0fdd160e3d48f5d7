"""A network with numbered nodes and edges, as the searches of this package want it.

Edge e is the pair of arcs 2e, from its first end to its second, and 2e + 1, back. The back arc of a
one-way edge is not usable. Arcs that never fail are numbered after the edges.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..model import Network
from ..model.blocks import blocks


@dataclass(frozen=True, eq=False)
class ArcGraph:
    heads: Sequence[int]  # by arc; the tail of an arc is the head of `arc ^ 1`
    usable: Sequence[bool]  # by arc
    leaving: Sequence[Sequence[int]]  # by node, usable or not; loops are left out
    perfect: frozenset[int]
    terminals: tuple[int, ...]

    @staticmethod
    def of(net: Network, ports: Mapping[int, Network] | None = None) -> ArcGraph:
        """With `ports` in place of edges, by position, the graph of their host.

        A port with anything one-way in it is two one-way edges. The one back is numbered last.
        """
        number = {node: i for i, node in enumerate(net.nodes)}
        heads = [number[node] for u, v in [*net.edges.values(), *net.perfect.values()] for node in (v, u)]
        perfect = frozenset(range(len(net.edges), len(heads) // 2))
        usable = [True] * len(heads)
        one_way = net.directed
        if one_way or perfect:
            usable[1::2] = [name not in one_way for name in net.edges] + [False] * len(perfect)
        for edge, port in (ports or {}).items():
            usable[2 * edge + 1] = port._two_way
            if not port._two_way:
                heads += heads[2 * edge + 1], heads[2 * edge]
                usable += True, False
        terminals = tuple(number[node] for node in net.terminals)
        return ArcGraph(heads, usable, _leaving(heads, len(number)), perfect, terminals)

    @staticmethod
    def from_arcs(
        heads: Sequence[int], usable: Sequence[bool], nodes: int, terminals: tuple[int, ...]
    ) -> ArcGraph:
        return ArcGraph(heads, usable, _leaving(heads, nodes), frozenset(), terminals)

    @staticmethod
    def chain(edges: int) -> ArcGraph:
        """One-way edges in series."""
        heads = [node for edge in range(edges) for node in (edge + 1, edge)]
        return ArcGraph.from_arcs(heads, [True, False] * edges, edges + 1, (0, edges))

    def reversed_over(self, usable: Sequence[bool]) -> ArcGraph:
        """The graph of the `usable` arcs, each turned round."""
        return replace(self, usable=[usable[arc ^ 1] for arc in range(len(usable))])

    def given(self, *, absent: Iterable[int] = (), perfect: Iterable[int] = ()) -> ArcGraph:
        """The graph in which some edges have failed and some others never do."""
        usable = list(self.usable)
        for edge in absent:
            usable[2 * edge] = usable[2 * edge + 1] = False
        return replace(self, usable=usable, perfect=self.perfect.union(perfect))

    def reach(
        self,
        starts: Iterable[int],
        *,
        avoiding: Container[int] = (),
        over: Container[int] | None = None,
        backwards: bool = False,
    ) -> set[int]:
        """The nodes reached from `starts`, `avoiding` some nodes, `over` the given edges or all."""
        turn = 1 if backwards else 0
        stack = list(starts)
        reached = set(stack)
        while stack:
            for arc in self.leaving[stack.pop()]:
                node = self.heads[arc]
                if node in reached or node in avoiding or not self.usable[arc ^ turn]:
                    continue
                if over is None or arc >> 1 in over:
                    reached.add(node)
                    stack.append(node)
        return reached

    @cached_property
    def acyclic_order(self) -> list[int] | None:
        """The nodes with every usable arc pointing forward, or None if there is a cycle."""
        if any(self.usable[1::2]):
            return None
        order = sorted_topologically([[self.heads[a] for a in out if self.usable[a]] for out in self.leaving])
        return order if len(order) == len(self.leaving) else None

    def _blocks(self) -> Iterable[tuple[int, Sequence[int]]]:
        """Each block, the farthest from the first terminal first: its entry, and its other nodes."""
        heads = self.heads
        neighbours = {node: [heads[arc] for arc in arcs] for node, arcs in enumerate(self.leaving)}
        return blocks(neighbours, self.terminals[0])

    def pruned(self) -> ArcGraph:
        """Without the arcs that lead into a block with no terminal behind it, or back out of any block."""
        usable = [False] * len(self.heads)
        wanted = set(self.terminals)
        for entry, others in self._blocks():
            if wanted.isdisjoint(others):
                continue
            wanted.add(entry)
            members = {entry, *others}
            for node in others:
                for arc in self.leaving[node]:
                    if self.heads[arc] in members:
                        usable[arc ^ 1] = self.usable[arc ^ 1]
        return replace(self, usable=usable)

    def in_series(self) -> Iterator[tuple[ArcGraph, list[int]]]:
        """The blocks between the terminals, each numbered afresh, with its arcs' old numbers.

        A block's terminals are its entry, and its nodes that are terminals or have one behind them.
        """
        wanted = set(self.terminals)
        for entry, others in self._blocks():
            goals = [i for i, node in enumerate(others, 1) if node in wanted]
            if not goals:
                continue
            number = {node: i for i, node in enumerate((entry, *others))}
            touching = (arc for node in others for arc in self.leaving[node])
            edges = sorted({arc >> 1 for arc in touching if self.heads[arc] in number})
            arcs = [2 * edge + back for edge in edges for back in (0, 1)]
            heads = [number[self.heads[arc]] for arc in arcs]
            usable = [self.usable[arc] for arc in arcs]
            perfect = frozenset(new for new, edge in enumerate(edges) if edge in self.perfect)
            yield ArcGraph(heads, usable, _leaving(heads, len(number)), perfect, (0, *goals)), arcs
            wanted.add(entry)


def _leaving(heads: Sequence[int], nodes: int) -> list[list[int]]:
    leaving: list[list[int]] = [[] for _ in range(nodes)]
    for arc, head in enumerate(heads):
        tail = heads[arc ^ 1]
        if tail != head:
            leaving[tail].append(arc)
    return leaving


def sorted_topologically(successors: Sequence[Sequence[int]]) -> list[int]:
    """The nodes that no cycle reaches, each before its successors, and a branch at a time."""
    waiting = [0] * len(successors)
    for nodes in successors:
        for node in nodes:
            waiting[node] += 1
    ready = [node for node, count in enumerate(waiting) if not count]
    order = []
    while ready:
        order.append(ready.pop())
        for node in successors[order[-1]]:
            waiting[node] -= 1
            if not waiting[node]:
                ready.append(node)
    return order
