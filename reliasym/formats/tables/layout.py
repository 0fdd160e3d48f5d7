"""How a list of edges is read: by the option `ends`, by the usual headings, or else by its content.

What the table leaves open is an error that gives the option `ends` for each reading.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...base.errors import InputError, brief, unknown
from ..names import tidy
from ..wording import option, worded
from .columns import SAMPLE_ROWS, Candidates
from .ends import Choice, by_support, ends_option, ends_under_header, ends_without_header, which_ends
from .headings import EndColumns, hinted_ends, known_ends
from .matrix import refuse_oblong_matrix
from .rival_headings import known_choice
from .rows import CellGrid, TableRow
from .split_cells import IF_ADJACENCY, overfull_column, refuse_joining_word
from .top_rows import (
    TITLE_ROWS,
    ends_recur,
    gives_sizes,
    has_header,
    has_header_above,
    has_number,
    header_or_edge,
    is_copy,
    shows_header,
    starts_series,
    title_count,
)


class Layout(NamedTuple):
    """A table's headings, the columns of its ends, and its rows of edges."""

    header: list[str]  # "1", "2", ... where the table has none
    ends: EndColumns
    body: list[TableRow]
    inferred: str = ""  # what was taken for the ends, unless the user or the usual headings said
    warnings: Sequence[str] = ()

    @property
    def is_ours(self) -> bool:
        """Whether the table is headed as `write` heads one."""
        return self.header[:3] == ["id", "source", "target"]


def _headed(rows: list[TableRow], at: int, ends: EndColumns) -> Layout:
    """The layout with row `at` as its header."""
    body = rows[at + 1 :]
    for title in rows[:at]:
        if all(title.cell(i) for i in ends) and ends_recur(title, body, ends):
            raise title.error("this looks like an edge, but stands above the header")
    header = [tidy(cell) for cell in rows[at].cells]
    source = ends[0]
    heading = header[source]
    alike = (row for row in body if source < len(row.cells) and heading in row.cells[source])
    copy = next((row for row in alike if is_copy(row, rows[at])), None)
    if copy is not None and (len(header) > 2 or not ends_recur(rows[at], body, ends)):
        raise copy.error("the header is repeated", "remove this line")
    return Layout(header, ends, body)


def _may_list_neighbours(rows: list[TableRow]) -> bool:
    """Whether a column that only some rows reach has cells like the nodes, as in an adjacency list."""
    lengths = {len(row.cells) for row in rows}
    columns = Candidates(rows, max(lengths)).columns
    nodes = columns[:2]
    for column in columns[max(2, min(lengths)) :]:
        for end in nodes:
            has_values = column.has_quantities and not end.has_quantities
            if column.names & end.names or (column.forms & end.forms and not has_values):
                return True
    return False


def _headless(grid: CellGrid, rows: list[TableRow], ends: EndColumns, *, is_list: bool) -> Layout:
    """The layout in which every row is an edge. `is_list` says that the user has ruled out anything else."""
    width = len(rows[0].cells)
    for row, following in pairwise(rows):
        if len(row.cells) != len(following.cells):
            if grid.is_rectangular(rows) and (is_list or not _may_list_neighbours(rows)):
                width = max(len(other.cells) for other in rows)
                break
            raise following.error(
                f"{len(following.cells)} cells, but line {row.line} has {len(row.cells)}",
                worded(
                    "with no header, all rows must be alike, and a title must start with #; {}", IF_ADJACENCY
                ),
            )
    return Layout([str(i + 1) for i in range(width)], ends, rows)


def _by_headings(rows: list[TableRow], above: TableRow | None, ends: Sequence[str]) -> Layout | None:
    table = [above, *rows] if above else rows
    for at, row in enumerate(table[:TITLE_ROWS]):
        for fold in (tidy, lambda text: tidy(text).casefold()):
            cells = list(map(fold, row.cells))
            wanted = list(map(fold, ends))
            if all(cells.count(end) == 1 for end in wanted) and len(set(wanted)) == 2:
                return _headed(table, at, (cells.index(wanted[0]), cells.index(wanted[1])))
    return None


def _by_numbers(grid: CellGrid, numbers: Sequence[int]) -> Layout:
    titles = title_count(grid)
    rows = grid.rows[titles:]
    first, *body = rows
    columns = (numbers[0] - 1, numbers[1] - 1)
    if columns[0] == columns[1] or not all(0 <= column < len(first.cells) for column in columns):
        raise InputError(
            f"the ends {brief(tuple(numbers))} are not two of the columns, "
            f"which are numbered from 1 to {len(first.cells)}"
        )
    headed = grid.headed
    if headed is None:
        headed = has_header_above(first, body, columns)
    return _headed(rows, 0, columns) if headed else _headless(grid, rows, columns, is_list=True)


def _given(grid: CellGrid, ends: object) -> Layout:
    """The layout for the option `ends`."""
    pair = list(ends) if isinstance(ends, list | tuple) else []
    if len(pair) != 2 or any(type(end) not in (int, str) for end in pair) or pair[0] == pair[1]:
        raise InputError(f"ends must be the headings or the numbers of two columns, not {brief(ends)}")
    spelled = [end if isinstance(end, str) else brief(end) for end in pair]
    # No column has the number 0, so the text "0" is a heading.
    if "0" not in pair and all(re.fullmatch("-?[0-9]{1,9}", end) for end in spelled):
        return _by_numbers(grid, [int(end) for end in spelled])
    found = _by_headings(grid.rows, grid.above, spelled)
    if found is not None:
        return found
    header = [tidy(cell) for cell in grid.rows[title_count(grid)].cells]
    for end in spelled:
        if end.casefold() not in map(str.casefold, header):
            raise unknown("column of ends", end, header)
    raise InputError(f"the headings {brief(ends)} do not single out two columns", advice="give their numbers")


def _by_known_headings(grid: CellGrid) -> Layout | None:
    rows = grid.rows
    for at, row in enumerate(rows[: 1 if grid.headed else TITLE_ROWS]):
        pairs = known_ends(row.cells)
        if not pairs:
            continue
        ends = pairs[0]
        body = rows[at + 1 :]
        terse = len(tidy(row.cells[ends[0]])) <= 2  # u, v or n1, n2 may well be nodes
        if not grid.headed and (terse or ends_recur(row, rows[:at] + body, ends)):
            if title_count(grid) != at or has_number(row) or not body:
                return None
            if not shows_header(row, body, ends) and ends_recur(row, body, ends):
                if starts_series(row, body, ends):
                    return None
                raise header_or_edge(row, ends)
        if len(pairs) > 1:
            raise which_ends(row, by_support(row, body, pairs), headed=True)
        choice = known_choice(row, body, ends)
        return _headed(rows, at, ends)._replace(warnings=choice.warnings)
    return None


def _by_commented_headings(grid: CellGrid) -> Layout | None:
    above = grid.above
    if above is None or len(above.cells) != len(grid.rows[0].cells):
        return None
    pairs = known_ends(above.cells)
    return _headed([above, *grid.rows], 0, pairs[0]) if len(pairs) == 1 else None


def _inferred(layout: Layout, choice: Choice, what: str) -> Layout:
    return layout._replace(inferred=f"the ends are {what}", warnings=choice.warnings)


def _refuse_overfull_start(rows: list[TableRow]) -> None:
    """Refuse two first columns that hold more than nodes, unless other columns may be the ends."""
    first = rows[0]
    candidates = Candidates(rows[:SAMPLE_ROWS], len(first.cells))
    overfull = overfull_column(candidates.pair(0, 1))
    if overfull is None or (len(first.cells) > 2 and hinted_ends(first.cells)):
        return
    below = Candidates(rows[1:SAMPLE_ROWS], len(first.cells))
    others = [pair for pair in below.pairs() if pair.ends != (0, 1)]
    if not any(pair.is_convincing or (pair.is_verbal and pair.is_linked) for pair in others):
        raise first.error(overfull.reason, overfull.advice(option("ends")))


def _with_whole_nodes(layout: Layout) -> Layout:
    """Refuse inferred ends that hold more than nodes. Under the usual headings, warn of them."""
    overfull = overfull_column(Candidates(layout.body[:SAMPLE_ROWS], len(layout.header)).pair(*layout.ends))
    if overfull is None or layout.is_ours:
        return layout
    advice = overfull.advice(ends_option(TableRow(0, layout.header), layout.ends, headed=True))
    if layout.inferred:
        raise InputError(overfull.reason, advice=advice)
    return layout._replace(warnings=[*layout.warnings, worded("{}; {}", overfull.reason, advice)])


def _refuse_other_notations(rows: list[TableRow]) -> None:
    """Refuse lines that were split into cells, but are no table."""
    first = rows[0]
    if len(first.cells) < 2:
        raise first.error(
            f"an edge needs two ends, but there is only {brief(first.cells[0])}", "write it as A B, or A -- B"
        )
    if all(re.match(rf"{place}[.)]\s", row.cells[0]) for place, row in enumerate(rows, 1)):
        raise first.error("the lines are numbered as a list is", "remove the numbers")
    _refuse_overfull_start(rows)
    has_colons = all(row.cells[0].endswith(":") or ": " in row.cells[0] for row in rows)
    if has_colons and not all(": " in row.cell(1) for row in rows):
        advice = "{}; if each starts with a label, remove the labels, or give {}"
        raise first.error(
            "every line has a colon after its start", worded(advice, IF_ADJACENCY, option("ends"))
        )


def _may_be_header(first: TableRow, body: list[TableRow]) -> list[str]:
    """The warning for a first edge such as `Bus1,Bus2`, whose ends are usual headings too."""
    is_usual = (0, 1) in [*known_ends(first.cells), *hinted_ends(first.cells)]
    if not is_usual or has_number(first) or not starts_series(first, body, (0, 1)):
        return []
    as_header, as_edge = (ends_option(first, (0, 1), headed) for headed in (True, False))
    advice = "{} is read as an edge, but may be a header. Give {} if it is one, or else {}"
    return [worded(advice, brief(first.cells), as_header, as_edge)]


def _by_content(grid: CellGrid, is_list: bool) -> Layout:
    """The layout of a table with none of the usual headings."""
    rows = grid.rows[title_count(grid) :]
    headed = grid.headed
    _refuse_other_notations(rows)
    first, *body = rows
    if headed is None:
        headed = has_header(first, body)
        if not headed and gives_sizes(first, body):
            advice = "if so, remove them, and any line of terminals; if not, give {}"
            raise first.error(
                "these may be the numbers of nodes and edges", worded(advice, option("ends", (1, 2)))
            )
    if headed:
        choice = ends_under_header(first, body)
        source, target = (brief(tidy(first.cell(column))) for column in choice.ends)
        return _inferred(_headed(rows, 0, choice.ends), choice, f"the columns {source} and {target}")
    layout = _headless(grid, rows, (0, 1), is_list=False)
    if not is_list:
        refuse_oblong_matrix(rows)
    choice = ends_without_header(rows, len(layout.header))
    refuse_joining_word(rows)
    layout = _inferred(layout, choice, "the first two columns, and there is no header")
    return layout._replace(warnings=[*layout.warnings, *_may_be_header(first, body)])


def find_layout(grid: CellGrid, ends: object, *, is_list: bool) -> Layout:
    """The layout of a table with at least one row. `is_list` says that the user has ruled out a matrix."""
    if ends is not None:
        return _given(grid, ends)
    layout = None
    if grid.headed is not False:
        layout = _by_known_headings(grid) or _by_commented_headings(grid)
    if layout is None:
        layout = _by_content(grid, is_list)
    return _with_whole_nodes(layout)
