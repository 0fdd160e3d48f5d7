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


class Level(NamedTuple):
    """Where each state goes, among the next level's nodes, if the link is joined or split."""

    link: int
    high: Array
    low: Array
    lossy: bool  # whether the link has the third branch, straight to failure


def _packed(keys: Array) -> Array:
    """The same columns in as few 64-bit rows as hold them."""
    per_word = 8 // keys.itemsize
    if per_word == 1:
        return keys
    words = np.zeros((-(-len(keys) // per_word), keys.shape[1]), np.uint64)
    for i, row in enumerate(keys):
        words[i // per_word] |= row.astype(np.uint64) << np.uint64(i % per_word * 8 * keys.itemsize)
    return words


def distinct(keys: Array, places: Array, nodes: Array) -> Array:
    """The distinct columns of `keys`, sorted. `nodes[places[i]]` gets column i's number, from 2.

    Children of sorted states come in long sorted runs, which a stable sort merges quickly.
    """
    words = _packed(keys)
    order = np.argsort(words[0], kind="stable") if len(words) == 1 else np.lexsort(words)
    ordered = words.take(order, axis=1, mode="clip")
    fresh = np.ones(len(order), bool)
    np.not_equal(ordered[0, 1:], ordered[0, :-1], out=fresh[1:])
    for row in ordered[1:]:
        fresh[1:] |= row[1:] != row[:-1]
    numbers = fresh.astype(np.int32)
    numbers[:1] = 2
    np.cumsum(numbers, out=numbers)
    nodes[places.take(order, mode="clip")] = numbers
    firsts = np.flatnonzero(fresh)
    return ordered.take(firsts, axis=1, mode="clip") if words is keys else keys.take(order[firsts], axis=1)


@dataclass(eq=False)
class Diagram:
    levels: Sequence[Level]
    root: int = 2
    complete: bool = True  # false if some ways were dropped as too costly
    _reduced: Diagram | None = field(default=None, repr=False)

    @property
    def size(self) -> int:
        return sum(len(level.high) for level in self.levels)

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
                settled = (high == low) & (high <= (FAILURE if level.lossy else SUCCESS))
                live = np.flatnonzero(~settled)
                renamed = np.concatenate([[FAILURE, SUCCESS], high], dtype=np.int32)
                (pairs,) = distinct(
                    ((high[live].astype(np.int64) << 32) + low[live])[None], live + 2, renamed
                )
                levels.append(level._replace(high=(pairs >> 32).astype(np.int32), low=pairs.astype(np.int32)))
            self._reduced = Diagram(levels[::-1], int(renamed[self.root]), self.complete)
        return self._reduced
