"""The factoring kernel: deletion and contraction of one link in all states at once, equal states merged."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..base.guard import check_size, remedies, within_memory
from ..base.progress import progress
from ..base.threads import in_threads
from .diagram import FIRST_STATE, Diagram, Level
from .merging import BoolArray, IntArray, Runs, WordArray, runs_of
from .partitions import Partitions
from .reachability import Reachability
from .shape import Move, PlannedMove, Shape

_BATCH = 1 << 15  # states branched at a time, so that the work stays in the cache
_REMEMBERED = 200  # a move from fewer states is remembered, since long thin networks repeat themselves
_MOST_REMEMBERED = 5000
_TELLING = 200_000  # from this many states on, their growth is extrapolated

Space = Partitions | Reachability

Pruner = Callable[[BoolArray, BoolArray], None]
"""Given which children have failed and which have succeeded, settles more of them in place."""


def state_space(shape: Shape, plan: Sequence[PlannedMove]) -> Space:
    """The kind of states that a core needs, with room for its widest frontier."""
    width = 1 + max(max(move.queue) for _, move in plan)
    if shape.two_way:
        return Partitions(width, nodes_fail=bool(shape.failing))
    return Reachability(width)


class _Unsettled(NamedTuple):
    """Some children, and their places among the nodes of a level when its two rows are laid end to end."""

    children: WordArray
    places: IntArray


def advance(
    space: Space, states: WordArray, move: Move, prune: Pruner | None = None
) -> tuple[WordArray, IntArray]:
    """The next level's states, and the node that each state goes to: row 0 if joined, row 1 if split.

    The children of a wide level are dealt into two heaps by their first word, and each is merged on a core.
    """
    count = states.shape[1]
    nodes = np.empty((2, count), np.int32)
    if not count:
        return states, nodes
    batch = count if prune else _BATCH
    pivot = np.median(states[0, :: 1 + count // 101]).astype(states.dtype) if count > 2 * _BATCH else None

    def branch(start: int) -> list[tuple[_Unsettled, _Unsettled]]:
        """For each heap, the high and the low children of a batch."""
        children, failed, worked = space.branch(states[:, start : start + batch], move)
        if prune:
            prune(failed, worked)
        size = len(failed) // 2
        nodes[:, start : start + size] = worked.reshape(2, size)  # as numbers, these are the two sinks
        heaps = [~(failed | worked)]
        if pivot is not None:
            lesser = children[0] < pivot
            heaps = [heaps[0] & lesser, heaps[0] & ~lesser]
        dealt = []
        for heap in heaps:
            places = np.flatnonzero(heap)
            chosen = children.take(places, axis=1, mode="clip")
            highs = np.searchsorted(places, size)
            places[:highs] += start
            places[highs:] += start + count - size
            dealt.append(
                (_Unsettled(chosen[:, :highs], places[:highs]), _Unsettled(chosen[:, highs:], places[highs:]))
            )
        return dealt

    def merge(heap: list[tuple[_Unsettled, _Unsettled]]) -> tuple[Runs, IntArray]:
        # All high children, then all low ones, for the longest sorted stretches.
        parts = [high for high, _ in heap] + [low for _, low in heap]
        children = np.concatenate([part.children for part in parts], axis=1)
        places = np.concatenate([part.places for part in parts])
        heap.clear()  # the sort needs the room
        parts.clear()
        return runs_of(children, nearly_sorted=True), places

    heaps = [list(heap) for heap in zip(*in_threads(branch, range(0, count, batch)))]
    merged = list(in_threads(merge, heaps))
    distinct = [runs.distinct for runs, _ in merged]

    def number(index: int) -> None:
        runs, places = merged[index]
        first = FIRST_STATE + sum(earlier.shape[1] for earlier in distinct[:index])
        nodes.reshape(-1)[places.take(runs.order, mode="clip")] = runs.numbers(first)

    list(in_threads(number, range(len(merged))))
    return space.trimmed(np.concatenate(distinct, axis=1)), nodes


def check_memory(stored: float, widest: float, states: WordArray, width: int, *instead: str) -> None:
    """Refuse a diagram of `stored` nodes whose widest level has `widest` states like these."""
    bytes_to_branch = 72 + 4 * states.itemsize * len(states)
    what = f"factoring across a frontier of {width} nodes needs about {{}} bytes"
    check_size("memory", 8 * stored + bytes_to_branch * widest, what, remedies(*instead))


def level_of(shape: Shape, link: int, nodes: IntArray) -> Level:
    """The level for a link, from the nodes that `advance` gave."""
    lossy = link < len(shape.wires) and shape.wires[link].lossy
    return Level(link, high=nodes[0], low=nodes[1], lossy=lossy)


@within_memory
def factor(shape: Shape, plan: Sequence[PlannedMove]) -> Diagram:
    """The whole diagram of a core."""
    space = state_space(shape, plan)
    widths = np.array([len(move.queue) - len(move.leaving) for _, move in plan])
    states = space.start
    levels: list[Level] = []
    remembered: dict[tuple[Move, int, bytes], tuple[WordArray, IntArray]] = {}
    stored = 0
    widest = 0
    for depth, (link, move) in enumerate(progress(plan, "factoring")):
        if states.shape[1] < _REMEMBERED:
            key = (move, len(states), states.tobytes())
            if key not in remembered:
                if len(remembered) > _MOST_REMEMBERED:
                    remembered.clear()
                remembered[key] = advance(space, states, move)
            states, nodes = remembered[key]
        else:
            states, nodes = advance(space, states, move)
        levels.append(level_of(shape, link, nodes))
        count = states.shape[1]
        stored += count
        if count > max(widest, _TELLING):
            # The number of states is taken to be exponential in the frontier's width.
            ahead = np.exp(np.minimum(np.log(count) * widths[depth:] / widths[depth], 200))
            check_memory(stored + ahead.sum(), ahead.max(), states, widths.max())
        elif depth % 16 == 0:
            check_memory(stored, count, states, widths.max())
        widest = max(widest, count)
    return Diagram(levels)
