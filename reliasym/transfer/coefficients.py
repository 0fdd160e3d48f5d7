"""Expansions of a family whose coefficients are formulas in n.

The generating function is expanded in the small quantity h. If R_n falls like h^(s n), z is first
replaced by z / h^s, where s is the slope of the denominator's Newton polygon. Each coefficient is then a
rational function of z, which has a closed form of its own.
"""

from __future__ import annotations

import fractions
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from math import lcm
from typing import Any

import sympy

from ..asymptotics import Expansion
from ..base.errors import InputError, brief
from ..base.guard import check_size
from ..model import Side
from ..scale import Laws, limit_of
from ..scale.floats import exact
from .cell import Cell
from .sequence import Fraction, generating_fraction, generators_of
from .solution import eventual_formula

_PATIENCE = 60  # orders with no term for large n after which the search for more ends


@dataclass(frozen=True, repr=False)
class FamilyExpansion(Expansion):
    """An expansion that holds for each n from `least_n` on, and not for the n before it."""

    least_n: int = field(default=1, kw_only=True)

    def _sympystr(self, printer: Any) -> str:
        return f"{super()._sympystr(printer)}  for {printer.doprint(self.conditions[0])}"

    def _latex_pieces(self, printer: Any) -> list[tuple[str, str]]:
        *pieces, (sign, last) = super()._latex_pieces(printer)
        return [*pieces, (sign, rf"{last}, \quad {printer._print(self.conditions[0])}")]


def _in_one_power(laws: Mapping[Hashable, Any], scale: Laws) -> tuple[Any, Any, dict[Hashable, Any]]:
    """A vanishing monomial, a symbol for it, and the laws as polynomials in that symbol."""
    h, small = scale.variable.symbol, sympy.Dummy("small")
    terms = {
        role: [term.as_independent(h, as_Add=False) for term in sympy.Add.make_args(sympy.expand(law))]
        for role, law in laws.items()
    }
    monomials = sorted({m for each in terms.values() for _, m in each if m != 1}, key=sympy.default_sort_key)
    time = sympy.Dummy(positive=True)
    logs = {m: sympy.expand_log(sympy.log(m.xreplace({h: time})), force=True) for m in monomials}
    ratios = {m: sympy.cancel(logs[m] / logs[monomials[0]]) for m in monomials}
    vanishing = all(limit_of(m, scale.variable, scale.order) == 0 for m in monomials)
    if not vanishing or not all(ratio.is_Rational for ratio in ratios.values()):
        raise InputError(
            f"a family expands under laws that are sums of rational powers of one small quantity, such as "
            f"{h}, 2*{h}**2 or exp(-1/{h}), not {brief(list(laws.values()))}; expand family[n] instead"
        )
    parts = lcm(*(ratio.q for ratio in ratios.values()))
    check_size("terms", max(ratios.values(), default=0) * parts * 10, "the laws' exponents need {} orders")
    written = {
        role: sympy.Add(*(c * small ** (ratios.get(m, 0) * parts) for c, m in each))
        for role, each in terms.items()
    }
    return (monomials[0] if monomials else h, sympy.Rational(1, parts)), small, written


def _by_order(polynomial: Any, slope: fractions.Fraction) -> dict[fractions.Fraction, Any]:
    """The coefficients of the powers of h, the ring's second variable, once z is z / h^slope."""
    groups: dict[fractions.Fraction, dict[Any, Any]] = {}
    for (j, k, *rest), c in polynomial.terms():
        groups.setdefault(int(k) - int(j) * slope, {})[(j, 0, *rest)] = c
    return {order: polynomial.context().from_dict(group) for order, group in groups.items()}


def family_expansion(
    cell: Cell, side: Side, laws: Mapping[Hashable, Any], n: Any, of: Side, terms: int, scale: Laws
) -> FamilyExpansion:
    (base, unit), small, written = _in_one_power({role: exact(law) for role, law in laws.items()}, scale)
    others = generators_of([c for law in written.values() for c in sympy.Poly(law, small).coeffs()])
    fraction = generating_fraction(cell, side, written, (small, *others))
    fraction = fraction if of == "p" else fraction.complement()

    powers = [(int(j), int(k)) for j, k, *_ in fraction.denominator.monoms() if j]
    slope = min((fractions.Fraction(k, j) for j, k in powers), default=fractions.Fraction(0))
    top, bottom = _by_order(fraction.numerator, slope), _by_order(fraction.denominator, slope)
    lead, step = bottom.pop(fractions.Fraction(0)), fractions.Fraction(1, slope.denominator)

    def monomial(order: fractions.Fraction) -> Any:
        exponent = sympy.expand(unit * (sympy.Rational(order) + sympy.Rational(slope) * n))
        root, power = base.as_base_exp()
        return root ** sympy.expand(power * exponent) if root != sympy.E else sympy.exp(power * exponent)

    found: list[Any] = []
    series: dict[fractions.Fraction, Fraction] = {}
    order, least, idle = min(top, default=step), 1, 0
    while top and len(found) < terms and idle < _PATIENCE and (bottom or order <= max(top)):
        above, below = top.get(order, 0 * lead), lead**0
        for shift, c in bottom.items():
            if earlier := series.get(order - shift):
                common = below.gcd(earlier.denominator)
                above = above * (earlier.denominator / common) - c * earlier.numerator * (below / common)
                below *= earlier.denominator / common
        series[order] = Fraction.of(above, below * lead, fraction.symbols)
        coefficient, start = eventual_formula(series[order], n)
        least, idle = max(least, start), idle + 1
        if coefficient != 0:
            found.append(coefficient * monomial(order))
            idle, settled = 0, (order + step, least)
        order += step
    exhausted = not bottom and (not top or order > max(top))
    if idle >= _PATIENCE:
        if not found:
            raise InputError(
                f"no term of the first {_PATIENCE} orders lasts as {n} grows; expand family[n] instead"
            )
        order, least = settled
    remainder = sympy.S.Zero if exhausted else monomial(order)
    conditions = (sympy.Ge(n, least, evaluate=False),)
    return FamilyExpansion(tuple(found), remainder, conditions, _variable=scale.variable, least_n=least)
