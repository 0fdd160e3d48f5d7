"""A statement's wording, in which formulas are typed as in a letter (R ~ C h^-D), as words and mathematics.

Only the signs listed here are ever taken for mathematics, so a user's wording can run no LaTeX.
"""

from __future__ import annotations

import re
from itertools import groupby
from typing import Any

from .prose import Formula, Sign

_NAMED = r"(?:ln|exp|delta|(?:min|max)(?=\())(?![A-Za-z])"
_TOKEN = re.compile(
    rf"{_NAMED}|[A-Za-z](?![A-Za-z])(?:_[a-z](?![A-Za-z])|\d+)?'*\*?|\d+(?:\.\d+)?|[<>]=|[-+~=<>/^(),]"
)
_OPERATOR = re.compile(r"[-+~=<>/]|[<>]=|.*\(|\(?-?ln")
_SIGNS = {"~": r"\sim", "<=": r"\le", ">=": r"\ge", "^": r"\hat{\ }"}


def _typeset(formula: str) -> str:
    def token(found: re.Match[str]) -> str:
        word = found[0]
        if re.fullmatch(_NAMED.replace(r"(?=\()", ""), word):
            return rf"\{word} "
        return (
            _SIGNS[word] + " "
            if word in _SIGNS
            else re.sub(r"(?<=[A-Za-z])(\d+|\*)", r"_{\1}", word, count=1)
        )

    parts = re.split(r"\^(-?[A-Za-z0-9]+'*|\([^()^]*\))(?!\^)", formula)
    return "".join(
        f"{{}}^{{{_TOKEN.sub(token, part.strip('()'))}}}".removeprefix(
            "{}" * (not parts[i - 1].endswith("'") and bool(parts[i - 1]))
        )
        if i % 2
        else _TOKEN.sub(token, part)
        for i, part in enumerate(parts)
    )


def worded(sentence: str) -> list[Any]:
    """The words of a `Paragraph`."""
    sentence = re.sub(r'"([^"]*)"', r"“\1”", sentence)
    pieces = [piece for piece in re.split(r"(\s+|[“”]|(?:'s)?[.,;:]*(?=\s|$))", sentence) if piece]
    formal = [_TOKEN.sub("", piece) == "" and piece != "," for piece in pieces]
    depth = 0
    for i, piece in enumerate(pieces):
        if piece in ("a", "A", "I"):  # an English word, unless it stands beside a sign
            beside = [pieces[k] for k in (i - 2, i + 2) if 0 <= k < len(pieces)]
            formal[i] = any(_OPERATOR.fullmatch(other) for other in beside) or (
                i > 1 and formal[i - 2] and i + 2 < len(pieces) and formal[i + 2]
            )
        depth = max(0, depth + piece.count("(") - piece.count(")")) if formal[i] else depth
        formal[i] = formal[i] or (piece == "," and depth > 0)
    for i in range(1, len(pieces) - 1):
        formal[i] = formal[i] or (pieces[i].isspace() and formal[i - 1] and formal[i + 1])
    runs = (
        ("".join(piece for piece, _ in run), is_formal)
        for is_formal, run in groupby(zip(pieces, formal), lambda pair: pair[1])
    )
    return [
        Formula(Sign(run, _typeset(run))) if is_formal and re.search("[A-Za-z]", run) else run
        for run, is_formal in runs
    ]
