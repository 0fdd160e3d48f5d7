"""Which of two readings of columns of whole numbers describes them more briefly.

Small weights overlap with numbered nodes by chance, so the signs in `support` cannot tell `from to weight`
from `weight from to`. Their regularities can. Each reading is a code for the same columns: two of them as
edges, and the others as independent numbers. A reading whose code is shorter by k bits makes the table 2^k
times as likely. See Rissanen, "Modeling by shortest data description".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from math import lgamma, log, log2

from .columns import ColumnPair, TableColumn

_DECISIVE = 6  # bits
_REGULARITY = 2  # bits that it takes to say that a regularity holds
_ODDITY = 2  # bits for a repeated edge, or for a gap in the nodes' numbers


def _orders(items: Sequence[Hashable]) -> float:
    """The bits that single out one order of the items."""
    repeats = sum(lgamma(count + 1) for count in Counter(items).values())
    return (lgamma(len(items) + 1) - repeats) / log(2)


def _saved_by_sorting(items: list[int] | list[tuple[int, int]]) -> float:
    if list(items) not in (sorted(items), sorted(items, reverse=True)):
        return 0
    return max(0, _orders(items) - _REGULARITY)


def _bits_of_numbers(column: TableColumn) -> float:
    if column.counts_rows:
        return 0
    numbers = list(map(int, column.cells))
    return len(numbers) * log2(max(numbers) - min(numbers) + 1) - _saved_by_sorting(numbers)


def _bits_of_edges(pair: ColumnPair) -> float:
    if pair.is_chain and pair.counts_rows:  # the path 1, 2, 3, ..
        return _REGULARITY
    sources = list(map(int, pair.first.cells))
    targets = list(map(int, pair.second.cells))
    edges = list(zip(sources, targets))
    nodes = {*sources, *targets}
    span = max(2, max(nodes) - min(nodes) + 1)
    saved = max(_saved_by_sorting(sources), _saved_by_sorting(targets), _saved_by_sorting(edges))
    if all(u < v for u, v in edges) or all(u > v for u, v in edges):
        saved += max(0, len(edges) - _REGULARITY)
    if pair.is_chain:
        saved = max(saved, (len(edges) - 1) * log2(span) - _REGULARITY)
    repeated = len(edges) - len(set(map(frozenset, edges)))
    gaps = min(span - len(nodes), 2)  # a network with any has its own way of numbering
    return len(edges) * log2(span * (span - 1)) - saved + _ODDITY * (repeated + gaps)


def _bits(pair: ColumnPair, columns: set[TableColumn]) -> float:
    others = columns - {pair.first, pair.second}
    return _bits_of_edges(pair) + sum(map(_bits_of_numbers, others))


def is_far_briefer(pair: ColumnPair, rival: ColumnPair) -> bool:
    """Whether both readings are of whole numbers, and the first is decisively the likelier."""
    columns = {pair.first, pair.second, rival.first, rival.second}
    if not all(cell.isdecimal() and len(cell) < 12 for column in columns for cell in column.cells):
        return False
    return _bits(rival, columns) - _bits(pair, columns) > _DECISIVE
