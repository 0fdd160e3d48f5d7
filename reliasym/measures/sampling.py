"""Plain sampling: random states of the edges and nodes, and a search through each.

Each sample is one bit of a long integer, so one search through the network serves a whole batch.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..compiler.merging import BoolArray
from ..exact.balls import as_float
from ..exact.probabilities import Checked, ExactProblem
from ..model import Side

_BITS_AT_ONCE = 1 << 30  # edge states held for one batch
_SURE = -1  # in the place of an edge, for an arc that never fails

Draw = Callable[[np.random.Generator, float, int], BoolArray]
"""It gives so many events of one probability."""


def by_floats(random: np.random.Generator, chance: float, samples: int) -> BoolArray:
    """A random float for each event. What a seed gives with it is fixed for good."""
    return random.random(samples) < chance


def by_bytes(random: np.random.Generator, chance: float, samples: int) -> BoolArray:
    """A random byte decides all but one event in 256, and a float decides those. That is much faster."""
    whole, rest = divmod(256 * chance, 1)
    if whole == 256:
        return np.ones(samples, bool)
    draws = (
        random.bit_generator.random_raw(samples // 8 + 1).astype("<u8", copy=False).view(np.uint8)[:samples]
    )
    happens: BoolArray = draws < int(whole)
    ties = np.flatnonzero(draws == int(whole))
    happens[ties] = random.random(len(ties)) < rest
    return happens


def _chance_of_working(side: Side, value: Checked) -> float:
    return as_float(value if side == "p" else 1 - value)


@dataclass(frozen=True)
class Sampler:
    """A network with numbered nodes and edges, and the probabilities that they work."""

    arcs: list[list[tuple[int, int]]]  # out of each node: the head, and the edge
    terminals: list[int]
    edge_chances: list[float]
    node_chances: dict[int, float]

    @classmethod
    def of(cls, problem: ExactProblem) -> Sampler:
        net = problem.compiled.network
        number = {node: i for i, node in enumerate(net.nodes)}
        arcs: list[list[tuple[int, int]]] = [[] for _ in number]
        for edge, (name, (u, v)) in enumerate(net.edges.items()):
            arcs[number[u]].append((number[v], edge))
            if name not in net.directed:
                arcs[number[v]].append((number[u], edge))
        for u, v in net.perfect.values():
            arcs[number[u]].append((number[v], _SURE))
        edges = problem.edges.map(lambda value: _chance_of_working(problem.edges.side, value))
        node_chances = {}
        if problem.nodes is not None:
            side = problem.nodes.side
            nodes = problem.nodes.map(lambda value: _chance_of_working(side, value))
            names = net.nodes if nodes.names is None else nodes.names
            node_chances = {number[node]: nodes[i] for i, node in enumerate(names)}
        terminals = [number[node] for node in net.terminals]
        return cls(arcs, terminals, [edges[i] for i in range(len(net.edges))], node_chances)

    @property
    def size(self) -> int:
        """The edges and nodes."""
        return len(self.edge_chances) + len(self.arcs)

    @property
    def batch(self) -> int:
        """The most samples that are held at a time."""
        return max(64, min(1 << 18, _BITS_AT_ONCE // self.size))

    def successes(self, samples: int, random: np.random.Generator, draw: Draw) -> int:
        """In how many of one batch of samples the network works."""

        def drawn(chance: float) -> int:
            bits = np.packbits(draw(random, chance, samples), bitorder="little")
            return int.from_bytes(bits.tobytes(), "little")

        every = (1 << samples) - 1
        edge_works = [*map(drawn, self.edge_chances), every]  # the last is for the arcs that never fail
        node_works = {node: drawn(chance) for node, chance in self.node_chances.items()}
        source = self.terminals[0]
        reached = [0] * len(self.arcs)
        reached[source] = node_works.get(source, every)
        queue = deque([source])
        queued = {source}
        while queue:
            u = queue.popleft()
            queued.remove(u)
            for v, edge in self.arcs[u]:
                arriving = reached[u] & edge_works[edge]
                if v in node_works:
                    arriving &= node_works[v]
                arriving |= reached[v]
                if arriving != reached[v]:
                    reached[v] = arriving
                    if v not in queued:
                        queued.add(v)
                        queue.append(v)
        for terminal in self.terminals:
            every &= reached[terminal]
        return every.bit_count()
