"""The circuit in intervals of floats, rounded outward.

The circuit only adds and multiplies numbers that are not negative, so the lower ends give a lower end and the
upper ends an upper one, each with full relative accuracy. A large core is weighed in plain floats, with its
light states dropped, and the result is widened by what was dropped and by a bound on its rounding.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf, nextafter
from typing import NamedTuple

import numpy as np
import sympy
from flint import arb, fmpq

from ..base.internals import precision
from ..compiler import Algebra, Core, Weights
from ..compiler.masses import Fates, Masses, Outcome
from ..model import Side
from .balls import as_ball, refined
from .probabilities import Checked, ExactProblem

UNIT_ROUNDING = 2.0**-53
UNDERFLOW = 1e-305  # more than all the products of a pass can lose below the least float
_WIDE = 10  # an excess is a share only of a weight that is so many times as large
_CLOSE = 1e-3  # the relative distance from its lower end within which a weight's own value is used


class Enclosure(NamedTuple):
    """A number that certainly lies between `lower` and `upper`.

    `value` is what plain floats make of it, and `gap` about how far dropped states leave that from the truth.
    """

    lower: float
    upper: float
    value: float
    gap: float = 0.0

    def __truediv__(self, count: int) -> Enclosure:
        upper = above(self.upper / count) if self.upper else 0.0
        return Enclosure(below(self.lower / count), upper, self.value / count, self.gap / count)

    def is_within(self, tolerance: float) -> bool:
        return self.upper - self.lower <= tolerance * self.lower


NOTHING = Enclosure(0.0, 0.0, 0.0)
CERTAINTY = Enclosure(1.0, 1.0, 1.0)
ANY_PROBABILITY = Enclosure(0.0, 1.0, 0.0, 1.0)


def below(number: float) -> float:
    """A lower end for a rounded result that is not negative."""
    return max(nextafter(number, -inf), 0.0)


def above(number: float) -> float:
    """An upper end for a rounded result."""
    return nextafter(number, inf)


def of_ball(ball: arb) -> Enclosure:
    """The floats on either side of a probability."""
    value = float(ball.mid())
    lower = upper = value
    while lower > 0 and not arb(lower) <= ball:
        lower = below(lower)
    while upper < 1 and not arb(upper) >= ball:
        upper = above(upper)
    return Enclosure(lower, upper, value)


def has_two_readings(value: Checked) -> bool:
    """Whether a value is a float, of Python or of SymPy, that may stand for a decimal."""
    return isinstance(value, float) or (isinstance(value, sympy.Float) and bool(value > UNDERFLOW))


def _as_printed(value: Checked) -> arb:
    if not has_two_readings(value):
        return as_ball(value)
    is_double = isinstance(value, float) or precision(value) == 53
    decimal = repr(float(value)) if is_double else str(value)
    return arb(fmpq(*Fraction(decimal).as_integer_ratio()))


def enclosed_inputs(problem: ExactProblem, *, binary_only: bool = False) -> list[tuple[Enclosure, Enclosure]]:
    """The pairs (p, q). A float stands for its binary value, and for the decimal that it prints as."""
    other_reading = as_ball if binary_only else _as_printed
    distinct = list({id(value): value for _, value in problem.inputs}.values())

    def balls() -> list[arb]:
        readings = [(as_ball(value), other_reading(value)) for value in distinct]
        return [ball for binary, printed in readings for ball in (binary, printed, 1 - binary, 1 - printed)]

    enclosures = [of_ball(ball) for ball in refined(balls, 64)]
    hulls = [
        Enclosure(min(binary.lower, printed.lower), max(binary.upper, printed.upper), binary.value)
        for binary, printed in zip(enclosures[::2], enclosures[1::2])
    ]
    pairs = {id(value): pair for value, pair in zip(distinct, zip(hulls[::2], hulls[1::2]))}
    inputs = []
    for side, value in problem.inputs:
        given, other = pairs[id(value)]
        inputs.append((given, other) if side == "p" else (other, given))
    return inputs


def summing_to_one(parts: Sequence[Enclosure]) -> list[Enclosure]:
    """Probabilities of all the cases. The largest is also known as what the others leave."""
    largest = max(range(len(parts)), key=lambda index: parts[index].lower)
    least = most = 0.0
    others = [part for index, part in enumerate(parts) if index != largest and part.upper]
    if not others:
        return [CERTAINTY if index == largest else part for index, part in enumerate(parts)]
    for part in others:
        least = below(least + part.lower)
        most = above(most + part.upper)
    own = parts[largest]
    lower = max(own.lower, below(1 - most))
    upper = min(own.upper, above(1 - least), 1.0)
    tightened = own._replace(lower=lower, upper=upper)
    if most < 0.5:
        tightened = Enclosure(
            lower, upper, 1 - sum(part.value for part in others), sum(part.gap for part in others)
        )
    return [tightened if index == largest else part for index, part in enumerate(parts)]


class Widening(NamedTuple):
    """How the uncertainty of a core's weights widens a sum of products of them: by factors, and by terms."""

    lower_factor: float
    upper_factor: float
    upper_term: float
    gap: float

    def of(self, lower: float, upper: float, roundings: float) -> tuple[float, float]:
        """The ends for a sum that came out between these, each of whose terms met so many roundings."""
        error = 2 * UNIT_ROUNDING * (roundings + 8)
        return (
            max(lower * self.lower_factor * (1 - error) - UNDERFLOW, 0.0),
            (upper * self.upper_factor + self.upper_term) * (1 + error) + UNDERFLOW,
        )


class WeightsInFloats:
    """The floats that stand for a core's weights in a pass, and what that leaves out."""

    def __init__(self, weights: Weights[Enclosure]) -> None:
        table: Masses = np.array(weights, float)
        lower, self._upper, value, gap = (table[:, :, field] for field in range(4))
        self._used: Masses = np.where((lower <= value) & (value * (1 - _CLOSE) <= lower), value, lower)
        self._lower = lower
        self._gap = gap + np.maximum(value - self._used, 0)
        self.fates: Fates = [(joined, split, lost) for joined, split, lost in self._used.tolist()]

    def widening(self, size: float) -> Widening:
        """For a sum of about this size. An excess counts as a share or in full, whichever is less."""
        used = self._used
        divisor = np.where(used > 0, used, 1.0)
        excess = np.maximum(self._upper - used, 0)
        as_share = (used >= size) & (excess * _WIDE < used)
        shares = np.where(as_share, excess, 0) / divisor
        if shares.sum() > 1:
            as_share[:] = False
            shares[:] = 0
        shortfalls = (used - self._lower) / divisor
        slack = 1 + 4 * UNIT_ROUNDING * (used.size + 4)  # for the rounding of these very sums
        return Widening(
            lower_factor=max(1 - float(shortfalls.max(axis=1).sum()) * slack, 0.0),
            upper_factor=float(np.exp(shares.max(axis=1).sum() * slack)),
            upper_term=float(excess[~as_share].sum()) * slack,
            gap=float((self._gap * np.where(as_share, size, 1) / np.where(as_share, used, 1)).sum()),
        )


def _one_side(settled: float, outcome: Outcome, floats: WeightsInFloats) -> Enclosure:
    most = settled + outcome.dropped
    widening = floats.widening(most)
    lower, upper = widening.of(settled, most, outcome.roundings)
    return Enclosure(lower, min(upper, 1.0), settled, outcome.dropped + widening.gap)


class Enclosures(Algebra[Enclosure]):
    """`weigh` makes a pass through a core."""

    rounds = True

    def __init__(self, weigh: Callable[[Core, Fates], Outcome]) -> None:
        super().__init__(NOTHING, CERTAINTY)
        self._weigh = weigh

    def add(self, a: Enclosure, b: Enclosure) -> Enclosure:
        if not a.upper:
            return b
        if not b.upper:
            return a
        return Enclosure(below(a.lower + b.lower), above(a.upper + b.upper), a.value + b.value, a.gap + b.gap)

    def mul(self, a: Enclosure, b: Enclosure) -> Enclosure:
        if not a.upper or not b.upper:
            return NOTHING
        if a == CERTAINTY:
            return b
        if b == CERTAINTY:
            return a
        gap = a.gap * (b.value + b.gap) + a.value * b.gap
        return Enclosure(below(a.lower * b.lower), above(a.upper * b.upper), a.value * b.value, gap)

    def summing_to_one(self, parts: list[Enclosure]) -> list[Enclosure]:
        return summing_to_one(parts)

    def sweep(self, core: Core, weights: Weights[Enclosure], side: Side) -> Enclosure:
        floats = WeightsInFloats(weights)
        outcome = self._weigh(core, floats.fates)
        works, fails = summing_to_one(
            [_one_side(outcome.worked, outcome, floats), _one_side(outcome.failed, outcome, floats)]
        )
        return works if side == "p" else fails
