"""A core: what is left of a network when no reduction applies, and only factoring can go on."""

from __future__ import annotations

from functools import cached_property, lru_cache
from heapq import heappop, heappush

from ..model import Side
from .diagram import FAILURE, Array, Diagram
from .factoring import factor
from .ordering import Ordering, best_order, ordering, quick_order
from .shape import Shape, moves
from .truncation import (
    BARRED,
    Costs,
    cheapest_cut,
    cost_table,
    costs_to_come,
    distances,
    factor_within,
    within_budget,
)

_AFFORDABLE = 300_000  # with fewer predicted states, the whole diagram is built even for a few terms


class Core:
    """A shape with its order and its diagram, each found on first use."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._diagram: Diagram | None = None

    @cached_property
    def _quick(self) -> Ordering:
        return quick_order(self.shape)

    @cached_property
    def _order(self) -> Ordering:
        return best_order(self.shape, self._quick)

    @property
    def predicted_states(self) -> float:
        """A rough size of the whole diagram, before any long search for an order."""
        return self._quick.states

    @property
    def best_predicted_states(self) -> float:
        """The same, for the order that factoring uses."""
        return self._order.states

    def diagram(self) -> Diagram:
        if self._diagram is None:
            self._diagram = factor(self.shape, moves(self.shape, self._order.links))
        return self._diagram

    def _whole(self, side: Side) -> bool:
        """Whether to start from the whole diagram. Nothing prunes the trees that join many terminals."""
        return self._order.states < _AFFORDABLE or (side == "p" and len(self.shape.terminals) > 2)

    def least_cost(self, costs: Costs, side: Side) -> int:
        """A lower bound on the cost of the cheapest way to `side`; 0 if there is no way."""
        table = cost_table(costs)
        if self._whole(side):
            diagram = self.diagram()
            least = int(costs_to_come(diagram, table, side)[0][diagram.root])
        elif side == "p":
            least = distances(self.shape, table, self.shape.terminals[0]).get(self.shape.terminals[1], 0)
        else:
            least = cheapest_cut(self.shape, table)
        return least if least < BARRED else 0

    def truncated(self, costs: Costs, budget: int, side: Side) -> Diagram:
        """A diagram that keeps at least every way to `side` whose total cost is within the budget."""
        table, budget = cost_table(costs), min(budget, BARRED - 1)
        if self._whole(side):
            diagram = self.diagram()
        elif side == "p":
            diagram = self._near_shortest_paths(table, budget)
        else:
            plan = moves(self.shape, self._order.links)
            diagram = factor_within(self.shape, plan, table, [budget] * len(plan), side)
        return within_budget(diagram, table, budget, side)

    def _near_shortest_paths(self, table: Array, budget: int) -> Diagram:
        """Sweep outward from the source, where the way on from the frontier bounds the cost to come."""
        shape, (source, target) = self.shape, self.shape.terminals
        behind, ahead = distances(shape, table, source), distances(shape, table, target, backward=True)
        if behind.get(target, BARRED) > budget:
            return Diagram([], FAILURE, complete=target not in behind)

        def through(u: int, v: int, link: int) -> int:
            return behind.get(u, BARRED) + int(table[link, 0]) + ahead.get(v, BARRED)

        nodes = [*behind, *(node for node in range(shape.n) if node not in behind)]
        links, complete = [], True
        for link in ordering(shape, nodes).links:
            u, v, two_way, _ = shape.wires[link]
            cost = min(through(u, v, link), through(v, u, link) if two_way else BARRED)
            if cost <= budget:
                links.append(link)
            elif cost < BARRED:
                complete = False

        plan = moves(shape, links)
        last = {node: link for link in links for node in shape.wires[link][:2]}
        budgets, frontier, met = [], [(ahead[source], source)], False
        for link, _ in plan:
            decided = link - len(shape.wires)
            for node in shape.wires[link][:2] if decided < 0 else [shape.failing[decided]]:
                met = met or node == target
                heappush(frontier, (ahead.get(node, BARRED), node))
                if last[node] == link:
                    del last[node]
            while frontier and frontier[0][1] not in last:
                heappop(frontier)
            budgets.append(budget - (0 if met or not frontier else frontier[0][0]))
        diagram = factor_within(shape, plan, table, budgets, "p")
        return Diagram(diagram.levels, complete=complete and diagram.complete)


_small_core = lru_cache(maxsize=4096)(Core)


def core_of(shape: Shape) -> Core:
    """The core of a shape. Small ones, whose diagrams take little room, are shared."""
    return _small_core(shape) if len(shape.wires) <= 16 else Core(shape)
