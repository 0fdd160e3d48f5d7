"""Section 3: the first two terms of R and Q, from paths and from cross sections."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import sympy

from ...instance import EdgeSet, Instance
from ...relations import Relation
from ..common import BOTH_REGIMES, Relations, letter, product, widest_path
from ..paper import Paper


def _printed_sets(x: Instance) -> list[EdgeSet]:
    """The paper's cross sections need not be minimal."""
    return x.paths if x.side == "p" else x.sections


def _mass(x: Instance, sets: list[EdgeSet], length: Any) -> Any:
    return sympy.Add(*(product(x.c, each) for each in x.having(sets, x.length, length)))


def _next_length(x: Instance, sets: list[EdgeSet]) -> Any:
    return x.min(length for length in map(x.length, sets) if x.above(length, x.D))


def first_term(x: Instance) -> Relation:
    return x.asymptotic(x.term(), x.C * x.power(x.D), letter(x))


def second_term(x: Instance) -> Relation:
    x.require(x.exact, "it needs laws that are exactly c*h**d")
    sets = _printed_sets(x)
    length = _next_length(x, sets)
    x.require(length != sympy.oo, "all sets have one length, so there is no next one")
    return x.asymptotic(x.term(2), _mass(x, sets, length) * x.power(length), "the second term")


def second_term_corrected(x: Instance) -> Relation:
    x.require(x.exact, "it needs laws that are exactly c*h**d")
    unions = [a | b for a, b in combinations(x.having(x.sets, x.length, x.D), 2)]
    length = _next_length(x, x.sets + unions)
    if length == sympy.oo:
        return x.equal(x.term(2), 0, "the second term")
    coefficient = _mass(x, x.sets, length) - _mass(x, unions, length)
    if x.equal(coefficient, 0):
        return x.tends(x.term(2) / x.power(length), 0, "the coefficient that cancels")
    return x.asymptotic(x.term(2), coefficient * x.power(length), "the second term")


def first_log_term(x: Instance) -> Relation:
    return x.asymptotic(x.log_term(), -x.C * x.power(-x.D), f"ln {letter(x)}")


def _level(x: Instance, edges: EdgeSet, exponent: Any) -> Any:
    return sympy.Add(*(x.c[edge] for edge in x.having(x.ordered(edges), x.d.get, exponent)))


def _below_top(x: Instance, edges: EdgeSet) -> Any:
    return x.max(x.d[edge] for edge in x.ordered(edges) if x.below(x.d[edge], x.D))


def next_level(x: Instance) -> tuple[Any, Any, int]:
    """D' and C' of the exponential regime, and how many sets have them. D' is 0 if it is not defined."""
    best = x.least(x.having(x.sets, x.length, x.D), lambda each: _level(x, each, x.D))
    best = x.least(best, lambda each: _below_top(x, each))
    exponent = _below_top(x, best[0])
    best = x.least(best, lambda each: _level(x, each, exponent))
    return exponent, _level(x, best[0], exponent), len(best)


def second_log_term(x: Instance) -> Relation:
    exponent, coefficient, _ = next_level(x)
    x.require(exponent != 0, "an optimal set has a single exponent, so there is no next one")
    return x.asymptotic(x.log_term(2), -coefficient * x.power(-exponent), "the second term")


def second_log_term_extended(x: Instance) -> Relation:
    exponent, _, count = next_level(x)
    if exponent != 0:
        return second_log_term(x)
    return x.tends(x.log_term(2), sympy.log(count), "the second term")


def sum_over_all(x: Instance) -> Relation:
    return x.asymptotic(x.term(), sympy.Add(*(product(x.law, s) for s in _printed_sets(x))), letter(x))


def sum_over_pseudo_minimal(x: Instance) -> Relation:
    sets = x.least(_printed_sets(x), x.length)
    return x.asymptotic(x.term(), sympy.Add(*(product(x.law, each) for each in sets)), letter(x))


def bottleneck_duality(x: Instance) -> Relations:
    yield x.equal(x.true_D, widest_path(x), "D")
    yield x.equal(x.true_D, x.min(map(x.length, x.cuts)), "D")


def add_to(paper: Paper) -> None:
    for item, side, name, sets in (1, "p", "R", "paths"), (2, "q", "Q", "cuts"):
        paper.states(
            f"3.1.{item}",
            f"Theorem 3.1, item {item}",
            f"{name} ~ C h^D, where D is the least sum of d over the {sets}, and C adds up the products of c "
            "over those that attain it.",
            rf"{name} \sim C h^{{D}}",
            first_term,
            laws="power",
            side=side,
            remedy="Cuts count as distinct sets of edges, not of nodes." * (side == "q"),
        )
        paper.states(
            f"3.1.{item}-second",
            f"Theorem 3.1, item {item}",
            f"For exact laws the next term of {name} is C' h^D', from the {sets} with the second least sum.",
            rf"{name} - C h^{{D}} \sim C' h^{{D'}}",
            second_term,
            laws="power",
            side=side,
            correction=second_term_corrected,
            fault="substance",
            remedy="Take only minimal cuts. "
            * (side == "q")
            + f"Unions of two optimal {sets} compete for the next exponent, with a minus sign. "
            "If the coefficient then cancels, the second term lies further on.",
        )
    for item, side, name, sets in (3, "p", "R", "paths"), (4, "q", "Q", "cuts"):
        paper.states(
            f"3.1.{item}",
            f"Theorem 3.1, item {item}",
            f"ln {name} ~ -C h^-D, where D is the least, over the {sets}, of the greatest d, and C the least "
            "sum of the c at that level.",
            rf"\ln {name} \sim -C h^{{-D}}",
            first_log_term,
            laws="exponential",
            side=side,
        )
        paper.states(
            f"3.1.{item}-second",
            f"Theorem 3.1, item {item}",
            f"The next term of ln {name} is -C' h^-D', from the next level of the optimal {sets}.",
            rf"\ln {name} + C h^{{-D}} \sim -C' h^{{-D'}}",
            second_log_term,
            laws="exponential",
            side=side,
            correction=second_log_term_extended,
            remedy=f"If N optimal {sets} have no next level, the rest tends to ln N.",
        )
    for number, side, name, sets in (3, "p", "R", "paths"), (4, "q", "Q", "cuts"):
        paper.states(
            f"eq3.{number}",
            f"Formula (3.{number})",
            f"{name} is asymptotic to the sum over the pseudo-minimal {sets} alone.",
            rf"{name} \sim \sum_{{S \colon \max_S d = D}} \prod_{{w \in S}} {side}_w",
            sum_over_pseudo_minimal,
            laws="exponential",
            side=side,
        )
    paper.states(
        "eq3.5",
        "Formula (3.5)",
        "The least, over the cuts, of the greatest d is the greatest, over the paths, of the least.",
        r"\min_{L} \max_{w \in L} d_w = \max_{P} \min_{w \in P} d_w",
        bottleneck_duality,
        laws="exponential",
        side="q",
    )
    for number, side, name, sets in (6, "p", "R", "paths"), (7, "q", "Q", "cuts"):
        paper.states(
            f"eq3.{number}",
            f"Formula (3.{number})",
            f"{name} is asymptotic to the sum, over the {sets}, of the product of their edges' laws.",
            rf"{name} \sim \sum_{{S}} \prod_{{w \in S}} {side}_w",
            sum_over_all,
            laws=BOTH_REGIMES,
            side=side,
        )
