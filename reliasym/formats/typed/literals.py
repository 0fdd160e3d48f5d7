"""Python's lists and NumPy's printed arrays, as the rows of a table. Nothing is executed."""

from __future__ import annotations

import re

from ...base.errors import InputError
from ..names import python_literal, spell_name
from ..tables.rows import CellGrid, TableRow, grid_of
from .lines import numbered_lines


def _literal_cell(value: object, place: int) -> str:
    if place >= 2 and isinstance(value, str):
        return value
    return "" if value is None else spell_name(value)


def _printed_array(text: str) -> CellGrid | None:
    """The rows of an array as NumPy prints it, with no commas."""
    if not re.fullmatch(r"\[(?:\s*\[[^\[\],]*\])+\s*\]", text):
        return None
    if "..." in text:
        raise InputError("the array was printed with gaps (...)", advice="save it with numpy.savetxt")
    rows = [row.split() for row in re.findall(r"\[([^\[\]]*)\]", text)]
    return grid_of(
        enumerate(([cell.strip("'").removesuffix(".") for cell in row] for row in rows), 1), headed=False
    )


def python_rows(text: str) -> tuple[CellGrid, bool] | None:
    """The rows of a Python list, and whether they are tuples, and so edges. None for other text."""
    start = re.match(r"(?:\s*#.*\n)*+\s*(?:\w+\s*=\s*)?(?:(?:np\.|numpy\.)?array\()?(?=[\[(])", text)
    if not start:
        return None
    body = text[start.end() :].strip()
    if start[0].endswith("("):
        body = body.removesuffix(")")
    printed = _printed_array(body)
    if printed is not None:
        return printed, False
    if body.startswith("["):
        items = python_literal(body)
    else:  # one tuple a line
        items = python_literal(
            "[" + ",\n".join(line.rstrip(",") for _, line in numbered_lines(body, True)) + "]"
        )
        if re.search(r"\)\s*,\s*\(", body) and "\n" in body and not re.search(r",\s*\n", body):
            return None  # a table whose nodes are tuples
    if items is None and re.match(r"\[\s*[\[(]", body):
        raise InputError(
            "this starts as a Python list does, but is not one of plain numbers and quoted names"
        )
    if not isinstance(items, list) or not items or not all(isinstance(item, list | tuple) for item in items):
        return None
    rows = [
        TableRow(at, [_literal_cell(value, place) for place, value in enumerate(item)] or [""])
        for at, item in enumerate(items, 1)
    ]
    are_tuples = all(isinstance(item, tuple) and len(item) <= 3 for item in items)
    return CellGrid(rows, headed=False if are_tuples else None), are_tuples
