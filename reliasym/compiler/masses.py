"""Probabilities carried with their states, and what becomes of the light ones.

A pass through a core keeps each state's probability, its *mass*. States lighter than a threshold are thinned
out in one of two ways:

- They are dropped, and their mass is added up. Q then lies between the mass that failed, and that plus the
  dropped mass.
- Each is kept with probability mass / threshold, at the threshold's mass. The failed mass is then an unbiased
  estimate of Q (Fearnhead and Clifford, "On-line inference for hidden Markov models via particle filters").

Masses are only added and multiplied, so each rounding changes the result by a relative 2^-53 at most. A pass
counts the roundings that any one term can meet.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, ulp
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.errors import TooLarge
from ..base.guard import remedies, too_large
from .merging import BoolArray, IntArray

Masses = NDArray[np.float64]

Fates = Sequence[tuple[float, float, float]]
"""For each link of a core, the probabilities that it is joined, split and lost."""

_BLOCK = 32  # terms that are added in one go


class Outcome(NamedTuple):
    """Where the mass of a pass went. With nothing dropped, `worked` and `failed` are R and Q."""

    worked: float
    failed: float
    dropped: float = 0.0  # what may have gone either way
    roundings: int = 0
    thinned: float = 0.0  # all that was dropped, also where it failed for another reason
    heaviest: float = 0.0  # the greatest threshold that would have dropped less
    grain: float = 0.0  # the most that one resampled state is likely to add to either side


@dataclass
class Effort:
    """A count of the states visited, wide ones counting for more, which must stay within `allowance`."""

    allowance: float = inf
    spent: float = 0.0

    def spend(self, work: float) -> None:
        self.spent += work
        if self.spent > self.allowance:
            raise self.exhausted()

    def exhausted(self) -> TooLarge:
        return too_large("work", "factoring visits too many states", remedies())


class Thinning(NamedTuple):
    """The threshold, as a share of the mass that is still unsettled. With `random`, states are resampled."""

    threshold: float = 0.0
    random: np.random.Generator | None = None
    certain: bool = False  # whether the roundings are worth a close count

    def least_mass(self, live: float) -> float:
        """What a state must have, out of so much. If any are thinned out, those with no mass are."""
        return max(self.threshold * live, ulp(0.0)) if self.threshold else 0.0


def drawn(random: np.random.Generator, masses: Masses, threshold: float) -> tuple[IntArray, Masses]:
    """Lay masses end to end, and put down points a threshold apart, from a random start.

    It gives the index of the mass that each point falls in, and how far into it.
    """
    ends = np.cumsum(masses)
    start = random.random()
    count = int(np.ceil(ends[-1] / threshold - start)) if len(ends) else 0
    points = (start + np.arange(count)) * threshold
    chosen = np.minimum(np.searchsorted(ends, points, side="right"), len(ends) - 1)
    return chosen, points - (ends[chosen] - masses[chosen])


def sums_at(indices: IntArray, masses: Masses, length: int) -> Masses:
    """For each index below `length`, the sum of the masses that have it."""
    return np.bincount(indices, masses, length).astype(float, copy=False)


def roundings_in(terms: int) -> int:
    """How many roundings a term meets in `total` or `totals`, among so many."""
    roundings = 0
    while terms > _BLOCK:
        roundings += _BLOCK
        terms = terms // _BLOCK + 2
    return roundings + terms


def total(masses: Masses) -> float:
    """The sum, taken in blocks so that its rounding has a small bound."""
    while len(masses) > _BLOCK:
        masses = np.add.reduceat(masses, np.arange(0, len(masses), _BLOCK))
    return float(masses.sum())


def totals(masses: Masses, is_first: BoolArray) -> tuple[Masses, int]:
    """The sum of each run of masses, where `is_first` marks the runs' starts, and the roundings in it."""
    roundings = 0
    while len(masses):
        starts = np.flatnonzero(is_first)
        longest = int(max((starts[1:] - starts[:-1]).max(initial=0), len(masses) - starts[-1]))
        if longest <= _BLOCK:
            return np.add.reduceat(masses, starts), roundings + longest
        cuts = is_first.copy()
        cuts[::_BLOCK] = True
        starts = np.flatnonzero(cuts)
        masses = np.add.reduceat(masses, starts)
        is_first = is_first[starts]
        roundings += _BLOCK
    return masses, roundings
