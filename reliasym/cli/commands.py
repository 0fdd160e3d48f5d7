"""What each command does, and its reply as text, LaTeX and JSON. Each loads only the layers that it needs."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy

from ..base.arguments import Side, side_of
from ..base.display import Table, plain
from ..base.errors import InputError, ReliasymError
from ..base.printing.symbols import spelled_apart
from ..base.prose import EQUALS, Formula, Sign, quantity_sign
from ..formats import find_edge, parse_law
from ..model import Network
from . import inputs, records

if TYPE_CHECKING:
    from ..asymptotics import Expansion
    from ..derivations.study import Study

_LINE = 1000  # characters of a formula that a summary shows
_NONE = "none: "  # before the reason why a summary lacks a part
_LISTED = 12  # names shown before "..."

# The flags of `verify`, by what they speak of.
_OF_A_NETWORK = "terminals", "directed", "undirected", "format", "ends", "encoding", "edge", "prove"
_OF_A_CASE = "p", "q", "m", "delta", "given", "var", "at", "assume"
_OF_A_SEARCH = "max_edges", "samples", "seed"
_NOT_GIVEN = {"statement", "net", "p", "q", "corrected", "var", "at", "assume"}  # by --given


@dataclass(frozen=True)
class Reply:
    """A command's result in each form, made only if it is asked for."""

    result: object  # None if the LaTeX has gone to a file
    data: Callable[[], object]
    words: Callable[[], str] | None = None
    status: int = 0

    def written(self, *, as_json: bool, as_latex: bool) -> str:
        if as_json:
            return json.dumps(self.data())
        if as_latex and self.result is not None:
            from ..render import latex

            return latex(self.result)
        return plain(self.result) if self.words is None else spelled_apart(self.words)


def _side(options: Namespace, values: Mapping[str, object]) -> Side:
    """That of the edges' values, else of the nodes', unless --of says."""
    failing = "q" in values or ("node_q" in values and "p" not in values)
    return side_of(options.of, "q" if failing else "p")


def _exact_words(name: Sign, value: object) -> str:
    """A value, followed by its decimal form if it is a long exact number."""
    written = plain(Formula(name, EQUALS, value))
    if isinstance(value, sympy.Expr) and value.is_number and not value.is_Integer and not value.is_Float:
        return f"{written}\n  ~ {plain(value.evalf(15))}"
    return written


def formula(options: Namespace) -> Reply:
    from ..exact import equations, reliability, unreliability

    net = inputs.network(options)
    values = inputs.values(options, net)
    if options.equations:
        if options.of == "unreliability" or not values.keys() <= {"p", "q"}:
            raise InputError("--equations gives R, for values of the edges alone")
        system = equations(net, **values)
        return Reply(system, lambda: {"result": plain(system), "of": "R"})
    side = _side(options, values)
    name = quantity_sign(side)
    result = reliability(net, **values) if side == "p" else unreliability(net, **values)
    return Reply(
        result, lambda: {"result": plain(result), "of": name.plain}, lambda: _exact_words(name, result)
    )


def _numbers(options: Namespace, net: Network) -> dict[str, Any]:
    """The keyword arguments that `bounds` and `simulate` share."""
    values = inputs.values(options, net)
    if not values:
        raise InputError(f"{options.command} needs numbers", advice="give --p or --q")
    if options.tolerance is not None:
        values["tolerance"] = options.tolerance
    return values | {"of": options.of}


def bounds(options: Namespace) -> Reply:
    from ..exact import bounds

    net = inputs.network(options)
    found = bounds(net, **_numbers(options, net))
    return Reply(found, lambda: records.bounds(found))


def simulate(options: Namespace) -> Reply:
    from ..measures import simulate

    net = inputs.network(options)
    chosen = {"samples": options.samples, "seed": options.seed, "confidence": options.confidence}
    found = simulate(net, **_numbers(options, net), **chosen)
    return Reply(found, lambda: records.simulation(found))


def _expansion_words(name: Sign, found: Expansion) -> str:
    words = plain(Formula(name, EQUALS, found))
    if found.conditions:
        words += "\nprovided that " + ", ".join(plain(found._shown(each)) for each in found.conditions)
    return words


def expand(options: Namespace) -> Reply:
    from ..asymptotics import cases, expansion

    net = inputs.network(options)
    values = inputs.values(options, net)
    if not values:
        raise InputError("expand needs a law", advice="give --p or --q")
    side = _side(options, values)
    arguments = {
        **values,
        **inputs.limit_point(options),
        "terms": options.terms,
        "log": options.log,
        "of": "reliability" if side == "p" else "unreliability",
    }
    if options.cases:
        split = cases(net, **arguments)
        return Reply(
            split, lambda: {"cases": [{"if": plain(when), **records.expansion(each)} for when, each in split]}
        )
    found = expansion(net, **arguments)
    name = quantity_sign(side, log=options.log)
    return Reply(found, lambda: records.expansion(found), lambda: _expansion_words(name, found))


def _refuse_flags(options: Namespace, names: Iterable[str], mode: str) -> None:
    for name in names:
        value = getattr(options, name)
        if value is not None and value is not False and value != []:
            raise InputError(f"--{name.replace('_', '-')} does not apply {mode}")


def _case(options: Namespace, net: Network | None) -> dict[str, Any]:
    """The keyword arguments of `verify` that say what the statement is checked on, but for the edge."""
    numbers = {"m": options.m, "delta": options.delta} | dict(options.given)
    taken = numbers.keys() & _NOT_GIVEN
    if taken:
        raise InputError(f"--given cannot set {min(taken)}")
    given = {name: parse_law(text) for name, text in numbers.items() if text is not None}
    return given | inputs.values(options, net) | inputs.limit_point(options)


def verify(options: Namespace) -> Reply:
    from .. import statements

    if options.statement is None:
        _refuse_flags(options, [*_OF_A_NETWORK, *_OF_A_CASE, *_OF_A_SEARCH, "corrected"], "with no STATEMENT")
        table = statements.audit()
        return Reply(table, lambda: records.audit(table))
    net = inputs.network(options) if options.network else None
    if net is None:
        _refuse_flags(options, _OF_A_NETWORK, "with no NETWORK")
    given = _case(options, net)
    if net is None and not given:
        bounds = {name: getattr(options, name) for name in _OF_A_SEARCH if getattr(options, name) is not None}
        search = statements.refute(options.statement, corrected=options.corrected, **bounds)
        return Reply(search, lambda: records.search(search), status=0 if search.counterexample is None else 1)

    _refuse_flags(options, _OF_A_SEARCH, "to a single case")
    if net is not None and options.edge is not None:
        given["edge"] = find_edge(net, options.edge)
    if net is not None and options.prove:
        _refuse_flags(options, ["p", "q"], "with --prove")
        verdict = statements.prove(options.statement, net, corrected=options.corrected, **given)
    else:
        verdict = statements.verify(options.statement, net, corrected=options.corrected, **given)
    return Reply(verdict, lambda: records.verdict(verdict), status=1 if verdict.status == "fails" else 0)


def _or_reason(part: Callable[[], str]) -> str:
    try:
        return part()
    except ReliasymError as error:
        return f"{_NONE}{error}"


def _summary(study: Study) -> dict[str, str]:
    """The main parts of a report, a line each."""
    from ..render import latex
    from ..statements.phrases import in_text

    parts = {"formula": _or_reason(lambda: ", ".join(map(plain, study.formulas)))}
    if study.needs_bounds:
        parts["bounds"] = _or_reason(lambda: ", ".join(map(plain, study.bounds)))
    if not study.has_limit:
        return parts
    name = study.expanded_quantity
    parts["expansion"] = _or_reason(lambda: _expansion_words(name, study.expansion))
    typeset = _or_reason(lambda: latex(Formula(name, EQUALS, study.expansion)))
    if not study.has_expansion:
        with suppress(ReliasymError):
            parts["leading"] = plain(study.constants)
            typeset = latex(study.constants)
    parts["check"] = _or_reason(lambda: f"{study.verdict._headline}; {in_text(study.verdict._finding)}")
    parts["latex"] = typeset
    return parts


def _summary_text(parts: Mapping[str, str]) -> str:
    """A reason that several parts share is given once."""
    lines = []
    previous_reason = None
    for part, words in parts.items():
        if words == previous_reason:
            words = "none, for the same reason"
        elif words.startswith(_NONE):
            previous_reason = words
        if len(words) > _LINE:
            words = f"{words[:_LINE]} ... ({len(words):,} characters)"
        label = "LaTeX" if part == "latex" else part.capitalize()
        lines.append(f"{label:<10} {words}")
    return "\n".join(lines)


def report(options: Namespace) -> Reply:
    from ..derivations.study import ExpansionOptions, LawOptions
    from ..render.documents import write_report

    net = inputs.network(options)
    values = inputs.values(options, net)
    wanted = ExpansionOptions.checked(options.terms, options.log, options.of)
    limit_point = LawOptions(**inputs.limit_point(options))
    p, q = values.get("p"), values.get("q")
    study = write_report(net, options.output, p, q, wanted, limit_point, options.title)
    parts = {} if study is None else spelled_apart(lambda: _summary(study))
    parts["document"] = options.output
    return Reply(None, lambda: parts, lambda: _summary_text(parts))


def _names(names: Collection[object]) -> str:
    shown = [str(name) for name in list(names)[:_LISTED]]
    if len(names) > _LISTED:
        shown.append("...")
    return ", ".join(shown)


def _can_work(net: Network) -> bool:
    import networkx as nx

    source, *targets = net.terminals
    return set(targets).issubset(nx.descendants(net.to_networkx(), source))


def info(options: Namespace) -> Reply:
    net = inputs.network(options)
    pairs = [frozenset((u, v)) for u, v in net.edges.values() if u != v]
    columns = [str(name) for name in net._listing.attributes]
    data = {
        "nodes": net.number_of_nodes,
        "edges": net.number_of_edges,
        "one_way_edges": len(net.directed),
        "parallel_edges": len(pairs) - len(set(pairs)),
        "loops": net.number_of_edges - len(pairs),
        "terminals": [str(node) for node in net.terminals],
        "can_work": _can_work(net),
        "columns": columns,
    }
    shown = data | {
        "terminals": "all" if len(net.terminals) == net.number_of_nodes > 2 else _names(net.terminals),
        "can_work": "yes" if data["can_work"] else "no: the first terminal cannot reach the others",
        "columns": _names(columns) or "none",
    }
    rows = [(name.replace("_", " "), str(value)) for name, value in shown.items()]
    return Reply(Table(("network", options.network), rows), lambda: data)


COMMANDS = {
    "formula": formula,
    "expand": expand,
    "bounds": bounds,
    "simulate": simulate,
    "verify": verify,
    "report": report,
    "info": info,
}
