"""The one policy for floats: a float is known only to its last digits.

So rounding is never a term, never breaks a tie and never keeps a law from being a probability.

- A float within rounding of a short decimal or a simple fraction is that number: 0.1 + 0.2 is 3/10, and 1/3.0
  is 1/3. An expression of only such floats is exact from then on.
- Any other float, as from a fit, becomes an `Inexact` constant (see `rounded`). Its nominal value is the
  decimal that it prints as, and what cancels to within its last two digits is 0.
- Results have floats again, and are rounded only then (see `decimals`).

A purely numerical result, such as R for a float p, decides no tie, and is computed from the float as it is.
"""

from __future__ import annotations

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Rational, Real

import mpmath
import numpy as np
import sympy
from flint import fmpq

from .errors import InputError, brief
from .guard import check_size, limit
from .internals import binary, is_mp_interval, is_mp_real, precision
from .rounded import Inexact, as_sympy, draw, known_to, value_of

_ULPS = 4  # units in the last place by which a float may miss the short number that it stands for
_DOUBTFUL_BITS = 7  # the last bits of any other float; they cover one that was retyped from 15 digits
_SPARE_DIGITS = 5  # a short decimal has so many fewer than the float, which is chance once in 10^5
_SPARE_BITS = 20  # the same for a fraction's numerator times its denominator
_DOUBLE = 53

ROUNDING = 2.0 ** (_DOUBTFUL_BITS - 1 - _DOUBLE)
"""The relative error that is surely taken for rounding in a Python float."""


def as_expression(value: object) -> sympy.Expr:
    """A number or a SymPy expression as the latter. Text is refused, never parsed."""
    if isinstance(value, sympy.Expr) and not (value.is_Matrix or isinstance(value, sympy.Lambda)):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Decimal) and value.is_finite():
        check_size("digits", abs(value.adjusted()) * 100, f"the number {brief(value)} is too long")
        value = Fraction(value)
    if not isinstance(value, bool):
        if isinstance(value, Integral):
            return sympy.Integer(int(value))
        if isinstance(value, Rational):
            return sympy.Rational(int(value.numerator), int(value.denominator))
        if is_mp_real(value):
            return sympy.Float(value, precision=max(_DOUBLE, mpmath.mp.prec, binary(value).bits))
        if isinstance(value, np.floating) and np.isfinite(value) and np.finfo(value).nmant < _DOUBLE - 1:
            return sympy.Float(str(value), precision=_DOUBLE)  # a float32 is the decimal that it prints as
        if isinstance(value, Real) and not is_mp_interval(value):
            return sympy.Float(float(value))
    raise InputError(f"expected a number or a SymPy expression, not {brief(value)}")


def decimal_precision(bits: int) -> int:
    """The decimal digits that so many bits always keep."""
    return max(1, round(bits * math.log10(2)) - 1)


def _decimal(value: Fraction, digits: int) -> Fraction:
    """Rounded to so many significant digits."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return Fraction(context.divide(Decimal(value.numerator), Decimal(value.denominator)))


def _binary(number: sympy.Float) -> tuple[Fraction, Fraction]:
    """A float's own value, and the unit in its last place."""
    parts = binary(number)
    digits = abs(parts.exponent) * 1000
    if digits > limit("digits"):  # printing the number costs more than all the rest
        check_size("digits", digits, f"the number {brief(number)} is too long")
    ulp = Fraction(2) ** (parts.exponent + parts.bits - precision(number))
    return parts.mantissa * Fraction(2) ** parts.exponent, ulp


def _printed(number: sympy.Float) -> Fraction:
    """The shortest decimal that rounds to the float."""
    value, ulp = _binary(number)
    digits = decimal_precision(precision(number))
    decimals = (_decimal(value, length) for length in range(digits, digits + 3))
    return next((decimal for decimal in decimals if abs(decimal - value) <= ulp / 2), value)


@lru_cache(maxsize=1 << 12, typed=True)
def _short(number: sympy.Float) -> Fraction | None:
    """The short decimal or simple fraction that a float stands for, if there is one."""
    value, ulp = _binary(number)
    if not value:
        return value
    bits = precision(number)
    digits = max(decimal_precision(bits) - _SPARE_DIGITS, 3)
    largest = max(2 ** (bits - _SPARE_BITS), 1000)
    if abs(value) < 1:
        fraction = (1 / value).limit_denominator(max(1, math.isqrt(int(largest * abs(value))))) ** -1
    else:
        fraction = value.limit_denominator(max(1, math.isqrt(int(largest / abs(value)))))
    candidates = [_decimal(value, digits)]
    if abs(fraction.numerator) * fraction.denominator <= largest:
        candidates.append(fraction)
    for candidate in candidates:
        if abs(candidate - value) <= _ULPS * ulp:
            return candidate
    if bits == _DOUBLE and 0 < value < 1:  # 1 - 0.9999 has the rounding of 0.9999, which is far over its own
        complement = round(1 - value, digits)
        if 1 - Fraction(float(complement)) == value:
            return 1 - complement
    return None


def _fraction(value: Fraction) -> sympy.Rational:
    return sympy.Rational(value.numerator, value.denominator)


def _inexact(number: sympy.Float) -> sympy.Expr:
    short = _short(number)
    value = _printed(number) if short is None else short
    if not value:
        return sympy.S.Zero
    bits = max(precision(number) - _DOUBTFUL_BITS, precision(number) * 3 // 4)
    size = Inexact(known_to(fmpq(abs(value.numerator), value.denominator), fmpq(1, 2**bits)))
    return size if value > 0 else -size


def _may_have_lost_a_factor(factor: sympy.Expr) -> bool:
    """SymPy writes exp(c - c*exp(t)) as a rounded factor times the rest. For a small c, that looks short."""
    if not isinstance(factor, sympy.exp):
        return False
    argument = factor.args[0]
    return bool(argument.atoms(sympy.Function)) or any(x.base.is_Add for x in argument.atoms(sympy.Pow))


def _read(expr: sympy.Basic, doubtful: bool) -> sympy.Basic:
    """With `doubtful`, short floats keep their doubt too, since a long one may have come from them."""
    if expr.is_Float:
        short = _short(expr)
        if short is None or (doubtful and short.denominator > 1):
            return _inexact(expr)
        return _fraction(short)
    if not expr.has(sympy.Float):
        return expr
    if expr.is_Pow:
        return _read(expr.base, doubtful) ** _read(expr.exp, False)
    arguments = [_read(argument, doubtful) for argument in expr.args]
    if expr.is_Mul and expr.args[0].is_Float and any(map(_may_have_lost_a_factor, expr.args)):
        arguments[0] = _inexact(expr.args[0])
    return expr.func(*arguments)


def rationalised(expr: sympy.Basic) -> sympy.Basic:
    """An expression with each float replaced by the fraction that it stands for, or by an `Inexact`.

    >>> h = sympy.Symbol("h")
    >>> rationalised(0.9 * h**0.1 * h**0.2)
    9*h**(3/10)/10
    >>> settled(rationalised(sympy.Float(0.1) ** 0.5) ** 2 - rationalised(sympy.Float(0.1)))
    0
    """
    numbers = expr.atoms(sympy.Float)
    if not numbers:
        return expr
    return _read(expr, any(_short(number) is None for number in numbers))


def rationalised_probability(expr: sympy.Expr) -> sympy.Expr:
    """As `rationalised`; but a bare float below 1 stays below 1, however close it is."""
    if expr.is_Float and 1 - 4 * ROUNDING < expr < 1:
        return _fraction(_printed(expr))
    return rationalised(expr)


def nominal(expr: sympy.Basic) -> sympy.Basic:
    """An expression with each float and each `Inexact` as a fraction, for work that decides no tie."""
    return draw(rationalised(expr), 0)


def settled(constant: sympy.Expr) -> sympy.Expr:
    """A constant that holds an `Inexact` as one number, which is 0 if it is only rounding. Others stay."""
    return as_sympy(value_of(constant)) if constant.is_number and constant.has(Inexact) else constant


def has_floats(expr: sympy.Basic) -> bool:
    return bool(expr.has(sympy.Float, Inexact))


def has_float_coefficient(expr: sympy.Basic) -> bool:
    """Whether a float stands outside all exponents."""
    if expr.is_Pow:
        return has_float_coefficient(expr.base)
    if isinstance(expr, sympy.Float | Inexact):
        return True
    return not isinstance(expr, sympy.exp) and any(map(has_float_coefficient, expr.args))


def has_float_rate(expr: sympy.Basic) -> bool:
    """Whether a float stands anywhere but in the exponent of a power: in exp(-0.5*t), and not in h**0.5."""
    if expr.is_Pow:
        return has_float_rate(expr.base)
    return isinstance(expr, sympy.Float | Inexact) or any(map(has_float_rate, expr.args))


def with_floats(expr: sympy.Basic) -> sympy.Basic:
    """An expression with each `Inexact` as a float; or as a fraction, if it is a short number."""
    numbers = {}
    for atom in expr.atoms(Inexact):
        number = atom.evalf()
        short = _short(number)
        numbers[atom] = number if short is None else _fraction(short)
    return expr.xreplace(numbers)
