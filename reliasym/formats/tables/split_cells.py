"""Columns that pass for the ends of the edges, though their cells hold more than a node.

A cell may hold a whole edge, as `Bern-Basel` and `(2,1)` do; or a node and something else, as `B 0.9` does in
a line with two kinds of separator. The sign of both is that the columns make a poor network as they stand,
and a good one once the cells are cut in two.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...base.errors import brief
from ..wording import option, worded
from .columns import SAMPLE_ROWS, Candidates, ColumnPair, TableColumn
from .rows import TableRow

_BRACKETED = re.compile(r"[(\[{](.*)[)\]}]:?")
_WHOLE_EDGE = [  # the ways to cut a cell into two ends
    re.compile(r"(.+?)\s*(?:<?-+>?|[–—→↔,;/|_]|:(?!\s)|\sto\s)\s*(.+)"),
    re.compile(r"([^\s:]+)\s+(\S+)(?:\s.*)?"),
    re.compile(r"([A-Za-z])([A-Za-z])"),
]
_NODE_FIRST = [  # the ways to cut it into a node and a value
    re.compile(r"(?P<node>[^\s:;,|=]+)[\s:;,|=]+(?P<rest>.*)"),
    re.compile(r"(?P<node>.*[^\s:;,|=])[\s:;,|=]+(?P<rest>[^\s:;,|=]+)"),
]
_NODE_LAST = re.compile(r"(?P<rest>[^\s:;,|]+)[\s;,|]+(?P<node>.+)")  # after a label
_NODE_AFTER_WORD = re.compile(r"(?P<rest>[^\W\d]+)\s+(?P<node>.+)")  # after the rest of the name before it
IF_ADJACENCY = worded("if each line lists a node and its neighbours, give {}", option("format", "adjlist"))
_JOINING_WORDS = {"to", "and", "nach", "bis", "und", "vers", "naar", "till", "hasta", "para", "до"}
_LONGEST = 200  # characters of a cell that is cut


class Overfull(NamedTuple):
    """What a column seems to hold, and what to do about it."""

    reason: str
    remedy: str
    may_be_nodes: bool  # whether the columns could be the ends as they stand

    def advice(self, ends_option: str) -> str:
        if not self.may_be_nodes:
            return self.remedy
        return worded("{}. Only if that whole cell names one node, give {}", self.remedy, ends_option)


def _pair_of(cells: list[list[str]]) -> ColumnPair:
    return Candidates([TableRow(0, row) for row in cells], 2).pair(0, 1)


def _matches(pattern: re.Pattern[str], cells: list[str]) -> list[re.Match[str] | None]:
    return [pattern.fullmatch(cell) if len(cell) <= _LONGEST else None for cell in cells]


def _halves(column: TableColumn, pattern: re.Pattern[str]) -> list[list[str]]:
    """The two parts of each cell; nothing unless all have them, but for a heading."""
    bare = [
        found[1] if found else cell for cell, found in zip(column.cells, _matches(_BRACKETED, column.cells))
    ]
    matches = _matches(pattern, bare)
    if not all(matches[1:]):
        return []
    return [list(found.groups()) for found in matches if found]


def _holds_edges(column: TableColumn, other: TableColumn) -> bool:
    for pattern in _WHOLE_EDGE:
        halves = _halves(column, pattern)
        if len(halves) < 2:
            continue
        if _halves(other, pattern) and not other.has_probabilities:  # names of one family, as in a grid
            return False
        parts = _pair_of(halves)
        if parts.has_unlike_names:
            return False
        if other.has_probabilities and other.is_numeric:
            return not column.has_probabilities
        if parts.is_linked and (parts.is_sound or parts.overlap > 1 / 3):
            return len(halves) > 2 or other.is_numeric or not column.cells[-1].isalpha()
        return parts.is_convincing and other.is_numeric and not other.is_constant
    return False


def _cuts(pair: ColumnPair) -> Iterator[tuple[TableColumn, TableColumn, re.Pattern[str]]]:
    """A column to cut, the other one, and the way."""
    for pattern in _NODE_FIRST:
        yield pair.second, pair.first, pattern
    yield pair.first, pair.second, _NODE_LAST
    yield pair.second, pair.first, _NODE_AFTER_WORD


def _holds_more(column: TableColumn, other: TableColumn, pattern: re.Pattern[str]) -> bool:
    """Whether most cells have a node and something else, and those nodes make a network with the others."""
    matches = _matches(pattern, column.cells)
    rests = [[found["rest"]] for found in matches if found]
    if len(rests) < 2 or 2 * len(rests) <= len(matches):
        return False
    nodes = [found["node"] if found else cell for cell, found in zip(column.cells, matches)]
    cut = _pair_of([[u, v] for u, v in zip(other.cells, nodes)])
    rest = _pair_of(rests).first
    if pattern is _NODE_LAST and not rest.is_distinct:  # no labels, but names such as Pump 1 and Pump 2
        return False
    if cut.is_linked and not cut.loops:
        return cut.is_connected or rest.is_numeric
    are_terse = cut.second.is_numeric or cut.second.forms == {"letter"}
    is_star = cut.is_convincing and pattern is not _NODE_LAST
    return is_star and rest.is_numeric and (rest.has_quantities or are_terse)


def overfull_column(pair: ColumnPair) -> Overfull | None:
    """The fault of two columns whose cells make a better network when they are cut."""
    if pair.is_linked and pair.is_connected:
        return None
    for column, other in (pair.first, pair.second), (pair.second, pair.first):
        if not pair.is_linked and _holds_edges(column, other):
            remedy = "split it into two columns, with one kind of separator between all cells"
            if other.is_verbal and all("->" in cell for cell in column.cells):
                remedy = worded("{}; or {}", remedy, IF_ADJACENCY)
            return Overfull(
                f"column {column.place + 1} seems to hold both ends of each edge, "
                f"as in {brief(column.cells[-1])}",
                remedy,
                may_be_nodes=not other.has_quantities,
            )
    for column, other, pattern in _cuts(pair):
        was_cut = [cell for cell, found in zip(column.cells, _matches(pattern, column.cells)) if found]
        if other.texts.isdisjoint(was_cut) and _holds_more(column, other, pattern):
            return Overfull(
                f"column {column.place + 1} seems to hold a node and something else, "
                f"as in {brief(was_cut[-1])}",
                "put one kind of separator between all cells",
                may_be_nodes=True,
            )
    return None


def refuse_joining_word(rows: list[TableRow]) -> None:
    """Refuse lines such as `A to B: 0.9`, in which one word always stands between the two ends."""
    sample = rows[:SAMPLE_ROWS]
    width = len(rows[0].cells)
    for column in Candidates(sample, width).columns[1 : min(5, (width + 1) // 2)]:
        if len(column.texts) != 1 or not column.is_verbal:
            continue
        word = column.cells[0]
        place = column.place
        before = {" ".join(row.cells[:place]) for row in sample}
        after = {" ".join(row.cells[place + 1 : 2 * place + 1]).rstrip(":;,.") for row in sample}
        shared = before & after
        may_be_weights = all(map(str.isdecimal, shared)) and rows[0].cell(place + 1).isdecimal()
        if word.lower() in _JOINING_WORDS or (shared and not may_be_weights):
            advice = "write the lines as A -- B or A -> B; only if the first two cells are the ends, give {}"
            raise rows[0].error(
                f"{brief(word)} seems to stand between the ends of each edge",
                worded(advice, option("ends", (1, 2))),
            )
