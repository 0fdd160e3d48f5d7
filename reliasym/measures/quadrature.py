"""Integrals over a lifetime of unknown scale, by mpmath's quadrature in the logarithm of time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from math import exp
from typing import Any

import mpmath
import sympy
from sympy.core.function import AppliedUndef

from ..base.errors import InputError, brief

_TOLERANCE = 1e-12
_FARTHEST = 700  # in the logarithm of time, as far as floats go
_MOST_PIECES = 3000


def as_function(formula: Any, t: Any) -> Callable[[float], float]:
    """A formula in `t` alone as a function, evaluated at 30 digits."""
    context = mpmath.MPContext()
    context.dps = 30
    names = {name: getattr(context, name) for name in dir(mpmath) if hasattr(context, name)}
    # A Gompertz law at a late time would need an exponent with more digits than memory holds.
    names["exp"] = lambda x: context.exp(max(-1e6, min(x, 1e6)))
    if formula.atoms(AppliedUndef):
        raise InputError(f"{brief(formula)} holds an undefined function, so it cannot be integrated")
    function = sympy.lambdify(t, formula, [names, "mpmath"], dummify=True)

    def value(time: float) -> float:
        try:
            return float(function(context.mpf(time)))
        except (TypeError, NameError, ValueError, ArithmeticError):
            raise InputError(f"{brief(formula)} has no real value at {t} = {time:.6g}") from None

    return value


def _support(weighted: Callable[[float], Sequence[float]], alive: Callable[[float], float]) -> list[float]:
    """Points that span the logarithms of time outside which the integrand adds nothing."""
    # From where the survival probability has halved, walk both ways with growing strides.
    half = alive(exp(-_FARTHEST)) / 2
    middle = float(next((s for s in _strides(-_FARTHEST, 1, 1.0) if alive(exp(s)) <= half), 0))
    points, peak = [middle], max(weighted(middle))
    for direction in -1, 1:
        for s in _strides(middle + direction, direction, 1.1):
            points.append(s)
            peak = max(peak, size := max(weighted(s)))
            if size <= peak * _TOLERANCE**1.5 and peak and (direction < 0 or s > middle + 3):
                break
        else:
            if peak and direction > 0:
                raise InputError(
                    "the survival function falls too slowly for quadrature; the mean may be infinite"
                )
    return sorted(points)


def _strides(start: float, direction: int, growth: float) -> Sequence[float]:
    points, stride = [], 1.0
    while abs(start) <= _FARTHEST:
        points.append(start)
        start, stride = start + direction * stride, stride * growth
    return points


def integrate(integrands: Callable[[float], Sequence[float]], alive: Callable[[float], float]) -> list[float]:
    """The integrals over all positive times of non-negative functions. `alive` sets the scale of time."""
    context = mpmath.MPContext()

    @cache
    def weighted(s: float) -> Sequence[float]:
        return [exp(s) * value for value in integrands(exp(s))]

    points = _support(weighted, alive)
    totals = []
    for i in range(len(weighted(points[0]))):
        scale = max(weighted(s)[i] for s in points) or max(max(weighted(s)) for s in points) or 1.0

        @cache
        def piece(a: float, b: float, i: int = i, scale: float = scale) -> float:
            rule = {"method": "gauss-legendre", "maxdegree": 3}
            return float(context.quad(lambda x: weighted(float(x))[i] / scale, [a, b], **rule))

        total, pieces, done = 0.0, list(pairwise(points)), 0
        while pieces:
            a, b = pieces.pop()
            # An uneven split, so that a kink in the middle cannot hide.
            c = a + 0.45 * (b - a)
            finer = piece(a, c) + piece(c, b)
            if abs(finer - piece(a, b)) <= _TOLERANCE / 10:
                total += finer
            else:
                pieces += [(a, c), (c, b)]
            if (done := done + 1) > _MOST_PIECES:
                raise InputError("the survival functions are too irregular for quadrature to reach 10 digits")
        totals.append(total * scale)
    return totals
