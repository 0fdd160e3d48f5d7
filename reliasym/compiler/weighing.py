"""Passes through the cores of a circuit, each by the route that serves it best.

Which route drops less for its work depends on the probabilities, and no prediction tells. So while passes are
cheap, a line and a tree both make them, and the one that falls behind is left out.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..base.errors import TooLarge
from ..model import Side
from .core import Core
from .diagram import Diagram
from .masses import Effort, Fates, Outcome, Thinning
from .routes import Route
from .tree import Tree

_SEARCHED_FROM = 2_000_000  # states in a pass, from which better routes are worth a search
_TELLING = 100_000  # states in a pass, from which a route may be left out
_DECIDED = 10_000_000  # and from which only the best goes on
_BEHIND = 4  # times the work of the best route
_AMPLE = 20  # passes that the allowance must have room for, if routes are to compete
_EXCHANGE = 0.4  # a tenth of the dropped mass is worth 10**0.4 times the work


class _Run(NamedTuple):
    route: Route
    outcome: Outcome
    visited: float

    @property
    def price(self) -> float:
        return float((self.visited + _TELLING) * self.outcome.dropped**_EXCHANGE)


@dataclass
class _Race:
    """The routes that are still tried for a core, the best first."""

    routes: list[Route]
    visited: float = 0.0  # by the best, in its last pass
    searched: bool = False
    whole: dict[tuple[tuple[float, float, float], ...], Outcome] = field(default_factory=dict)


class Weigher:
    """It is set for one pass through a circuit, and then weighs each of its cores."""

    def __init__(self, *, certain: bool) -> None:
        """With `certain`, roundings are counted closely."""
        self._certain = certain
        self._races: dict[Core, _Race] = {}
        self.begin(0.0, Effort())

    def begin(self, threshold: float, effort: Effort) -> None:
        """Start a pass."""
        self.threshold = threshold
        self.effort = effort
        self._weighed: dict[tuple[Core, tuple[tuple[float, float, float], ...]], Outcome] = {}
        self._thinned: list[Core] = []
        self.visited = 0.0  # states, in the cores that were thinned
        self.heaviest = 0.0  # of the dropped states

    def route_of(self, core: Core) -> Route:
        """The route that has done best."""
        return self._race(core).routes[0]

    def routes_of(self, core: Core) -> list[Route]:
        """The line and the tree, as good as they have been searched for."""
        return core.best_routes if self._race(core).searched else core.quick_routes

    def is_cheap(self, core: Core) -> bool:
        """Whether a core is never thinned."""
        return self.route_of(core).is_cheap

    @property
    def overhead(self) -> float:
        """The cost of another pass, however few its states."""
        return sum(route.overhead for core in self._thinned for route in self._race(core).routes)

    def whole_cost(self) -> float:
        """The predicted cost of a pass that drops nothing, by the routes found so far."""
        return sum(min(route.whole_cost for route in self.routes_of(core)) for core in self._thinned)

    def _race(self, core: Core) -> _Race:
        if core not in self._races:
            self._races[core] = _Race(sorted(core.quick_routes, key=lambda route: route.whole_cost))
        return self._races[core]

    def weigh(self, core: Core, fates: Fates) -> Outcome:
        """Where the mass of a core goes."""
        race = self._race(core)
        weights = tuple(fates)
        outcome = race.whole.get(weights) or self._weighed.get((core, weights))
        if outcome is not None:
            return outcome
        if not self.threshold or self.is_cheap(core):
            route = race.routes[0] if self.threshold else core.whole_route()
            outcome, _ = route.weigh(fates, Thinning(certain=self._certain), self.effort)
        else:
            outcome = self._raced(core, race, fates)
        if outcome.dropped:
            self._weighed[core, weights] = outcome
            self._note(core, outcome, race.visited)
        else:
            race.whole[weights] = outcome
        return outcome

    def recorded(self, core: Core, fates: Fates, side: Side) -> tuple[Outcome, Diagram | Tree]:
        """A pass by the best route, with the ways to `side` that it keeps."""
        route = self.route_of(core) if self.threshold else core.whole_route()
        before = self.effort.spent
        outcome, kept = route.weigh(
            fates, Thinning(0.0 if route.is_cheap else self.threshold), self.effort, side
        )
        if outcome.thinned:
            self._note(core, outcome, self.effort.spent - before - route.overhead)
        return outcome, kept

    def _note(self, core: Core, outcome: Outcome, visited: float) -> None:
        self._thinned.append(core)
        self.visited += visited
        self.heaviest = max(self.heaviest, outcome.heaviest)

    def _run(self, route: Route, fates: Fates, allowance: float) -> _Run:
        effort = Effort(min(allowance, self.effort.allowance - self.effort.spent))
        try:
            outcome, _ = route.weigh(fates, Thinning(self.threshold, certain=self._certain), effort)
        finally:
            self.effort.spent += min(effort.spent, effort.allowance)
        return _Run(route, outcome, effort.spent - route.overhead)

    def _raced(self, core: Core, race: _Race, fates: Fates) -> Outcome:
        if race.visited > _SEARCHED_FROM and not race.searched:
            race.searched = True
            race.routes = list(dict.fromkeys([race.routes[0], *core.best_routes]))
        if self.effort.allowance < _AMPLE * race.routes[0].overhead and not race.visited:
            race.routes = race.routes[:1]
        best = self._run(race.routes[0], fates, self.effort.allowance)
        runs = [best]
        room = min(2 * _BEHIND * (best.visited + _TELLING), 1.5 * best.visited + _DECIDED / 2)
        for route in race.routes[1:] if best.outcome.dropped else []:
            try:
                runs.append(self._run(route, fates, route.overhead + room))
            except TooLarge:
                continue
        runs.sort(key=lambda run: run.price)
        best = runs[0]
        if best.visited > _DECIDED:
            runs = [best]
        elif best.visited > _TELLING:
            runs = [run for run in runs if run.price <= _BEHIND * best.price]
        race.routes = [run.route for run in runs]
        race.visited = best.visited
        return best.outcome
