"""A core as a bare graph, and the moves by which the frontier sweeps over it."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple


class Wire(NamedTuple):
    """A link of a core, from `u` to `v`."""

    u: int
    v: int
    two_way: bool = True
    lossy: bool = False


class Shape(NamedTuple):
    """A connected graph on nodes 0..n-1, with no loops. The first terminal is the source.

    With `apart`, all nodes are terminals, and the last wire must be what joins the last two blocks.
    """

    n: int
    wires: tuple[Wire, ...]
    terminals: tuple[int, ...]
    failing: tuple[int, ...] = ()  # never terminals; their weights follow those of the wires
    apart: bool = False

    @property
    def two_way(self) -> bool:
        return all(wire.two_way for wire in self.wires)

    def neighbours(self) -> list[list[int]]:
        around: list[dict[int, None]] = [{} for _ in range(self.n)]
        for u, v, _, _ in self.wires:
            around[u][v] = around[v][u] = None
        return [list(nodes) for nodes in around]


class Move(NamedTuple):
    """One level of factoring, in terms of the slots that frontier nodes occupy.

    It decides the link from slot `u` to slot `v`, or, if they are equal, whether that node works.
    """

    u: int
    v: int
    two_way: bool
    plain: tuple[int, ...]  # slots that nodes enter before the decision
    marked: tuple[int, ...]  # the same for terminals
    source: int | None  # the slot among them that the source enters
    leaving: tuple[int, ...]  # slots that fall empty after it
    queue: tuple[int, ...]  # the occupied slots, in the order in which they will be left
    sending: int  # as a bit mask, the slots with a link still to come that leads out
    receiving: int  # and with one that leads in
    settles: bool  # whether success can be known after this move
    apart: bool


def link_order(shape: Shape, nodes: Sequence[int]) -> list[int]:
    """The wires in the order that a node order implies: each as soon as both its ends have come."""
    place = [0] * shape.n
    for i, node in enumerate(nodes):
        place[node] = i
    spans = [(a, b) if (a := place[u]) > (b := place[v]) else (b, a) for u, v, _, _ in shape.wires]
    last = [0] * shape.n
    for late, early in spans:
        last[early] = max(last[early], late)
    # Among a node's wires, those that let their other end leave go first.
    keys = [(late, last[early], early) for late, early in spans]
    free = len(keys) - shape.apart
    return sorted(range(free), key=keys.__getitem__) + [free] * shape.apart


def moves(shape: Shape, order: Sequence[int], slots: Sequence[int] = ()) -> list[tuple[int, Move]]:
    """The levels of factoring for an order of the wires, each with the index of its weight.

    A node takes the lowest empty slot, unless `slots` gives one for each node.
    """
    wires, terminals = shape.wires, set(shape.terminals)
    failing = {node: len(wires) + i for i, node in enumerate(shape.failing)}
    steps: list[tuple[int, Wire]] = []
    for index in order:
        steps += [(failing.pop(x), Wire(x, x)) for x in wires[index][:2] if x in failing]
        steps.append((index, wires[index]))

    last_out, last_in = [-1] * shape.n, [-1] * shape.n
    last_lossy = 0
    for level, (_, (u, v, two_way, lossy)) in enumerate(steps):
        last_out[u] = last_in[v] = level
        if two_way:
            last_out[v] = last_in[u] = level
        if lossy or shape.apart:
            last_lossy = level
    last = list(map(max, last_out, last_in))

    slot: dict[int, int] = {}
    empty: list[int] = []
    unseen = len(terminals)
    planned = []
    for level, (index, (u, v, two_way, _)) in enumerate(steps):
        ends = (u,) if u == v else (u, v)
        entering = [x for x in ends if x not in slot]
        for x in entering:
            slot[x] = slots[x] if slots else heappop(empty) if empty else len(slot)
        marked = tuple(slot[x] for x in entering if x in terminals)
        unseen -= len(marked)
        leaving = [x for x in ends if last[x] == level]
        move = Move(
            slot[u],
            slot[v],
            two_way,
            plain=tuple(slot[x] for x in entering if x not in terminals),
            marked=marked,
            source=slot[shape.terminals[0]] if shape.terminals[0] in entering else None,
            leaving=tuple(slot[x] for x in leaving),
            queue=tuple(slot[x] for x in sorted(slot, key=last.__getitem__)),
            sending=sum(1 << s for x, s in slot.items() if last_out[x] > level),
            receiving=sum(1 << s for x, s in slot.items() if last_in[x] > level),
            settles=unseen == 0 and level >= last_lossy,
            apart=shape.apart and level == len(steps) - 1,
        )
        planned.append((index, move))
        for x in leaving:
            heappush(empty, slot.pop(x))
    return planned
