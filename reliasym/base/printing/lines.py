"""Long formulas broken into lines of a given width.

A line ends at the outermost place that will do: before a relation, else before a sign, else between two
factors. What cannot be broken, as an exponent or a numerator, gets a name and a line of its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise
from math import inf

from .boxes import Box, grid, read, source, text_width, width
from .sharing import free_letter

WIDTH = 320.0  # fits LaTeX's article class at 10, 11 and 12 pt
PAGE = 36  # lines that fit on a page in one piece
_INDENT = 24  # of a continued line, with room for a sign of multiplication
_CHUNK = 200  # rows in one align*, which TeX holds in memory whole
_ATTACHING = ("sign", "relation", "open", "operator")  # no line ends with one of these
_WORD = re.compile(r"(?:\\[a-zA-Z]+|\\.|.)\s?", re.S)


def _costs(boxes: list[Box]) -> list[tuple[float, bool]]:
    """For each box, the cost of a break before it, and whether that break falls between two factors."""
    costs: list[tuple[float, bool]] = []
    depth, last = 0, Box("", 0, "open")
    for box in boxes:
        cost, product = inf, False
        if last.role in _ATTACHING or box.role in ("script", "close", "comma", "gap"):
            pass
        elif last.role == "comma" or last.source.endswith("quad") or (box.role == "text" and box.spaced):
            cost = 0
        elif box.role in ("relation", "sign"):
            cost = 1 if box.role == "relation" else 3 if box.source == r"\cdot" else 2
        elif last.role == "gap":
            cost = 0 if costs[-1][0] == inf and boxes[len(costs) - 2].role == "comma" else inf
        elif last.role == box.role in ("text", "number") and not box.spaced:
            cost = 4
        elif box.spaced and last.role != "text":
            cost, product = 3, True
        costs.append((5 * depth + cost, product))
        depth += (box.role == "open") - (box.role == "close")
        last = last if box.role == "script" else box
    return costs


def _words(box: Box, room: float) -> Iterator[Box]:
    """A long `\\text` as several."""
    word, depth = "", 0
    for token in _WORD.findall(box.source[len(r"\text{") : -1]):
        word += token
        depth += token.startswith("{") - token.startswith("}")
        if (
            not depth
            and not re.fullmatch(r"\\([a-zA-Z]+|[`'^~=.\"])", token)
            and (token.endswith(" ") or text_width(word) > room / 2)
        ):
            yield Box(rf"\text{{{word}}}", text_width(word), "text")
            word = ""
    if word:
        yield Box(rf"\text{{{word}}}", text_width(word), "text")


class Breaker:
    """Breaks formulas that are shown together. `definitions` collects the parts that it had to name."""

    def __init__(self, context: str) -> None:
        self._letter = free_letter(context)
        self.definitions: list[tuple[str, list[Box]]] = []

    def _named(self, part: list[Box]) -> str:
        self.definitions.append((f"{self._letter}_{{{len(self.definitions) + 1}}}", part))
        return self.definitions[-1][0]

    def _opened(self, boxes: list[Box], room: float) -> Iterator[Box]:
        """The same formula in boxes that are each narrower than a line."""
        for box in boxes:
            found = [box]
            if box.width <= room - (0 if box.role == "number" else 25):
                pass
            elif box.role == "fenced":
                fences = Box(rf"\bigl{box.opening}", 6, "open"), Box(rf"\bigr{box.closing}", 6, "close")
                inside = list(self._opened(box.parts[0], room))
                found = [
                    fences[0],
                    replace(inside[0], spaced=box.opening[-1].isalpha()),
                    *inside[1:],
                    fences[1],
                ]
            elif box.role == "number":
                step = max(10, int(room - 10) // 50 * 10)
                found = [
                    Box(box.source[i : i + step], 5 * len(box.source[i : i + step]) + 5, "number")
                    for i in range(0, len(box.source), step)
                ]
            elif box.role == "text":
                found = list(_words(box, room))
            elif box.role == "environment":
                found = read(self._named([box]))
            elif box.parts:
                parts = (self._named(part) if width(part) > room / 2 else source(part) for part in box.parts)
                found = read(box.opening + "".join(f"{{{part}}}" for part in parts))
            yield replace(found[0], spaced=box.spaced)
            yield from found[1:]

    def lines(self, boxes: list[Box], room: float) -> list[str]:
        """A formula in lines, of which all but the first are indented."""
        if width(boxes) <= room:
            return [source(boxes)]
        if boxes[-1].opening == r"\begin{cases}" and width(boxes[:-1]) < room / 3:
            rows = self.cases(boxes[-1], room - width(boxes[:-1]) - 15)
            if len(rows) <= PAGE:
                return [
                    f"{source(boxes[:-1])} \\begin{{cases}}\n".lstrip()
                    + " \\\\\n".join(rows)
                    + "\n\\end{cases}"
                ]
            return [source(boxes[:-1]), *rows][not boxes[:-1] :]
        room -= _INDENT
        boxes = list(self._opened(boxes, room))
        costs, reach = _costs(boxes), [0, *accumulate(box.width for box in boxes)]
        starts, pending = [0], [(0, len(boxes))]
        while pending:
            start, end = pending.pop()
            least = min((cost for cost, _ in costs[start + 1 : end]), default=inf)
            if reach[end] - reach[start] > room and least < inf:
                cuts = [start, *(i for i in range(start + 1, end) if costs[i][0] == least), end]
                pending += reversed(list(pairwise(cuts)))
            elif reach[end] - reach[starts[-1]] > room + 12 * (not costs[starts[-1]][1]) and start:
                starts.append(start)
        found = []
        for start, end in pairwise([*starts, len(boxes)]):
            lead = (
                ""
                if not start
                else r"\quad {}\times "
                if costs[start][1]
                else r"\quad {}"
                if boxes[start].role == "sign"
                else r"\quad "
            )
            in_number = (
                end < len(boxes)
                and boxes[end - 1].role == boxes[end].role == "number"
                and not boxes[end].spaced
            )
            found.append(lead + source(boxes[start:end]) + r"\backslash" * in_number)
        return found

    def cases(self, box: Box, room: float) -> list[str]:
        """The rows of a `cases` that is too wide: each condition goes under its value."""
        rows = []
        for value, *conditions in grid(box.parts[0]):
            rows += self.lines(value, room)
            rows += [r"\qquad " + line for each in conditions for line in self.lines(each, room - 20)]
        return rows

    def system(self, equations: Sequence[tuple[list[Box], list[Box]]], room: float) -> list[str]:
        """Rows of an alignment, from the two sides of each `&`."""
        left = max((size for name, _ in equations if (size := width(name)) < room / 3), default=0)
        rows = []
        for name, rest in equations:
            name, rest = (name, rest) if width(name) <= left else ([], name + rest)
            first, *others = self.lines(rest, room - left)
            rows += [f"{source(name)} &{first}".lstrip(), *("&" + line for line in others)]
        return rows

    def defined(self, room: float) -> list[str]:
        """Rows that define the names given so far, and those that this gives rise to."""
        rows: list[str] = []
        for name, part in self.definitions:
            rows += self.system([([], [*read(f"{name} ="), replace(part[0], spaced=True), *part[1:]])], room)
        return rows


def _sides(boxes: list[Box]) -> tuple[list[Box], list[Box]]:
    """A formula split before its first relation, if that follows a short name."""
    at = next((i for i, box in enumerate(boxes[:12]) if box.role == "relation"), 0)
    whole = sum((box.role == "open") - (box.role == "close") for box in boxes[:at]) == 0
    return (boxes[:at], boxes[at:]) if whole else ([], boxes)


def height(rows: Sequence[str]) -> float:
    """In lines."""
    return sum(row.count("\\\\") * 1.2 + (1.9 if r"\frac" in row else 1) for row in rows)


def rows_of(written: str, definitions: Sequence[tuple[str, str]], room: float) -> list[str]:
    """The rows of an alignment that shows a formula and defines its names. A single row has no `&`."""
    boxes = read(written)
    if not definitions and width(boxes) <= room and height([written]) <= PAGE:
        return [written]
    breaker = Breaker(" ".join([written, *(name + value for name, value in definitions)]))
    if len(boxes) == 1 and boxes[0].opening == r"\begin{aligned}":
        equations = [(row[0], [box for cell in row[1:] for box in cell]) for row in grid(boxes[0].parts[0])]
    elif len(boxes) == 1 and boxes[0].opening == r"\begin{cases}" and height([written]) > PAGE:
        equations = [
            ([], [*value, *read(r",\quad{}"), *chain(*when)]) for value, *when in grid(boxes[0].parts[0])
        ]
    else:
        equations = [_sides(boxes)]
    where = read(r"\text{where}\quad{}")
    equations += [
        (where * (not i) + read(name), read(f"= {value}")) for i, (name, value) in enumerate(definitions)
    ]
    rows = breaker.system(equations, room)
    if breaker.definitions:
        left = max((size for name, _ in equations if (size := width(name)) < room / 3), default=0)
        rows += [r"&\text{where}"] * (not definitions) + breaker.defined(room - left)
    return rows if len(rows) > 1 else [rows[0].replace("&", "", 1)]


def aligned(rows: Sequence[str]) -> str:
    """Rows as one piece of math."""
    return rows[0] if len(rows) == 1 else "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


def displayed(rows: Sequence[str]) -> str:
    """Rows as a display, which may run over pages."""
    if len(rows) == 1:
        return f"\\[\n{rows[0]}\n\\]"
    joint = " \\\\\n" if height(rows) < 8 else " \\displaybreak[0] \\\\\n"
    chunks = (joint.join(rows[i : i + _CHUNK]) for i in range(0, len(rows), _CHUNK))
    return "\n".join(f"\\begin{{align*}}\n{chunk}\n\\end{{align*}}" for chunk in chunks)
