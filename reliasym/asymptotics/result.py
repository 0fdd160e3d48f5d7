"""What `expansion` and `cases` return."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy

from ..base.display import Table, Typeset
from ..base.errors import InputError
from ..scale import Variable
from .evidence import evidence_table
from .notation import Notation, signed
from .probability import Probability


@dataclass(frozen=True, repr=False)
class Expansion(Typeset):
    """The first terms of a quantity, each infinitely smaller than the one before.

    `remainder` is a monomial that bounds what was left out, and is 0 if nothing was. `conditions` are
    the relations that the result rests on: assumptions used, and coefficients taken to be non-zero.
    """

    terms: tuple[Any, ...]
    remainder: Any
    conditions: tuple[Any, ...] = ()
    _variable: Variable | None = field(default=None, compare=False, kw_only=True)
    _of: Probability | None = field(default=None, compare=False, kw_only=True)
    _unrounded: Any = field(default=None, compare=False, kw_only=True)  # `expr`, where that holds floats

    @property
    def expr(self) -> Any:
        """The sum of the terms."""
        return sympy.Add(*self.terms)

    def evidence(
        self, points: Iterable[Any] | None = None, *, values: Mapping[Any, Any] | None = None
    ) -> Table:
        """A check against the exact value, computed in mpmath with as many digits as the remainder needs.

        Each row has a value of the variable, the exact value, the sum of the terms, and their difference
        over the remainder, which should stay bounded. `points` are chosen if they are not given. `values`
        gives a number to every other symbol. An `O()` in a law is taken as 0.

        >>> import reliasym as rs
        >>> rs.expansion(rs.networks.bridge(), p=sympy.Symbol("h")).evidence().rows[0]
        (1/10, 0.0215200000000000, 0.0220000000000000, -4.80000000000000)
        """
        if self._of is None:
            raise InputError(
                "this expansion is not of one network, so it has no exact value to check against"
            )
        expr = self.expr if self._unrounded is None else self._unrounded
        return evidence_table(self._of, expr, self.remainder, self.conditions, points, values)

    def _bound(self) -> tuple[str, Any] | None:
        """How the remainder is shown. One that differs from region to region is o(the last term)."""
        if self.remainder == 0:
            return None
        if self.remainder.has(sympy.Piecewise) and self.terms and self._variable:
            return "o", self.terms[-1].as_independent(self._variable.symbol, as_Add=False)[1]
        return "O", self.remainder

    def _sympystr(self, printer: Any) -> str:
        pieces = [
            (
                sign,
                f"({printer.doprint(term)})"
                if term.is_Add and len(self.terms) > 1
                else printer.doprint(term),
            )
            for sign, term in map(signed, self.terms)
        ]
        if bound := self._bound():
            pieces.append(("+", f"{bound[0]}({printer.doprint(bound[1])})"))
        return _joined(pieces)

    def _latex_pieces(self, printer: Any) -> list[tuple[str, str]]:
        """The terms and the remainder as (sign, LaTeX), between which a line may break."""
        notation = Notation(printer, self._variable, self.conditions)
        pieces = [(sign, notation.term(term, len(self.terms) > 1)) for sign, term in map(signed, self.terms)]
        if bound := self._bound():
            pieces.append(("+", rf"{bound[0]}\left({notation.term(bound[1])}\right)"))
        return pieces or [("+", "0")]

    def _latex(self, printer: Any) -> str:
        return _joined(self._latex_pieces(printer))


def _joined(pieces: list[tuple[str, str]]) -> str:
    text = " ".join(f"{sign} {body}" for sign, body in pieces)
    return text[2:] if text.startswith("+") else "-" + text[2:] if text else "0"


class Cases(Typeset, list[tuple[Any, Expansion]]):
    """Pairs of a condition and the expansion that holds under it."""

    def _sympystr(self, printer: Any) -> str:
        return "\n".join(
            f"{found._sympystr(printer)}  {_when(condition, printer.doprint)}" for condition, found in self
        )

    def _latex(self, printer: Any) -> str:
        notation = Notation(printer)
        rows = (f"{found._latex(printer)} & {notation.condition(condition)}" for condition, found in self)
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def _when(condition: Any, write: Any) -> str:
    return "always" if condition == sympy.true else f"if {write(condition)}"
