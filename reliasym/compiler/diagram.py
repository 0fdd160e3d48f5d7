"""The decision diagram that factoring yields: one level for each link, one node for each state.

Nodes 0 and 1 of every level are the sinks, failure and success. The others are numbered from 2.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .merging import BoolArray as BoolArray, IntArray as IntArray, WordArray as WordArray, runs_of

FAILURE = 0
SUCCESS = 1
FIRST_STATE = 2


class Level(NamedTuple):
    """Where each state goes, among the next level's nodes, if the link is joined or split."""

    link: int
    high: IntArray
    low: IntArray
    lossy: bool  # whether the link has the third branch, straight to failure


class Children(NamedTuple):
    """The high children of some states followed by the low ones, and which have failed and succeeded."""

    states: WordArray
    failed: BoolArray
    worked: BoolArray


def _reduced_level(level: Level, renamed_below: IntArray) -> tuple[Level, IntArray]:
    """The level with equal nodes merged, and the new number of each of its nodes, given those below."""
    high = renamed_below.take(level.high)
    low = renamed_below.take(level.low)
    # A lossy link can still fail where both its other branches succeed.
    last_sure_sink = FAILURE if level.lossy else SUCCESS
    settled = (high == low) & (high <= last_sure_sink)
    live = np.flatnonzero(~settled)
    renamed = np.concatenate([[FAILURE, SUCCESS], high], dtype=np.int32)
    both_children = (high[live].astype(np.uint64) << 32) + low[live].astype(np.uint64)
    runs = runs_of(both_children[None], nearly_sorted=True)
    renamed[FIRST_STATE + live[runs.order]] = runs.numbers(FIRST_STATE)
    (pairs,) = runs.distinct
    return level._replace(high=(pairs >> 32).astype(np.int32), low=pairs.astype(np.int32)), renamed


@dataclass(eq=False)
class Diagram:
    """The levels from the top down. `root` is a node of the first, or a sink."""

    levels: Sequence[Level]
    root: int = FIRST_STATE
    complete: bool = True  # false if some ways were dropped as too costly
    _reduced: Diagram | None = field(default=None, repr=False)

    @property
    def size(self) -> int:
        """The number of nodes, sinks apart."""
        return sum(len(level.high) for level in self.levels)

    @property
    def widest(self) -> int:
        """The most nodes in one level."""
        return max((len(level.high) for level in self.levels), default=0)

    def reduced(self) -> Diagram:
        """The same diagram with the nodes of a level merged wherever their futures are equal."""
        if self._reduced is None:
            levels = []
            renamed: IntArray = np.array([FAILURE, SUCCESS])
            for level in reversed(self.levels):
                merged, renamed = _reduced_level(level, renamed)
                levels.append(merged)
            self._reduced = Diagram(levels[::-1], int(renamed[self.root]), self.complete)
        return self._reduced
