"""Twin nodes, and the subgraphs of a graph that has only a few classes of them.

Two nodes are twins if every other node has equal links to both, or none to either. This is an equivalence.
All links within a class are equal, and so are all links between two classes. An induced subgraph is thus
known, up to isomorphism, by how many nodes it takes from each class: the 2^n subgraphs of K_n are n + 1.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations, product
from math import prod
from typing import NamedTuple

NO_LINK = -1

ClassCounts = tuple[int, ...]
"""How many nodes a set takes from each class."""

Adjacency = Sequence[Mapping[int, int]]
"""For each node its neighbours, each with the number of the kind of link that leads there."""

_DENSE_DEGREE = 6


def has_dense_part(edges: Iterable[tuple[Hashable, Hashable]]) -> bool:
    """Whether some subgraph has six neighbours or more at every node. No planar graph has one."""
    around: dict[Hashable, set[Hashable]] = {}
    for u, v in edges:
        if u != v:
            around.setdefault(u, set()).add(v)
            around.setdefault(v, set()).add(u)
    sparse = [node for node, others in around.items() if len(others) < _DENSE_DEGREE]
    for node in sparse:
        for other in around[node]:
            around[other].remove(node)
            if len(around[other]) == _DENSE_DEGREE - 1:
                sparse.append(other)
    return len(sparse) < len(around)


def _are_twins(adjacency: Adjacency, u: int, v: int) -> bool:
    first = adjacency[u]
    second = adjacency[v]
    if len(first) != len(second):
        return False
    return all(node == v or second.get(node) == kind for node, kind in first.items())


def twin_classes(adjacency: Adjacency, most: int) -> list[list[int]] | None:
    """The nodes of each class; None if there are over `most` classes."""
    classes: list[list[int]] = []
    for node in range(len(adjacency)):
        for members in classes:
            if _are_twins(adjacency, members[0], node):
                members.append(node)
                break
        else:
            if len(classes) == most:
                return None
            classes.append([node])
    return classes


def kinds_between(adjacency: Adjacency, classes: Sequence[Sequence[int]]) -> list[list[int]]:
    """The kind of link between any two classes, and on the diagonal within each."""
    return [[adjacency[one[0]].get(other[-1], NO_LINK) for other in classes] for one in classes]


class Subgraph(NamedTuple):
    """One of a set of isomorphic subgraphs, and how many links of each kind it has."""

    counts: ClassCounts
    links: tuple[int, ...]


class _Quotient(NamedTuple):
    """The classes of a subgraph, each a union of the graph's, and the kinds of link between them."""

    unions: list[list[int]]
    kinds: list[list[int]]
    signatures: list[tuple[int, ...]]  # what an isomorphism keeps of a class's links


def subsets_of(counts: Iterable[int]) -> int:
    """How many subsets of a set differ in their counts."""
    return prod(count + 1 for count in counts)


class Subgraphs:
    """The induced subgraphs of a graph whose classes have the given sizes, and `kinds` between them.

    A set of nodes has a place: its counts, read as the digits of one number. So the place of a disjoint
    union is the sum of the places. `number_at` leads from a place to its entry in `distinct`.
    """

    def __init__(self, sizes: Sequence[int], kinds: list[list[int]]) -> None:
        self.sizes = tuple(sizes)
        self.kinds = kinds
        self.kind_count = 1 + max(map(max, kinds))
        self.strides = [subsets_of(sizes[i + 1 :]) for i in range(len(sizes))]
        self.distinct: list[Subgraph] = []
        self.number_at: list[int] = []
        self._quotients: dict[ClassCounts, _Quotient] = {}

    def place(self, counts: Iterable[int]) -> int:
        return sum(count * stride for count, stride in zip(counts, self.strides))

    def list_within(self, budget: float) -> bool:
        """Fill the tables, unless the distinct subgraphs have over `budget` subsets in all."""
        numbers: dict[Hashable, int] = {}
        work = 0
        for counts in product(*(range(size + 1) for size in self.sizes)):
            number = numbers.setdefault(self._form(counts), len(numbers))
            self.number_at.append(number)
            if number == len(self.distinct):
                self.distinct.append(Subgraph(counts, self._links(counts)))
                work += subsets_of(counts)
                if work > 2 * budget:  # copies with fewer subsets may yet turn up
                    return False
                continue
            known = self.distinct[number]
            saving = subsets_of(known.counts) - subsets_of(counts)
            if saving > 0:
                self.distinct[number] = known._replace(counts=counts)
                work -= saving
        return work <= budget

    def _links(self, counts: ClassCounts) -> tuple[int, ...]:
        links = [0] * self.kind_count
        for a, count in enumerate(counts):
            for b in range(a + 1):
                kind = self.kinds[a][b]
                if kind != NO_LINK:
                    links[kind] += count * (count - 1) // 2 if a == b else count * counts[b]
        return tuple(links)

    def _form(self, counts: ClassCounts) -> Hashable:
        """A description that only isomorphic subgraphs share, and most of those do."""
        pattern = tuple(min(count, 2) for count in counts)
        if pattern not in self._quotients:
            self._quotients[pattern] = self._quotient(pattern)
        unions, kinds, signatures = self._quotients[pattern]
        sizes = [sum(counts[each] for each in union) for union in unions]
        order = sorted(range(len(sizes)), key=lambda i: (sizes[i], signatures[i]))
        return tuple(sizes[i] for i in order), tuple(kinds[i][j] for i in order for j in order)

    def _quotient(self, pattern: ClassCounts) -> _Quotient:
        """Classes merge once the nodes that tell them apart are gone. Two nodes stand for a whole class."""
        class_of = [each for each, count in enumerate(pattern) for _ in range(count)]
        adjacency: list[dict[int, int]] = [{} for _ in class_of]
        for u, v in combinations(range(len(class_of)), 2):
            kind = self.kinds[class_of[u]][class_of[v]]
            if kind != NO_LINK:
                adjacency[u][v] = adjacency[v][u] = kind
        merged = twin_classes(adjacency, len(class_of))
        assert merged is not None
        kinds = kinds_between(adjacency, merged)
        unions = [sorted({class_of[node] for node in members}) for members in merged]
        signatures = [(row[i], *sorted(row)) for i, row in enumerate(kinds)]
        return _Quotient(unions, kinds, signatures)
