"""Inexact evaluation with full relative accuracy.

The circuit never subtracts, so plain floats are accurate unless they underflow or a huge composition
amplifies their rounding. There, and for mpmath numbers, it is evaluated in balls (midpoint and radius),
at whatever precision proves enough.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Sequence

import mpmath
import numpy as np
import sympy
from flint import arb, ctx, fmpq

from ..base.errors import InputError, TooLarge, brief
from ..base.floats import decimal_precision
from ..base.guard import check_flint, check_size, remedies
from ..base.internals import binary, precision
from ..compiler import Algebra, Core, Weights, evaluate
from ..model import Side
from .arrays import at_root, levels_upward
from .probabilities import Checked, Computed, ExactProblem, Kind

SAFE = 1e-250  # above this, no underflow on the way can have mattered
_WELL_CONDITIONED = 1_000_000  # the relative error grows at most with the number of edges
_BALL_BYTES = 400  # for each node of a level, with its copies, besides the digits
_CANCELLING = 5000  # digits that may cancel in an exact constant, as in 1 - exp(-1/10**200)
_FLINT_PRECISION = threading.RLock()  # the precision is one for all threads


class Floats(Algebra[float]):
    rounds = True

    def __init__(self) -> None:
        super().__init__(0.0, 1.0)

    def sweep(self, core: Core, weights: Weights[float], side: Side) -> float:
        return float(at_root(core.diagram(), weights, np.array([0.0, 1.0]), side))

    def sweep_slopes(self, core: Core, weights: Weights[float], side: Side) -> tuple[float, Weights[float]]:
        diagram = core.diagram()
        check_size("memory", 16 * diagram.size, "the backward pass needs about {} bytes")
        root, *lower = reversed(list(levels_upward(diagram, weights, np.array([0.0, 1.0]), side)))
        slopes = [(0.0, 0.0, 0.0)] * len(weights)
        mass = np.ones(1)
        for (link, high, low, lossy), below in zip(diagram.levels, lower):
            joined, split = (np.bincount(nodes, mass, len(below)) for nodes in (high, low))
            lost = float(mass.sum()) if lossy and side == "q" else 0.0
            slopes[link] = float(np.einsum("i,i", joined, below)), float(np.einsum("i,i", split, below)), lost
            mass = weights[link][0] * joined[2:] + weights[link][1] * split[2:]
        return float(root[diagram.root]), slopes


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


def _as_float(value: Checked) -> float:
    return float(value if isinstance(value, float | sympy.Number) else _approximate(value, 20))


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
        with _FLINT_PRECISION, ctx.workprec(working):
            balls = compute()
        if all(ball.is_exact() or ball.rel_accuracy_bits() > bits + 4 for ball in balls):
            return balls
        working *= 4
        check_size("digits", 100 * working, "rounding errors grow so fast that {} digits are at work")


def precision_of(problem: ExactProblem) -> int:
    """The bits that a numeric result is given to."""
    if problem.kind == Kind.SYMPY_FLOAT:
        numbers = [value for _, value in problem.inputs if isinstance(value, sympy.Expr)]
        return int(max(precision(number) for value in numbers for number in value.atoms(sympy.Float)))
    return int(mpmath.mp.prec) if problem.kind == Kind.MPF else 53


def rounded(ball: arb, kind: Kind, bits: int) -> Computed:
    """A ball's midpoint as the kind of number that the user gave."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    number = mpmath.mpf((mantissa, exponent), prec=bits, rounding="n")
    if kind == Kind.MPF:
        return number
    if kind == Kind.FLOAT and (not mantissa or sys.float_info.min <= abs(number) <= sys.float_info.max):
        return float(number)
    return sympy.Float(number, precision=bits)


def float_pairs(problem: ExactProblem) -> list[tuple[float, float]]:
    pairs = problem.pairs(lambda value: value)
    return [(_as_float(p), _as_float(q)) for p, q in pairs]


def trusts_floats(problem: ExactProblem) -> bool:
    if problem.kind != Kind.FLOAT or problem.elements > _WELL_CONDITIONED:
        return False
    return not problem.circuit.magnifies_underflow


def numeric(problem: ExactProblem, side: Side) -> Computed:
    """R or Q for values of which at least one is inexact."""
    circuit = problem.circuit
    if trusts_floats(problem):
        value = evaluate(circuit, Floats(), float_pairs(problem), side)
        if value > SAFE:
            return min(value, 1.0)
    bits = precision_of(problem)
    (ball,) = refined(lambda: [evaluate(circuit, Balls(), problem.pairs(as_ball), side)], bits)
    return rounded(ball, problem.kind, bits)
