"""The transfer matrix of a cell, whose rows and columns are the factoring kernel's frontier states.

Copies are kept apart and tied by sure links to a row of junction nodes between them. Every node of the
cell then keeps its slot from copy to copy, and the kernel makes the same moves for each copy but the
first and the last. For n >= 2, R_n = start * T^(n - 2) * end.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.guard import check_size
from ..base.progress import progress
from ..compiler.diagram import SUCCESS, Array
from ..compiler.factoring import Space, advance, state_space
from ..compiler.shape import Move, Shape, Wire, moves
from .cell import Cell

_SURE = object()  # the role of a link that ties a copy to a junction

Row = dict[int, Any]
Stage = Sequence[tuple[Move, Hashable]]


def _stages(cell: Cell) -> tuple[Space, list[Stage]]:
    """The moves for the first copy, a middle one and the last."""
    width, nodes = len(cell.left), cell.net.nodes
    slots: list[int] = []
    wires: list[tuple[Wire, Hashable, int]] = []

    def new(count: int, first_slot: int) -> range:
        slots.extend(range(first_slot, first_slot + count))
        return range(len(slots) - count, len(slots))

    # The first junction has slots of its own, since a ring keeps it to the end.
    junction = anchors = new(width, len(nodes) + width)
    copies = []
    for k in range(4):
        last = k == 3
        copy = dict(zip(nodes, new(len(nodes), 0)))
        copies.append(copy)
        wires += [(Wire(j, copy[x]), _SURE, k) for j, x in zip(junction, cell.left)]
        for name, u, v, role in cell.edges(last):
            if u != v:
                wires.append((Wire(copy[u], copy[v], name not in cell.net.directed), role, k))
        junction = anchors if last and cell.ring else new(width, len(nodes))
        kept = [(j, x) for j, x in zip(junction, cell.right) if not (last and x in cell.trimmed)]
        wires += [(Wire(copy[x], j), _SURE, k) for j, x in kept]

    used = {x for wire, _, _ in wires for x in wire[:2]}
    source = copies[0][cell.source]
    if cell.terminals:
        others = [copies[-1][cell.terminals[1]]]
    else:
        # A node of the last copy whose edges were all trimmed is still a terminal, and cannot be reached.
        others = sorted((used | {x for name, x in copies[-1].items() if name not in cell.trimmed}) - {source})
    shape = Shape(len(slots), tuple(wire for wire, _, _ in wires), (source, *others))
    plan = moves(shape, range(len(wires)), slots)
    stages: list[Stage] = [
        [(move, wires[link][1]) for link, move in plan if wires[link][2] == k] for k in (0, 1, 3)
    ]
    return state_space(shape, plan), stages


@dataclass(frozen=True)
class Transfer:
    start: Row
    matrix: list[Row]
    end: list[Any]


def transfer(cell: Cell, values: Mapping[Hashable, tuple[Any, Any]], one: Any) -> Transfer:
    """The transfer matrix, with entries in the ring of `values`, which gives (p, q) for each role."""
    space, (first, middle, last) = _stages(cell)
    number: dict[bytes, int] = {}
    known: list[Array] = []

    def through(stage: Stage, states: Array) -> tuple[Array, list[Any], Any]:
        """Where a stage leads from one state: the states, their probabilities, and that of success."""
        mass, success = [one], 0 * one
        for move, role in stage:
            states, children = advance(space, states, move)
            passed: Row = {}
            for weight, nodes in zip([one] if role is _SURE else values[role], children.tolist()):
                for child, value in zip(nodes, mass) if weight else ():
                    passed[child] = passed.get(child, 0) + weight * value
            success += passed.get(SUCCESS, 0)
            alive = sorted(node for node in passed if node > SUCCESS)
            states, mass = states[:, [node - 2 for node in alive]], [passed[node] for node in alive]
        return states, mass, success

    def step(stage: Stage, state: Array) -> Row:
        states, mass, _ = through(stage, state)
        row = {}
        for i in range(states.shape[1]):
            found = space.trimmed(np.ascontiguousarray(states[:, i : i + 1]))
            if number.setdefault(found.tobytes(), len(known)) == len(known):
                known.append(found)
            row[number[found.tobytes()]] = mass[i]
        check_size(
            "cases", len(known) ** 2 // 2, "half the transfer matrix has over {} entries", "a narrower cell"
        )
        return row

    start = step(first, space.start)
    matrix = [step(middle, state) for state in progress(iter(known), "transfer matrix")]  # `known` grows
    return Transfer(start, matrix, [through(last, state)[2] for state in known])


def _times(matrix: Sequence[Row], vector: Sequence[Any], zero: Any) -> list[Any]:
    """The product with the matrix's leading square of the vector's size."""
    size = len(vector)
    return [sum((x * vector[j] for j, x in row.items() if j < size), zero) for row in matrix[:size]]


def reversed_characteristic(matrix: Sequence[Row], one: Any) -> list[Any]:
    """The coefficients of det(1 - z T), by Berkowitz's method, which never divides."""
    zero, coefficients = 0 * one, [one]
    for k, row in enumerate(progress(matrix, "determinant")):
        column, factor = [above.get(k, zero) for above in matrix[:k]], [one, -row.get(k, zero)]
        for _ in range(k):
            factor.append(-sum((x * column[j] for j, x in row.items() if j < k), zero))
            column = _times(matrix, column, zero)
        coefficients = convolution(factor, coefficients, k + 2)
    return coefficients


def convolution(a: Sequence[Any], b: Sequence[Any], length: int) -> list[Any]:
    """The first coefficients of a product of polynomials."""
    return [
        sum((a[i] * b[k - i] for i in range(max(0, k - len(b) + 1), min(k + 1, len(a)))), 0 * a[0])
        for k in range(length)
    ]


def members(found: Transfer, count: int, one: Any) -> list[Any]:
    """R_2, R_3, ..: `count` of them."""
    values, vector = [], found.end
    for _ in range(count):
        values.append(sum((x * vector[j] for j, x in found.start.items()), 0 * one))
        vector = _times(found.matrix, vector, 0 * one)
    return values
