"""The names of nodes and edges as text, and the search for one by what a user typed.

Text that is exactly how Python prints an int, a float or a tuple stands for that value; any other text
stands for itself. As in a spreadsheet, a leading apostrophe keeps text from being taken for anything else.
"""

from __future__ import annotations

import ast
import re
import unicodedata
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from ..base.errors import InputError, brief, unknown
from ..model import Edge, Network, Node

FORMULA = ("=", "+", "-", "@")  # what a spreadsheet takes for the start of a formula
ALIASES = ("label", "name", "id")  # node attributes by which a node may be asked for
PLACEHOLDERS = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "nan", "null"}  # for a missing value

_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\u200b\ufeff")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,599}")
_LITERAL = re.compile(r"-?[0-9][0-9.e+-]{0,30}|\([^\\]{0,1000}\)")


def tidy(text: str) -> str:
    """Without stray spaces, and with accents in one form."""
    return (
        text.strip() if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())
    )


def _literal(text: str) -> Hashable:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _LITERAL.fullmatch(text):
        value: Hashable = python_literal(text)
        with suppress(TypeError, ValueError):  # a list inside, or too many digits
            hash(value)
            return value if repr(value) == text else text
    return text


def python_literal(text: str) -> Any:
    """The value of a Python literal, or None. Nothing is executed."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text)
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError, OverflowError):
        return None


def is_fragile(text: str) -> bool:
    """Whether text would not come back unchanged from a file or a spreadsheet."""
    return (
        text.lower() in PLACEHOLDERS
        or tidy(text) != text
        or text.startswith(FORMULA)
        or _literal(text) != text
    )


def read_name(text: str) -> Hashable:
    """
    >>> [read_name(text) for text in ["7", "007", "'7", "(0, 1)", "'s-Hertogenbosch"]]
    [7, '007', '7', (0, 1), "'s-Hertogenbosch"]
    """
    if text.startswith("'") and is_fragile(text.lstrip("'")):
        return text[1:]
    return _literal(tidy(text))


def spell_name(name: Hashable) -> str:
    """The inverse of `read_name`, for text, ints, floats and tuples of them."""
    if isinstance(name, str):
        return name if name and read_name(name) == name else "'" + name
    return str(name)


def _text(name: Any) -> str:
    try:
        return tidy(str(name))
    except ValueError:  # too many digits
        return brief(name)


class Finder:
    """Finds a name as it is, then as it prints, then by an alias, then in any case."""

    def __init__(self, kind: str, names: Iterable[Hashable], aliases: Iterable[tuple[Any, Any]] = ()) -> None:
        self._kind = kind
        self._names = {name: name for name in names}
        self._aliases = list(aliases)
        self._indexes: list[dict[str, dict[Hashable, None]]] = []

    def _matches(self, text: str) -> Iterator[list[Hashable]]:
        if not self._indexes:
            self._indexes = [{}, {}, {}]
            for index, pairs in zip(self._indexes, [self._names.items(), self._aliases]):
                for name, spelling in pairs:
                    index.setdefault(_text(spelling), {})[name] = None
                    self._indexes[2].setdefault(_text(spelling).casefold(), {})[name] = None
        for index, key in zip(self._indexes, [text, text, text.casefold()]):
            yield list(index.get(key, ()))

    def __call__(self, wanted: Any) -> Hashable:
        try:
            return self._names[wanted]
        except (KeyError, TypeError):
            pass
        for found in self._matches(_text(wanted)):
            if len(found) == 1:
                return found[0]
            if found:
                option = " in terminals=" if self._kind == "terminal" else ""
                raise InputError(
                    f"{self._kind} {brief(wanted)} is ambiguous: it is the name of "
                    f"{' and '.join(map(brief, found[:8]))}; give one of these ids{option} instead"
                )
        raise unknown(self._kind, wanted, [*self._names, *(alias for _, alias in self._aliases)])


def node_finder(net: Network, kind: str) -> Finder:
    columns = net._listing.node_attributes
    aliases = (pair for key in columns if str(key).lower() in ALIASES for pair in columns[key].items())
    return Finder(kind, net.nodes, aliases)


def find_node(net: Network, text: Any, *, kind: str = "node") -> Node:
    """The node that a user means by `text`: its name, or else its label. Errors call it a `kind`.

    >>> net = Network([(0, 1)], node_attributes={"label": {0: "Cork", 1: "Galway"}})
    >>> find_node(net, "0"), find_node(net, "galway")
    (0, 1)
    """
    return node_finder(net, kind)(text)


def find_edge(net: Network, text: Any) -> Edge:
    """The edge that a user means by `text`."""
    return Finder("edge", net.edges)(text)
