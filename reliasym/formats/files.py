"""`read`: the choice of a reader, and the warnings."""

from __future__ import annotations

import gc
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal, NamedTuple, cast

from numpy.typing import NDArray

from ..base.arguments import boolean, is_flag
from ..base.errors import InputError, InputWarning, ReliasymError, TooLarge, brief, unknown
from ..base.guard import within_memory
from ..model import Edge, Network, Node
from .declared import READERS, detected, format_name
from .doubts import settle_names, settle_opposites
from .draft import Draft, network_of
from .frames import Frame, array_grid, frame_grid, is_instance, numbers_or_labels, workbook_grid
from .sources import OpenedFile, Readable, name_of, opened
from .tables.matrix import bare_matrix
from .tables.matrix_edges import matrix_draft
from .tables.reading import ReadOptions, grid_draft
from .tables.rows import split_rows
from .typed import python_rows, read_adjacency_list, read_arrows
from .wording import cannot_apply, choose, option, worded

_LISTS = ("csv", "tsv", "edgelist")
_UNDECLARED = (*_LISTS, "matrix", "weighted-matrix", "adjlist", "xlsx")
_ZIP = b"PK\x03\x04"


class ReadResult(NamedTuple):
    """A network, and what its user should be told. Each sentence starts with the name of the source."""

    network: Network
    inferred: str  # what was read, if neither the source nor the user said which are the ends
    warnings: list[str]


def _checked(options: ReadOptions, sheet: object) -> ReadOptions:
    format = options.format
    if format is not None:
        known = [*READERS, *_UNDECLARED]
        if not isinstance(format, str) or format_name(format) not in known:
            raise unknown("format", format, known)
        format = format_name(format)
    directed = boolean("directed", options.directed) if is_flag(options.directed) else options.directed
    merge = _flag_or_none("merge", options.merge)
    if merge and directed is True:
        raise InputError("merged edges are two-way", advice=cannot_apply("directed", True))
    ids = options.ids
    if ids is not None and not isinstance(ids, str):
        if not is_flag(ids) or ids:
            raise InputError(f"ids must be the heading of a column, or False, not {brief(ids)}")
        ids = False
    if sheet is not None and not isinstance(sheet, str):
        raise InputError(f"sheet must be the name of a sheet, not {brief(sheet)}")
    comments = _flag_or_none("comments", options.comments)
    ignore_case = _flag_or_none("ignore_case", options.ignore_case)
    return ReadOptions(format, options.ends, directed, merge, ids, comments, ignore_case)


def _flag_or_none(name: str, value: object) -> bool | None:
    return None if value is None else boolean(name, value)


def _refuse_columns(options: ReadOptions, format: str | None) -> None:
    """Refuse the options that name columns, unless the format may be a list of edges."""
    if format is None or format in _LISTS:
        return
    if options.ends is not None:
        raise InputError(f"the format is {format}, and no list of edges", advice=cannot_apply("ends"))
    if isinstance(options.ids, str):
        raise InputError(f"the format is {format}, and no list of edges", advice=cannot_apply("ids"))


def _undeclared_draft(source: OpenedFile, options: ReadOptions) -> Draft:
    """Text that does not say what it is."""
    text = source.text
    if options.format == "adjlist" or (options.format is None and source.suffix == "adjlist"):
        _refuse_columns(options, "adjlist")
        return read_adjacency_list(text, options)
    listed = python_rows(text) if options.format not in ("csv", "tsv") else None
    if listed is not None:
        grid, are_edges = listed
        if are_edges and options.format is None and len(grid.rows[0].cells) == 2 and options.ends is None:
            options = replace(options, format="edgelist")
        return grid_draft(grid, options)
    if options.format in (None, "edgelist") and options.ends is None and not isinstance(options.ids, str):
        typed = read_arrows(text, options)
        if typed is not None:
            return typed
    if options.format is None and format_name(source.suffix) == "edgelist":
        options = replace(options, format="edgelist")
    return grid_draft(split_rows(text, options.comments), options)


def _file_draft(source: OpenedFile, options: ReadOptions, sheet: str | None) -> tuple[Draft, bool]:
    """The draft of a file, and whether its format is a declared one."""
    format = options.format or detected(source, has_columns=options.ends is not None)
    if source.data is not None and source.data.startswith(_ZIP) and format not in READERS:
        if format == "adjlist":
            raise InputError("a workbook is not read as an adjacency list", advice="save the sheet as CSV")
        if format == "xlsx":
            options = replace(options, format=None)
        _refuse_columns(options, options.format)
        return grid_draft(workbook_grid(source.data, sheet), options), False
    if sheet is not None or format == "xlsx":
        raise InputError("this is not an Excel workbook, so it has no sheets")
    _refuse_columns(options, format)
    if format is not None and format in READERS:
        if options.ids is not None:
            raise InputError(f"the format is {format}, and no table", advice=cannot_apply("ids"))
        return READERS[format](source.text), True
    return _undeclared_draft(source, options), False


def _array_draft(array: NDArray[Any], options: ReadOptions) -> Draft:
    grid = array_grid(array)
    if options.format in _LISTS or options.ends is not None:
        return grid_draft(grid, options)
    rows, columns = array.shape
    if rows != columns or not rows:
        raise InputError(
            f"an adjacency matrix is square, and this has {rows} rows and {columns} columns",
            advice=worded("if each row is an edge, give {}", option("format", "edgelist")),
        )
    weighted = None if options.format is None else options.format == "weighted-matrix"
    matrix = bare_matrix(grid.rows, grid.values)
    if weighted is None and rows > 2 and matrix.may_be_list():
        raise InputError(
            "this may be a matrix or a list of edges",
            advice=choose("format", "matrix", "weighted-matrix", "edgelist"),
        )
    return matrix_draft(matrix, weighted, options.directed, grid.values)


def _object_draft(table: object, options: ReadOptions) -> Draft:
    """A DataFrame or an array."""
    if options.format in (*READERS, "adjlist", "xlsx"):
        raise InputError("it is a list of edges or a matrix", advice=cannot_apply("format", options.format))
    _refuse_columns(options, options.format)
    if is_instance(table, "pandas", "DataFrame"):
        draft = grid_draft(frame_grid(table), options)
        draft.warnings += numbers_or_labels(table, options.ends)
        return draft
    return _array_draft(cast("NDArray[Any]", table), options)


def _object_name(source: object) -> str | None:
    if is_instance(source, "pandas", "DataFrame"):
        return "the DataFrame"
    return "the array" if is_instance(source, "numpy", "ndarray") else None


@contextmanager
def _without_collector() -> Iterator[None]:
    """Pause the search for cycles, which would go over a long file's rows again and again, and find none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@within_memory
@_without_collector()
def read_and_tell(
    source: object, terminals: object, options: ReadOptions, sheet: str | None, encoding: str | None
) -> ReadResult:
    """The work of `read`, which leaves it to the caller to tell the user."""
    object_name = _object_name(source)
    name = object_name or name_of(source)
    try:
        options = _checked(options, sheet)
        if object_name is None:
            draft, is_declared = _file_draft(opened(cast(Readable, source), encoding), options, sheet)
        elif sheet is not None or encoding is not None:
            raise InputError("sheet= and encoding= are for files")
        else:
            draft, is_declared = _object_draft(source, options), False
        settle_names(draft, options.ignore_case, warn=not is_declared)
        settle_opposites(draft, options.merge, options.directed)
        net = network_of(draft, terminals, options.directed)
    except ReliasymError as error:
        raise type(error)(f"{name}: {error.reason}", advice=error.advice) from None
    except RecursionError:
        raise TooLarge(f"{name}: its brackets are nested too deep") from None
    inferred = ""
    if draft.inferred:
        inferred = f"{name}: {draft.inferred}; read {len(net.nodes):,} nodes and {len(net.edges):,} edges"
    given = {"terminals": terminals, "directed": options.directed}
    unsettled = [warning for settler, warning in draft.unless_given.items() if given[settler] is None]
    return ReadResult(
        net, inferred, [worded("{}: {}", name, warning) for warning in [*draft.warnings, *unsettled]]
    )


def read(
    path: Readable | Frame | NDArray[Any],
    terminals: Iterable[Node] | str | None = None,
    *,
    format: str | None = None,
    ends: Sequence[str | int] | None = None,
    directed: bool | Iterable[Edge] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    merge: bool | None = None,
    ids: str | Literal[False] | None = None,
    ignore_case: bool | None = None,
    comments: bool | None = None,
) -> Network:
    """The network in a file, a DataFrame or an array.

    An option that is left at None is as the file says. A table is read only on evidence: where it can be read
    in two ways, the error gives the option for each.

    Parameters
    ----------
    path : str, path-like, open file, pandas.DataFrame or numpy.ndarray
        A file may be packed with gzip, bzip2 or xz. A DataFrame is read as a table, and a square array as an
        adjacency matrix.
    terminals : "all" or sequence, optional
        The names or the labels of the terminals, with the source first. If the file names none either, all
        nodes are terminals.
    format : str, optional
        "csv", "tsv" or "edgelist" for a list of edges; "matrix" or "weighted-matrix"; "adjlist" for adjacency
        lists; "xlsx"; or a format that declares itself, such as "gml", "graphml", "json" or "dot". The manual
        lists them all. By default the suffix decides, or else the content.
    ends : pair of str or of int, optional
        In a table, the two columns that hold the ends of the edges: by heading, or by number from 1.
    directed : bool or collection of edge names, optional
        Whether all edges are one-way, or else which of them are.
    encoding : str, optional
        The text's encoding. UTF-8, UTF-16, UTF-32 and Windows-1252 are detected.
    sheet : str, optional
        The name of a sheet, in an Excel workbook that has several.
    merge : bool, optional
        Whether a link that is listed both ways is one two-way edge.
    ids : str or False, optional
        In a table, the heading of the column that names the edges; or False to number them.
    ignore_case : bool, optional
        Whether names that differ only in case are one node, which is then spelled as it first appears.
    comments : bool, optional
        In a table or in typed lines, whether every line that starts with `#`, `%` or `//` is skipped, or
        none.

    Returns
    -------
    Network
        Its edges are in the file's order, and are named by the file's ids, or else 1..m. The file's columns
        are its attributes; see `Network.attribute`.

    Raises
    ------
    InputError
        If the file cannot be read, is malformed or is ambiguous, or a name in an option is unknown.
    TooLarge
        If the file passes the limit `edges`, or a number or a law in it is too large to read from text.

    Warns
    -----
    InputWarning
        If the file is read, but may be meant otherwise. The message names the option that settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import reliasym as rs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "links.csv")
    ...     _ = path.write_text("from,to,p\\nBern,Basel,0.9\\nBasel,Chur,3/4\\n")
    ...     net = rs.read(path, terminals=["Bern", "Chur"])
    >>> rs.reliability(net, p=net.attribute("p"))
    27/40
    """
    options = ReadOptions(format, ends, directed, merge, ids, comments, ignore_case)
    result = read_and_tell(path, terminals, options, sheet, encoding)
    for warning in result.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return result.network
