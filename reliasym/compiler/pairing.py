"""Which pairs of states two tables make, when the light ones are thinned out.

Two groups share no link, so a pair of their states has the product of the masses. Each table is sorted,
heaviest first. The heavy pairs of a row are then those before some column, which one search finds, and the
light ones are never made.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .masses import Masses, drawn, total
from .merging import IntArray

_BATCH = 1 << 15  # pairs combined at a time, so that the work stays in the cache


class Batch(NamedTuple):
    """Some pairs: each is a row, a state of the left table, and a column, one of the right."""

    rows: IntArray
    columns: IntArray
    masses: Masses


class Pairing:
    """The pairs of at least the threshold's mass and, with `random`, a sample of the others at that mass."""

    def __init__(
        self, left: Masses, right: Masses, threshold: float, random: np.random.Generator | None
    ) -> None:
        self._left = left
        self._right = right
        self._heavy: IntArray = np.full(len(left), len(right))  # columns, in each row
        self._resampled: Batch | None = None
        self.dropped = 0.0
        self.heaviest_light = 0.0
        if threshold and len(left) and len(right):
            self._thin(threshold, random)
        self._ends = np.cumsum(self._heavy)
        self._heavy_pairs = int(self._heavy.sum())
        self.size = self._heavy_pairs + (len(self._resampled.rows) if self._resampled else 0)

    def _thin(self, threshold: float, random: np.random.Generator | None) -> None:
        left = self._left
        right = np.append(self._right, 0.0)
        with np.errstate(divide="ignore", over="ignore", under="ignore"):
            least = np.maximum(threshold / left, np.finfo(float).smallest_subnormal)
        self._heavy = heavy = np.searchsorted(-right, -least, side="right")
        self.heaviest_light = float((left * right[heavy]).max())
        tails = np.cumsum(right[::-1])[::-1]  # the mass from each column on
        light_by_row = left * tails[heavy]
        if random is None:
            self.dropped = total(light_by_row) * (1 + len(tails) * 2.0**-52)  # with the rounding of `tails`
        elif self.heaviest_light:
            rows, depths = drawn(random, light_by_row, threshold)
            still_to_come = tails[heavy[rows]] - depths / left[rows]
            columns = np.searchsorted(-tails, -still_to_come, side="right") - 1
            columns = np.clip(columns, heavy[rows], len(self._right) - 1)
            self._resampled = Batch(rows, columns, np.full(len(rows), threshold))

    def stretches(self) -> list[range]:
        """The numbers of the pairs, a batch at a time. There is at least one batch, which may be empty."""
        cuts = [*range(0, max(self.size, 1), _BATCH), self.size]
        return [range(start, stop) for start, stop in pairwise(cuts)]

    def batch(self, stretch: range) -> Batch:
        """The pairs with these numbers. The heavy ones come first, row by row."""
        start = min(stretch.start, self._heavy_pairs)
        stop = min(stretch.stop, self._heavy_pairs)
        first, last = np.searchsorted(self._ends, [start, stop - 1], side="right")
        ends = self._ends[first : last + 1]
        starts = ends - self._heavy[first : last + 1]
        counts = np.minimum(ends, stop) - np.maximum(starts, start)
        rows = np.repeat(np.arange(first, first + len(counts)), counts)
        columns = np.arange(start, stop) - np.repeat(starts, counts)
        heavy = Batch(rows, columns, self._left.take(rows) * self._right.take(columns))
        if self._resampled is None or stretch.stop <= stop:
            return heavy
        rest = slice(max(stretch.start - self._heavy_pairs, 0), stretch.stop - self._heavy_pairs)
        return Batch(
            np.concatenate([heavy.rows, self._resampled.rows[rest]]),
            np.concatenate([heavy.columns, self._resampled.columns[rest]]),
            np.concatenate([heavy.masses, self._resampled.masses[rest]]),
        )
