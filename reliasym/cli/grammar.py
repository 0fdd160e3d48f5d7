"""The commands and their flags."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from ..base.errors import InputError

_NETWORK = "a file, or bridge, chain:M, bundle:M, grid:RxC, ladder:N, wheel:N or complete:N"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name.strip(), value


def _limit(text: str) -> tuple[str, float]:
    name, value = _assignment(text)
    try:
        return name, float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"the limit {name} must be a number, not {value!r}") from None


def _common(command: Any) -> None:
    reading = command.add_argument_group("reading the network")
    reading.add_argument("--terminals", nargs="+", metavar="NODE", help="the source first; or: all")
    reading.add_argument(
        "--directed", nargs="*", metavar="EDGE", help="these edges are one-way; alone, all are"
    )
    reading.add_argument(
        "--undirected", action="store_true", help="no edge is one-way, whatever the file says"
    )
    reading.add_argument("--format", help="the file's format, if its name does not tell")
    reading.add_argument("--ends", nargs=2, metavar="COLUMN", help="a table's two columns of nodes")
    reading.add_argument("--encoding", help="the file's encoding")
    output = command.add_mutually_exclusive_group()
    output.add_argument("--latex", action="store_true", help="print LaTeX")
    output.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--limit", type=_limit, action="append", default=[], metavar="NAME=VALUE", help="change a size limit"
    )


def _values(command: Any, kind: str) -> None:
    edges = command.add_mutually_exclusive_group()
    edges.add_argument(
        "--p", metavar=kind, help="an edge works: one for all, a comma-separated list, or @column"
    )
    edges.add_argument("--q", metavar=kind, help="an edge fails: the same")


def _of(command: Any) -> None:
    command.add_argument(
        "--of", choices=["reliability", "unreliability"], help="by default R for --p, and Q for --q"
    )


def _quantity(command: Any, kind: str) -> None:
    nodes = command.add_mutually_exclusive_group()
    nodes.add_argument(
        "--node-p", metavar=kind, help="a node works: one for all, NODE=VALUE,... or @attribute"
    )
    nodes.add_argument("--node-q", metavar=kind, help="a node fails: the same")
    _of(command)


def _limit_point(command: Any) -> None:
    command.add_argument("--var", help="the variable; by default h, else the only symbol")
    command.add_argument("--at", help="0 (the default) or oo")
    command.add_argument("--assume", action="append", default=[], metavar="RELATION", help="such as 'a < b'")


def _terms(command: Any) -> None:
    command.add_argument("--terms", type=int, default=2, metavar="N", help="how many non-zero terms (2)")
    command.add_argument("--log", action="store_true", help="expand the logarithm")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="reliasym", description="Exact and asymptotic formulas for network reliability.")
    parser.add_argument("--version", action="version", version=f"reliasym {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> Any:
        made = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name == "verify":
            made.add_argument(
                "statement", nargs="?", metavar="STATEMENT", help="an id, such as recursive/3.1.1"
            )
        made.add_argument(
            "network", nargs="?" if name == "verify" else None, metavar="NETWORK", help=_NETWORK
        )
        _common(made)
        return made

    formula = command("formula", "the exact reliability or unreliability")
    _values(formula, "VALUE")
    _quantity(formula, "VALUE")
    formula.add_argument("--equations", action="store_true", help="R as a system of small equations")

    expand = command("expand", "the first terms of the expansion")
    _values(expand, "LAW")
    _quantity(expand, "LAW")
    _terms(expand)
    _limit_point(expand)
    expand.add_argument("--cases", action="store_true", help="every case of symbolic exponents")

    verify = command("verify", "check a statement on a network, search for a counterexample, or audit all")
    _values(verify, "LAW")
    _limit_point(verify)
    verify.add_argument("--corrected", action="store_true", help="the corrected statement")
    verify.add_argument("--prove", action="store_true", help="for all exponents on the network")
    verify.add_argument("--edge", help="the edge that the statement speaks of")
    verify.add_argument("--m", help="the length of the chain that it speaks of")
    verify.add_argument("--delta", help="the risk that it speaks of")
    verify.add_argument(
        "--given",
        type=_assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="any other number",
    )
    verify.add_argument("--max-edges", type=int, metavar="N", help="search all networks up to N edges (5)")
    verify.add_argument("--samples", type=int, metavar="N", help="then N random larger ones (0)")
    verify.add_argument("--seed", type=int, help="for those (0)")

    report = command("report", "the formula, its expansion and the check, also as a LaTeX document")
    _values(report, "LAW")
    _of(report)
    _terms(report)
    _limit_point(report)
    report.add_argument("--output", required=True, metavar="FILE.tex", help="where to write the document")

    report.add_argument("--title", default="Reliability of a network", help="the document's title")

    command("info", "what a network holds")
    return parser


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    return _parser().parse_args(arguments)
