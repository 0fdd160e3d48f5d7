"""How well the cells of a table support two of its columns as the ends of the edges.

The *support* of a reading is a sum of points, one for each sign that it shows. The points are roughly log
odds. They were rounded and adjusted from a logistic fit to generated tables of meshes, trees, paths, rings
and stars among columns of lengths, kinds, years and row numbers. Only the difference between two readings of
one table has a meaning.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .columns import ColumnPair

CLEAR_LEAD = 3  # odds of about 20 to 1


class _Sign(NamedTuple):
    points: float
    shown: Callable[[ColumnPair], float]  # how far a reading shows it, from 0 to 1


_SIGNS = (
    _Sign(3, lambda pair: pair.overlap),
    _Sign(3, lambda pair: pair.is_connected),
    _Sign(3, lambda pair: pair.is_adjacent),
    _Sign(2.5, lambda pair: pair.is_sorted),
    _Sign(2, lambda pair: pair.is_verbal),
    _Sign(1, lambda pair: pair.is_star),
    _Sign(0.5, lambda pair: pair.is_numbered),
    _Sign(-1, lambda pair: pair.has_constant and not pair.is_star),
    _Sign(-2, lambda pair: pair.repetition),
    _Sign(-4, lambda pair: pair.loops > 0),
    _Sign(-5, lambda pair: pair.has_unlike_names),
    _Sign(-5, lambda pair: pair.starts_with_counter),
)


def support(pair: ColumnPair) -> float:
    return sum(sign.points * sign.shown(pair) for sign in _SIGNS)


def lead(pair: ColumnPair, rival: ColumnPair) -> float:
    """By how much a reading is better supported than another."""
    return support(pair) - support(rival)


def ranked(pairs: Iterable[ColumnPair]) -> list[ColumnPair]:
    """The readings with the best supported first."""
    return sorted(pairs, key=support, reverse=True)
