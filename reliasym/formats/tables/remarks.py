"""What the skipped lines of a table declare about it, and the edges that they may hide."""

from __future__ import annotations

import re
from itertools import takewhile

from ...base.errors import InputError, brief
from ..draft import Draft
from ..names import tidy
from ..wording import option, worded
from .layout import Layout
from .rows import COMMENT, CellGrid, TableRow

# The first comments of the collections SNAP and KONECT, and what people write in their manner.
_DIRECTED = re.compile(
    r"asym\b|(this is )?(a )?(weighted,? )?directed"
    r"(\s*$|\s*[:=]\s*(true|yes|1)\b|\s+(node\s+)?((multi)?graph|network|edge|arc|link))",
    re.I,
)
_BIPARTITE = re.compile(r"bip(\s+\w+)?$")
_KONECT = re.compile(r"(a?sym|bip)(\s+\w+)?$")
_SAVED_TWICE = re.compile(r"undirected.{0,40}\beach edge is (saved|listed) twice", re.I)
_SKIP_OR_READ = worded(
    "give {} to skip such lines, or {} to read them", option("comments", True), option("comments", False)
)


def _remarks(grid: CellGrid) -> list[str]:
    """The text of each comment above the rows."""
    above = [comment for comment in grid.comments if comment.line < grid.rows[0].line]
    return [COMMENT.sub("", " ".join(comment.cells), count=1).strip() for comment in above]


def declares_directions(grid: CellGrid) -> bool:
    return any(map(_DIRECTED.match, _remarks(grid)))


def obey_declarations(grid: CellGrid, draft: Draft, directed: object) -> None:
    """Make the draft directed or bipartite if its first comments say so."""
    remarks = _remarks(grid)
    if any(map(_BIPARTITE.match, remarks)):
        draft.is_plain_list = False
        if not {edge.u for edge in draft.edges}.isdisjoint(edge.v for edge in draft.edges):
            draft.edges = [edge._replace(u=f"L{edge.u}", v=f"R{edge.v}") for edge in draft.edges]
            draft.inferred = (
                "the file is bipartite, with the nodes L1, L2, .. on the left and R1, .. on the right"
            )
    elif any(map(_SAVED_TWICE.search, remarks)):
        draft.lists_links_twice = True
    elif declares_directions(grid):
        draft.edges = [edge._replace(one_way=True) for edge in draft.edges]
        draft.is_plain_list = directed is False


def refuse_trivial_graph(grid: CellGrid) -> None:
    """Refuse the Trivial Graph Format, in which a lone # parts a list of nodes from a list of edges."""
    marks = [comment.line for comment in grid.comments if comment.cells == ["#"]]
    if len(marks) != 1:
        return
    nodes = [row.cells[0] for row in grid.rows if row.line < marks[0]]
    ends = {cell for row in grid.rows if row.line > marks[0] for cell in row.cells[:2]}
    labels = {row.cell(1) for row in grid.rows if row.line < marks[0]}
    if ends and len(set(nodes)) == len(nodes) and ends.issubset(nodes) and labels.isdisjoint(nodes):
        raise InputError(
            "this is the Trivial Graph Format (TGF), which is not read",
            advice=worded(
                "save it as GraphML; or if all its rows are edges, give {}", option("comments", True)
            ),
        )


def _looks_like_edge(ends: list[str], nodes: set[str], is_prose: bool) -> bool:
    """Whether two cells are nodes, or one is and the other is of their kind."""
    known = [end in nodes for end in ends]
    if all(known):
        return True
    if all(end.isdecimal() for end in ends):
        return any(node.isdecimal() for node in nodes)
    are_numbered = all(node.isdecimal() for node in nodes)
    if not any(known) or not all(ends) or are_numbered:
        return False
    stranger = ends[known.index(False)]
    is_alike = any(len(node) == len(stranger) and node.islower() == stranger.islower() for node in nodes)
    return is_alike or not is_prose


def skipped_titles(grid: CellGrid, layout: Layout) -> list[str]:
    """A warning of a title that looks like an edge, once it is cut at another delimiter."""
    if not layout.body:
        return []
    above = takewhile(lambda row: row.line < layout.body[0].line, grid.rows)
    titles = [row for row in above if list(map(tidy, row.cells)) != layout.header]
    if not titles:
        return []
    nodes = {tidy(row.cell(column)) for row in layout.body for column in layout.ends}
    for title in titles:
        text = grid.delimiter.join(title.cells).strip()
        for cells in re.split(r"[,;|\t]|  +", text), text.split():
            ends = [tidy(cells[column]) for column in layout.ends if column < len(cells)]
            if len(ends) == 2 and _looks_like_edge(ends, nodes, is_prose=True):
                return [
                    f"line {title.line} is skipped as a title, but looks like an edge: {brief(text)}; "
                    "part its cells as in the other rows if it is one, or else start it with #"
                ]
    return []


def _unmarked(comment: TableRow) -> TableRow:
    first, *rest = comment.cells
    text = COMMENT.sub("", first, count=1)
    return TableRow(comment.line, [text, *rest] if text.strip() else rest)


def skipped_edge(line: int, text: str, *, more: int = 0) -> str:
    """The warning of a comment that looks like an edge, as some `more` do."""
    where = f"line {line} (and {more} more)" if more else f"line {line}"
    return worded(
        "{} is skipped as a comment, but looks like an edge: {}; {}", where, brief(text), _SKIP_OR_READ
    )


def skipped_data(grid: CellGrid, layout: Layout) -> list[str]:
    """A warning if comments look like edges. One that may start with a node, such as #1, is refused."""
    body = layout.body
    if not body or not grid.comments:
        return []
    is_konect = any(map(_KONECT.match, _remarks(grid)))  # its second comment gives sizes
    widths = {len(layout.header), len(body[0].cells), len(body[-1].cells)}
    alike = []
    for comment in grid.comments:
        row = _unmarked(comment)
        is_above = comment.line < body[0].line
        is_header = is_above and [tidy(cell) for cell in row.cells] == layout.header
        if len(row.cells) in widths and not is_header and not (is_konect and is_above):
            alike.append((comment, row))
    if not alike:
        return []
    nodes = {tidy(row.cell(column)) for row in body for column in layout.ends}
    hidden = []
    for comment, row in alike:
        is_prose = grid.delimiter == " " and len(row.cells) < len(comment.cells)
        if _looks_like_edge([tidy(row.cell(column)) for column in layout.ends], nodes, is_prose):
            hidden.append(comment)
    if not hidden:
        return []
    for comment in hidden:
        is_numbered = 0 in layout.ends and re.fullmatch("#[0-9]+", comment.cells[0].strip())
        if is_numbered and not any(node.isdecimal() for node in nodes):
            raise comment.error(
                f"{brief(comment.cells[0])} may be a node, or the start of a comment", _SKIP_OR_READ
            )
    return [skipped_edge(hidden[0].line, grid.delimiter.join(hidden[0].cells), more=len(hidden) - 1)]
