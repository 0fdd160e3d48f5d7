"""Counting the lightest cuts, as the closed sets of the residual graph's strong components.

Each component has a place: within the source side or beyond it. The count is a sum, over all placings, of a
product of tables that each concern one component or two. A component with at most two neighbours is summed
out at once, which is all that a series-parallel order needs. The others are placed downstream first, and
placings that agree on what still matters are merged, so there are never more of them than there are cuts.

Two lightest cuts with the lightest union are nested, and between them lies a chain of components through each
of which all the flow between them passes. Two more places count such pairs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import product

from ..base.guard import check_size
from .graph import sorted_topologically
from .optimum import Coefficient, Dual

SOURCE, TARGET = 0, 1  # the components that are on one side of every lightest cut

_BEYOND, _LAST, _INNER, _WITHIN = range(4)  # the middle two are in the chain: at its end, or before
_SIDES = 0, 1, 1, 2  # by place, how many source sides hold the component

_Table = dict[tuple[int, ...], Coefficient]  # by the places of its components; one left out is forbidden


@dataclass(frozen=True)
class Components:
    forces: list[list[int]]  # on the source side, a component takes these with it
    saturated: list[tuple[int, int, int]]  # an edge that carries flow, from a component, to another

    def count(self, coefficients: Sequence[Coefficient], chained: Container[int] = ()) -> Coefficient:
        """The sum of prod c over the cuts. Its change is that over the unions with a chain between."""
        order = sorted_topologically(self.forces)
        places: dict[int, Sequence[int]] = {SOURCE: [_WITHIN], TARGET: [_BEYOND]}
        for _, each, _ in self.saturated:
            places.setdefault(each, range(4) if each in chained else (_BEYOND, _WITHIN))
        total = _Sum(places)
        for edge, a, b in self.saturated:
            table: _Table = {}
            for x, y in product(places[a], places[b]):
                if _SIDES[x] > _SIDES[y] and x != _INNER:
                    table[x, y] = coefficients[edge]
                elif _SIDES[x] == _SIDES[y] and x != _LAST:
                    table[x, y] = 1
            total.multiply(a, b, table)
        # A component without flow is in no cut's way, and only passes on what it forces.
        forced: dict[int, set[int]] = {}
        for b in reversed(order):
            forced[b] = set().union(*({a} if a in places else forced[a] for a in self.forces[b]))
            for a in forced[b] if b in places else ():
                pairs = product(places[a], places[b])
                total.multiply(a, b, {(x, y): 1 for x, y in pairs if _SIDES[x] >= _SIDES[y]})
        return total.over([each for each in order if each in places])


class _Sum:
    def __init__(self, places: dict[int, Sequence[int]]) -> None:
        self._own = {each: {x: Dual(0, 1) if x == _LAST else 1 for x in xs} for each, xs in places.items()}
        self._tables: dict[int, dict[int, _Table]] = {each: {} for each in places}

    def multiply(self, a: int, b: int, table: _Table) -> None:
        turned = {places[::-1]: value for places, value in table.items()}
        if a in (SOURCE, TARGET):
            a, b, table, turned = b, a, turned, table
        if b in (SOURCE, TARGET):  # its place is fixed
            self._scale(a, {places[0]: value for places, value in table.items()})
            return
        if (old := self._tables[a].get(b)) is not None:
            table = {places: value * old[places] for places, value in table.items() if places in old}
            turned = {places[::-1]: value for places, value in table.items()}
        self._tables[a][b], self._tables[b][a] = table, turned

    def _scale(self, each: int, factors: dict[int, Coefficient]) -> None:
        self._own[each] = {x: value * factors[x] for x, value in self._own[each].items() if x in factors}

    def over(self, order: Sequence[int]) -> Coefficient:
        total, pending = 1, list(order)
        for each in pending:
            if each not in self._tables or len(self._tables[each]) > 2:
                continue
            tables, summed = self._tables.pop(each), defaultdict[tuple[int, ...], Coefficient](int)
            for x, value in self._own[each].items():
                rows = ([(y, v) for (own, y), v in table.items() if own == x] for table in tables.values())
                for entries in product(*rows):
                    term = value
                    for _, factor in entries:
                        term = term * factor
                    summed[tuple(y for y, _ in entries)] += term
            neighbours = list(tables)
            for other in neighbours:
                del self._tables[other][each]
            if len(neighbours) == 2:
                self.multiply(neighbours[0], neighbours[1], summed)
            elif neighbours:
                self._scale(neighbours[0], {places[0]: value for places, value in summed.items()})
            else:
                total = total * summed[()]
            pending += neighbours
        return total * self._sweep([each for each in order if each in self._tables])

    def _sweep(self, order: Sequence[int]) -> Coefficient:
        turn = {each: i for i, each in enumerate(order)}
        last_use = {each: max(turn[other] for other in (each, *self._tables[each])) for each in order}
        states: _Table = {(): 1}
        frontier: list[int] = []
        spent = 0
        for now, each in enumerate(order):
            spent += len(states) // 8
            check_size("sets", spent, "counting the minimum cuts takes {} groups of them", "expansion")
            tables = [
                (i, self._tables[each][other])
                for i, other in enumerate(frontier)
                if other in self._tables[each]
            ]
            frontier.append(each)
            kept = [i for i, other in enumerate(frontier) if last_use[other] > now]
            following: _Table = defaultdict(int)
            for (state, count), (x, value) in product(states.items(), self._own[each].items()):
                if all((x, state[i]) in table for i, table in tables):
                    for i, table in tables:
                        value = value * table[x, state[i]]
                    following[tuple(map((*state, x).__getitem__, kept))] += count * value
            states, frontier = following, [frontier[i] for i in kept]
        return states[()]
