"""The decision diagram that factoring yields: one level for each link, one node for each state.

Nodes 0 and 1 of every level are the sinks, failure and success. The others are numbered from 2.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FAILURE, SUCCESS = 0, 1

Array = NDArray[Any]

_GOLDEN = 0x9E3779B97F4A7C15


class Level(NamedTuple):
    """Where each state goes, among the next level's nodes, if the link is joined or split."""

    link: int
    high: Array
    low: Array
    lossy: bool  # whether the link has the third branch, straight to failure


def distinct(keys: Array) -> tuple[Array, Array]:
    """The first of each kind among the columns of `keys`, and for every column the number of its kind.

    Columns are hashed into a table in which the first one wins. Those that differ from their cell's
    winner try again with another hash, so the result is exact. This takes a third of a sort's time.
    """
    count = keys.shape[1]
    everyone = waiting = np.arange(count)
    first = everyone
    rows, multiplier = keys, _GOLDEN
    while len(waiting):
        bits = len(waiting).bit_length() + 1
        cell = rows[0] * np.uint64(multiplier)
        for row in rows[1:]:
            cell ^= cell >> np.uint64(29)
            cell += row
            cell *= np.uint64(multiplier)
        cell >>= np.uint64(64 - bits)
        cell = cell.view(np.int64)
        table = np.empty(1 << bits, np.int32)
        table[cell[::-1]] = waiting[::-1]
        winner = table.take(cell).astype(np.intp)
        differs = keys[0].take(winner) != rows[0]
        for whole, row in zip(keys[1:], rows[1:]):
            differs |= whole.take(winner) != row
        if waiting is everyone:
            first = winner
        else:
            first[waiting] = winner
        waiting = waiting.take(np.flatnonzero(differs))
        rows, multiplier = keys.take(waiting, axis=1), multiplier * _GOLDEN % 2**64
    kinds = np.flatnonzero(first == everyone)
    number = np.empty(count, np.int32)
    number[kinds] = everyone[: len(kinds)]
    return kinds, number.take(first)


@dataclass(eq=False)
class Diagram:
    levels: Sequence[Level]
    root: int = 2
    complete: bool = True  # false if some ways were dropped as too costly
    _reduced: Diagram | None = field(default=None, repr=False)

    @property
    def widest(self) -> int:
        return max((len(level.high) for level in self.levels), default=0)

    def reduced(self) -> Diagram:
        """The same diagram with the nodes of a level merged wherever their futures are equal."""
        if self._reduced is None:
            levels = []
            renamed = np.arange(2)
            for level in reversed(self.levels):
                high, low = renamed.take(level.high), renamed.take(level.low)
                # A lossy link can still fail where both its other branches succeed.
                sinks = np.array([0, -1 if level.lossy else (SUCCESS << 32) + SUCCESS])
                keys = np.concatenate([sinks, (high.astype(np.int64) << 32) + low])
                kinds, renamed = distinct(keys.view(np.uint64)[None])
                kept = kinds[2:] - 2
                levels.append(level._replace(high=high.take(kept), low=low.take(kept)))
            self._reduced = Diagram(levels[::-1], int(renamed[self.root]), self.complete)
        return self._reduced
