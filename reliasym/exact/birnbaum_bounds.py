"""Birnbaum's importance to a stated accuracy, for networks whose factoring must drop states.

What a pass keeps is a polynomial in a core's weights, which the backward pass differentiates. What it leaves
out has some probability D in all. Given that a link takes a branch of probability w, that part has at most
D / w, and this bounds the error of the derivative by w. The circuit's own backward pass then runs in
intervals.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Context
from math import floor, inf, log10
from statistics import median
from typing import NamedTuple

from flint import arb

from ..base.guard import limit, too_large
from ..base.progress import progress
from ..compiler import Core, Weigher, Weights, evaluate
from ..compiler.adjoint import gradient
from ..compiler.masses import Fates
from ..model import Side
from .certain import is_impossible
from .enclosures import Enclosure, Enclosures, WeightsInFloats, above, below, enclosed_inputs
from .float_sweeps import float_slopes
from .probabilities import ExactProblem
from .refinement import Refinement

ACCURACY = 1e-6  # the error aimed for, as a share of the largest value
_USELESS = 1e-2  # the same, beyond which nothing is returned
_NEGLIGIBLE = 1e-9  # an error, where no value may be above 0
_RECORDED = 200_000_000  # states in a pass that is kept for going back

BallMeasure = Callable[[arb, arb, arb, arb, arb], arb]
"""A measure, from an edge's p, q and B, and the network's R and Q."""


class WithError(NamedTuple):
    """Values, none of which is further than `error` from the truth."""

    values: list[float]
    error: float


def _floored(fates: Fates) -> Fates:
    """The same with no branch far rarer than is usual, so that each branch's consequences are kept."""
    rarer = [min(joined, split) for joined, split, _ in fates if joined and split]
    least = median(rarer or [1e-3]) / 10
    return [(max(joined, least), max(split, least), lost) for joined, split, lost in fates]


class _Slopes(Enclosures):
    def __init__(self, weigher: Weigher) -> None:
        super().__init__(weigher.weigh)
        self._weigher = weigher

    def sweep_slopes(
        self, core: Core, weights: Weights[Enclosure], side: Side
    ) -> tuple[Enclosure, Weights[Enclosure]]:
        value = self.sweep(core, weights, side)
        floats = WeightsInFloats(weights)
        floored = _floored(floats.fates)
        outcome, kept = self._weigher.recorded(core, floored, side)
        _, slopes = float_slopes(kept, floats.fates, side)
        widening = floats.widening(value.upper)
        roundings = outcome.roundings + 2 * kept.size + 4 * len(weights)

        def enclosed(slope: float, branch: float) -> Enclosure:
            return Enclosure(*widening.of(slope, slope + outcome.thinned / branch, roundings), slope)

        return value, [
            (enclosed(by_joined, joined), enclosed(by_split, split), enclosed(by_lost, 1.0))
            for (by_joined, by_split, by_lost), (joined, split, _) in zip(slopes, floored)
        ]


def _ball(lower: float, upper: float) -> arb:
    return arb(lower).union(arb(upper))


def _measured(problem: ExactProblem, quotient: BallMeasure, weigher: Weigher) -> list[arb]:
    """A ball for each edge, from one pass."""
    inputs = enclosed_inputs(problem)
    algebra = _Slopes(weigher)
    works = evaluate(problem.circuit, algebra, inputs, "p")
    fails = evaluate(problem.circuit, algebra, inputs, "q")
    side: Side = "p" if works.value < fails.value else "q"  # less cancels on the lesser side
    _, slopes = gradient(problem.circuit, algebra, inputs, side)
    whole = _ball(works.lower, works.upper), _ball(fails.lower, fails.upper)
    balls = []
    for (p, q), (by_p, by_q) in zip(inputs, slopes):
        more, less = (by_p, by_q) if side == "p" else (by_q, by_p)
        birnbaum = _ball(
            below(more.lower - less.upper), above(more.upper - less.lower) if more.upper else 0.0
        )
        balls.append(quotient(_ball(p.lower, p.upper), _ball(q.lower, q.upper), birnbaum, *whole))
    return balls


def _rounded(balls: Sequence[arb], radius: float) -> WithError:
    """The midpoints, with no more decimals than their error leaves a meaning to. What may be 0 is 0."""
    values = [float(ball.mid()) if ball > 0 else 0.0 for ball in balls]
    if not radius:
        return WithError(values, 0.0)
    radius = 2 * radius + max(values) * 2.0**-51
    places = -floor(log10(radius)) - 1
    error = Context(prec=1, rounding=ROUND_CEILING).create_decimal_from_float(radius + 0.51 * 10.0**-places)
    return WithError([round(value, places) for value in values], float(error))


def to_stated_accuracy(problem: ExactProblem, quotient: BallMeasure) -> WithError:
    """A measure for every edge, and a bound on its error."""
    weigher = Weigher(certain=False)
    balls: list[arb] = []
    is_sure = is_impossible(problem, "p") or is_impossible(problem, "q")  # then every value may be 0
    least_error = _NEGLIGIBLE if is_sure else 0.0

    def evaluated() -> Enclosure:
        """The largest value, with the largest error as its gap."""
        balls[:] = _measured(problem, quotient, weigher)
        if not all(ball.is_finite() for ball in balls):
            return Enclosure(0.0, inf, 0.0, 1.0)
        largest = max(float(ball.lower()) for ball in balls)
        return Enclosure(0.0, inf, max(largest, 0.0), max(float(ball.rad()) for ball in balls))

    def wanted_gap(found: Enclosure) -> float:
        return (
            max(ACCURACY * found.value, least_error) / 14
        )  # `_rounded` can make the error 14 times as large

    found = Enclosure(0.0, inf, 0.0, 1.0)
    for found in progress(Refinement(weigher, evaluated, wanted_gap, limit("work"), _RECORDED), "narrowing"):
        if found.gap <= wanted_gap(found):
            break
    if found.gap > max(_USELESS * found.value, least_error):
        what = f"this measure cannot be had to within {_USELESS:.0%} of its largest value"
        raise too_large("work", what)
    return _rounded(balls, found.gap)
