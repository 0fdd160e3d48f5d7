"""Long series as FLINT polynomials, when they are rational power series in one monomial."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from .monomials import UNIT, Transmonomial, exponential_of, growths, is_rational
from .quantities import Quantity

SeriesTerms = Mapping[Transmonomial, Quantity]

_SPARSEST = 8  # powers for each term, beyond which a polynomial is mostly zeros


class Grid(NamedTuple):
    """The monomials exp(-k * step * growth), for whole k, and the k of those that are in use."""

    growth: Transmonomial
    step: fmpq
    powers: dict[Transmonomial, int]

    def monomial(self, k: int) -> Transmonomial:
        rate = k * self.step
        return exponential_of(self.growth, -(int(rate.p) if rate.q == 1 else rate)) if k else UNIT

    def polynomial(self, terms: Mapping[Transmonomial, fmpq], low: int) -> fmpq_poly:
        # Given fractions, FLINT would rescale all the coefficients for each one.
        denominator = reduce(fmpz.lcm, (coefficient.q for coefficient in terms.values()))
        coefficients = [0] * (max(self.powers[m] for m in terms) - low + 1)
        for m, coefficient in terms.items():
            coefficients[self.powers[m] - low] = coefficient.p * (denominator // coefficient.q)
        return fmpq_poly(coefficients, denominator)

    def terms(self, polynomial: fmpq_poly, low: int) -> dict[Transmonomial, Quantity]:
        return {self.monomial(low + k): c for k, c in enumerate(polynomial.coeffs()) if c}


def grid_of(series: Sequence[SeriesTerms], bounds: Sequence[Transmonomial]) -> Grid | None:
    """The grid that holds all these terms and bounds, if there is one and they fill a fair share of it."""
    monomials = [*(m for terms in series for m in terms), *bounds]
    if not all(isinstance(c, fmpq) for terms in series for c in terms.values()):
        return None
    if not all(map(is_rational, monomials)):
        return None
    found = {growth for m in monomials for growth, _ in growths(m)}
    if len(found) != 1:
        return None
    rates = {m: fmpq(0 if m == UNIT else -growths(m)[0][1]) for m in monomials}
    step = reduce(fmpq.gcd, rates.values())
    powers = {m: int((rate / step).p) for m, rate in rates.items()}
    spans = (max(map(powers.__getitem__, terms)) - min(map(powers.__getitem__, terms)) for terms in series)
    dense = all(span <= _SPARSEST * len(terms) for span, terms in zip(spans, series))
    return Grid(found.pop(), step, powers) if dense else None


def dense_product(
    a: SeriesTerms, b: SeriesTerms, bounds: Sequence[Transmonomial]
) -> dict[Transmonomial, Quantity] | None:
    """The terms of a*b that stand above the bounds; None if the series are not of this kind."""
    grid = grid_of([a, b], bounds)
    if grid is None:
        return None
    low_a, low_b = (min(grid.powers[m] for m in terms) for terms in (a, b))
    x, y = grid.polynomial(a, low_a), grid.polynomial(b, low_b)
    length = min([x.length() + y.length(), *(grid.powers[m] - low_a - low_b for m in bounds)])
    return grid.terms(x.mul_low(y, max(length, 0)), low_a + low_b)


def dense_taylor(
    coefficients: Sequence[Quantity], small: SeriesTerms, bounds: Sequence[Transmonomial]
) -> tuple[dict[Transmonomial, Quantity], Transmonomial] | None:
    """The first terms of the sum of a_k small^k by Horner's rule, and a bound on the rest; or None."""
    grid = grid_of([small], bounds)
    if grid is None or not all(isinstance(a, int | fmpq) for a in coefficients):
        return None
    low = min(grid.powers[m] for m in small)
    if low > _SPARSEST:
        return None
    length = min([low * len(coefficients), *(grid.powers[m] for m in bounds)])
    inner, total = grid.polynomial(small, 0), fmpq_poly()
    for k in reversed(range((length - 1) // low + 1)):
        total = total.mul_low(inner, length - k * low) + coefficients[k]
    return grid.terms(total, 0), grid.monomial(length)
