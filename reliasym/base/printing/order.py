"""The order in which terms and factors are written. It changes how a formula reads, never its value.

Sums ascend in degree, which puts the largest term first when the symbols are small; sums in sizes and
exponents alone (n, m, k, d) descend. Symbols go in natural order, p_2 before p_10.
"""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import sympy

_SIZE = re.compile(r"[nmkd](_.*|\d*)")
_VARIABLES = ("h", "t", "z")  # written after their coefficients

Name = tuple[tuple[str, int, str], ...]


def natural(name: str) -> Name:
    """A key under which the numbers inside names compare as numbers."""
    return tuple((word, len(number), number) for word, number in re.findall(r"(\D*)(\d*)", name))


class _Shape(NamedTuple):
    degree: float = 0
    decay: tuple[tuple[float, float], ...] = ()  # (power, rate) of each exp(-rate * x**power), steepest first
    names: tuple[tuple[Name, float], ...] = ()  # the first symbols, each with minus its power
    sizes_only: bool = True


def _rough(value: Any) -> float:
    """A number near `value` when its symbols are 1."""
    if value.is_Rational:
        return float(value) if abs(value.p) < value.q << 60 else 2.0**60 * (1 if value.p > 0 else -1)
    if value.is_Add:
        return sum(map(_rough, value.args))
    if value.is_number:
        return complex(value.evalf(8)).real if value.is_finite else 0.0
    return _rough(value.as_coeff_Mul()[0])


def negative(term: Any) -> bool:
    """Whether a term is written with a minus sign."""
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_extended_negative)


class Arrangement:
    """Orders the parts of formulas, looking at each distinct part once."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Any, _Shape]] = {}

    def _shape(self, expr: Any) -> _Shape:
        if id(expr) not in self._known:
            self._known[id(expr)] = expr, self._measure(expr)
        return self._known[id(expr)][1]

    def _measure(self, expr: Any) -> _Shape:
        if isinstance(expr, sympy.Symbol):
            return _Shape(1, (), ((natural(expr.name), -1),), bool(_SIZE.fullmatch(expr.name)))
        parts = [self._shape(arg) for arg in getattr(expr, "args", ())]
        names = tuple(sorted(name for part in parts for name in part.names)[:40])
        if not names:
            return _Shape()
        degree, decay = max(part.degree for part in parts), max(part.decay for part in parts)
        if expr.is_Mul:
            degree = sum(part.degree for part in parts)
            decay = tuple(sorted((each for part in parts for each in part.decay), reverse=True))
        elif expr.is_Pow:
            power = _rough(expr.exp)
            degree = parts[0].degree * power
            names = tuple((name, own * power) for name, own in parts[0].names) + parts[1].names
        elif isinstance(expr, sympy.exp):
            terms = sympy.Add.make_args(expr.args[0])
            rates = ((abs(self._shape(term).degree), -_rough(term)) for term in terms)
            degree, decay = 0, tuple(sorted(rates, reverse=True))
        elif isinstance(expr, sympy.log):
            degree = -1e-6
        return _Shape(degree, decay, names, all(part.sizes_only for part in parts))

    def terms(self, total: Any) -> list[Any]:
        """The terms of a sum."""
        direction = -1 if self._shape(total).sizes_only else 1

        def key(term: Any) -> Any:
            shape = self._shape(term)
            return bool(term.is_Order), shape.decay, direction * shape.degree, shape.names, not term.is_Number

        terms = sorted(total.args, key=key)
        if negative(terms[0]) and all(self._shape(term).degree in (0, 1) for term in terms):
            first = next((i for i, term in enumerate(terms) if not (negative(term) or term.is_Order)), 0)
            terms.insert(0, terms.pop(first))  # b - a, and not -a + b
        return terms

    def reads_negated(self, total: Any) -> bool:
        """Whether a factor reads better with its signs turned: 1 - p for p - 1, a + b for -a - b."""
        constant = total.args[0].is_Number and negative(total.args[0]) and not self._shape(total).sizes_only
        return bool(self._shape(total).names) and (constant or all(map(negative, total.args)))

    def arguments(self, function: Any) -> list[Any]:
        """The arguments of `Min` or `Max`."""
        return sorted(function.args, key=lambda arg: self._shape(arg).names)

    def factors(self, product: Any) -> tuple[Any, list[Any]]:
        """The number in front of a product, and its other factors."""
        factors = list(sympy.Mul.make_args(product))
        number = factors.pop(0) if factors[0].is_Number else sympy.S.One

        def key(factor: Any) -> Any:
            base, shape = factor.base if factor.is_Pow else factor, self._shape(factor)
            if not shape.names:
                return 0, bool(base.is_Function), ()
            if base.is_Symbol:
                part = "_" in base.name and not base.name[0].islower()  # as R_1 in p_1 (1 - p_2) R_1
                return 5 if part else 3 if base.name in _VARIABLES else 2, 0, shape.names
            if base.is_Add:
                return 1 if shape.sizes_only else 4, self._shape(base).degree, shape.names
            return 6, isinstance(base, sympy.log), shape.names

        return number, sorted(factors, key=key)
