"""Certain bounds on R or Q, and the float that they close to."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import inf

from flint import arb

from ..base.arguments import Side
from ..base.errors import TooLarge
from ..base.guard import DEFAULTS, changed_limits, limit
from ..base.progress import progress
from ..compiler import Circuit, Core, Weigher, evaluate
from ..compiler.masses import Effort
from ..compiler.routes import LineRoute
from .balls import Balls, as_ball, refined
from .enclosures import (
    ANY_PROBABILITY,
    CERTAINTY,
    NOTHING,
    UNIT_ROUNDING,
    Enclosure,
    Enclosures,
    enclosed_inputs,
    has_two_readings,
    of_ball,
)
from .interval import interval_text
from .probabilities import ExactProblem
from .refinement import Refinement, cores_of

Inputs = Sequence[tuple[Enclosure, Enclosure]]

_WHOLE_AT_ONCE = 100_000_000  # the cost of a whole pass for which no thinned one is tried
_TELLING = 3_000_000  # states in a pass, from which its trend may say that the bounds will not close
_TRUSTED = 100_000_000  # and from which it is believed as it stands; it errs on the costly side
_MOST_ROUNDING = 1e-9  # as a share of the value
_FLOOR = 1e-300  # below it, floats can say no more
_IN_BALLS = 200_000  # predicted states that are worth ball arithmetic


def _common(a: Enclosure, b: Enclosure) -> Enclosure:
    """What two enclosures of one number say together. The second is the later."""
    return b._replace(lower=max(a.lower, b.lower), upper=min(a.upper, b.upper))


def _rounding(found: Enclosure) -> float:
    """The part of its width that no further pass can remove."""
    return min(max(found.upper - found.lower - found.gap, 0.0), _MOST_ROUNDING * found.value)


def _cannot_happen(circuit: Circuit, inputs: Inputs, side: Side) -> bool:
    """Whether the probability is exactly 0: it is, if every input that can go that way does so in vain."""
    extremes = []
    for works, fails in inputs:
        is_up = works.upper > 0 if side == "p" else fails.upper == 0
        extremes.append((CERTAINTY, NOTHING) if is_up else (NOTHING, CERTAINTY))
    weigher = Weigher(certain=False)
    weigher.begin(0.5, Effort(DEFAULTS["work"]))
    try:
        return evaluate(circuit, Enclosures(weigher.weigh), extremes, side).upper < 0.5
    except TooLarge:
        return False


def is_impossible(problem: ExactProblem, side: Side) -> bool:
    """Whether R or Q is exactly 0, and not just too small for a float."""
    return _cannot_happen(problem.circuit, enclosed_inputs(problem), side)


def _in_balls(problem: ExactProblem, inputs: Inputs, side: Side) -> Enclosure:
    """For a small circuit whose floats were too coarse.

    R grows with each p, so the ends of the inputs give its own.
    """

    def at(low: bool) -> arb:
        pairs = []
        for works, fails in inputs:
            if works.value < fails.value:
                p = arb(works.lower if low else works.upper)
                pairs.append((p, 1 - p))
            else:
                q = arb(fails.upper if low else fails.lower)
                pairs.append((1 - q, q))
        return evaluate(problem.circuit, Balls(), pairs, side)

    def at_the_values() -> list[arb]:
        if any(has_two_readings(value) for _, value in problem.inputs):
            return [at(low=True), at(low=False)]
        return [evaluate(problem.circuit, Balls(), problem.pairs(as_ball), side)]

    ends = [of_ball(ball) for ball in refined(at_the_values, 60)]
    return Enclosure(min(end.lower for end in ends), max(end.upper for end in ends), ends[0].value)


def enclosure_of(
    problem: ExactProblem,
    side: Side,
    tolerance: float,
    weigher: Weigher,
    allowance: float,
    most_visited: float = inf,
) -> Enclosure:
    """The best that so much work gives, up to the tolerance. No pass is meant to pass `most_visited`."""
    try:
        circuit = problem.circuit
    except TooLarge:
        return ANY_PROBABILITY
    inputs = enclosed_inputs(problem)

    def evaluated() -> Enclosure:
        return evaluate(circuit, Enclosures(weigher.weigh), inputs, side)

    def wanted_gap(found: Enclosure) -> float:
        return max(tolerance * found.value - _rounding(found), _rounding(found) / 200)

    best = ANY_PROBABILITY
    passes = Refinement(weigher, evaluated, wanted_gap, allowance, most_visited)
    for count, found in enumerate(progress(passes, "narrowing")):
        best = _common(best, found)
        if not count and not best.lower and _cannot_happen(circuit, inputs, side):
            return NOTHING
        if best.is_within(tolerance):
            return best
        if 100 * found.gap < _rounding(found) or best.upper < _FLOOR:
            break
    if best == ANY_PROBABILITY and _cannot_happen(circuit, inputs, side):
        return NOTHING
    if not best.gap and sum(core.predicted_states for core in cores_of(circuit)) < _IN_BALLS:
        with suppress(TooLarge):
            best = _common(best, _in_balls(problem, inputs, side))
    return best


def closed_float(problem: ExactProblem, side: Side) -> float:
    """R or Q, once what is dropped lies below a float's last digit. If it does not, the error has bounds.

    What is too small for a float is 0.
    """
    circuit = problem.circuit
    inputs = enclosed_inputs(problem, binary_only=True)
    weigher = Weigher(certain=False)

    def evaluated() -> Enclosure:
        return evaluate(circuit, Enclosures(weigher.weigh), inputs, side)

    def wanted_gap(found: Enclosure) -> float:
        return UNIT_ROUNDING * found.value

    cores = cores_of(circuit)
    allowance = limit("work")

    def costly_cores() -> list[Core]:
        return [core for core in cores if not core.whole_route().is_cheap]

    def whole_cost() -> float:
        return sum(core.whole_route().whole_cost for core in cores)

    def whole(room: float) -> float:
        weigher.begin(0.0, Effort(room))
        return evaluated().value

    is_modest = not any(core.looks_vast() for core in cores) and whole_cost() < _WHOLE_AT_ONCE
    if is_modest and not any(core.branches() for core in costly_cores()):
        with suppress(TooLarge):
            return whole(min(10 * _WHOLE_AT_ONCE, allowance))

    best = ANY_PROBABILITY
    passes = Refinement(weigher, evaluated, wanted_gap, allowance)
    for count, found in enumerate(progress(passes, "narrowing")):
        best = _common(best, found)
        if found.gap <= wanted_gap(found):
            return found.value
        if best.upper < _FLOOR or (not count and not best.lower and _cannot_happen(circuit, inputs, side)):
            return 0.0
        doubt = max(_TRUSTED / passes.visited, 1)
        if passes.visited > _TELLING and passes.still_needed > doubt * allowance:
            break
    obstacle = passes.obstacle or Effort().exhausted()

    if "work" not in changed_limits():  # a diagram that the memory could hold is never too much work
        allowance = max(allowance, limit("memory") / 2)
    if whole_cost() < allowance and all(isinstance(core.whole_route(), LineRoute) for core in costly_cores()):
        try:
            return whole(allowance)
        except TooLarge as error:
            obstacle = error
    if best.upper - best.lower >= 1:
        raise obstacle
    known = interval_text(best.lower, best.upper, side)
    raise TooLarge(f"{known} is certain, but for more digits {obstacle.reason}", advice=obstacle.advice)
