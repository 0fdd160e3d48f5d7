"""The names of nodes and edges as text, and the search for one by what a user typed.

Text that is exactly how Python prints an int, a float or a tuple stands for that value; any other text
stands for itself. As in a spreadsheet, a leading apostrophe keeps text from being taken for anything else.
"""

from __future__ import annotations

import ast
import re
import unicodedata
import warnings
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from functools import cached_property

from ..base.errors import InputError, brief, unknown
from ..model import Edge, Network, Node
from .wording import option, worded

FORMULA_STARTS = ("=", "+", "-", "@")  # what a spreadsheet takes for the start of a formula
ALIASES = ("label", "name", "id")  # node attributes by which a node may be asked for
PLACEHOLDERS = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "nan", "null"}  # for a missing value

_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\u200b\ufeff")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,599}")
_LITERAL = re.compile(r"-?[0-9][0-9.e+-]{0,30}|\([^\\]{0,1000}\)")


def tidy(text: str) -> str:
    """Without stray spaces, and with accents in one form."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def _literal(text: str) -> Hashable:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _LITERAL.fullmatch(text):
        value = python_literal(text)
        with suppress(TypeError, ValueError):  # a list inside, or too many digits
            hash(value)
            return value if repr(value) == text else text
    return text


def python_literal(text: str) -> object:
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
        or text.startswith(FORMULA_STARTS)
        or _literal(text) != text
    )


def read_name(text: str) -> Hashable:
    """The name that a file's text stands for.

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


def _text(name: object) -> str:
    try:
        return tidy(str(name))
    except ValueError:  # too many digits
        return brief(name)


_NameIndex = dict[str, dict[Hashable, None]]  # for each spelling, the names that have it, in order


def _index(spellings: Iterable[tuple[Hashable, object]], key: Callable[[object], str]) -> _NameIndex:
    index: _NameIndex = {}
    for name, spelling in spellings:
        index.setdefault(key(spelling), {})[name] = None
    return index


class Finder:
    """Finds a name as it is, then as it prints, then by an alias, then in any case."""

    def __init__(
        self, kind: str, names: Iterable[Hashable], aliases: Iterable[tuple[Hashable, object]] = ()
    ) -> None:
        self._kind = kind
        self._names = {name: name for name in names}
        self._aliases = list(aliases)

    @cached_property
    def _by_name(self) -> _NameIndex:
        return _index(self._names.items(), _text)

    @cached_property
    def _by_alias(self) -> _NameIndex:
        return _index(self._aliases, _text)

    @cached_property
    def _in_any_case(self) -> _NameIndex:
        return _index([*self._names.items(), *self._aliases], lambda spelling: _text(spelling).casefold())

    def __call__(self, wanted: object) -> Hashable:
        with suppress(KeyError, TypeError):
            return self._names[wanted]
        text = _text(wanted)
        found = list(
            self._by_name.get(text) or self._by_alias.get(text) or self._in_any_case.get(text.casefold(), {})
        )
        if len(found) == 1:
            return found[0]
        if found:
            names = " and ".join(map(brief, found[:8]))
            advice = "give one of these ids instead"
            if self._kind == "terminal":
                advice = worded("give one of these ids in {} instead", option("terminals"))
            raise InputError(
                f"{self._kind} {brief(wanted)} is ambiguous: it is the name of {names}",
                advice=advice,
            )
        raise unknown(self._kind, wanted, [*self._names, *(alias for _, alias in self._aliases)])


def node_finder(net: Network, kind: str) -> Finder:
    columns = net._listing.node_attributes
    aliases = (pair for key in columns if str(key).lower() in ALIASES for pair in columns[key].items())
    return Finder(kind, net.nodes, aliases)


def find_node(net: Network, text: object, *, kind: str = "node") -> Node:
    """The node that a user means by `text`: its name, or else its label. Errors call it a `kind`.

    >>> net = Network([(0, 1)], node_attributes={"label": {0: "Cork", 1: "Galway"}})
    >>> find_node(net, "0"), find_node(net, "galway")
    (0, 1)
    """
    return node_finder(net, kind)(text)


def find_edge(net: Network, text: object) -> Edge:
    """The edge that a user means by `text`."""
    return Finder("edge", net.edges)(text)
