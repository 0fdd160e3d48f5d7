"""The edges that the entries of an adjacency matrix stand for."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from sympy import Expr

from ...base.errors import InputError, brief
from ...base.guard import check_size
from ..cells import spell_number
from ..draft import Draft, DraftEdge
from ..wording import cannot_apply, choose, option, worded
from .headings import is_total
from .matrix import AdjacencyMatrix


def _is_one_way(matrix: AdjacencyMatrix, directed: object) -> bool:
    if directed is True:
        return True
    if matrix.is_symmetric():
        return False
    has_upper = any(any(row[i + 1 :]) for i, row in enumerate(matrix.entries))
    has_lower = any(any(row[:i]) for i, row in enumerate(matrix.entries))
    if has_upper != has_lower and directed is None:
        raise InputError(
            "the matrix is triangular, so its edges may be one-way or two-way",
            advice=choose("directed", True, False),
        )
    if has_upper and has_lower and directed is False:
        raise InputError("the matrix is not symmetric", advice=cannot_apply("directed", False))
    return directed is not False


def _negative_entry(entry: int | Fraction) -> str:
    warning = (
        "the entry {} is read as an edge with that weight. "
        "Write 0 where there is no edge, or give {} if this is meant"
    )
    return worded(warning, spell_number(entry), option("format", "weighted-matrix"))


def matrix_draft(
    matrix: AdjacencyMatrix, weighted: bool | None, directed: object, originals: Mapping[str, object]
) -> Draft:
    """An entry is a number of parallel edges, or if `weighted` the `weight` of one edge.

    `originals` has, by their text, the laws that came as SymPy expressions.
    """
    if matrix.names and is_total(str(matrix.names[-1])) and matrix.entries[-1][-1] != 0:
        raise InputError("the last row and column of the matrix are totals", advice="remove them")
    values = {entry for row in matrix.entries for entry in row}
    whole = [value for value in values if isinstance(value, int) and value >= 0]
    counts = len(whole) == len(values)
    if weighted is None and counts and max(whole) > 1:
        raise InputError(
            f"the entry {brief(max(whole))} may be a number of parallel edges, or the weight of one edge",
            advice=choose("format", "matrix", "weighted-matrix"),
        )
    negative = [value for value in values if not isinstance(value, Expr) and value < 0]
    doubts = [_negative_entry(min(negative))] if negative and not weighted else []
    weighted = weighted or not counts
    one_way = _is_one_way(matrix, directed)
    upper_half = not one_way and matrix.is_symmetric()
    names = matrix.names or range(len(matrix.entries))
    cells = [
        (names[i], names[j], entry)
        for i, row in enumerate(matrix.entries)
        for j, entry in enumerate(row)
        if entry != 0 and (i <= j or not upper_half)
    ]
    if weighted:
        edges = [
            DraftEdge(u, v, one_way, {"weight": originals.get(str(entry), entry) if originals else entry})
            for u, v, entry in cells
        ]
    else:
        check_size("edges", sum(int(entry) for _, _, entry in cells), "the matrix has {} edges")
        edges = []
        for u, v, entry in cells:
            edges += [DraftEdge(u, v, one_way, {})] * int(entry)
    draft = Draft({name: {} for name in names}, edges, doubts)
    draft.inferred = "the table is an adjacency matrix"
    return draft
