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
class Graph:
    heads: Sequence[int]  # by arc; the tail of an arc is the head of `arc ^ 1`
    usable: Sequence[bool]  # by arc
    leaving: Sequence[Sequence[int]]  # by node, usable or not; loops are left out
    perfect: frozenset[int]
    terminals: tuple[int, ...]

    @staticmethod
    def of(net: Network, ports: Mapping[int, Network] | None = None) -> Graph:
        """With `ports` in place of edges, by position, the graph of their host.

        A port with anything one-way in it is two one-way edges. The one back is numbered last.
        """
        number = {node: i for i, node in enumerate(net.nodes)}
        heads = [number[node] for u, v in [*net.edges.values(), *net.perfect.values()] for node in (v, u)]
        perfect = frozenset(range(len(net.edges), len(heads) // 2))
        usable = [True] * len(heads)
        if (one_way := net.directed) or perfect:
            usable[1::2] = [name not in one_way for name in net.edges] + [False] * len(perfect)
        for edge, port in (ports or {}).items():
            usable[2 * edge + 1] = port._two_way
            if not port._two_way:
                heads += heads[2 * edge + 1], heads[2 * edge]
                usable += True, False
        leaving: list[list[int]] = [[] for _ in number]
        for arc, head in enumerate(heads):
            if (tail := heads[arc ^ 1]) != head:
                leaving[tail].append(arc)
        return Graph(heads, usable, leaving, perfect, tuple(number[node] for node in net.terminals))

    def given(self, *, absent: Iterable[int] = (), perfect: Iterable[int] = ()) -> Graph:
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
        stack = list(starts)
        reached = set(stack)
        while stack:
            for arc in self.leaving[stack.pop()]:
                node = self.heads[arc]
                if node in reached or node in avoiding or not self.usable[arc ^ backwards]:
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

    def pruned(self) -> Graph:
        """Without the arcs that lead into a block with no terminal behind it, or back out of any block."""
        heads, usable = self.heads, [False] * len(self.heads)
        neighbours = {node: [heads[arc] for arc in arcs] for node, arcs in enumerate(self.leaving)}
        wanted = set(self.terminals)
        for entry, others in blocks(neighbours, self.terminals[0]):
            if not wanted.isdisjoint(others):
                wanted.add(entry)
                members = {entry, *others}
                for arc in (arc for node in others for arc in self.leaving[node] if heads[arc] in members):
                    usable[arc ^ 1] = self.usable[arc ^ 1]
        return replace(self, usable=usable)

    def in_series(self) -> Iterator[tuple[Graph, list[int]]]:
        """The blocks between two terminals, each as a port numbered afresh, with its arcs' old numbers."""
        heads, goal = self.heads, self.terminals[-1]
        neighbours = {node: [heads[arc] for arc in arcs] for node, arcs in enumerate(self.leaving)}
        for entry, others in blocks(neighbours, self.terminals[0]):
            if goal in others:
                number = {node: i for i, node in enumerate((entry, *others))}
                edges = sorted({a >> 1 for node in others for a in self.leaving[node] if heads[a] in number})
                arcs = [2 * edge + back for edge in edges for back in (0, 1)]
                leaving: list[list[int]] = [[] for _ in number]
                for new, arc in enumerate(arcs):
                    leaving[number[heads[arc ^ 1]]].append(new)
                perfect = frozenset(new for new, edge in enumerate(edges) if edge in self.perfect)
                ends, usable = [number[heads[arc]] for arc in arcs], [self.usable[arc] for arc in arcs]
                yield Graph(ends, usable, leaving, perfect, (0, number[goal])), arcs
                goal = entry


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
