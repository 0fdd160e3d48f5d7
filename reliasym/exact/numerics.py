"""Inexact evaluation with full relative accuracy.

The circuit never subtracts, so plain floats are accurate unless they underflow or a huge composition
amplifies their rounding. There, and for mpmath numbers, it is evaluated in balls (midpoint and radius),
at whatever precision proves enough.
"""

from __future__ import annotations

import sys
from contextlib import suppress

import mpmath
import sympy
from flint import arb

from ..base.errors import TooLarge
from ..base.internals import precision
from ..compiler import Algebra, Core, Weights, evaluate
from ..model import Side
from .balls import Balls as Balls, as_ball as as_ball, as_float, refined as refined
from .certain import closed_float, is_impossible
from .float_sweeps import float_slopes, float_value
from .probabilities import Computed, ExactProblem, Kind
from .refinement import cores_of

SAFE = 1e-250  # above this, no underflow on the way can have mattered
_WELL_CONDITIONED = 1_000_000  # the relative error grows at most with the number of edges
_STORED = 500_000  # the cost of a whole pass up to which its diagram or tree is stored
_STORED_LINE = 1_000_000_000  # the same if it may be used again
_STORED_IF_BRANCHING = 10_000_000  # and if that cost is hard to predict


class Floats(Algebra[float]):
    rounds = True

    def __init__(self) -> None:
        super().__init__(0.0, 1.0)

    def sweep(self, core: Core, weights: Weights[float], side: Side) -> float:
        return float_value(core.factored(), weights, side)

    def sweep_slopes(self, core: Core, weights: Weights[float], side: Side) -> tuple[float, Weights[float]]:
        return float_slopes(core.factored(), weights, side)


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
    return [(as_float(p), as_float(q)) for p, q in pairs]


def trusts_floats(problem: ExactProblem) -> bool:
    if problem.kind != Kind.FLOAT or problem.elements > _WELL_CONDITIONED:
        return False
    return not problem.circuit.magnifies_underflow


def is_stored(core: Core, reused: bool) -> bool:
    """Whether a core's diagram or tree is worth its memory."""
    if core.predicted_states < _STORED / 5:
        return True
    if not reused and core.looks_vast():
        return False
    route = core.whole_route()
    room = _STORED
    if reused:
        room = _STORED_IF_BRANCHING if core.branches() else _STORED_LINE
    return route.whole_cost < max(room, 3 * route.overhead)


def _in_floats(problem: ExactProblem, side: Side) -> float:
    circuit = problem.circuit
    if all(is_stored(core, problem.reused) for core in cores_of(circuit)):
        with suppress(TooLarge):  # passes that store nothing may still fit
            return evaluate(circuit, Floats(), float_pairs(problem), side)
    return closed_float(problem, side)


def numeric(problem: ExactProblem, side: Side) -> Computed:
    """R or Q for values of which at least one is inexact."""
    circuit = problem.circuit
    if trusts_floats(problem):
        value = _in_floats(problem, side)
        if value > SAFE:
            return min(value, 1.0)
        if not value and cores_of(circuit) and is_impossible(problem, side):
            return 0.0
    bits = precision_of(problem)
    (ball,) = refined(lambda: [evaluate(circuit, Balls(), problem.pairs(as_ball), side)], bits)
    return rounded(ball, problem.kind, bits)
