"""`verify` on one case, and `prove` for all exponents and coefficients on one network."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from random import Random
from typing import Any

import sympy

from ..base.errors import InputError, Undecided, unknown
from ..base.guard import check_size
from ..model import Assignment, Network, NetworkLike, as_network, edge_values, substitute
from ..model.listing import require
from ..scale import Order
from ..scale.floats import as_expression, exact
from ..scale.order import relations
from .catalogue import looked_up
from .forms import FORMS, Form
from .statement import EVERY, Claim, Statement
from .trial import Trial, explained
from .verdicts import Verdict

_ATTEMPTS = 12  # sets of numbers tried before a case analysis


def verify(
    statement: str | Statement | Claim,
    net: NetworkLike = None,
    p: Any = None,
    *,
    q: Any = None,
    corrected: bool = False,
    var: Any = None,
    at: Any = None,
    assume: Any = (),
    **given: Any,
) -> Verdict:
    """Check a statement on one network with its laws: an id in `theorems`, a `Statement`, or a bare claim.

    `given` is what else the statement speaks of; without `edge` or `path`, it is checked for every one.
    `ports={edge: port}` is short for `substitute(net, ports)`. `at` is 0, or `oo` for a lifetime's tail. With
    symbols in the laws, the verdict is the one that all their values share, and else "undecided".

    >>> import reliasym as rs
    >>> h = sympy.Symbol("h")
    >>> found = verify("recursive/3.1.1-second", rs.networks.bundle(3), p=[h, h, h**3])
    >>> found.status, found.claimed, found.actual
    ('fails', h**3, -h**2)
    >>> verify(lambda x: x.asymptotic(x.Q, 2 * h**2), rs.networks.bridge(), q=h).status
    'holds'
    """
    chosen, network = _subject(statement, net, corrected, given)
    values = None
    if network is None:
        if p is not None and q is not None:
            raise InputError("give p or q, not both")
        if p is not None or q is not None:
            given["p"] = p if q is None else 1 - exact(as_expression(q))
    elif p is not None or q is not None:
        values = edge_values(network, p, q)
    elif chosen._forms == (FORMS["probability"],):
        values = edge_values(network, _symbols("p", network), None)
    elif chosen._forms:
        raise InputError(f"{_name(chosen)} needs laws: give {' or '.join(chosen._sides or 'pq')}")
    trial = Trial(chosen, corrected, network, values, given, var, at, assume)
    return explained(_worst(trial, (each.verdict() for each in _completed(trial))))


def _name(statement: Statement) -> str:
    return statement.name or "the statement"


def _subject(
    statement: Any, net: NetworkLike, corrected: Any, given: dict[str, Any]
) -> tuple[Statement, Network | None]:
    chosen = looked_up(statement, corrected)
    if net is None:
        if chosen.terminals in ("two", "all") or chosen._forms or chosen.given.keys() & EVERY.keys():
            raise InputError(f"{_name(chosen)} needs a network: give net")
        return chosen, None
    if chosen.terminals == "none":
        raise InputError(f"{_name(chosen)} takes no network; it is {chosen.scope or 'complete as it is'}")
    return chosen, substitute(net, given.pop("ports")) if "ports" in given else as_network(net)


def _symbols(letter: str, net: Network) -> list[Any]:
    return [sympy.Symbol(f"{letter}_{i}") for i in range(1, len(net.edges) + 1)]


def _completed(trial: Trial) -> Iterator[Trial]:
    """The trial with each value of the `edge` or `path` that was left out."""
    statement, given = trial.statement, trial.given
    known = [*statement.given, *statement.defaults]
    for name in given:
        if name not in known:
            raise unknown(f"argument of {_name(statement)}", name, known)
    missing = [name for name in statement.given if name not in given and name not in statement.defaults]
    if needed := [name for name in missing if name not in EVERY]:
        raise InputError(f"{_name(statement)} needs {', '.join(needed)}: give it as {needed[0]}=...")
    if trial.net is not None and "edge" in given:
        require("edge", given["edge"], trial.net.edges)
    for values in product(*(statement._values(name, trial.net) for name in missing)):
        yield replace(trial, given={**given, **dict(zip(missing, values))})


def _worst(trial: Trial, verdicts: Iterable[Verdict]) -> Verdict:
    """The first that fails, else the first that is undecided, else the first that holds."""
    first: dict[str, Verdict] = {}
    for verdict in verdicts:
        if verdict.status == "fails":
            return verdict
        first.setdefault(verdict.status, verdict)
    if "undecided" in first:
        return first["undecided"]
    if not first:
        return trial.said("not applicable", "the network has no edge or path for it to speak of")
    found = first.get("holds", first.get("not applicable"))
    assert found is not None
    every = [name for name in found.given if name not in trial.given]
    if every and found:
        reason = f"it holds for every {' and '.join(every)}; for the first, {explained(found).reason}"
        return replace(found, reason=reason)
    return found


def prove(
    statement: str | Statement | Claim,
    net: NetworkLike,
    *,
    corrected: bool = False,
    var: Any = None,
    at: Any = None,
    assume: Any = (),
    **given: Any,
) -> Verdict:
    """Settle a statement on one network, for all positive exponents and coefficients.

    The laws are exactly of the statement's form, in the plain symbols c_i and d_i (or p_i) of the i-th edge,
    which `assume` may relate. A verdict that holds has `.proved`; one that fails has numbers in its laws.

    >>> import reliasym as rs
    >>> prove("recursive/3.1.1", rs.networks.bridge()).proved
    True
    >>> prove("ports/2", rs.networks.bridge()).status
    'fails'
    """
    chosen, network = _subject(statement, net, corrected, given)
    if network is None:
        raise InputError("prove needs a network; for a statement about none, use verify or refute")
    check_size("cases", network.number_of_edges**2, "a proof would compare {} pairs of edges", "verify")
    whole = Trial(chosen, corrected, network, None, given, var, at, relations(assume))
    trials = [each for general in _general(whole, network) for each in _completed(general)]
    holding = 0

    def verdicts() -> Iterator[Verdict]:
        nonlocal holding
        for trial in trials:
            yield from _first_attempts(trial)
        for trial in trials:
            for verdict in _analysed(trial):
                holding += bool(verdict)
                yield verdict

    try:
        found = _worst(whole, verdicts())
    except Undecided as obstacle:
        return whole.said("undecided", str(obstacle))
    if not found:
        return explained(found)
    allowed = "the hypothesis and the assumptions allow" if whole.assume else "the hypothesis allows"
    reason = f"it holds for all laws that {allowed}, in {holding} case{'s' * (holding > 1)}"
    return whole.said("holds", reason, proved=True)


def _general(trial: Trial, net: Network) -> Iterator[Trial]:
    """The trial under the most general laws of each form and side that the statement admits."""
    statement = trial.statement
    if not statement._has_laws:
        yield trial
        return
    known = {symbol for letter in "cdp" for symbol in _symbols(letter, net)}
    for relation in trial.assume:
        for symbol in sorted(relation.free_symbols - known, key=str):
            if str(symbol) not in map(str, trial.given.values()):
                raise unknown("plain symbol of the proof", str(symbol), sorted(map(str, known)))
    for form, side in statement._variants:
        for laws in _general_laws(form, net):
            own = {symbol for law in laws for symbol in law.free_symbols if symbol not in known}
            renamed = [law.xreplace(dict.fromkeys(own, trial.var)) if trial.var else law for law in laws]
            if trial.at == sympy.oo and form.at == 0:
                renamed = [law.xreplace({s: 1 / s for s in law.free_symbols - known}) for law in renamed]
            var = trial.var or next(iter(own), None)
            yield replace(trial, values=Assignment(side, tuple(renamed), tuple(net.edges)), var=var)


def _general_laws(form: Form, net: Network) -> Iterable[Iterable[Any]]:
    constant = _symbols("p", net)
    if form.regime == "probability":
        return [constant]
    varying = [form.law(c, d) for c, d in zip(_symbols("c", net), _symbols("d", net))]
    if form.regime != "mixed":
        return [varying]
    check_size("cases", 2 ** len(varying), "there are {} ways to choose the constant edges", "verify")
    return product(*zip(constant, varying))


def _at(trial: Trial, point: Mapping[Any, Any]) -> Verdict:
    """The verdict with numbers in place of the symbols."""
    values = trial.values and trial.values.map(lambda law: law.xreplace(point))
    return replace(trial, values=values, assume=[each.xreplace(point) for each in trial.assume]).verdict()


def _unknowns(trial: Trial) -> list[Any]:
    symbols = {symbol for law in (trial.values.values if trial.values else ()) for symbol in law.free_symbols}
    return sorted(symbols - {trial.var}, key=str)


def _first_attempts(trial: Trial) -> Iterator[Verdict]:
    """Counterexamples among a few simple values, which are plainer than Z3's and cost less."""
    random, symbols = Random(0), _unknowns(trial)
    choices = {"c": [1, 1, 1, 2], "d": [1, 1, 2, 2, 3], "p": [sympy.S.Half, sympy.Rational(1, 3)]}
    for attempt in range(_ATTEMPTS if symbols else 0):
        drawn = (random.choice(choices[str(symbol)[0]][: None if attempt else 1]) for symbol in symbols)
        point = dict(zip(symbols, map(as_expression, drawn)))
        allowed = all(each.xreplace(point) == sympy.true for each in trial.assume)
        if allowed and (verdict := _at(trial, point)).status == "fails":
            yield verdict


def _analysed(trial: Trial) -> Iterator[Verdict]:
    """The verdict in each region, checked again with numbers from it.

    A failure counts only once numbers confirm it. They also expose a claim that treats symbols and numbers
    differently, as Python's `==` does.
    """
    symbols = _unknowns(trial)
    for order, verdict in trial.regions()[1]:
        checks = (_at(trial, point) for point in _points(order, symbols, verdict)) if symbols else [verdict]
        if (failure := next((each for each in checks if each.status == "fails"), None)) is not None:
            yield failure
        elif verdict.status == "fails":
            yield trial.said("undecided", f"it seems to fail if {order.condition}, but no numbers confirm it")
        else:
            yield verdict


def _points(order: Order, symbols: list[Any], verdict: Verdict) -> Iterator[dict[Any, Any]]:
    """A simple point of the region; for a failure, also one at which the two values differ."""
    conditions, values = [sympy.true], (verdict.claimed, verdict.actual)
    if verdict.status == "fails" and all(
        isinstance(value, sympy.Expr) and value.free_symbols <= {*symbols} for value in values
    ):
        conditions.append(sympy.Ne(*values))
    return filter(None, (order.model(symbols, condition) for condition in conditions))
