"""Graphviz's DOT language, by recursive descent.

pydot's parser forgets the order of statements, which decides the order of edges and the reach of default
attributes, and it prints its errors instead of raising them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

from ..base.errors import InputError, brief
from ..base.guard import check_size
from ..model import Node
from .declarations import some, with_names
from .draft import ID, Data, Draft, DraftEdge, at_line
from .names import read_name, spell_name
from .text_bounds import NESTING, refuse_over
from .wording import option, worded

_TOKEN = re.compile(
    r"""(?:\s|//[^\n]*|\#[^\n]*|/\*.*?\*/)*+
    (?: "(?P<quoted>(?:[^"\\]|\\.)*+)"
      | (?P<bare>-?(?:\.[0-9]+|[0-9]+\.?[0-9]*)(?:[eE][-+]?[0-9]+)?(?![\w.])|(?![0-9])(?:\w|[^\0-\x7f\s])+)
      | (?P<sign>--|->|[{}\[\];,:=+<]|\Z) | (?P<stray>\w+|.) )""",
    re.DOTALL | re.VERBOSE,
)
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_ESCAPES = {'\\"': '"', "\\\\": "\\\\", "\\\n": ""}  # Graphviz keeps a doubled backslash until it draws
_KIND_IN_WORDS = {"": "the end", "name": "a name"}
_ANGLE = re.compile("[<>]")

_Defaults = dict[str, dict[str, str]]


class _Scope(NamedTuple):
    """A graph or subgraph: its nodes in order, and its default attributes for "node", "edge" and "graph"."""

    members: dict[Node, None]
    defaults: _Defaults


class _DotEdge(NamedTuple):
    tail: Node
    head: Node
    attributes: dict[str, str]


class _DotToken(NamedTuple):
    kind: str  # "name", a keyword, a sign, or nothing at the end
    text: str
    offset: int


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise at_line(text, start, "a < is never closed")


def _tokens(text: str) -> Iterator[_DotToken]:
    offset = 0
    while found := _TOKEN.match(text, offset):
        group = str(found.lastgroup)
        word = found[group]
        start = found.start(group)
        offset = found.end()
        if group == "stray":
            raise at_line(text, start, f"unexpected {brief(word)}; a name like this needs double quotes")
        if group == "quoted":
            yield _DotToken("name", re.sub(r'\\["\\\n]', lambda pair: _ESCAPES[pair[0]], word), start)
        elif word == "<":
            offset = _end_of_html(text, start)
            yield _DotToken("name", text[start + 1 : offset - 1].replace("\\", "\\\\"), start)
        elif group == "sign" or word.lower() in _KEYWORDS:
            yield _DotToken(word.lower(), word, start)
        else:
            yield _DotToken("name", word, start)


class _DotParser:
    """One method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = _tokens(text)
        self.next = next(self.tokens)
        self.nodes: dict[Node, dict[str, str]] = {}
        self.edges: list[_DotEdge] = []
        self.keyed: dict[tuple[Node, Node, str], _DotEdge] = {}
        self.subgraphs: dict[str, _Scope] = {}
        self.arrow = "--"

    def take(self, *kinds: str) -> _DotToken | None:
        if self.next.kind not in kinds:
            return None
        token = self.next
        self.next = next(self.tokens)
        return token

    def expect(self, *kinds: str) -> _DotToken:
        token = self.take(*kinds)
        if token is not None:
            return token
        wanted = " or ".join(_KIND_IN_WORDS.get(kind, repr(kind)) for kind in kinds)
        found = brief(self.next.text) if self.next.kind else "the end"
        raise at_line(self.text, self.next.offset, f"expected {wanted}, found {found}")

    def name(self) -> str:
        parts = [self.expect("name").text]
        while self.take("+"):
            parts.append(self.expect("name").text)
        return "".join(parts)

    def attributes(self) -> dict[str, str]:
        data = {}
        while self.take("["):
            while not self.take("]"):
                key = _as_shown(self.name())
                data[key] = _as_shown(self.name()) if self.take("=") else "true"
                self.take(",", ";")
        return data

    def graph(self) -> Draft:
        strict = self.take("strict")
        if self.expect("graph", "digraph").kind == "digraph":
            self.arrow = "->"
        self.take("name")
        self.block(_Scope({}, {"node": {}, "edge": {}, "graph": {}}), 0)
        self.take(";")
        self.expect("")
        directed = self.arrow == "->"
        if strict and _repeats_an_edge(self.edges, directed):
            raise InputError(
                "the graph is strict, yet repeats an edge", advice="remove `strict`, or else the repeat"
            )
        spellings, alike = _spellings(map(str, self.nodes))
        draft = Draft({spellings[node]: _with_values(data) for node, data in self.nodes.items()})
        for edge in self.edges:
            spelled = _DotEdge(spellings[edge.tail], spellings[edge.head], edge.attributes)
            draft.edges.append(_oriented(spelled, directed))
        if alike:
            draft.warnings.append(
                f"the names {some(alike)} look alike, and are different nodes, as in Graphviz; "
                "if they are one, spell them alike"
            )
        return with_names(_with_doubts(draft))

    def block(self, scope: _Scope, depth: int) -> None:
        refuse_over(NESTING, depth, "subgraphs are nested over {} deep")
        self.expect("{")
        while not self.take("}"):
            keyword = self.take("node", "edge", "graph")
            if keyword is not None:  # a new dict, since the enclosing scope shares the old one
                scope.defaults[keyword.kind] = scope.defaults[keyword.kind] | self.attributes()
            elif not self.take(";"):
                self.statement(scope, depth)

    def end(self, scope: _Scope, depth: int) -> list[Node]:
        """The nodes of a subgraph or of a list. An assignment `key = value` has none."""
        if self.next.kind in ("subgraph", "{"):
            inner = _Scope({}, dict(scope.defaults))
            if self.take("subgraph") and self.next.kind == "name":
                inner = self.subgraphs.setdefault(self.name(), inner)
            self.block(inner, depth + 1)
            return list(inner.members)
        nodes: list[Node] = []
        while not nodes or self.take(","):
            text = self.name()
            if not nodes and self.take("="):
                self.name()
                break
            while self.take(":"):  # a port
                self.name()
            nodes.append(text)
            self.nodes.setdefault(text, dict(scope.defaults["node"]))
        return nodes

    def statement(self, scope: _Scope, depth: int) -> None:
        is_node = self.next.kind == "name"
        chain = [self.end(scope, depth)]
        while self.next.kind in ("--", "->"):
            self.expect(self.arrow)
            chain.append(self.end(scope, depth))
        scope.members.update((node, None) for nodes in chain for node in nodes)
        data = self.attributes()
        if is_node and len(chain) == 1:
            for node in chain[0]:
                self.nodes[node].update(data)
        for tails, heads in pairwise(chain):
            check_size("edges", len(self.edges) + len(tails) * len(heads), "the file has {} edges or more")
            shared = scope.defaults["edge"] | data
            for tail, head in product(tails, heads):
                if data.get("key"):
                    self.keyed_edge(_DotEdge(tail, head, dict(shared)), data)
                else:
                    self.edges.append(_DotEdge(tail, head, shared))

    def keyed_edge(self, edge: _DotEdge, own: dict[str, str]) -> None:
        """Statements with the same ends and the same `key` speak of one edge."""
        key = own["key"]
        earlier = self.keyed.get((edge.tail, edge.head, key))
        if earlier is None and self.arrow == "--":
            earlier = self.keyed.get((edge.head, edge.tail, key))
        if earlier is None:
            self.keyed[edge.tail, edge.head, key] = edge
            self.edges.append(edge)
        else:
            earlier.attributes.update(own)


def _as_shown(text: str) -> str:
    """A text as Graphviz draws it, with one backslash for two."""
    return text.replace("\\\\", "\\")


def _spellings(ids: Iterable[str]) -> tuple[dict[Node, str], list[str]]:
    """How each id is spelled for `read_name`; and the ids that stay as they are, lest two become one."""
    by_spelling: dict[str, list[str]] = {}
    for text in ids:
        by_spelling.setdefault(spell_name(read_name(_as_shown(text))), []).append(text)
    spellings: dict[Node, str] = {}
    alike = []
    for spelling, texts in by_spelling.items():
        if len(texts) > 1:
            alike += texts
        for text in texts:
            spellings[text] = spelling if len(texts) == 1 or text == spelling else spell_name(text)
    return spellings, alike


def _with_doubts(draft: Draft) -> Draft:
    """With warnings of edges that the picture shows otherwise than they are read."""
    invisible = sum("invis" in str(edge.data.get("style")) for edge in draft.edges)
    if invisible:
        draft.warnings.append(
            f"{invisible} of the edges are invisible, and are read as edges; remove any that are none"
        )
    headless = sum(edge.one_way and edge.data.get("arrowhead") == "none" for edge in draft.edges)
    if headless:
        draft.unless_given["directed"] = worded(
            "{} of the edges have no arrowhead, and are read as one-way; {} settles it",
            str(headless),
            option("directed"),
        )
    return draft


def _repeats_an_edge(edges: list[_DotEdge], directed: bool) -> bool:
    pairs = [(edge.tail, edge.head) for edge in edges]
    distinct = set(pairs) if directed else set(map(frozenset, pairs))
    return len(distinct) < len(pairs)


def _with_values(data: dict[str, str]) -> dict[str, str]:
    """The attributes that have a value. `\\N` is the label that only repeats a node's name."""
    return {key: value for key, value in data.items() if value and (key, value) != ("label", "\\N")}


def _oriented(edge: _DotEdge, directed: bool) -> DraftEdge:
    """The edge as its arrowheads show it."""
    data = _with_values(edge.attributes)
    way = data.pop("dir", "forward" if directed else "none").strip().lower()
    if way not in ("forward", "back", "both", "none"):
        raise InputError(f"dir must be forward, back, both or none, not {brief(way)}")
    name = read_name(data.pop(ID)) if ID in data else None
    if way == "back":
        return DraftEdge(edge.head, edge.tail, True, data, name)
    return DraftEdge(edge.tail, edge.head, way == "forward", data, name)


def read_dot(text: str) -> Draft:
    return _DotParser(text).graph()


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'


def _attributes(data: Data) -> str:
    pairs = []
    for key, value in data.items():
        bare = re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", key) and key.lower() not in _KEYWORDS
        text = str(value)
        point = re.fullmatch(r"\[([-+.e0-9]+), ([-+.e0-9]+)\]", text)
        if key == "pos" and point:
            text = ",".join(point.groups())
        pairs.append(f"{key if bare else _quoted(key)}={_quoted(text)}")
    return f" [{', '.join(pairs)}]" if pairs else ""


def write_dot(draft: Draft) -> str:
    name = {node: _quoted(spell_name(node)) for node in draft.nodes}
    arrow = "->" if draft.directed else "--"
    lines = ["digraph {" if draft.directed else "graph {"]
    lines += (f"  {name[node]}{_attributes(data)};" for node, data in draft.nodes.items())
    for edge in draft.edges:
        two_way = {"dir": "none"} if draft.directed and not edge.one_way else {}
        data = _attributes({ID: spell_name(edge.name), **two_way, **edge.data})
        lines.append(f"  {name[edge.u]} {arrow} {name[edge.v]}{data};")
    return "\n".join([*lines, "}", ""])
