"""The nodes that the cells of the ends stand for, and the cells that may stand for several."""

from __future__ import annotations

import re

from ...base.errors import brief
from ...model import Node
from ..names import PLACEHOLDERS, read_name
from ..wording import worded
from .ends import ends_option
from .layout import Layout
from .rows import TableRow

_WHOLE = re.compile(r"\s*(0|-?[1-9][0-9]{0,14})\.0+\s*")
_LIST_MARK = re.compile(r"[,;|\n]")
_ANY_MARK = re.compile(r"\sand\s|[,;|/+&\s]")


class NodeByText(dict[str, Node]):
    """The node for each text, which is read only once. A text that marks a missing value gives None."""

    def __missing__(self, text: str) -> Node:
        self[text] = None if text.strip().lower() in PLACEHOLDERS else read_name(text)
        return self[text]

    def make_whole(self) -> bool:
        """Read `2.0` as 2 beside whole numbers, unless there is a name such as `2.1`. Say if any was."""
        decimals = [text for text in self if "." in text and text.strip().replace(".", "", 1).isdecimal()]
        if not decimals or not any(isinstance(node, int) for node in self.values()):
            return False
        wholes = [found for found in map(_WHOLE.fullmatch, decimals) if found]
        if len(wholes) < len(decimals):
            return False
        self.update({found[0]: int(found[1]) for found in wholes})
        return True


def _parts(name: str, mark: re.Pattern[str]) -> list[Node]:
    bare = (part.strip(" []{}'\"") for part in mark.split(name))
    return [read_name(part) for part in bare if part]


def _is_list(name: str, nodes: set[Node]) -> bool:
    """Whether a name has another node between commas or the like, or is made of other nodes alone."""
    if _LIST_MARK.search(name) and not nodes.isdisjoint(_parts(name, _LIST_MARK)):
        return True
    parts = _parts(name, _ANY_MARK)
    return len(parts) > 1 and nodes.issuperset(parts)


def listed_nodes(layout: Layout, by_text: NodeByText) -> list[str]:
    """A warning of an end that is read as one node, but looks like a list of others."""
    marked = {
        text: node for text, node in by_text.items() if isinstance(node, str) and _ANY_MARK.search(node)
    }
    nodes = set(by_text.values()) if marked else set()
    for text, name in marked.items():
        if _is_list(name, nodes):
            row = next(row for row in layout.body if text in map(row.cell, layout.ends))
            warning = (
                "line {} has the end {}, which is read as one node, but looks like a list of nodes. "
                "Write one edge in each row, or give {} if it is one node"
            )
            settled = ends_option(TableRow(0, layout.header), layout.ends, headed=True)
            return [worded(warning, str(row.line), brief(name), settled)]
    return []
