"""The common case of an expansion, in FLINT: all values are rational power series in one monomial m.

A value is m^low * (a_0 + a_1 m + ...), kept to a fixed number of powers, the width. First coefficients of
probabilities are positive, so sums and products lose none of the width. Whether a value is exact is kept too.
A step then costs a microsecond or two, which is what counts on a long circuit or a long narrow diagram.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from flint import fmpq_poly, fmpz_poly

from ..compiler import Algebra
from ..scale.arithmetic import NOTHING, Series
from ..scale.dense import Grid, grid_of
from ..scale.monomials import UNIT

Powers: TypeAlias = "tuple[int, fmpz_poly | fmpq_poly, bool] | None"
"""`low`, the coefficients, and whether they are all; None for 0. Naming the fields would double the time."""

Reader: TypeAlias = Callable[[Series], Powers]

_LONG = 100_000  # bits in a coefficient, from which the general series take over, since they count digits
_WIDENING = 3


class _TooLong(Exception):
    """A coefficient has passed `_LONG`."""


class PowerSeries(Algebra[Powers]):
    """Series of `width` powers. Their coefficients are integers wherever those of the inputs are."""

    def __init__(self, width: int) -> None:
        super().__init__(None, (0, fmpz_poly([1]), True))
        self._width = width

    def add(self, a: Powers, b: Powers) -> Powers:
        if a is None or b is None:
            return a or b
        if a[0] > b[0]:
            a, b = b, a
        low, first, first_exact = a
        second_low, second, second_exact = b
        gap = second_low - low
        if gap >= self._width:
            return low, first, False
        exact = first_exact and second_exact
        if gap:
            second = second.left_shift(gap)
            if len(second) > self._width:
                second = second.truncate(self._width)
                exact = False
        return low, first + second, exact

    def mul(self, a: Powers, b: Powers) -> Powers:
        if a is None or b is None:
            return None
        first_low, first, first_exact = a
        second_low, second, second_exact = b
        low = first_low + second_low
        if type(first) is not type(second):
            first = fmpq_poly(first)
            second = fmpq_poly(second)
        product = first.mul_low(second, self._width)
        if product[0].height_bits() > _LONG:
            raise _TooLong
        return low, product, first_exact and second_exact and len(first) + len(second) <= self._width + 1

    def read(self, series: Series, grid: Grid) -> Powers:
        if not series.terms:
            return None
        low = min(grid.powers[monomial] for monomial in series.terms)
        coefficients: fmpz_poly | fmpq_poly = grid.polynomial(series.terms, low)
        exact = not series.bounds and len(coefficients) <= self._width
        if coefficients.denom() == 1:
            coefficients = coefficients.numer()
        return low, coefficients.truncate(self._width), exact

    def written(self, value: Powers, grid: Grid) -> Series:
        if value is None:
            return NOTHING
        low, coefficients, exact = value
        bounds = () if exact else (grid.monomial(low + self._width),)
        return Series(grid.terms(fmpq_poly(coefficients), low), bounds)


def _known_powers(inputs: Iterable[Series], grid: Grid) -> float:
    """How many powers, from its first on, every input is known to."""
    known = float("inf")
    for series in inputs:
        for bound in series.bounds:
            known = min(known, grid.powers[bound] - min(grid.powers[m] for m in series.terms))
    return known


def is_next_to_one(series: Series) -> bool:
    """Whether a probability tends to 1, so that its terms are better found from its complement."""
    return bool(series.bounds) and series.terms.get(UNIT) == 1


def in_power_series(
    inputs: Iterable[Series], compute: Callable[[PowerSeries, Reader], Powers], wanted: int, widest: int
) -> Series | None:
    """The series that `compute` gives from these inputs, or None if general series are needed for it.

    The width grows, up to `widest`, until `wanted` terms stand or the inputs are known no further.
    """
    distinct = {id(series): series for series in inputs}
    nonzero = [series for series in distinct.values() if series.terms or series.bounds]
    if not all(series.terms for series in nonzero):
        return None
    bounds = [bound for series in nonzero for bound in series.bounds]
    grid = grid_of([series.terms for series in nonzero], bounds)
    if grid is None:
        return None
    known = _known_powers(nonzero, grid)
    width = int(min(2 * wanted, known))
    while True:
        algebra = PowerSeries(width)
        values = {key: algebra.read(series, grid) for key, series in distinct.items()}
        try:
            found = algebra.written(compute(algebra, _reader(values)), grid)
        except _TooLong:
            return None
        if not found.bounds or len(found.terms) >= wanted or is_next_to_one(found):
            return found
        if width >= known and len(found.terms) >= min(len(each.terms) for each in nonzero if each.bounds):
            return found  # only longer inputs would give more
        if width >= min(widest, known):
            return None
        width = int(min(_WIDENING * width, widest, known))


def _reader(values: Mapping[int, Powers]) -> Reader:
    return lambda series: values[id(series)]
