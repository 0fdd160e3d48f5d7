"""Reading laws: the probabilities of edges as functions of one variable near its limit."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import sympy

from ..base.arguments import Assume, assumptions, limit_point, refuse_namesakes, variable_of
from ..base.errors import InputError, Undecided, brief
from ..base.floats import as_expression, has_float_coefficient, has_float_rate, has_floats
from ..base.rounded import Inexact, as_sympy
from .arithmetic import Bounded, Series, SeriesRing, refine
from .comparisons import OpenComparison
from .functions import Expander, logarithm
from .monomials import H, Transmonomial, Variable, compare, exponential_of, growths, raised, trend
from .order import SymbolOrder
from .preparation import check_depth, prepared, symbols_of
from .quantities import Quantity, expression
from .validity import check_probability, needs


class Leading(NamedTuple):
    """The leading form of a law in a gauge h. Numbers are SymPy's.

    - "power": law ~ coefficient * h**exponent, with exponent > 0.
    - "constant": the same with exponent 0. The law 1 is a constant.
    - "exponential": log(law) ~ -coefficient * h**-exponent, with exponent > 0.
    - "zero": the law is 0. "other": none of these, as h*log(1/h), or hidden by an `O()`.

    With `is_whole_law`, "~" is "=". Otherwise `rest` is the exponent of what is left, on the same scale as
    `exponent` and up to logarithms: `oo` if that is below every power, 0 if it is a logarithm's rest
    that grows as no power, and None if the assumptions leave it open. `following` is the coefficient of
    the next term, if that term is known to be of the same form.
    """

    regime: Literal["power", "constant", "exponential", "zero", "other"]
    coefficient: sympy.Expr = None
    exponent: sympy.Expr = None
    is_whole_law: bool = False
    rest: sympy.Expr = None
    following: sympy.Expr = None


@dataclass(frozen=True)
class Law:
    """A law made exact. An `O(m)` in it has become u*m, for a `Bounded` symbol u."""

    expr: sympy.Expr
    variable: Variable
    floats: bool  # whether it had a float outside all exponents
    numeric: bool  # whether the variable is its only symbol
    decimals: bool = False  # whether it had a float anywhere
    float_rates: bool = False  # whether it had one anywhere but in the exponent of a power

    def independent(self) -> Law:
        """The same law, with other functions hidden in its `O()`s."""
        fresh = {unknown: Bounded("u", real=True) for unknown in self.expr.atoms(Bounded)}
        return replace(self, expr=self.expr.xreplace(fresh)) if fresh else self

    @property
    def plain_regime(self) -> str | None:
        """The regime of a law that is plainly c*h**d or exp(-c*h**-d)."""
        form = _plain_form(self.expr, self.variable)
        return form and form.regime

    def leading(self, order: SymbolOrder, gauge: sympy.Expr = None, *, complement: bool = False) -> Leading:
        """The form of the law, or of 1 minus it, in one of `Laws.gauges` (the first by default). It may fork.

        >>> h = sympy.Symbol("h")
        >>> laws = Laws([1 - sympy.exp(-2 * h)])
        >>> laws.read(1 - sympy.exp(-2 * h)).leading(laws.order)
        Leading(regime='power', coefficient=2, exponent=1, is_whole_law=False, rest=2, following=-2)
        """
        unit = exponential_of(raised(H, -1), -1) if isinstance(gauge, sympy.exp) else H
        expr = 1 - self.expr if complement else self.expr
        if unit is H and (plain := _plain_form(expr, self.variable)):
            return plain
        if self.numeric:
            return _numeric_form(expr, self.variable, unit)
        return _form(expr, self.variable, unit, order)


def _plain_form(expr: sympy.Expr, variable: Variable) -> Leading | None:
    """The form of c*h**d or exp(-c*h**-d) with positive fractions or floats, which needs no series."""
    is_exponential = isinstance(expr, sympy.exp)
    c, power = (expr.args[0] if is_exponential else expr).as_coeff_Mul()
    size = sympy.S.One
    if c in (1, -1) and power.is_Mul and len(power.args) == 2:
        inexact = [factor for factor in power.args if isinstance(factor, Inexact)]
        others = [factor for factor in power.args if not isinstance(factor, Inexact)]
        if len(inexact) == 1:
            size = as_sympy(inexact[0].rounded)
            power = others[0]
    base, d = power.as_base_exp()
    if not (base == variable.symbol and variable.at == 0 and d.is_Rational and c.is_Rational):
        return None
    if is_exponential and c.p < 0 and d.p < 0:
        return Leading("exponential", -c * size, -d, True)
    if not is_exponential and c.p > 0 and d.p > 0:
        return Leading("power", c * size, d, True)
    return None


def _form(expr: sympy.Expr, variable: Variable, unit: Transmonomial, order: SymbolOrder) -> Leading:
    def attempt(precision: int) -> Leading:
        ring = SeriesRing(order, precision)
        series = Expander(ring, variable).series(expr)
        term, rest = ring.first(series)
        if term is None:
            return Leading("zero", sympy.S.Zero, sympy.oo, True)
        if term.hidden:
            return Leading("other")
        exponent = _exponent(term.monomial, unit, order)
        if exponent is not None:
            regime: Literal["power", "constant"] = "power" if order.sign(exponent) else "constant"
            return Leading(
                regime, expression(term.coefficient), expression(exponent), *_rest(ring, rest, unit, 1)
            )
        term, rest = ring.first(logarithm(ring, series))
        assert term is not None
        exponent = _exponent(term.monomial, unit, order)
        if exponent is None:
            return Leading("other")
        numbers = expression(-term.coefficient), expression(-exponent)
        return Leading("exponential", *numbers, *_rest(ring, rest, unit, -1))

    return refine(attempt, 3, brief(expr))


@lru_cache(maxsize=1 << 12)
def _numeric_form(expr: sympy.Expr, variable: Variable, unit: Transmonomial) -> Leading:
    return _form(expr, variable, unit, SymbolOrder())


def _exponent(
    m: Transmonomial, unit: Transmonomial, order: SymbolOrder, *, roughly: bool = False
) -> Quantity | None:
    """The d in m = unit**d; `roughly`, slower factors are ignored."""
    ((scale, _),) = growths(unit)
    exponent: Quantity = 0
    for growth, factor in growths(m):
        outcome = compare(growth, scale, order)
        if outcome == 0:
            exponent -= factor
        elif outcome > 0 or not roughly:
            return None
    return exponent


def _rest(
    ring: SeriesRing, rest: Series, unit: Transmonomial, sign: int
) -> tuple[bool, sympy.Expr, sympy.Expr]:
    """The fields `is_whole_law`, `rest` and `following`; `sign` is -1 on the scale of exponential laws."""
    try:
        term, _ = ring.first(rest)
        if term is None:
            return True, None, None
        if sign < 0 and trend(term.monomial, ring.order) <= 0:
            return False, sympy.S.Zero, None
        exponent = _exponent(term.monomial, unit, ring.order, roughly=True)
        pure = not term.hidden and _exponent(term.monomial, unit, ring.order) is not None
    except OpenComparison:
        return False, None, None
    following = expression(sign * term.coefficient) if pure else None
    return False, sympy.oo if exponent is None else expression(sign * exponent), following


class Laws:
    """The variable and the assumptions that the laws of one call share.

    `values` are all the raw values, of edges and nodes; `read` then makes each a `Law`, as in
    `assignment.map(laws.read)`, and costs one look-up for a repeated value. `order` holds `assume`, and
    also the `needs` of the laws in order to be probabilities (c <= 1 for a constant c). `gauges` are the
    infinitesimals that may serve as h: the variable at 0; 1/t and exp(-t) at infinity.
    """

    def __init__(
        self, values: Iterable[object], var: object = None, at: object = 0, assume: Assume = ()
    ) -> None:
        objects = {id(value): value for value in values if isinstance(value, sympy.Expr)}
        for value in objects.values():
            check_depth(value)
        distinct = dict.fromkeys(objects.values())
        symbols = {symbol for value in distinct for symbol in symbols_of(value)}
        self.variable = Variable(variable_of(symbols, var), limit_point(at))
        assume = assumptions(assume)
        refuse_namesakes([*symbols, self.variable.symbol, *assume])
        self.order = SymbolOrder(assume)
        symbol = self.variable.symbol
        if any(relation.has(symbol) for relation in self.order.assume):
            kept = [r for r in self.order.assume if not r.has(symbol) or not self._eventually(r)]
            if any(relation.has(symbol) for relation in kept):
                raise InputError(f"an assumption does not hold as {symbol} tends to {self.variable.at}")
            self.order = SymbolOrder(kept)
        self._read: dict[sympy.Expr, Law] = {}
        self._valid: set[Law] = set()
        self.needs: tuple[sympy.Basic, ...] = ()
        for value in distinct if symbols - {symbol} else ():
            with suppress(InputError):  # `read` raises it again, where the edge has a name
                self._assume_probability(_law(value, self.variable))
        self.order.rest_on(self.needs)

    def _assume_probability(self, law: Law) -> None:
        if law.numeric:
            return
        needed = needs(law.expr, self.variable, self.order)
        if needed:
            used = self.order.used
            self.needs += needed
            self.order = SymbolOrder([*self.order.assume, *needed])
            self.order.rest_on(used)
        self._valid.add(law)

    def _eventually(self, relation: sympy.Expr) -> bool:
        def attempt(precision: int) -> bool:
            return Expander(SeriesRing(SymbolOrder(), precision), self.variable).eventually(relation)

        return refine(attempt, 3, brief(relation))

    @property
    def gauges(self) -> tuple[sympy.Expr, ...]:
        symbol = self.variable.symbol
        return (symbol,) if self.variable.at == 0 else (1 / symbol, sympy.exp(-symbol))

    def read(self, value: object, within: SymbolOrder | None = None) -> Law:
        """A raw value as a law, checked to be a probability near the limit.

        One that was not among the `values` is checked `within` a region, if that is given. Then it may fork.
        """
        value = as_expression(value)
        if within is not None and value not in self._read:
            law = _law(value, self.variable)
            if not law.numeric and law not in self._valid:
                check_probability(law.expr, law.variable, within)
                return law
        if value not in self._read:
            law = _law(value, self.variable)
            if law.numeric:
                _check_numeric(law)
            elif law not in self._valid and (needed := needs(law.expr, self.variable, self.order)):
                raise Undecided(f"{brief(law.expr)} is a probability only if {sympy.And(*needed)}")
            self._read[value] = law
        return self._read[value]


@lru_cache(maxsize=1 << 12)
def _law(value: sympy.Expr, variable: Variable) -> Law:
    expr = prepared(value, variable)
    numeric = expr.free_symbols <= {variable.symbol}
    return Law(
        expr, variable, has_float_coefficient(value), numeric, has_floats(value), has_float_rate(value)
    )


@lru_cache(maxsize=1 << 12)
def _check_numeric(law: Law) -> None:
    if not _plain_form(law.expr, law.variable):
        check_probability(law.expr, law.variable, SymbolOrder())
