"""Blocks: the parts into which the cut nodes divide a graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def blocks(
    neighbours: Mapping[N, Iterable[N]], root: N, without: Iterable[N] = ()
) -> Iterator[tuple[N, list[N]]]:
    """The blocks that `root` reaches, each as its node nearest to the root and its other nodes.

    A block comes after all that hang from it. NetworkX gives neither that order nor the nearest node,
    and the compiler calls this on thousands of graphs too small to pay for a conversion.
    """
    number = dict.fromkeys(without, len(neighbours))
    number[root] = 0
    low, trail = [0], [root]
    stack = [(root, iter(neighbours[root]))]
    while stack:
        node, rest = stack[-1]
        for other in rest:
            if other not in number:
                number[other] = len(trail)
                low.append(len(trail))
                trail.append(other)
                stack.append((other, iter(neighbours[other])))
                break
            if number[other] < low[-1]:
                low[-1] = number[other]
        else:
            stack.pop()
            reach = low.pop()
            if stack and reach >= number[stack[-1][0]]:
                yield stack[-1][0], trail[number[node] :]
                del trail[number[node] :]
            elif stack and reach < low[-1]:
                low[-1] = reach
