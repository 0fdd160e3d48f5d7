"""How results show themselves, through SymPy's printing protocol, so that no layer needs `render`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy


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
        return rf"$\displaystyle {math(self)}$"


def plain(thing: Any) -> str:
    """The plain form of a result, a SymPy expression or any other value."""
    printer = sympy.StrPrinter()
    return thing._sympystr(printer) if isinstance(thing, Typeset) else str(printer.doprint(thing))


def math(thing: Any) -> str:
    """The LaTeX, for math mode, of a result or a SymPy expression."""
    return str(sympy.latex(thing))


def text(words: object) -> str:
    """The user's words as LaTeX for math mode, escaped."""
    special = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    return r"\text{" + "".join(special.get(c, "\\" + c if c in "#$%&_{}" else c) for c in str(words)) + "}"


@dataclass(frozen=True, repr=False)
class Table(Typeset):
    """Rows under a header. A string is text; any other cell is mathematics."""

    header: Sequence[Any]
    rows: Sequence[Sequence[Any]]

    def _sympystr(self, printer: Any) -> str:
        lines = [[c if isinstance(c, str) else plain(c) for c in row] for row in [self.header, *self.rows]]
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _latex(self, printer: Any) -> str:
        head, *body = (
            " & ".join(text(c) if isinstance(c, str) else printer._print(c) for c in row)
            for row in [self.header, *self.rows]
        )
        rows = r" \\ ".join(body)
        return rf"\begin{{array}}{{{'l' * len(self.header)}}} {head} \\ \hline {rows} \end{{array}}"
