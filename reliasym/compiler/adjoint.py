"""The derivatives of R or Q by every input, in one pass back through the circuit.

The adjoint of a slot is the derivative of the result by the slot's value. It is 1 for the result itself. By
the chain rule, each step adds to the adjoint of every slot that it reads its own adjoint, times its
derivative by that slot.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import TypeVar

from ..model import Side
from .circuit import FIRST_INPUT, Circuit, Gate, Sweep
from .evaluation import Algebra, Schedule, Weights, execute, schedule

T = TypeVar("T")


def gradient(
    circuit: Circuit, algebra: Algebra[T], inputs: Sequence[tuple[T, T]], side: Side
) -> tuple[T, list[tuple[T, T]]]:
    """R or Q, and for each input its derivatives by p and by q, as if those two were independent."""
    slopes: dict[int, Weights[T]] = {}

    def sweep(slot: int, step: Sweep, weights: Weights[T]) -> T:
        value, slopes[slot] = algebra.sweep_slopes(step.core, weights, step.side)
        return value

    wanted = circuit.slot_of(side)
    # No value is released, since the pass back reads them all.
    plan: Schedule = {slot: [] for slot in schedule(circuit, wanted, algebra)}
    values = execute(circuit, algebra, inputs, plan, sweep)

    first = circuit.first_step
    add = algebra.add
    mul = algebra.mul
    adjoint = [algebra.zero] * len(values)
    adjoint[wanted] = algebra.one
    for slot in reversed(plan):
        step = circuit.steps[slot - first]
        weight = adjoint[slot]
        if weight is algebra.zero:
            continue
        if algebra.subtracts and step.complement is not None:
            adjoint[step.complement] = algebra.sub(adjoint[step.complement], weight)
        elif isinstance(step, Gate) and slot in circuit.means:
            share: T = weight / len(step.terms)  # type: ignore[operator, assignment]
            for *_, read in step.terms:
                adjoint[read] = add(adjoint[read], share)
        elif isinstance(step, Gate):
            for term in step.terms:
                for i, read in enumerate(term):
                    others = [values[each] for each in term[:i] + term[i + 1 :]]
                    adjoint[read] = add(adjoint[read], reduce(mul, others, weight))
        else:
            for link, by_fate in zip(step.weights, slopes.pop(slot)):
                for read, slope in zip(link, by_fate):
                    adjoint[read] = add(adjoint[read], mul(weight, slope))
    by_p = adjoint[FIRST_INPUT:first:2]
    by_q = adjoint[FIRST_INPUT + 1 : first : 2]
    return values[wanted], list(zip(by_p, by_q))
