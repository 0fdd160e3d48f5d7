"""Cross tables, which have a row for each first end and a column for each second end.

Such a table looks like an adjacency matrix, but its rows and its columns are of different nodes.
"""

from __future__ import annotations

from ..cells import number
from ..names import tidy
from .headings import is_end, known_ends
from .rows import TableRow

_SAMPLE = 100  # rows whose entries are looked at


def _is_cross_table(top: TableRow, body: list[TableRow]) -> bool:
    corner, *above = (tidy(cell).casefold() for cell in top.cells)
    if len(above) < 2 or number(corner) is not None or len(set(above)) < len(above) or known_ends(top.cells):
        return False
    if not corner and above == [str(i) for i in range(len(above))]:  # as pandas heads any table
        return False
    sample = body[:_SAMPLE]
    if not sample or any(len(row.cells) > len(top.cells) for row in sample):
        return False
    entries = [number(row.cell(i + 1) or "0") for row in sample for i in range(len(above))]
    if None in entries:
        return False
    heads_ends = len(corner) > 1 and is_end(corner)
    are_marks = len(body) > 1 and 4 * sum(entry in (0, 1) for entry in entries) > 3 * len(entries)
    if not heads_ends and not are_marks:
        return False
    beside = {tidy(row.cells[0]).casefold() for row in body}
    if len(beside) < len(body) or beside == set(above):
        return False
    return not beside.isdisjoint(above) or (heads_ends and all(map(str.isdecimal, above)))


def refuse_cross_table(rows: list[TableRow]) -> None:
    """Refuse counts or weights with some nodes above them and others beside them."""
    if _is_cross_table(rows[0], rows[1:]):
        raise rows[0].error(
            "this looks like a cross table: the names above this matrix are not those beside it",
            "give every node both a row and a column, or write one edge in each row",
        )
