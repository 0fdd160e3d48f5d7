"""The cases that a search puts to a statement on one network, and the simpler cases next to one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from random import Random
from typing import Any

from ..closed_forms import minimal_paths
from ..model import Assignment, Network, Side, substitute
from ..model.composed import structure
from .domains import Domain, connected, ports
from .forms import Form
from .statement import Statement
from .trial import Trial

Weights = tuple[tuple[int, int], ...]
"""A coefficient and an exponent for each edge."""

_EXPONENTS = (1, 2, 3)


@dataclass(frozen=True)
class Candidate:
    net: Network | None
    given: Mapping[str, Any] = field(default_factory=dict)
    form: Form | None = None
    side: Side = "p"
    weights: Weights = ()

    def trial(self, statement: Statement, corrected: bool) -> Trial:
        values = None
        if self.form is not None and self.net is not None:
            laws = tuple(self.form.law(c, d) for c, d in self.weights)
            values = Assignment(self.side, laws, tuple(self.net.edges))
        return Trial(statement, corrected, self.net, values, self.given, at=self.form and self.form.at)


def domain_of(statement: Statement) -> Domain:
    return statement._domain or (connected if statement.terminals == "all" else ports)(
        bool(statement.directed)
    )


def _givens(statement: Statement, net: Network | None) -> list[dict[str, Any]]:
    values = (statement._values(name, net) for name in statement.given)
    return [dict(zip(statement.given, each)) for each in product(*values)]


def candidates(
    statement: Statement, net: Network | None, random: Random, share: int, drawn: bool
) -> Iterator[Candidate]:
    """About `share` different cases. If all small exponents fit into that, they come first, in order."""
    bare = [Candidate(net, given) for given in _givens(statement, net)]
    if net is None or not statement._has_laws:
        chosen = sorted(random.sample(range(len(bare)), min(share, len(bare))))
        yield from (bare[i] for i in chosen)
        return
    kinds = [replace(each, form=form, side=side) for form, side in statement._variants for each in bare]
    size, seen = net.number_of_edges, set()
    if kinds and share >= len(kinds) and not drawn:
        fitting = (
            values for values in (_EXPONENTS, (1, 2), (1,)) if len(kinds) * len(values) ** size <= share
        )
        for exponents, (i, kind) in product(product(next(fitting), repeat=size), enumerate(kinds)):
            shift = kind.form is not None and kind.form.regime == "mixed"
            seen.add((i, weights := tuple((1, d - shift) for d in exponents)))
            yield replace(kind, weights=weights)
    for _ in range(min(share - len(seen), len(kinds) * 3**size)):
        kind = kinds[i := random.randrange(len(kinds))]
        weights = _drawn(statement, kind, net, random)
        if (i, weights) not in seen:
            seen.add((i, weights))
            yield replace(kind, weights=weights)


def _drawn(statement: Statement, kind: Candidate, net: Network, random: Random) -> Weights:
    """Exponents from a short range, so that they and their sums tie; now and then, all different."""
    size, form = net.number_of_edges, kind.form
    assert form is not None
    if random.random() < 0.25:
        exponents = random.sample(range(1, size + 2), size)
    else:
        exponents = random.choices(_EXPONENTS[: random.choice([1, 2, 2, 3, 3])], k=size)
    if form.regime == "mixed":
        choose = domain_of(statement).steady
        steady = choose(random, net) if choose else [edge for edge in net.edges if random.random() < 0.6]
        exponents = [0 if edge in steady else d for edge, d in zip(net.edges, exponents)]
    coefficients = [1] if form.unit or random.random() < 0.3 else [1, 1, 2, 3]
    return tuple(zip(random.choices(coefficients, k=size), exponents))


def shrunk(statement: Statement, candidate: Candidate, fails: Callable[[Candidate], bool]) -> Candidate:
    """A failing case from which no edge can go, and in which no number can be made smaller."""
    while simpler := next(filter(fails, _simpler(statement, candidate)), None):
        candidate = simpler
    return candidate


def _simpler(statement: Statement, candidate: Candidate) -> Iterator[Candidate]:
    weights = candidate.weights
    for net, gone in _smaller(candidate.net) if candidate.net else ():
        kept = weights[:gone] + weights[gone + 1 :]
        for given in _givens(statement, net) if next(minimal_paths(net), None) else ():
            yield replace(candidate, net=net, given=given, weights=kept)
    for i, (c, d) in enumerate(weights):
        for lower in [(1, d)] * (c > 1) + [(c, e) for e in range(1, d)]:
            yield replace(candidate, weights=(*weights[:i], lower, *weights[i + 1 :]))


def _smaller(net: Network) -> Iterator[tuple[Network, int]]:
    """The network with one edge deleted or its ends glued, and that edge's position. Ports stay ports."""
    host, parts = structure(net)
    filling = {edge: parts[i] for i, edge in enumerate(host.edges) if i in parts}
    start = 0
    for edge in host.edges:
        if edge in filling:
            for part, gone in _smaller(filling[edge]):
                yield substitute(host, {**filling, edge: part}), start + gone
            start += filling[edge].number_of_edges
            continue
        two_way = Network(host.edges, host.terminals, host.directed - {edge}, nodes=host.nodes)
        for minor in host.delete(edge), two_way.contract(edge):
            touched = {node for ends in minor.edges.values() for node in ends}
            terminals = [node for node in minor.terminals if node in touched]
            if len(terminals) > 1:
                minor = Network(minor.edges, terminals, minor.directed)
                yield substitute(minor, filling) if filling else _renamed(minor), start
        start += 1


def _renamed(net: Network) -> Network:
    """The same, with its edges named 1..m."""
    one_way = [i for i, edge in enumerate(net.edges, 1) if edge in net.directed]
    return Network(net.edges.values(), net.terminals, one_way)
