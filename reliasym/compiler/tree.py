"""What a pass through a tree of separators records: the state that each pair of states becomes.

It is to a tree what a diagram is to a line. The probability of a state is a sum of products of those below
it, so any algebra can evaluate it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

from ..base.progress import progress
from ..model import Side
from .diagram import FAILURE, FIRST_STATE, SUCCESS
from .merging import IntArray

T = TypeVar("T")


class Pairs(NamedTuple):
    """One join. State `rows[i]` of the left group and `columns[i]` of the right become node `nodes[i]`.

    Groups are numbered as in `Join`. A link has two states, joined and split. Nodes are numbered as in a
    diagram: the two sinks, and then the new group's states.
    """

    left: int
    right: int
    rows: IntArray
    columns: IntArray
    nodes: IntArray
    states: int


@dataclass(frozen=True, eq=False)
class Tree:
    """The joins, from the leaves to the root."""

    joins: Sequence[Pairs]

    @property
    def size(self) -> int:
        """The number of pairs."""
        return sum(len(join.rows) for join in self.joins)

    @property
    def widest(self) -> int:
        """The most states of one group."""
        return max(join.states for join in self.joins)


class Semiring(NamedTuple, Generic[T]):
    """What a tree needs of an algebra."""

    zero: T
    add: Callable[[T, T], T]
    mul: Callable[[T, T], T]


class _Values(NamedTuple, Generic[T]):
    """Of a group: each state's value, that of the sink asked for, and the sum of all, if it is not 1."""

    states: Sequence[T]
    settled: T
    whole: T | None


def _sums_by_node(
    join: Pairs, left: Sequence[T], right: Sequence[T], sink: int, ring: Semiring[T]
) -> dict[int, T]:
    """Each node's sum of products. A state of the smaller group is multiplied once for each node."""
    wanted = (join.nodes >= FIRST_STATE) | (join.nodes == sink)
    rows = join.rows[wanted].tolist()
    columns = join.columns[wanted].tolist()
    if len(left) > len(right):
        left, right = right, left
        rows, columns = columns, rows
    partners: dict[tuple[int, int], list[T]] = defaultdict(list)
    for node, row, column in zip(join.nodes[wanted].tolist(), rows, columns):
        partners[node, row].append(right[column])
    sums: dict[int, T] = {}
    for (node, row), values in partners.items():
        product = ring.mul(left[row], reduce(ring.add, values))
        sums[node] = ring.add(sums[node], product) if node in sums else product
    return sums


def fold_tree(
    tree: Tree,
    ring: Semiring[T],
    weights: Sequence[tuple[T, T, T]],
    side: Side,
    totals: Sequence[T] | None = None,
) -> T:
    """The probability that a tree ends in success (side "p") or in failure (side "q").

    If a link's weights sum to something other than 1, `totals` gives those sums.
    """
    zero, add, mul = ring
    sink = SUCCESS if side == "p" else FAILURE
    groups = {
        link: _Values(
            (joined, split), lost if side == "q" else zero, None if totals is None else totals[link]
        )
        for link, (joined, split, lost) in enumerate(weights)
    }
    for number, join in enumerate(progress(tree.joins, "evaluating"), len(weights)):
        left = groups.pop(join.left)
        right = groups.pop(join.right)
        sums = _sums_by_node(join, left.states, right.states, sink, ring)
        settled = left.settled
        whole = None
        if left.whole is not None and right.whole is not None:
            settled = mul(settled, right.whole)
            whole = mul(left.whole, right.whole)
        if right.settled is not zero and left.states:
            settled = add(settled, mul(reduce(add, left.states), right.settled))
        if sink in sums:
            settled = add(settled, sums[sink])
        groups[number] = _Values([sums[FIRST_STATE + state] for state in range(join.states)], settled, whole)
    (root,) = groups.values()
    return root.settled
