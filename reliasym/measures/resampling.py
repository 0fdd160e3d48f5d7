"""One run of resampling: the circuit in floats, with the light states of its large cores drawn by lot.

The heavy states stay exact, so a run is far sharper than a sample. It is unbiased in each core, and so for
the whole circuit as long as no core's estimate is multiplied by itself.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..compiler import Algebra, Circuit, Core, Weights
from ..compiler.circuit import Gate, Link, Sweep
from ..compiler.evaluation import execute, schedule
from ..compiler.masses import Effort, Outcome, Thinning
from ..compiler.routes import Route
from ..model import Side


class _Estimate(NamedTuple):
    value: float
    grain: float = 0.0  # the most that one drawn state adds to it


class Run(NamedTuple):
    """An estimate, the most that one drawn state adds to it, and what it took."""

    value: float
    grain: float
    work: float
    visited: float  # the part of the work that depends on the threshold
    heaviest: float  # of the states that were drawn by lot


class _Resampling(Algebra[_Estimate]):
    def __init__(self, plan: ResamplingPlan, thinning: Thinning, effort: Effort) -> None:
        super().__init__(_Estimate(0.0), _Estimate(1.0))
        self._plan = plan
        self._thinning = thinning
        self._effort = effort
        self._outcomes: dict[tuple[Core, tuple[Link, ...]], Outcome] = {}
        self.visited = 0.0
        self.heaviest = 0.0

    def add(self, a: _Estimate, b: _Estimate) -> _Estimate:
        return _Estimate(a.value + b.value, a.grain + b.grain)

    def mul(self, a: _Estimate, b: _Estimate) -> _Estimate:
        return _Estimate(a.value * b.value, a.grain * (b.value + b.grain) + a.value * b.grain)

    def of_step(self, slot: int, step: Sweep, weights: Weights[_Estimate]) -> _Estimate:
        """R or Q of a core. In one place of the circuit, both come from one pass."""
        core = step.core
        place = core, step.weights
        if place not in self._outcomes:
            route = self._plan.routes[core]
            fates = [(joined.value, split.value, lost.value) for joined, split, lost in weights]
            is_drawn = core in self._plan.drawn
            before = self._effort.spent
            outcome, _ = route.weigh(fates, self._thinning if is_drawn else Thinning(), self._effort)
            if is_drawn:
                self.visited += self._effort.spent - before - route.overhead
            self.heaviest = max(self.heaviest, outcome.heaviest)
            self._outcomes[place] = outcome
        outcome = self._outcomes[place]
        value = outcome.worked if step.side == "p" else outcome.failed
        passed_on = 0.0
        for weight in (weight for link in weights for weight in link if weight.grain):
            passed_on += weight.grain * (value / weight.value if value < weight.value else 1.0)
        return _Estimate(value, outcome.grain + passed_on)


@dataclass(frozen=True)
class ResamplingPlan:
    """All that a run needs: a route for each core, and those of them that are `drawn`."""

    circuit: Circuit
    inputs: Sequence[tuple[float, float]]
    side: Side
    routes: Mapping[Core, Route]
    drawn: Collection[Core]

    def run(self, threshold: float, seed: np.random.SeedSequence, allowance: float) -> Run:
        effort = Effort(allowance)
        algebra = _Resampling(self, Thinning(threshold, np.random.default_rng(seed)), effort)
        inputs = [(_Estimate(p), _Estimate(q)) for p, q in self.inputs]
        wanted = self.circuit.slot_of(self.side)
        steps = schedule(self.circuit, wanted, algebra)
        value, grain = execute(self.circuit, algebra, inputs, steps, algebra.of_step)[wanted]
        return Run(value, grain, effort.spent, algebra.visited, algebra.heaviest)


def is_linear(circuit: Circuit, drawn: Collection[Core], side: Side) -> bool:
    """Whether no product has two factors that depend on one random pass, as when a part stands twice."""
    first = circuit.first_step
    nothing: frozenset[object] = frozenset()
    passes: dict[int, frozenset[object]] = {}  # that each slot depends on
    for slot in schedule(circuit, circuit.slot_of(side), Algebra(0, 1)):
        step = circuit.steps[slot - first]
        if isinstance(step, Gate):
            products = [[passes.get(read, nothing) for read in term] for term in step.terms]
        else:
            factors = [nothing.union(*(passes.get(read, nothing) for read in link)) for link in step.weights]
            if step.core in drawn:
                factors.append(frozenset([(step.core, step.weights)]))
            products = [factors]
        unions = [nothing.union(*factors) for factors in products]
        if any(len(union) < sum(map(len, factors)) for union, factors in zip(unions, products)):
            return False
        passes[slot] = nothing.union(*unions)
    return True
