"""Tables that are not text: a pandas DataFrame, a NumPy array, and a sheet of an Excel workbook.

Each cell becomes the text that a CSV file would have, so that one reader serves all tables.
"""

from __future__ import annotations

import io
import numbers
import re
import sys
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, Protocol

import sympy

from ..base.errors import InputError, ReliasymError, brief, unknown
from ..base.guard import check_size
from .tables.headings import hinted_ends, known_ends
from .tables.rows import CellGrid, TableRow, grid_of
from .wording import choose

_MEMORY_PER_BYTE = 10  # what a byte of a workbook's XML comes to, once it is cells
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})([1-9][0-9]{0,6}):\1([0-9]{1,7})"')
_SHEET_ROWS = 1 << 20  # the most that Excel has


class Frame(Protocol):
    """A pandas DataFrame, as far as a type checker needs to know."""

    def itertuples(self) -> Iterable[tuple[Any, ...]]: ...


def is_instance(thing: object, module: str, name: str) -> bool:
    """Whether `thing` is of a library's class. The library is not loaded to find out."""
    return module in sys.modules and isinstance(thing, getattr(sys.modules[module], name))


def _cell(value: object, values: dict[str, object]) -> str:
    """A value as text. A SymPy expression is noted in `values`, so that it keeps its symbols."""
    if value is None:
        return ""
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational | sympy.Basic):
        if value != value:
            return ""
        return str(value).removesuffix(".0")  # a column of whole numbers is often held as floats
    is_law = isinstance(value, sympy.Expr) and not value.is_number
    if is_law and values.setdefault(str(value), value) != value:
        raise InputError(f"two different expressions are both written {brief(value)}")
    return str(value)


def frame_grid(frame: Any) -> CellGrid:
    """The table of a DataFrame. Its index is a column too, unless it only numbers the rows."""
    if frame.columns.nlevels > 1:
        raise InputError("its columns have several levels of headings", advice="flatten them")
    headings = [str(name) for name in frame.columns]
    has_headings = list(frame.columns) != list(range(len(headings)))
    index = frame.index
    is_matrix = has_headings and sorted(map(str, index)) == sorted(headings)
    is_named = any(name is not None for name in index.names)
    columns = [frame.iloc[:, place] for place in range(len(headings))]
    if is_matrix or is_named or index.dtype.kind not in "iu":
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        columns = [*levels, *columns]
        headings = ["" if name is None or is_matrix else str(name) for name in index.names] + headings
        has_headings = True
    values: dict[str, object] = {}
    texts = []
    for column in columns:
        cells = zip(column.to_numpy() if column.dtype.kind == "f" else column, column.isna())
        texts.append(["" if is_missing else _cell(value, values) for value, is_missing in cells])
    grid = grid_of(enumerate(map(list, zip(*texts)), 1), has_headings)
    if has_headings:
        grid.rows.insert(0, TableRow(0, headings))
    grid.values = values
    return grid


def numbers_or_labels(frame: Any, ends: object) -> list[str]:
    """A warning if `ends` counts columns, and pandas would take the same numbers for other columns."""
    labels = list(frame.columns)
    if not isinstance(ends, list | tuple) or not all(type(end) is int and end in labels for end in ends):
        return []
    taken = [labels[end - 1] for end in ends if end <= len(labels)]
    if taken == list(ends):
        return []
    return [
        f"ends={tuple(ends)} counts the columns from 1, so it takes those labelled {brief(taken)}. "
        f"Give ends={tuple(map(str, ends))} if that is meant, or else select the columns first"
    ]


def array_grid(array: Any) -> CellGrid:
    """The rows of an array of two dimensions."""
    import numpy

    if array.ndim != 2:
        raise InputError(f"a matrix has two dimensions, and this array has {array.ndim}")
    if numpy.ma.is_masked(array):
        raise InputError("some of its entries are masked", advice="fill them, as with array.filled(0)")
    values: dict[str, object] = {}
    rows = [[_cell(value, values) or "nan" for value in row] for row in numpy.asarray(array)]
    grid = grid_of(enumerate(rows, 1), headed=False)
    grid.values = values
    return grid


def _sheet_rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs store wrong ones
    cells = 0
    for count, row in enumerate(sheet.iter_rows()):
        cells += len(row)
        check_size("memory", 100 * cells, "the cells of the sheet take about {}")
        if count > _SHEET_ROWS:
            raise InputError("the workbook is damaged: a sheet has more rows than Excel allows")
        yield row


def _sheet_name(book: Any, wanted: str | None) -> str:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if wanted is not None:
        if wanted not in sheets:
            raise unknown("sheet", wanted, sheets)
        return wanted
    filled = [
        name
        for name, sheet in sheets.items()
        if any(cell.value is not None for row in _sheet_rows(sheet) for cell in row)
    ]
    if not filled:
        raise InputError("the workbook is empty")
    if len(filled) > 1:
        raise InputError("several sheets may hold the edges", advice=choose("sheet", *filled[:12]))
    return str(filled[0])


def _merged_cells(data: bytes, name: str, height: int) -> Iterator[tuple[int, int, int]]:
    """Each cell that is merged with one above it: its row, its column, and that one's row, from 0."""
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.utils import column_index_from_string

    # A sheet that is read row by row does not tell its merged cells.
    reader = ExcelReader(io.BytesIO(data), read_only=True)
    reader.read_manifest()
    reader.read_workbook()
    part = next(link.target for sheet, link in reader.parser.find_sheets() if sheet.name == name)
    cells = 0
    for letters, top, bottom in _MERGED_DOWN.findall(reader.archive.read(part)):
        below = range(int(top), min(int(bottom), height))
        cells += len(below)
        check_size("memory", 100 * cells, "the merged cells of the sheet take about {}")
        column = column_index_from_string(letters.decode()) - 1
        for row in below:
            yield row, column, int(top) - 1


def _fill_merged(rows: list[list[str]], merged: list[tuple[int, int, int]]) -> None:
    """Repeat a cell in the rows that it spans. A row under several may only continue the one above."""
    counts = Counter(row for row, _, _ in merged)
    headers = {
        top for top in {top for _, _, top in merged} if known_ends(rows[top]) or hinted_ends(rows[top])
    }
    for row, column, top in merged:
        cells = rows[row]
        if counts[row] == 1 and top not in headers and any(cells) and column < len(rows[top]):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = rows[top][column]


def _sheet_cells(data: bytes, sheet: str | None) -> list[list[str]]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "reading an Excel workbook needs openpyxl",
            advice="install the extra `excel` (pip install 'reliasym[excel]'), or save the sheet as CSV",
        ) from None
    results = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    name = _sheet_name(formulas, sheet)
    rows = []
    for at, (row, as_typed) in enumerate(zip(_sheet_rows(results[name]), _sheet_rows(formulas[name])), 1):
        for cell, typed in zip(row, as_typed):
            # A formula that gives empty text is stored with that type, and no value.
            if cell.value is None and typed.value is not None and cell.data_type == "n":
                raise InputError(
                    f"line {at}: the workbook does not store the value of the formula {brief(typed.value)}",
                    advice="open it in a spreadsheet program, and save it",
                )
        rows.append([_cell(cell.value, {}) for cell in row])
    _fill_merged(rows, list(_merged_cells(data, name, len(rows))))
    return rows


def workbook_grid(data: bytes, sheet: str | None) -> CellGrid:
    """The table on a sheet. A formula gives the value that is stored with it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise InputError("this zip archive is no Excel workbook", advice="unpack it, or save it as CSV")
        size = sum(part.file_size for part in parts)
        check_size("memory", _MEMORY_PER_BYTE * size, "reading the workbook takes about {}")
        with warnings.catch_warnings(action="ignore"):  # of styles and charts that openpyxl lacks
            rows = _sheet_cells(data, sheet)
    except (ReliasymError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have classes of their own
        raise InputError(f"the workbook is damaged or cut short: {brief(error)}") from None
    filled = (place for row in rows for place, cell in enumerate(row) if cell.strip())
    margin = min(filled, default=0)  # the blank columns on the left
    return grid_of(enumerate((row[margin:] for row in rows), 1))
