"""The lines of a typed text, without comments and without the marks of a list."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from ..tables.rows import COMMENT

NAME = re.compile(r'"([^"]*)"|((?:\([^()]*\)|[^\s,;])+)')  # in quotes, or bare
_ITEM = re.compile(r"^(\(?[0-9]+[.)]|[-*+•])\s+")  # the mark of an item in a list


def numbered_lines(text: str, comments: bool | None) -> Iterator[tuple[int, str]]:
    """Each line with its number, without comments."""
    for found_at, found in enumerate(re.finditer(r"^.*", text, re.M), 1):
        line = found[0].strip()
        if comments is not False:
            line = "" if COMMENT.match(line) else line.partition(" # ")[0]
        if line:
            yield found_at, line


def list_items(text: str, comments: bool | None) -> Iterator[tuple[int, str]]:
    """The lines, without the marks of a list or the full stops that all but a heading have."""
    is_itemised = all(_ITEM.match(line) for _, line in islice(numbered_lines(text, comments), 1, None))
    has_stops = all(line.endswith(".") for _, line in numbered_lines(text, comments))
    for at, line in numbered_lines(text, comments):
        line = _ITEM.sub("", line) if is_itemised else line
        yield at, line.removesuffix(".") if has_stops else line
