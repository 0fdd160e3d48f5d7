"""The choices that a caller makes about LaTeX, and the pieces of a paragraph."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..base.display import Typeset, math_rows
from ..base.printing.lines import WIDTH, displayed
from ..base.printing.printers import MathPrinter


@dataclass(frozen=True)
class Style:
    q: bool = False
    digits: int | None = None
    width: float = WIDTH

    def printer(self) -> MathPrinter:
        return MathPrinter(q=self.q, digits=self.digits)

    def rows(self, thing: Any) -> list[str]:
        return math_rows(thing, self.printer(), self.width)

    def display(self, thing: Any) -> str:
        return displayed(self.rows(thing))


class Formula(Typeset):
    """Mathematics in a row. A `Sign` is written as it stands; all else is printed."""

    def __init__(self, *parts: Any) -> None:
        self._parts = parts

    def _sympystr(self, printer: Any) -> str:
        return "".join(
            part.plain if isinstance(part, Sign) else printer.doprint(part) for part in self._parts
        )

    def _latex(self, printer: Any) -> str:
        return "".join(part.latex if isinstance(part, Sign) else printer._print(part) for part in self._parts)


@dataclass(frozen=True)
class Sign:
    """Notation of our own, as plain text and as LaTeX."""

    plain: str
    latex: str


EQUALS, SIMILAR, COMMA = Sign(" = ", " = "), Sign(" ~ ", r" \sim "), Sign(", ", r", \quad ")
