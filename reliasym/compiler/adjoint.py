"""The derivatives of R or Q by every input, in one pass back through the circuit."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TypeVar

from ..model import Side
from .circuit import Circuit, Gate, Sweep
from .evaluation import Algebra, Weights, execute, schedule

T = TypeVar("T")


def gradient(
    circuit: Circuit, algebra: Algebra[T], inputs: Sequence[tuple[T, T]], side: Side
) -> tuple[T, list[tuple[T, T]]]:
    """R or Q, and for each input its derivatives by p and by q, as if those two were independent."""
    slopes: dict[int, Weights[T]] = {}

    def sweep(slot: int, step: Sweep, weights: Weights[T]) -> T:
        value, slopes[slot] = algebra.sweep_slopes(step.core, weights, step.side)
        return value

    wanted, first, zero = circuit.slot_of(side), circuit.first_step, algebra.zero
    plan = [(slot, list[int]()) for slot, _ in schedule(circuit, wanted, algebra)]
    values = execute(circuit, algebra, inputs, plan, sweep)
    add, mul = algebra.add, algebra.mul
    adjoint = [zero] * len(values)
    adjoint[wanted] = algebra.one
    for slot, _ in reversed(plan):
        step, weight = circuit.steps[slot - first], adjoint[slot]
        if weight is zero:
            continue
        if algebra.subtracts and step.complement is not None:
            adjoint[step.complement] = algebra.sub(adjoint[step.complement], weight)
        elif isinstance(step, Gate):
            for term in step.terms:
                for i, read in enumerate(term):
                    others = [values[each] for each in term[:i] + term[i + 1 :]]
                    adjoint[read] = add(adjoint[read], reduce(mul, others, weight))
        else:
            for link, by_fate in zip(step.weights, slopes.pop(slot)):
                for read, slope in zip(link, by_fate):
                    adjoint[read] = add(adjoint[read], mul(weight, slope))
    return values[wanted], list(zip(adjoint[2:first:2], adjoint[3:first:2]))
