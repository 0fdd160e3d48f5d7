"""A circuit of gates evaluated in series, without the products that cannot reach the first terms.

With the costs of `pricing`, a product costs the sum of its factors' costs, and a gate the least of its
products'. A budget for the result gives one for each gate, from the last to the first. The products over a
gate's budget are replaced by a bound, so any budget is sound. Of the many in a dense core, few are left.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import inf
from typing import NamedTuple

from ..compiler.circuit import Gate
from ..scale.arithmetic import NOTHING, ONE, Series
from ..scale.monomials import Transmonomial, raised
from .algebra import SeriesAlgebra
from .power_series import is_next_to_one
from .pricing import pricings

_ROUNDS = 12  # of doubling what the budget allows beyond the least cost


class _Kept(NamedTuple):
    """What is worked out of a gate: these products, or 1 minus them. The others cost `dropped` or more."""

    terms: Sequence[Sequence[int]]
    dropped: float = inf
    subtracted: bool = False


def _kept(gates: Sequence[Gate], costs: Sequence[float], wanted: int, budget: float) -> dict[int, _Kept]:
    """The gates that the slot `wanted` needs, in order."""
    first = len(costs) - len(gates)
    budgets = {wanted: budget}
    backwards = {}
    for slot in range(wanted, first - 1, -1):
        if slot not in budgets:
            continue
        gate = gates[slot - first]
        if gate.complement is not None and costs[gate.complement] > 0:  # next to 1, products would cancel
            budgets[gate.complement] = max(budgets.get(gate.complement, 0), budgets[slot])
            backwards[slot] = _Kept([(gate.complement,)], subtracted=True)
            continue
        terms = []
        dropped = inf
        for term in gate.terms:
            cost = sum(costs[read] for read in term)
            spare = budgets[slot] - cost
            if spare < 0:
                dropped = min(dropped, cost)
                continue
            terms.append(term)
            for read in term:
                budgets[read] = max(budgets.get(read, 0), costs[read] + spare)
        backwards[slot] = _Kept(terms, dropped)
    return dict(reversed(backwards.items()))


def _values(
    algebra: SeriesAlgebra, given: Sequence[Series], kept: dict[int, _Kept], unit: Transmonomial
) -> dict[int, Series]:
    values = dict(enumerate(given))
    for slot, gate in kept.items():
        products = [reduce(algebra.mul, [values[read] for read in term]) for term in gate.terms]
        bounds = () if gate.dropped == inf else (raised(unit, int(gate.dropped)),)
        total = algebra.ring.add(Series({}, bounds), *products)
        values[slot] = algebra.ring.subtract(ONE, total) if gate.subtracted else total
    return values


def pruned(
    algebra: SeriesAlgebra, gates: Sequence[Gate], inputs: Sequence[tuple[Series, Series]], wanted: int
) -> Series | None:
    """The series in the slot `wanted`; None if its terms lie too far below the powers of the unit."""
    ring = algebra.ring
    unit, input_costs = next(pricings(ring, [(p, q, NOTHING) for p, q in inputs]))
    costs: list[float] = [inf, 0]
    for p_cost, q_cost, _ in input_costs:
        costs += [inf if cost is None else cost for cost in (p_cost, q_cost)]
    for gate in gates:
        costs.append(min(sum(costs[read] for read in term) for term in gate.terms))
    if costs[wanted] == inf:
        return NOTHING
    given = [NOTHING, ONE, *(series for pair in inputs for series in pair)]
    for doublings in range(_ROUNDS):
        budget = int(costs[wanted]) + (ring.precision - 1) * 2**doublings
        series = _values(algebra, given, _kept(gates, costs, wanted, budget), unit)[wanted]
        laws_too_short = any(ring.bounds(bound, raised(unit, budget)) for bound in series.bounds)
        if not series.bounds or laws_too_short or len(series.terms) >= ring.precision:
            return series
        if is_next_to_one(series):
            return series
    return None
