"""A diagram folded a level at a time in NumPy, when all weights are rational power series in one monomial.

A node's value is m^low * (a_0 + a_1 m + ...). First coefficients of probabilities are positive and cannot
cancel, so `low` is the cost of the cheapest way on, and the same few coefficients serve at every node.

Where every way is long, as a spanning tree is, the coefficients are long fractions, and reducing them would
be most of the work. Each link's weights are then multiplied by their common denominator.
"""

from __future__ import annotations

from math import inf, lcm, prod
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from ..base.guard import check_size, remedies
from ..base.progress import progress
from ..base.rounded import DRAWS, Rounded, Scalar, from_draws
from ..compiler import Diagram, Weights
from ..compiler.diagram import FAILURE, SUCCESS
from ..model import Side
from ..scale import SymbolOrder
from ..scale.arithmetic import NOTHING, Series
from ..scale.monomials import UNIT, Transmonomial, growths, raised

_NEVER = 2**60  # `low` of the value 0
_HIGHEST = 10**9  # power of m in a weight
_BYTES = 200  # for one coefficient of one node, with the copies made on the way
_LONG_WAY = 4  # a way is long if it costs a unit for every so many links


class _Weight(NamedTuple):
    low: int
    coefficients: dict[int, Scalar]  # by the power above `low`
    known: float  # how many powers from `low` on are exact


class _ScaledLink(NamedTuple):
    """The weights of a link's fates, each multiplied by `scale`."""

    fates: list[_Weight]
    scale: int


class _Value(NamedTuple):
    low: int
    coefficients: list[Scalar]


def _folded(diagram: Diagram, links: list[_ScaledLink], goal: int, width: int) -> _Value:
    """The root's first coefficients, times all the scales. `links` has one for each level."""
    size = _BYTES + sum(link.scale.bit_length() - 1 for link in links) // 2  # four copies of the digits
    check_size("memory", size * width * diagram.widest, "the terms need about {} bytes", remedies())
    columns = np.arange(width)
    low = sinks = np.where(np.arange(2) == goal, 0, _NEVER)
    values = ends = np.zeros((2, width + 1), object)  # the last column stays 0, and pads the shifts
    ends[goal, 0] = 1
    for level, link in progress(list(zip(diagram.levels, links))[::-1], "evaluating"):
        below = [level.high, level.low, np.full(len(level.high), FAILURE)]
        branches = [(w, nodes) for w, nodes in zip(link.fates, below) if w.coefficients]
        costs = [np.minimum(low[nodes] + weight.low, _NEVER) for weight, nodes in branches]
        cheapest = np.minimum.reduce(costs)
        above = np.zeros((len(cheapest), width + 1), object)
        for (weight, nodes), cost in zip(branches, costs):
            rows = np.flatnonzero((cost - cheapest < width) & (cost < _NEVER))
            shifted = values[nodes[rows, None], np.maximum(columns - (cost - cheapest)[rows, None], -1)]
            for power, coefficient in weight.coefficients.items():
                if power < width:
                    part = shifted[:, : width - power]
                    above[rows, power:width] += part if coefficient == 1 else part * coefficient
        ends[goal, 0] *= link.scale
        low, values = np.concatenate([sinks, cheapest]), np.concatenate([ends, above])
    return _Value(int(low[diagram.root]), list(values[diagram.root, :width]))


def _in_integers(fates: list[_Weight], width: int, draw: int) -> _ScaledLink:
    """One draw of a link's first coefficients, times their common denominator."""
    drawn = [
        {
            k: c.draws[draw] if isinstance(c, Rounded) else fmpq(c)
            for k, c in fate.coefficients.items()
            if k < width
        }
        for fate in fates
    ]
    scale = lcm(*(int(c.q) for coefficients in drawn for c in coefficients.values()))
    whole = [{k: (c * scale).p for k, c in coefficients.items()} for coefficients in drawn]
    return _ScaledLink([fate._replace(coefficients=each) for fate, each in zip(fates, whole)], scale)


def _folded_in_integers(
    diagram: Diagram, links: list[list[_Weight]], goal: int, width: int, draw: int
) -> _Value:
    """One draw of the root's first coefficients, with a single division at the end."""
    scaled = [_in_integers(fates, width, draw) for fates in links]
    low, numerators = _folded(diagram, scaled, goal, width)
    denominator = prod(link.scale for link in scaled)
    return _Value(low, [fmpq(numerator, denominator) for numerator in numerators])


class Lattice:
    """The weights of a core as power series in `unit`. If they are finite, `degree` bounds R's."""

    def __init__(self, unit: Transmonomial, weights: list[list[_Weight]]) -> None:
        self._unit, self._weights = unit, weights
        self._known = min(weight.known for link in weights for weight in link)
        self.degree = sum(
            max((w.low + k for w in link for k in w.coefficients), default=0) for link in weights
        )

    def fold(self, diagram: Diagram, side: Side, least: int, budget: int) -> Series:
        """The diagram's probability of `side` up to unit**budget. No way costs less than `least`."""
        width = int(min(budget + 1 - least, self._known))
        goal = SUCCESS if side == "p" else FAILURE
        links = [self._weights[level.link] for level in diagram.levels]
        coefficients = [c for link in links for weight in link for c in weight.coefficients.values()]
        if _LONG_WAY * least >= len(links) and not all(isinstance(c, int) for c in coefficients):
            draws = DRAWS if any(isinstance(c, Rounded) for c in coefficients) else 1
            results = [_folded_in_integers(diagram, links, goal, width, draw) for draw in range(draws)]
            first = results[0].low
            found = [from_draws(each) for each in zip(*(result.coefficients for result in results))]
        else:
            first, found = _folded(diagram, [_ScaledLink(link, 1) for link in links], goal, width)
        if first == _NEVER:
            return NOTHING
        terms = {
            raised(self._unit, first + k): fmpq(c) if isinstance(c, int) else c
            for k, c in enumerate(found)
            if c
        }
        exact = self._known == inf and first + width > self.degree
        return Series(terms, () if exact else (raised(self._unit, first + width),))


def _for_arrays(coefficient: fmpq | Rounded) -> Scalar:
    """Python's own integers are the fastest in an array of objects."""
    return int(coefficient.p) if isinstance(coefficient, fmpq) and coefficient.q == 1 else coefficient


def lattice_of(unit: Transmonomial, weights: Weights[Series], order: SymbolOrder) -> Lattice | None:
    """None unless every weight is a rational power series in `unit`, with a known first term."""
    ((_, rate),) = growths(unit)

    def power(m: Transmonomial) -> int | None:
        k = 0 if m == UNIT else int((fmpq(order.estimate(growths(m)[0][1])) / order.estimate(rate)).floor())
        return k if 0 <= k <= _HIGHEST and raised(unit, k) == m else None

    read: dict[int, _Weight] = {}
    for key, series in {id(weight): weight for link in weights for weight in link}.items():
        terms: dict[Any, Any] = {power(m): c for m, c in series.terms.items()}
        bounds: list[Any] = [*map(power, series.bounds)]
        if None in terms or None in bounds or (bounds and not terms):
            return None
        if not all(isinstance(c, fmpq | Rounded) for c in terms.values()):
            return None
        low = min(terms, default=_NEVER)
        coefficients = {k - low: _for_arrays(c) for k, c in terms.items()}
        read[key] = _Weight(low, coefficients, min(bounds, default=inf) - low)
    return Lattice(unit, [[read[id(weight)] for weight in link] for link in weights])
