"""Tables whose columns are set apart by their layout, so that a cell may hold spaces and commas.

A *gutter* is a run of places that are blank in every line. A *gap* is two or more spaces within one line.
"""

from __future__ import annotations

import re
from itertools import combinations, pairwise

from .headings import opposed_phrases

GAP = re.compile(r"(?<=\S) {2,}(?=\S)")
_WIDEST = 1000  # characters of a line that is laid out for the eye


def _spans(lines: list[str]) -> list[tuple[int, int]]:
    """Where each stretch between the gutters starts and stops."""
    filled = {place for line in lines for place, character in enumerate(line) if character != " "}
    outline = "".join("x" if place in filled else " " for place in range(max(filled) + 1))
    return [found.span() for found in re.finditer("x+", outline)]


def _is_wide(lines: list[str], left: slice, right: slice) -> bool:
    """Whether some line has text on both sides of a gutter, with more than one space between."""
    filled = [line for line in lines if line[left].strip() and line[right].strip()]
    return any("  " in line[left.stop - 1 : right.start + 1] for line in filled)


def _is_flush_right(lines: list[str]) -> bool:
    return len(set(map(len, lines))) == 1 and any(line[0] == " " or line[-1] != " " for line in lines)


def _column_starts(lines: list[str]) -> list[int] | None:
    """Where the columns start; None if a gutter may as well be the space in names such as `Bus 1`.

    A stretch with no heading, or with nothing but a word of one, belongs to the column beside it.
    """
    header, *body = lines
    is_flush_right = _is_flush_right(lines)
    starts = [0]
    spans = [slice(*span) for span in _spans(lines)]
    for left, right in pairwise(spans):
        if _is_wide(lines, left, right):
            starts.append(right.start)
            continue
        outer = left if is_flush_right else right
        has_heading_across = re.fullmatch(r"\S \S", header[left.stop - 1 : right.start + 1])
        filled = [bool(line[outer].strip()) for line in body]
        if not header[outer].strip() or (has_heading_across and not any(filled)):
            continue
        ends_notes = not all(filled) and all(line[right].strip()[:1].isdecimal() for line in body)
        if has_heading_across and not ends_notes:
            return None
        starts.append(right.start)
    return starts


def _by_gutters(lines: list[str]) -> list[list[str]] | None:
    """The cells between the gutters, if the first line has one in each inner column."""
    starts = _column_starts(lines)
    if starts is None:
        return None
    rows = [[line[start:stop].strip() for start, stop in pairwise([*starts, None])] for line in lines]
    has_gaps = any(GAP.search(cell) for row in rows for cell in row)
    return rows if all(rows[0][1:-1]) and not has_gaps else None


def _by_gaps(lines: list[str]) -> list[list[str]] | None:
    rows = [GAP.split(line.strip()) for line in lines]
    return rows if len(set(map(len, rows))) == 1 else None


def has_recurring_names(rows: list[list[str]]) -> bool:
    """Whether two of the first columns share a cell."""
    columns = [{cell.strip() for cell in column} - {""} for column in zip(*(row[:20] for row in rows))]
    return any(first & second for first, second in combinations(columns, 2))


def _may_be_edges(rows: list[list[str]]) -> bool:
    """Whether each row fills two cells, and two columns share a name or one is a hub."""
    if any(sum(map(bool, row)) < 2 for row in rows):
        return False
    return has_recurring_names(rows) or any(len(set(column)) == 1 for column in zip(*rows[1:]))


def _holds_list(rows: list[list[str]]) -> bool:
    """Whether a cell starts with another, as a node with a value does, or a list of neighbours."""
    cells = {cell for row in rows[1:] for cell in row}
    return any(" " in cell and cell.split()[0] in cells for cell in cells)


def aligned_cells(lines: list[str]) -> list[list[str]] | None:
    """The cells of lines that are not blank, if their layout accounts for every one of them."""
    if len(lines) < 2 or any(len(line) > _WIDEST or "\t" in line or '"' in line for line in lines):
        return None
    for cut in _by_gaps, _by_gutters:
        rows = cut(lines)
        if rows is not None and _may_be_edges(rows) and not _holds_list(rows):
            return rows
    return None


def joined_headings(words: list[str]) -> list[str]:
    """The words of a header, with `Upstream MH Downstream MH` and the like made into two headings."""
    for start in range(min(len(words) - 3, 20)):
        pair = [" ".join(words[start : start + 2]), " ".join(words[start + 2 : start + 4])]
        if opposed_phrases(pair):
            return [*words[:start], *pair, *words[start + 4 :]]
    return words
