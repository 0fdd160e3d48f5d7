"""How results show themselves, through SymPy's printing protocol, so that no layer needs `render`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from .printing.escaping import for_notebook, text
from .printing.lines import aligned, rows_of
from .printing.printers import MathPrinter, PlainPrinter

__all__ = ["Table", "Typeset", "math", "notebook_math", "plain", "text"]

_NOTEBOOK_WIDTH, _NOTEBOOK_ROWS = 480, 150  # MathJax takes seconds over more rows


class Typeset(ABC):
    """A result with a plain form for the terminal and a typeset one for Jupyter and `sympy.latex`."""

    @abstractmethod
    def _sympystr(self, printer: Any) -> str:
        """Plain text. `printer.doprint(expr)` prints a SymPy expression."""

    @abstractmethod
    def _latex(self, printer: Any) -> str:
        """LaTeX for math mode. `printer._print(expr)` prints a SymPy expression."""

    def __repr__(self) -> str:
        return plain(self)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {notebook_math(self, MathPrinter())}$"


def plain(thing: Any) -> str:
    """The plain form of a result, a SymPy expression or any other value.

    A formula too large as a tree is followed by lines that define its named parts.

    >>> from sympy.abc import q
    >>> plain(1 - 2 * q**3 - 2 * q**2)
    '1 - 2*q**2 - 2*q**3'
    """
    printer = PlainPrinter()
    (written,), definitions = printer.whole(lambda: [printer.doprint(thing)])
    return "\n".join([written, *["where"] * bool(definitions), *map(" = ".join, definitions)])


def math_rows(thing: Any, printer: MathPrinter, width: float) -> list[str]:
    """A result or a SymPy expression as the rows of an alignment, each at most `width` points wide."""
    (written,), definitions = printer.whole(lambda: [printer._print(thing)])
    return rows_of(written, definitions, width)


def math(thing: Any) -> str:
    """The LaTeX, for math mode, of a result or a SymPy expression, with no line broken."""
    return aligned(math_rows(thing, MathPrinter(), inf))


def notebook_math(thing: Any, printer: MathPrinter) -> str:
    """The same for MathJax, in lines, and cut short where it would stall a browser."""
    with for_notebook():
        (written,), definitions = printer.whole(lambda: [printer._print(thing)])
    table = written.startswith(r"\begin{array}")  # it scrolls
    rows = rows_of(written, definitions, inf if table else _NOTEBOOK_WIDTH)
    if (more := len(rows) - _NOTEBOOK_ROWS) > 1:
        rows[_NOTEBOOK_ROWS:] = [rf"&\text{{and {more:,} more lines, which reliasym.latex writes out}}"]
    return aligned(rows).replace("\n", " ")


@dataclass(frozen=True, repr=False)
class Table(Typeset):
    """Rows under a header. A string is text; any other cell is mathematics."""

    header: Sequence[Any]
    rows: Sequence[Sequence[Any]]

    def _sympystr(self, printer: Any) -> str:
        lines = [
            [c if isinstance(c, str) else printer.doprint(c) for c in row]
            for row in [self.header, *self.rows]
        ]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _latex(self, printer: Any) -> str:
        head, *body = (
            " & ".join(text(c) if isinstance(c, str) else printer._print(c) for c in row)
            for row in [self.header, *self.rows]
        )
        rows = r" \\ ".join(body)
        return rf"\begin{{array}}{{{'l' * len(self.header)}}} {head} \\ \hline {rows} \end{{array}}"
