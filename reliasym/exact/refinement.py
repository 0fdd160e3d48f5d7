"""Passes with ever lower thresholds, until what is dropped no longer matters or the work reaches its limit.

Over a few passes the dropped mass and the work are each close to a power of the threshold. The last two
passes give those powers, and from them the next threshold. Work is counted in states and never timed, so a
result does not depend on the speed of the machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import exp, inf, log
from typing import NamedTuple

from ..base.errors import TooLarge
from ..compiler import Circuit, Core, Weigher
from ..compiler.circuit import Sweep
from ..compiler.masses import Effort
from .enclosures import Enclosure

_FIRST_THRESHOLD = 1e-4
_LEAST_THRESHOLD = 1e-320
_FIRST_STEP = log(100)
_LEAST_STEP = log(2)
_GROWTH = 8  # of the work from one pass to the next
_LEAP = 30  # the same, for a pass that is expected to be the last
_FEW = 300_000  # states, below which a pass costs little more than its overhead
_SURPRISE = 8  # times the predicted work, at which a pass is given up


def cores_of(circuit: Circuit) -> list[Core]:
    """The cores that a circuit sweeps."""
    return list(dict.fromkeys(step.core for step in circuit.steps if isinstance(step, Sweep)))


class _Point(NamedTuple):
    """A pass, in logarithms: of its heaviest dropped state, its gap, and the states that it visited."""

    depth: float
    gap: float
    visited: float


class Trend(NamedTuple):
    """How the logarithms of the gap and of the work change, as that of the threshold falls by 1."""

    narrowing: float
    growth: float


def _trend(points: list[_Point]) -> Trend:
    if len(points) < 2 or points[-1].depth <= points[-2].depth:
        return Trend(0.7, 0.5)
    earlier, last = points[-2:]
    step = last.depth - earlier.depth
    narrowing = (earlier.gap - last.gap) / step
    return Trend(min(max(narrowing, 0.02), 1.0), min(max((last.visited - earlier.visited) / step, 1e-3), 1.0))


class Refinement:
    """Iterating gives the enclosure of each pass, and ends when no more can be had.

    `evaluated` makes a pass with the weigher as it is set. `wanted_gap` says what gap would do, after a pass.
    """

    def __init__(
        self,
        weigher: Weigher,
        evaluated: Callable[[], Enclosure],
        wanted_gap: Callable[[Enclosure], float],
        allowance: float,
        most_visited: float = inf,
    ) -> None:
        self._weigher = weigher
        self._evaluated = evaluated
        self._wanted_gap = wanted_gap
        self._left = allowance
        self._most_visited = most_visited
        self.visited = 0.0  # in the last pass
        self.still_needed = 0.0  # the predicted work of a pass that would do
        self.obstacle: TooLarge | None = None

    def _pass(self, threshold: float, allowance: float) -> Enclosure | None:
        effort = Effort(min(allowance, self._left))
        self._weigher.begin(threshold, effort)
        try:
            return self._evaluated()
        except TooLarge as error:
            self.obstacle = error.with_traceback(None)
            return None
        finally:
            self._left -= min(effort.spent, effort.allowance)

    def __iter__(self) -> Iterator[Enclosure]:
        weigher = self._weigher
        points: list[_Point] = []
        step = _FIRST_STEP / 3
        whole_may_fit = True
        found = self._pass(_FIRST_THRESHOLD, inf)
        while found is not None:
            self.visited = visited = max(weigher.visited, 1.0)
            if not weigher.heaviest or not found.gap:
                self.still_needed = 0.0
                yield found
                return
            points.append(_Point(-log(weigher.heaviest), log(found.gap), log(visited)))
            trend = _trend(points)
            wanted = self._wanted_gap(found)
            enough = max(log(2 * found.gap) - log(wanted), 0) / trend.narrowing if wanted > 0 else inf
            self.still_needed = visited * exp(min(enough * trend.growth, 200))
            yield found

            overhead = weigher.overhead
            whole = weigher.whole_cost()
            if whole_may_fit and whole < min(
                self._left, self._most_visited + overhead, 200 * visited, 2 * self.still_needed
            ):
                whole_may_fit = False
                found = self._pass(0.0, 4 * _SURPRISE * whole)
                if found is not None:
                    continue
            room = (
                min((self._left - overhead) / 1.5, self._most_visited) / visited
            )  # by how much the work may grow
            growth = max(_LEAP if self.still_needed < _LEAP * visited else _GROWTH, _FEW / visited)
            step = min(enough, log(max(min(growth, room), 1)) / trend.growth, 3 * step)
            if room < 2 and step < enough:
                self.obstacle = Effort().exhausted()
                return
            found = None
            step = max(step, _LEAST_STEP)
            while found is None and step >= _LEAST_STEP and self._left > overhead + visited:
                threshold = max(exp(-points[-1].depth - step), _LEAST_THRESHOLD)
                predicted = max(visited * exp(step * trend.growth), _FEW)
                found = self._pass(threshold, 4 * overhead + _SURPRISE * 4 * predicted)
                if found is None:
                    step /= 2
                elif threshold == _LEAST_THRESHOLD:
                    yield found
                    return
