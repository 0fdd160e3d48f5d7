"""Verdicts as propositions and counterexamples, and the audit as a note of errata."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import sympy

from ..base.display import Table
from ..base.errors import brief
from ..base.printing.escaping import escape
from ..model import Network
from ..model.composed import structure
from ..statements import Audit, Finding, Search, Statement, Verdict, theorems
from .pictures import tikz
from .prose import (
    DOCUMENT_WIDTH,
    EQUALS,
    Formula,
    Paragraph,
    Sign,
    centred,
    document,
    listed,
    size_of,
    written,
)
from .style import Style
from .tables import booktabs
from .wording import worded

_SPELLED = 12  # edges of a network, and values of a list, that are written out
_BOUNDS = {"<": "less than ", "<=": "at most ", ">": "more than ", ">=": "at least ", "!=": "other than "}
_HEADS = {
    "holds": "Check",
    "fails": "Counterexample",
    "not applicable": "Not applicable",
    "undecided": "Undecided",
}
_FAULTS = {"misprint": "a misprint", "substance": "a fault of substance"}


def _node(node: Any) -> Any:
    return (
        sympy.Symbol(node)
        if isinstance(node, str) and len(node) == 1
        else node
        if isinstance(node, int)
        else str(node)
    )


def _network(net: Network) -> list[Any]:
    if not 0 < net.number_of_edges <= _SPELLED:
        return [f"a network of {size_of(net)}"]
    host, ports = structure(net)
    edges = [
        Formula(_node(u), Sign(">", r" \to ") if edge in host.directed else Sign("-", r"\text{--}"), _node(v))
        for edge, (u, v) in host.edges.items()
    ]
    every = len(host.terminals) == len(host.nodes) > 2
    words = [f"the edge{'s' * (len(edges) > 1)} ", *listed(edges, ", ")]
    words += (
        [", with all nodes as terminals"] if every else [" between ", *listed(map(_node, host.terminals))]
    )
    for i, port in ports.items():
        words += [f" (edge {i + 1} being replaced by ", *_network(port), ")"]
    return words


def _value(value: Any) -> Any:
    """A long constant is rounded, and says so."""
    if isinstance(value, sympy.Expr) and value.is_number and not value.is_Float and value.is_finite:
        long = value.q > 10**12 if value.is_Rational else value.count_ops() > 3
        return Formula(Sign("~", r"{\approx}\,"), value.evalf(9)) if long else value
    known = (sympy.Basic, int, float, set, frozenset, tuple, list, str)
    return value if isinstance(value, known) else brief(value, 200)


def _case(verdict: Verdict) -> list[Any]:
    laws = {side: value for side, value in (("p", verdict.p), ("q", verdict.q)) if value is not None}
    parts = [] if verdict.network is None else [_network(verdict.network)]
    for name, value in {**laws, **verdict.given}.items():
        values = list(value) if isinstance(value, tuple | list) else [value]
        shown = [*listed(map(_value, values[:_SPELLED]), ", "), ", …" * (len(values) > _SPELLED)]
        symbol = sympy.Symbol(name)
        if len(name) > 1 and name != "delta":
            parts.append([f"{name} ", *shown])
        elif len(values) == 1:
            parts.append(
                [
                    Formula(symbol, EQUALS, shown[0]),
                    " on every edge"
                    * (name in laws and (verdict.network or 0) != 0 and verdict.network.number_of_edges > 1),
                ]
            )
        else:
            parts.append([Formula(symbol, EQUALS, shown[0]), *shown[1:], " in this order" * (name in laws)])
    return ["Take ", *[word for part in parts for word in ("; ", *part)][1:], ". "] if parts else []


def _outcome(verdict: Verdict) -> list[Any]:
    if not verdict.relation:
        return (
            worded(
                verdict.reason[:1].upper() * (verdict.reason[1:2].isalpha())
                + verdict.reason[verdict.reason[1:2].isalpha() :]
                + "."
            )
            if verdict.reason
            else []
        )
    subject = ["For ", *worded(verdict.quantity), " the"] if verdict.quantity else ["The"]
    claimed = [" statement gives " + _BOUNDS.get(verdict.relation, ""), _value(verdict.claimed)]
    truth = "true leading term" if verdict.relation == "~" else "true value"
    return [
        *subject,
        *claimed,
        f", {'and' if verdict else 'but'} the {truth} is ",
        _value(verdict.actual),
        ".",
    ]


def _claim(statement: Statement, head: str = "") -> Paragraph:
    formula = [Formula(Sign(statement.latex, statement.latex))] if statement.latex else []
    return Paragraph(worded(statement.wording), formula, head)


def _head(kind: str, name: str, corrected: bool) -> str:
    about = ", ".join(filter(None, [name, "corrected" * corrected]))
    return f"{kind} ({about})." if about else f"{kind}."


def _evidence(verdict: Verdict, head: str) -> Paragraph:
    return Paragraph([*_case(verdict), *_outcome(verdict)], [verdict.table] if verdict.table else [], head)


def of_verdict(verdict: Verdict) -> list[Paragraph]:
    name, stated = verdict.statement, theorems.get(verdict.statement)
    head = _head("Proposition" if verdict.proved else _HEADS[verdict.status], name, verdict.corrected)
    claim = (
        []
        if stated is None
        else ["The statement, as printed in the copy used: ", *worded(stated.wording), " "]
    )
    if stated is not None and verdict.corrected:
        claim += ["Its correction: ", *worded(stated.remedy), " "]
    if verdict.proved:
        ending = ["There the statement holds for all exponents and coefficients that it allows."]
    else:
        ending = [*_outcome(verdict), " So it holds in this case." * bool(verdict)]
    return [Paragraph([*claim, *_case(verdict), *ending], [verdict.table] if verdict.table else [], head)]


def _effort(search: Search) -> str:
    undecided = f", and {search.undecided:,} stayed undecided" * bool(search.undecided)
    cases = f"{search.tried:,} case{'s' * (search.tried != 1)}"
    return f"{cases}, of which {search.applicable:,} met the hypothesis{undecided}"


def of_search(search: Search) -> list[Paragraph]:
    if search.counterexample is not None:
        return [*of_verdict(search.counterexample), Paragraph([f"It was found after {_effort(search)}."])]
    head = _head("Search", search.statement, search.corrected)
    return [Paragraph([f"No counterexample was found in {_effort(search)}. This is not a proof."], head=head)]


def of_statement(statement: Statement) -> list[Paragraph]:
    kind = "Correction." if statement.correction else "Note."
    remedy = [Paragraph(worded(statement.remedy), head=kind)] if statement.remedy else []
    return [_claim(statement, _head("Statement", statement.name, False)), *remedy]


def _erratum(row: Finding, style: Style) -> str:
    statement, example = row.statement, row.counterexample
    assert example is not None
    fault = f": {_FAULTS[row.fault]}" if row.fault else ""
    title = f"{statement.place} ({row.id})" if statement.place else row.id or "A statement"
    blocks = [
        rf"\subsection*{{\normalsize {escape(title + fault, breakable=True)}}}",
        written([_claim(statement, "As printed."), _evidence(example, "Counterexample.")], style),
    ]
    net = example.network
    if net is not None and 2 < net.number_of_edges <= _SPELLED and not structure(net)[1]:
        blocks.append(centred(tikz(net, width=16)))
    if statement.remedy:
        tested = (
            ""
            if row.corrected is None
            else " So corrected, it still fails."
            if row.corrected.counterexample is not None
            else f" So corrected, it has no counterexample in {_effort(row.corrected)}."
        )
        blocks.append(Paragraph([*worded(statement.remedy), tested], head="Correction.").latex(style))
    return "\n\n".join(blocks)


def errata(audit: Audit, style: Style) -> str:
    """The whole note."""
    faults = [row.fault for row in audit if row.status == "fails"]
    preface = (
        "Each statement is taken as printed in the copy used, and is put here in other words. The copies are "
        "machine-read text with some damage, so a misprint may be the copy’s and not the authors’. "
        f"Statements checked: {len(audit)}. Failing: {len(faults)}, of which {faults.count('misprint')} by a "
        f"misprint and {faults.count('substance')} in substance. The verdicts and counterexamples were computed "
        "by reliasym, each claim from paths and cuts and each true value from the exact reliability; the kind of "
        "fault is a model-labelled reading of the text. That no counterexample was found is not a proof."
    )
    body = [Paragraph([preface]).latex(style)]
    for citation, rows in audit.papers.items():
        title = escape(citation or "Other statements", breakable=True)
        body.append(rf"\section*{{\raggedright\large {title}}}")
        table = Table(
            ["statement", "place", "as printed", "fault"],
            [[row.id, row.statement.place, row.verdict, row.fault or ""] for row in rows],
        )
        body.append(centred(booktabs(table, style)))
        body += [_erratum(row, style) for row in rows if row.counterexample is not None]
        notes = [
            Paragraph(worded(row.statement.remedy), head=f"{row.statement.place} ({row.id}).")
            for row in rows
            if row.counterexample is None and row.statement.remedy
        ]
        body += [r"\subsection*{\normalsize Notes on the other statements}", written(notes, style)] * bool(
            notes
        )
    return document("Errata", body)


def typeset(thing: Any, style: Style) -> str:
    """One of the results of `statements`."""
    if isinstance(thing, Audit):
        return errata(thing, replace(style, width=DOCUMENT_WIDTH))
    if isinstance(thing, Verdict):
        return written(of_verdict(thing), style)
    return written(of_search(thing) if isinstance(thing, Search) else of_statement(thing), style)
