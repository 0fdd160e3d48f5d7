"""Adjacency lists: on each line, a node and its neighbours."""

from __future__ import annotations

import re

from ...base.errors import InputError, brief
from ...model import Node
from ..doubts import is_listed_both_ways
from ..draft import NO_DATA, Draft, DraftEdge
from ..names import read_name
from ..tables.columns import is_garbled
from ..tables.reading import ReadOptions
from ..wording import option, worded
from .lines import NAME, list_items

_ADJACENCY_HEADER = re.compile(
    r"(node|vertex|source|from)\W+(neighbou?rs?|adjacent|adjacency|targets?|to)\W*", re.I
)
# Between commas, a name may hold spaces.
_MARKED_NAME = re.compile(r'"([^"]*)"|(?![\s,;])((?:\([^()]*\)|[^,;\t])+)')


def _refuse_metis(lines: list[list[str]]) -> None:
    """METIS starts with the numbers of nodes and edges, and its other lines do not name their own node."""
    if len(lines) < 4 or not all(re.fullmatch("[0-9]{1,12}", word) for words in lines for word in words):
        return
    sizes, *rows = lines
    if len(sizes) not in (2, 3) or int(sizes[0]) < len(rows):
        return
    if sum(map(len, rows)) in (int(sizes[1]), 2 * int(sizes[1])):
        raise InputError(
            "this looks like a METIS graph, which is not read",
            advice="remove its first line, and start each other line with the number of its node",
        )


def _listed_names(at: int, line: str, pattern: re.Pattern[str]) -> list[Node]:
    """A node and its neighbours."""
    line = re.sub(r'^("[^"]*"|\([^()]*\)|[^:",;]+?)\s*(?::|->)', r"\1, ", line)
    names = []
    for quoted, bare in pattern.findall(line):
        if not quoted and (is_garbled(bare.strip()) or '"' in bare or bare.startswith("[")):
            raise InputError(f"line {at}: {brief(bare)} is no name of a node")
        names.append(read_name(quoted or bare))
    return names


def _parts_names_by_marks(line: str) -> bool:
    """Whether a line has commas or semicolons between its names, or a name with spaces before a colon."""
    bare = re.sub(r'"[^"]*"|\([^()]*\)', "x", line)
    return bool(re.search(r"[,;]|^[^:]*\S\s+[^\s:]+\s*:", bare))


def _refuse_joined_names(rows: dict[int, list[Node]]) -> None:
    """Refuse a neighbour that has no line of its own, while one of its words has."""
    heads = {names[0] for names in rows.values() if names}
    for at, names in rows.items():
        for name in names:
            if not isinstance(name, str) or name in heads:
                continue
            if not heads.isdisjoint(map(read_name, re.split(r"[,;\s]+", name))):
                raise InputError(
                    f"line {at}: {brief(name)} may be one node or several",
                    advice="part all names by commas, with no quotes round a list; "
                    "or give this one a line of its own",
                )


def _refuse_unparted_lines(lines: list[tuple[int, str]], rows: dict[int, list[Node]]) -> None:
    """Refuse a line of several words with no comma, unless it is a name that another line lists."""
    neighbours = {name for names in rows.values() for name in names[1:]}
    for at, line in lines:
        is_unparted = (
            len(rows[at]) == 1 and not NAME.fullmatch(line) and not line.endswith((":", ",", ";", ">"))
        )
        if is_unparted and rows[at][0] not in neighbours:
            raise InputError(
                f"line {at}: {brief(line)} may be one node or several",
                advice="part the names in all lines alike; or if it is one node, put it in double quotes",
            )


def _refuse_link_listed_twice(edges: list[DraftEdge]) -> None:
    listed = {edge.ends for edge in edges}
    for edge in edges:
        if edge.u != edge.v and (edge.v, edge.u) in listed:
            advice = "give {}, or {} for one edge, or {} for two"
            raise InputError(
                f"the link between {brief(edge.u)} and {brief(edge.v)} is listed at both its ends, "
                "but not all are",
                advice=worded(
                    advice, option("directed", True), option("merge", True), option("merge", False)
                ),
            )


def read_adjacency_list(text: str, options: ReadOptions) -> Draft:
    """Each line is a node and its neighbours. A link may be listed at both its ends, if all are."""
    lines = list(list_items(text, options.comments))
    if len(lines) > 1 and _ADJACENCY_HEADER.fullmatch(lines[0][1]):
        del lines[0]
    _refuse_metis([line.split() for _, line in lines])
    has_marks = any(_parts_names_by_marks(line) for _, line in lines)
    pattern = _MARKED_NAME if has_marks else NAME
    rows = {at: _listed_names(at, line, pattern) for at, line in lines}
    if has_marks:
        _refuse_joined_names(rows)
        _refuse_unparted_lines(lines, rows)
    draft = Draft()
    for node, *neighbours in filter(None, rows.values()):
        draft.nodes.setdefault(node, NO_DATA)
        draft.edges += [DraftEdge(node, neighbour, False, NO_DATA) for neighbour in neighbours]
    if options.merge is None and options.directed is not True:
        draft.lists_links_twice = is_listed_both_ways(draft.edges)
        if not draft.lists_links_twice:
            _refuse_link_listed_twice(draft.edges)
    return draft
