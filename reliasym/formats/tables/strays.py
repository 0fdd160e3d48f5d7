"""Rows that fill both columns of the ends and yet are no edges: units, totals, notes and second headers.

Such a row stands at the top or the foot of the table, or after a blank line, and its ends are in no other
row. A row with `NA` for an end may stand anywhere.
"""

from __future__ import annotations

from collections.abc import Container
from itertools import pairwise

from ...base.errors import brief
from ..cells import number
from ..names import tidy
from ..wording import option, worded
from .headings import is_total
from .layout import Layout
from .rows import CellGrid, TableRow
from .top_rows import ends_recur, has_number

_FOOT = 5  # rows at the end that are looked at
_SAMPLE = 200  # rows that show what a column holds
_MISSING = ("NA", "<NA>", "None", "NaT")  # as R and pandas write a missing value
_REMEDY = worded(
    "remove it or start it with # if it is no edge, or give {} if it is one", option("comments", False)
)


def _after_first_blank(grid: CellGrid, body: list[TableRow]) -> list[int]:
    """The place of the row after the first blank line, unless the rows are spaced out from the start."""
    if body[-1].line - body[0].line < len(body):
        return []
    comments = {comment.line for comment in grid.comments}
    for place, (row, following) in enumerate(pairwise(body)):
        if not comments.issuperset(range(row.line + 1, following.line)):
            return [place + 1] if place else []
    return []


def _is_odd(row: TableRow, others: list[TableRow]) -> bool:
    """Whether the row has a word where the others have numbers, or the reverse."""
    for column, cell in enumerate(row.cells[:100]):
        are_numbers = {number(other.cell(column)) is not None for other in others if other.cell(column)}
        is_number = number(cell) is not None
        is_word = not is_number and any(map(str.isalpha, cell))
        if (is_number and are_numbers == {False}) or (is_word and are_numbers == {True}):
            return True
    return False


def _ends(rows: list[TableRow], layout: Layout) -> set[str]:
    cells = {row.cells[column] for column in layout.ends for row in rows if column < len(row.cells)}
    return set(map(tidy, cells))


def _is_stray(layout: Layout, place: int, *, is_set_off: bool) -> bool:
    """Whether a row stands out and shares no node with the others. A total or a row of units is refused."""
    row = layout.body[place]
    source, target = (tidy(row.cell(column)) for column in layout.ends)
    if not (source and target):
        return False
    if number(source) is not None:  # above words, numbers may be headings
        if place or number(target) is None or number(layout.body[1].cell(layout.ends[0])) is not None:
            return False
        return all(number(name) is None for name in _ends(layout.body[1:], layout))
    above = layout.body[:place]
    others = above + layout.body[place + 1 :]
    label = tidy(next(filter(str.strip, row.cells)))
    if above and is_total(label) and label not in _ends(others, layout):
        raise row.error(f"{brief(row.cells)} may be an edge, or a total", _REMEDY)
    is_odd = _is_odd(row, (above or others)[:_SAMPLE])
    if not (is_odd or is_set_off or source == target):
        return False
    if is_odd and above:  # the rows below may be more of its kind
        others = above
    if not _ends(others, layout).isdisjoint([source, target]):
        return False
    if is_odd and source == target and not above:
        raise row.error(f"{brief(row.cells)} may be an edge, or a second row of headings", _REMEDY)
    return True


def _starts_with_two_strays(layout: Layout) -> bool:
    """Whether the second row is of words and shares no node with those below, as a header under a title."""
    second = layout.body[1]
    if len(layout.body) < 4 or has_number(second):
        return False
    return not ends_recur(second, layout.body[2:], layout.ends)


def stray_rows(grid: CellGrid, layout: Layout) -> list[str]:
    """A warning of the first row that seems to be no edge."""
    body = layout.body
    if len(body) < 3 or layout.is_ours or grid.headed is False:
        return []
    set_off = {*_after_first_blank(grid, body), len(body) - 1}
    if _starts_with_two_strays(layout):
        set_off.add(0)
    foot = range(max(2, len(body) - _FOOT), len(body))
    places = sorted({0, *set_off, *foot})
    strays = [body[place] for place in places if _is_stray(layout, place, is_set_off=place in set_off)]
    if not strays:
        return []
    warning = "line {} shares no node with the rest, and may be a note or a heading: {}; {}"
    return [worded(warning, str(strays[0].line), brief(strays[0].cells), _REMEDY)]


def missing_ends(layout: Layout, texts: Container[str]) -> list[str]:
    """A warning of an end that may be a name or a missing value. `texts` has the cells of the ends."""
    marks = [mark for mark in _MISSING if mark in texts]
    if not marks or layout.is_ours:
        return []
    row = next(row for row in layout.body if any(row.cell(column) == marks[0] for column in layout.ends))
    warning = "line {} has the end {}, which is read as a node, but may mark a missing value; {}"
    return [worded(warning, str(row.line), brief(marks[0]), _REMEDY)]
