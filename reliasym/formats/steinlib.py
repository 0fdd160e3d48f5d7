"""SteinLib's STP format of graphs with terminals.

The sections Graph, Terminals and Coordinates are read. PACE's Steiner trees are the same with no first line.
"""

from __future__ import annotations

from ..base.errors import InputError, brief
from .declarations import (
    announced,
    each_line,
    mark_terminals,
    numbered_node,
    numbered_nodes,
    numeral,
    require_count,
)
from .draft import Draft, DraftEdge
from .wording import option, worded


class _SteinLibReader:
    def __init__(self) -> None:
        self.section = ""
        self.draft = Draft()
        self.claimed: dict[str, int] = {}
        self.terminal_lines = 0
        self.terminals: list[int] = []
        self.has_prizes = False

    def node(self, word: str) -> int:
        if "nodes" not in self.claimed:
            raise InputError("the line `Nodes` of the section Graph must come first")
        return numbered_node(word, self.claimed["nodes"])

    def describe(self, word: str, **values: str) -> None:
        node = self.node(word)
        self.draft.nodes[node] = {**self.draft.nodes[node], **values}

    def line(self, line: str) -> None:
        words = line.partition("#")[0].lower().split()
        match self.section, words:
            case (_, []) | ("", ["eof"] | ["33d32945", *_]):
                pass
            case "", ["section", name, *_]:
                self.section = name
            case _, ["end"]:
                self.section = ""
            case "graph" | "terminals", ["nodes" | "edges" | "arcs" | "terminals" as what, size]:
                if what in self.claimed:
                    raise InputError(f"the number of {what} is given twice")
                self.claimed[what] = announced(size, what)
                if what == "nodes":
                    self.draft.nodes = numbered_nodes(self.claimed[what])
            case "graph", ["e" | "a" as kind, u, v, *weight] if len(weight) <= 1:
                values = {"weight": numeral(weight[0])} if weight else {}
                self.draft.edges.append(DraftEdge(self.node(u), self.node(v), kind == "a", values))
            case "terminals", ["t", node]:
                self.terminals.append(self.node(node))
                self.terminal_lines += 1
            case "terminals", ["tp", node, prize]:
                self.describe(node, prize=numeral(prize))
                self.terminal_lines += 1
                self.has_prizes = True
            case "terminals", ["root" | "rootp", node]:
                self.terminals.insert(0, self.node(node))
            case "coordinates", ["dd", node, x, y]:
                self.describe(node, x=x, y=y)
            case ("" | "graph" | "terminals", _) | (_, ["section", _]):
                raise InputError(f"{brief(line)} is not a line of SteinLib's format in this place")


def read_steinlib(text: str) -> Draft:
    reader = _SteinLibReader()
    each_line(text, reader.line)
    claimed = reader.claimed
    draft = reader.draft
    if reader.section:
        raise InputError(f"the section {brief(reader.section)} has no END; the file may be cut short")
    if "edges" not in claimed and "arcs" not in claimed:
        raise InputError("no section Graph announces `Edges` or `Arcs`")
    require_count("edges", claimed.get("edges", 0) + claimed.get("arcs", 0), len(draft.edges))
    if "terminals" in claimed:
        require_count("terminals", claimed["terminals"], reader.terminal_lines)
    mark_terminals(draft.nodes, reader.terminals)
    if reader.has_prizes:
        draft.unless_given["terminals"] = worded(
            "nodes with a prize (TP) need not be reached, and are not read as the file's terminals; "
            "{} settles it",
            option("terminals"),
        )
    return draft
