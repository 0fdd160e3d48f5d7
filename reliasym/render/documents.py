"""`report`: all that is known of one network, as a document for pdflatex."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy

from ..base.arguments import Assume, Flag, Of, Value, Values, Whole
from ..base.display import Table
from ..base.errors import InputError, ReliasymError, TooLarge, brief
from ..base.printing.symbols import spelled_apart
from ..base.prose import EQUALS, Formula, Paragraph, listed, quantity_sign
from ..compiler import Compiled, compile
from ..derivations.steps import worked
from ..derivations.study import ExpansionOptions, LawOptions, Study, attempt, modest
from ..drawing.geometry import fits_a_picture
from ..exact import equations, reliability
from ..formats.disk import PathLike, as_path, write_atomically
from ..model import Edge, Network, NetworkLike
from .paragraphs import DOCUMENT_WIDTH, centred, document, paragraph_latex, size_of, written
from .pictures import tikz
from .sketches import check_sketch, shows_terminals, sketch
from .style import Style

_STYLE = Style(width=DOCUMENT_WIDTH)
_LISTED = 60  # edges of a network that is listed
_LEGIBLE = 24  # edges of a network whose picture needs no list beside it
_DERIVED = 8  # edges of a network whose reduction is shown
_NAMED = 12  # terminals
_CHECKED = 100_000  # states of a network whose exact value is computed in mpmath
_LINES = 500  # of one formula
_READABLE = {"formula": 20_000, "digits": 2_000_000, "memory": 1_000_000_000}


def _section(title: str, paragraphs: list[Paragraph]) -> str:
    return f"\\section{{{title}}}\n\n{written(paragraphs, _STYLE)}"


def _terminals(net: Network) -> list[object]:
    count = net._number_of_terminals
    if count == net.number_of_nodes > 2:
        return ["All nodes are terminals"]
    if count > _NAMED:
        return [f"It has {count:,} terminals"]
    return ["Its terminals are " if count > 1 else "Its terminal is ", *listed(map(str, net.terminals))]


def _edge_symbol(name: str, study: Study | None) -> sympy.Symbol | None:
    """The symbol p or q; None if the values use that name for something else."""
    namesakes = [symbol for symbol in (study.symbols if study else ()) if symbol.name == name]
    if study is None or not namesakes:
        return sympy.Symbol(name)
    meaning = namesakes[0] if study.given.side == name else 1 - namesakes[0]
    return namesakes[0] if study.given.shared and study.given[0] == meaning else None


def _description(net: Network, study: Study | None) -> Paragraph:
    R, Q = sympy.symbols("R Q")
    p = _edge_symbol("p", study)
    q = _edge_symbol("q", study)
    joined = "the terminals are joined" if net._two_way else "the first terminal reaches the others"
    words = [f"The network has {size_of(net)}. ", *_terminals(net), ". "]
    if p is None or q is None:
        words += ["Each edge works or fails"]
    else:
        words += ["Each edge works with a probability ", p, " and fails with ", Formula(q, EQUALS, 1 - p)]
    words += [", independently of the others. "]
    words += [R, f" is the probability that {joined}, and ", Formula(Q, EQUALS, 1 - R), "."]
    return Paragraph(words)


def _full_picture(net: Network, study: Study | None) -> tuple[str, str]:
    """The picture and its legend."""
    optimal: frozenset[Edge] = frozenset()
    legend = "Terminals are filled"
    if study is not None and study.has_limit:
        with suppress(ReliasymError):
            optimal = study.constants.witness or frozenset()
        if optimal:
            legend += f", and the bold edges are an optimal {study.kind_of_set}"
    return tikz(net, highlight=optimal, width=DOCUMENT_WIDTH / 10), legend


def _sketch(net: Network, study: Study | None) -> tuple[str, str]:
    """The same for a large network, in which one cut would be lost, and so all optimal ones are marked."""
    check_sketch(net)
    marked: frozenset[Edge] = frozenset()
    legend = "The edges, without names or directions"
    if shows_terminals(net):
        legend += ". The dots are the terminals"
    if study is not None and study.has_limit:
        by_cuts = study.given.side == "q"
        with suppress(ReliasymError):
            marked = study.constants.critical if by_cuts else study.constants.witness or frozenset()
        if marked:
            legend += f". The red edges {'lie on' if by_cuts else 'are'} an optimal {study.kind_of_set}"
    return sketch(net, marked, DOCUMENT_WIDTH), legend


def _picture(net: Network, study: Study | None) -> str:
    try:
        picture, legend = _full_picture(net, study) if fits_a_picture(net) else _sketch(net, study)
    except TooLarge as error:
        return paragraph_latex(Paragraph([f"It is not drawn: {error.reason}."]), _STYLE)
    return centred(f"{picture}\n\n\\smallskip{{\\small {legend}.}}")


def _edge_list(net: Network, study: Study | None = None) -> Paragraph:
    """With a study, each edge's value too."""
    header: list[object] = ["edge", "ends"]
    rows: list[list[object]] = []
    for edge, (u, v) in net.edges.items():
        link = "→" if edge in net.directed else "–"
        rows.append([str(edge), f"{u} {link} {v}"])
    if study is not None:
        side = study.given.side
        header.append(_edge_symbol(side, study) or ("works with" if side == "p" else "fails with"))
        for i, row in enumerate(rows):
            row.append(study.given[i])
    return Paragraph(["The edges are these."], [Table(header, rows)])


def _edges(net: Network, study: Study | None) -> list[Paragraph]:
    count = net.number_of_edges
    if study is None:
        return [_edge_list(net)] if 0 < count <= _LISTED else []
    given = study.given
    if given.shared:
        verb = "works" if given.side == "p" else "fails"
        common = Paragraph([f"Every edge {verb} with probability ", given[0], "."])
        return [common, _edge_list(net)] if _LEGIBLE < count <= _LISTED else [common]
    if count > _LISTED:
        return [Paragraph(["Each edge has a value of its own; they are too many to list."])]
    return [_edge_list(net, study)] if count else []


def _short(paragraphs: list[Paragraph]) -> list[Paragraph]:
    lines = sum(len(_STYLE.rows(each)) for paragraph in paragraphs for each in paragraph.shown)
    if lines > _LINES:
        raise TooLarge(f"it takes {lines:,} lines; reliasym.latex writes it out")
    return paragraphs


def _general(net: Compiled) -> list[Paragraph]:
    """The exact results where no values are given."""

    def polynomial() -> list[Paragraph]:
        p = sympy.Symbol("p")
        formula = Formula(quantity_sign("p"), EQUALS, reliability(net, p))
        return _short([Paragraph(["With the same ", p, " on every edge,"], [formula])])

    def system() -> list[Paragraph]:
        return _short([Paragraph(["With a probability of its own on each edge,"], [equations(net)])])

    return [
        *attempt(polynomial, "The polynomial in one probability is not given"),
        *attempt(system, "The formula with a probability for each edge is not given"),
    ]


def _exact(net: Compiled, study: Study | None) -> list[Paragraph]:
    if study is None:
        with modest(_READABLE):
            return _general(net)
    with modest(_READABLE if study.symbols or study.in_fractions else {}):
        return attempt(lambda: _exact_or_bounded(study), "No exact formula is given")


def _exact_or_bounded(study: Study) -> list[Paragraph]:
    paragraphs = study.exact_formulas()
    try:
        return _short(paragraphs)
    except TooLarge:
        if study.symbols:
            raise
        return study.bounded("is too long to print")


def _numbers(study: Study) -> list[Paragraph]:
    found = study.expansion
    if sum(core.best_predicted_states for core in study.net._cores.values()) > _CHECKED:
        raise TooLarge("the exact value would take long in high precision")
    last = "the error" if found.remainder == 0 else "the error over the remainder, and should stay bounded"
    words = f"In numbers, with the exact value computed apart from the series; the last column is {last}."
    return [Paragraph([words], [found.evidence()])]


def _sections(net: Compiled, study: Study | None) -> Iterator[str]:
    network = net.network
    yield _section("The network", [_description(network, study)])
    yield _picture(network, study)
    yield written(_edges(network, study), _STYLE)
    yield _section("The exact result", _exact(net, study))
    if 1 < network.number_of_edges <= _DERIVED:
        beside = [] if study is None else [*study.symbols]
        yield _section("Derivation", worked(network, beside=beside).paragraphs)
    if study is None or not study.has_limit:
        reason = (
            "There are no expansion, constants or check, as no values were given as laws in a small variable."
        )
        yield _section("Asymptotics", [Paragraph([reason])])
        return
    yield _section("The expansion", attempt(lambda: _short(study.expanded()), "No expansion is given"))
    yield _section("The constants", attempt(study.closed_forms, "The closed forms are not given"))
    check = attempt(study.check, "Theorem 3.1 is not checked")
    yield _section("The check", check + attempt(lambda: _numbers(study), "There is no check in numbers"))


def report(
    net: NetworkLike,
    path: PathLike,
    p: Values | None = None,
    *,
    q: Values | None = None,
    terms: Whole = 2,
    log: Flag = False,
    of: Of | None = None,
    var: sympy.Symbol | None = None,
    at: Value = 0,
    assume: Assume = (),
    title: str = "Reliability of a network",
) -> None:
    r"""Write a LaTeX document: the picture, the exact formula, the expansion, the constants and their check.

    Where the values are numbers and the exact result is out of reach, it has `bounds` in its place. Any other
    part that is too large, or does not apply, says so. If anything fails, the file is left as it was.

    Parameters
    ----------
    net : Network or NetworkX graph
        With up to 8 edges, its reduction is shown step by step too.
    path : str or path
        The file to write, for pdflatex.
    p, q : number, expression, sequence or mapping, optional
        The probability that an edge works, or that it fails: one for all edges, a sequence in edge order,
        or a mapping by name. With neither, the document has the general formulas.
    terms : int, default 2
        How many terms of the expansion to give.
    log : bool, default False
        Whether to expand the logarithm.
    of : {"reliability", "unreliability"}, optional
        What is expanded. By default it is R for `p`, and Q for `q`.
    var, at, assume : optional
        The variable, its limit and what is known of other symbols, as for `expansion`.
    title : str, optional
        The document's title, as plain text.

    Raises
    ------
    InputError
        If a value or an option is wrong, or the file cannot be written.

    See Also
    --------
    derivation, latex

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import reliasym as rs
    >>> from sympy.abc import h
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "bridge.tex")
    ...     rs.report(rs.networks.bridge(), path, q=h)
    ...     print(path.read_text().splitlines()[0])
    \documentclass[a4paper]{article}
    """
    write_report(
        net, path, p, q, ExpansionOptions.checked(terms, log, of), LawOptions(var, at, assume), title
    )


def write_report(
    net: NetworkLike,
    path: PathLike,
    p: Values | None,
    q: Values | None,
    wanted: ExpansionOptions,
    options: LawOptions,
    title: str,
) -> Study | None:
    """Write the report, and return what was worked out for it if values were given."""
    if not as_path(path).parent.is_dir():
        raise InputError(f"cannot write {path}: its folder does not exist")
    if not isinstance(title, str):
        raise InputError(f"title must be text, not {brief(title)}")
    compiled = compile(net)
    study = Study.of_values(compiled, p, q, wanted, options)
    write_atomically(path, spelled_apart(lambda: document(title, filter(None, _sections(compiled, study)))))
    return study
