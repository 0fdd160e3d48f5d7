"""The result of `bounds`, and how an interval is printed."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import ceil, log10, nextafter

from ..base.arguments import Of, Side
from ..base.display import MathPrinter, PlainPrinter, Typeset


def _in_decimal(number: float, digits: int, rounding: str) -> Decimal:
    return Context(prec=digits, rounding=rounding).create_decimal_from_float(number).normalize()


def decimal_text(number: Decimal) -> str:
    return f"{number:e}" if number.adjusted() < -4 else f"{number:f}"


def decimal_math(number: Decimal) -> str:
    mantissa, _, exponent = decimal_text(number).partition("e")
    return rf"{mantissa} \cdot 10^{{{exponent}}}" if exponent else mantissa


def outward(lower: float, upper: float) -> tuple[Decimal, Decimal]:
    """The ends of an interval, rounded outward two digits after they part."""
    digits = 17
    if lower < upper:
        digits = min(ceil(log10(upper) - log10(upper - lower)) + 2, 17)
    return _in_decimal(lower, digits, ROUND_FLOOR), _in_decimal(upper, digits, ROUND_CEILING)


def interval_text(lower: float, upper: float, side: Side) -> str:
    low, high = map(decimal_text, outward(lower, upper))
    return f"{low} <= {'R' if side == 'p' else 'Q'} <= {high}"


@dataclass(frozen=True, repr=False)
class Bounds(Typeset):
    """An interval in which R or Q is certain to lie. It prints rounded outward.

    Attributes
    ----------
    lower, upper : float
        Its ends.
    converged : bool
        Whether `upper - lower <= tolerance * lower`. If not, the interval is as certain, but wider.
    of : {"reliability", "unreliability"}
        What it bounds.

    Examples
    --------
    >>> import reliasym as rs
    >>> found = rs.bounds(rs.networks.bridge(), q=0.1)
    >>> found.lower <= 0.02152 <= found.upper, found.converged, found.of
    (True, True, 'unreliability')
    """

    lower: float
    upper: float
    converged: bool
    of: Of

    def _as_text(self, printer: PlainPrinter) -> str:
        text = interval_text(self.lower, self.upper, "p" if self.of == "reliability" else "q")
        return text if self.converged else f"{text} (wider than the tolerance)"

    def _as_math(self, printer: MathPrinter) -> str:
        lower, upper = map(decimal_math, outward(self.lower, self.upper))
        name = "R" if self.of == "reliability" else "Q"
        return rf"{lower} \le {name} \le {upper}"


def _judged(lower: float, upper: float, of: Of, tolerance: float) -> Bounds:
    return Bounds(lower, upper, upper - lower <= tolerance * lower, of)


def complement(found: Bounds, tolerance: float) -> Bounds:
    """Bounds on Q from those on R, or the reverse, rounded outward."""
    lower = 1 - found.upper
    if Fraction(lower) + Fraction(found.upper) > 1:
        lower = nextafter(lower, 0)
    upper = 1 - found.lower
    if Fraction(upper) + Fraction(found.lower) < 1:
        upper = nextafter(upper, 1)
    return _judged(lower, upper, "unreliability" if found.of == "reliability" else "reliability", tolerance)


def common(first: Bounds, second: Bounds, tolerance: float) -> Bounds:
    """What two intervals for the same quantity say together."""
    return _judged(max(first.lower, second.lower), min(first.upper, second.upper), first.of, tolerance)
