"""The circuit in balls (midpoint and radius), at whatever precision proves enough."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import sympy
from flint import arb, ctx, fmpq

from ..base.errors import InputError, TooLarge, brief
from ..base.floats import decimal_precision
from ..base.guard import check_flint, check_size, remedies
from ..base.internals import binary
from ..base.precision import flint_precision
from ..compiler import Algebra, Core, Weights
from ..model import Side
from .arrays import at_root
from .probabilities import Checked

_BALL_BYTES = 400  # for each node of a level, with its copies, besides the digits
_CANCELLING = 5000  # digits that may cancel in an exact constant, as in 1 - exp(-1/10**200)


class Balls(Algebra[arb]):
    rounds = True

    def __init__(self) -> None:
        super().__init__(arb(0), arb(1))

    def summing_to_one(self, parts: list[arb]) -> list[arb]:
        """The largest part is known best as what the others leave."""
        largest = max(parts, key=lambda part: part.mid())
        rest = 1 - sum(part for part in parts if part is not largest)
        return [rest if part is largest else part for part in parts]

    def sweep(self, core: Core, weights: Weights[arb], side: Side) -> arb:
        tree = core.smaller_tree()
        if tree is not None:
            check_flint(
                tree.widest * (_BALL_BYTES + ctx.prec // 2),
                "ball arithmetic needs about {} bytes",
                remedies(),
            )
            return super().sweep(core, weights, side)
        need = core.diagram().widest * (_BALL_BYTES + ctx.prec // 2)
        check_flint(need, "ball arithmetic needs about {} bytes", remedies())
        return at_root(core.diagram(), weights, np.array([self.zero, self.one], object), side)


def _approximate(constant: sympy.Expr, digits: int) -> sympy.Float:
    """An exact probability to so many correct digits. Left alone, SymPy gives noise where 100 cancel."""
    try:
        near = sympy.re(constant.evalf(digits, maxn=digits + _CANCELLING, strict=True))
    except sympy.PrecisionExhausted:
        if (near := sympy.simplify(constant)).is_Rational:
            return near.evalf(digits)
        raise TooLarge(
            f"over {_CANCELLING:,} digits cancel in {brief(constant)}", advice="Use a float"
        ) from None
    if near < 0:
        raise InputError(f"a probability must lie in [0, 1], but {brief(constant)} is negative")
    return near


def as_float(value: Checked) -> float:
    is_formula = isinstance(value, sympy.Expr) and not value.is_Number
    return float(_approximate(value, 20) if is_formula else value)


def as_ball(value: Checked) -> arb:
    """A ball that holds a numeric probability, at flint's working precision."""
    if isinstance(value, float):
        return arb(value)
    if isinstance(value, sympy.Rational):
        return arb(fmpq(value.p, value.q))
    if not isinstance(value, sympy.Expr) or value.is_Float:
        return arb(tuple(binary(value)))
    p, q = (_approximate(each, decimal_precision(ctx.prec) + 5) for each in (value, 1 - value))
    lesser = as_ball(min(p, q)) * arb(1, (1, -ctx.prec))
    return lesser if p <= q else 1 - lesser


def refined(compute: Callable[[], Sequence[arb]], bits: int) -> Sequence[arb]:
    """The balls that `compute` gives, at a working precision that makes each good to `bits`."""
    working = 2 * bits + 32
    while True:
        with flint_precision(working):
            balls = compute()
        if all(ball.is_exact() or ball.rel_accuracy_bits() > bits + 4 for ball in balls):
            return balls
        working *= 4
        check_size("digits", 100 * working, "rounding errors grow so fast that {} digits are at work")
