"""What the cells of a table say about which two columns are the ends of its edges.

Each pair of columns is a possible reading. A *fault* rules it out; its other signs are weighed in `support`.
Two columns are *linked* if some name stands in both.
"""

from __future__ import annotations

import re
import string
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise

from ..cells import is_surely_law, number
from ..names import PLACEHOLDERS, tidy
from .headings import EndColumns
from .rows import TableRow

_MOST_COLUMNS = 60
SAMPLE_ROWS = 2000  # the rows on which readings are compared
_PUNCTUATION = string.punctuation + "→←↔–— "
_YEAR = re.compile(r"(?:^|[-./])(?:19|20)[0-9]{2}(?:$|[-./ ])")
_SERIAL = re.compile(r"([^0-9]*)([0-9]{1,12})")


def is_garbled(name: str) -> bool:
    """Whether a name is punctuation, or has unbalanced brackets, as the pieces of another syntax do."""
    if name.isalnum():
        return False
    if not name.strip(_PUNCTUATION):
        return True
    return any(name.count(left) != name.count(right) for left, right in ("()", "[]", "{}"))


def _form_of_word(name: str) -> str:
    if len(name) == 1:
        return "letter"
    if name.isupper():
        return "capitals"
    return "small letters" if name.islower() else "word"


def _form(name: str) -> str:
    """What names of one family have in common: N1 and N12, 1990 and 2007, or Bern and Chur."""
    serial = _SERIAL.fullmatch(name)
    if serial is None:
        return _form_of_word(name)
    stem, digits = serial.groups()
    return stem + "0" if stem else "0" * max(2, len(digits))


class TableColumn:
    """The cells of one column. Only `names` looks beyond the first rows of a long table."""

    def __init__(self, rows: list[TableRow], place: int) -> None:
        self._rows = rows
        self.place = place

    @cached_property
    def cells(self) -> list[str]:
        return [tidy(row.cell(self.place)) for row in self._rows[:SAMPLE_ROWS]]

    @cached_property
    def names(self) -> set[str]:
        """As `texts`, for all rows: in a sorted list, the two ends may have no name in common for long."""
        if len(self._rows) <= SAMPLE_ROWS:
            return self.texts
        cells = {row.cells[self.place] for row in self._rows if self.place < len(row.cells)}
        return {text for text in map(tidy, cells) if text.lower() not in PLACEHOLDERS}

    @cached_property
    def texts(self) -> set[str]:
        """The different cells, without those that mark a missing value."""
        return {text for text in set(self.cells) if text.lower() not in PLACEHOLDERS}

    @cached_property
    def _numbers(self) -> list[int | Fraction]:
        return [value for value in map(number, self.texts) if value is not None]

    @cached_property
    def forms(self) -> set[str]:
        return set(map(_form, self.texts))

    @property
    def is_numeric(self) -> bool:
        return len(self._numbers) == len(self.texts)

    @property
    def is_verbal(self) -> bool:
        return not self._numbers

    @cached_property
    def has_quantities(self) -> bool:
        """Whether a cell is a fraction or a law."""
        return any(isinstance(value, Fraction) for value in self._numbers) or any(
            map(is_surely_law, self.texts)
        )

    @property
    def has_probabilities(self) -> bool:
        return self.has_quantities and all(0 <= value <= 1 for value in self._numbers)

    @cached_property
    def is_sparse(self) -> bool:
        """Whether most cells are missing. A single gap is a slip to be reported, and rules out nothing."""
        return 2 * sum(cell in self.texts for cell in self.cells) < len(self.cells)

    @cached_property
    def is_syntax(self) -> bool:
        """Whether the column holds pieces of another notation, such as `->`, `[0` or `1:`."""
        if 2 * sum(map(is_garbled, self.cells)) > len(self.cells):
            return True
        return all(text.endswith((":", ",", ";")) for text in self.texts)

    @cached_property
    def holds_edges(self) -> bool:
        """Whether the cells are whole edges, as 1-2 and 2-3 are."""
        halves = [re.split(r"\s*(?:-+>?|–|→)\s*", text) for text in self.texts]
        if not all(len(pair) == 2 and all(pair) for pair in halves):
            return False
        return not {u for u, _ in halves}.isdisjoint(v for _, v in halves)

    @property
    def holds_years(self) -> bool:
        """Whether each cell may be a year or a date."""
        return all(map(_YEAR.search, self.texts))

    @property
    def may_hold_nodes(self) -> bool:
        return not (self.is_sparse or self.has_quantities or self.is_syntax)

    @property
    def is_constant(self) -> bool:
        return len(self.cells) > 1 and len(self.texts) == 1

    @property
    def is_distinct(self) -> bool:
        return len(self.texts) == len(self.cells)

    @cached_property
    def counts_rows(self) -> bool:
        """Whether the cells run as 0, 1, 2 or as L1, L2, L3 do."""
        found = [match for match in map(_SERIAL.fullmatch, self.cells) if match]
        if len(found) < max(2, len(self.cells)) or len({match[1] for match in found}) > 1:
            return False
        start = int(found[0][2])
        return start <= 1 and all(int(match[2]) == start + i for i, match in enumerate(found))


def _is_connected(edges: Iterable[tuple[str, str]]) -> bool:
    neighbours: dict[str, list[str]] = {}
    for u, v in edges:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    waiting = list(neighbours)[:1]
    while waiting:
        waiting += neighbours.pop(waiting.pop(), [])
    return not neighbours


class ColumnPair:
    """Two columns, read as the ends of the edges."""

    def __init__(self, first: TableColumn, second: TableColumn) -> None:
        self.first = first
        self.second = second
        self.ends: EndColumns = (first.place, second.place)

    @cached_property
    def overlap(self) -> float:
        """The share of the names that stand in both columns."""
        shared = len(self.first.names & self.second.names)
        return shared / max(1, len(self.first.names) + len(self.second.names) - shared)

    @property
    def is_linked(self) -> bool:
        return not self.first.texts.isdisjoint(self.second.texts) or self.overlap > 0

    @cached_property
    def is_connected(self) -> bool:
        return _is_connected(zip(self.first.cells, self.second.cells))

    @cached_property
    def loops(self) -> int:
        return sum(u == v for u, v in zip(self.first.cells, self.second.cells))

    @property
    def is_mixed(self) -> bool:
        """Whether one column has only numbers, and the other none."""
        first, second = self.first, self.second
        return (first.is_numeric and second.is_verbal) or (first.is_verbal and second.is_numeric)

    @property
    def is_verbal(self) -> bool:
        return not self.first.is_numeric and not self.second.is_numeric

    @property
    def counts_rows(self) -> bool:
        return self.first.counts_rows or self.second.counts_rows

    @property
    def is_sound(self) -> bool:
        """Whether the network is in one piece, with no loops and with names of one kind."""
        return self.is_connected and not self.loops and not self.is_mixed

    @property
    def is_plausible(self) -> bool:
        """Whether the names are of one family, and are words, or else form one piece with hardly a loop."""
        if self.has_unlike_names:
            return False
        return self.is_verbal or (self.is_connected and 10 * self.loops < len(self.first.cells))

    @property
    def is_convincing(self) -> bool:
        """Whether the network is sound, and its columns share a name or are a hub and its leaves."""
        return self.is_sound and (self.is_linked or (self.is_star and not self.has_unlike_names))

    @property
    def is_chain(self) -> bool:
        """Whether each edge starts where the one above it ends, as in a path or a ring."""
        return self.first.cells[1:] == self.second.cells[:-1]

    @property
    def is_adjacent(self) -> bool:
        return self.second.place == self.first.place + 1

    @property
    def has_constant(self) -> bool:
        return self.first.is_constant or self.second.is_constant

    @property
    def is_star(self) -> bool:
        """Whether one column is a hub, and the other has a new leaf in each row."""
        return self.has_constant and (self.first.is_distinct or self.second.is_distinct)

    @property
    def starts_with_counter(self) -> bool:
        """Whether the first column counts the rows, though the network is neither a chain nor a star."""
        is_counter = self.first.counts_rows and len(self.first.cells) > 2
        return is_counter and not self.is_chain and not self.is_star

    @property
    def has_unlike_names(self) -> bool:
        return self.first.forms.isdisjoint(self.second.forms)

    @cached_property
    def is_numbered(self) -> bool:
        """Whether the nodes are whole numbers with no gap between them."""
        names = self.first.texts | self.second.texts
        if not names or not all(name.isdecimal() and len(name) < 12 for name in names):
            return False
        numbers = set(map(int, names))
        return max(numbers) - min(numbers) < len(numbers)

    @cached_property
    def is_sorted(self) -> bool:
        """Whether numbered edges are in order of their first ends, and then of their second."""
        first, second = self.first, self.second
        if len(first.cells) < 4 or first.is_distinct or first.is_constant:
            return False
        if not all(map(str.isdecimal, first.texts | second.texts)):
            return False
        keys = ((len(u), u, len(v), v) for u, v in zip(first.cells, second.cells))
        return all(key <= following for key, following in pairwise(keys))

    @cached_property
    def repetition(self) -> float:
        """The share of the edges that repeat an earlier one."""
        edges = list(zip(self.first.cells, self.second.cells))
        return 1 - len(set(edges)) / len(edges) if edges else 0

    @property
    def fault(self) -> str | None:
        for column in self.first, self.second:
            if column.texts and column.is_syntax:
                return f"column {column.place + 1} holds punctuation or pieces of brackets, not names"
            if column.has_probabilities and not self.is_linked:
                return f"column {column.place + 1} holds probabilities, not names"
            if column.holds_edges and self.is_mixed:
                return f"column {column.place + 1} holds whole edges; write them as 1 -- 2"
        return None


class Candidates:
    """The columns of a table's body, and the pairs of them."""

    def __init__(self, body: list[TableRow], width: int) -> None:
        self.columns = [TableColumn(body, place) for place in range(width)]

    def pair(self, first: int, second: int) -> ColumnPair:
        return ColumnPair(self.columns[first], self.columns[second])

    def pairs(self, excluded: Iterable[int] = ()) -> list[ColumnPair]:
        """Each pair of columns that may hold nodes."""
        places = sorted(set(range(len(self.columns))).difference(excluded))[:_MOST_COLUMNS]
        possible = [self.columns[place] for place in places if self.columns[place].may_hold_nodes]
        unlike = (
            (first, second) for first, second in combinations(possible, 2) if first.cells != second.cells
        )
        return [ColumnPair(first, second) for first, second in unlike]
