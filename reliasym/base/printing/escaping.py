"""The user's words as LaTeX that shows them, whatever they hold, with no package but amsmath.

pdflatex has fonts for Latin, Greek and Cyrillic letters; any other character is shown as its code point.
MathJax has every letter, but reads no commands inside `\\text`, so there the special signs stand outside it.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import groupby

_notebook = ContextVar("notebook", default=False)

_SIGNS = {c: "\\" + c for c in "#$%&_{}"}
_IN_MATH = _SIGNS | {"\\": r"\backslash ", "~": r"{\sim}", "^": r"\hat{\ }", "<": r"{\lt}", ">": r"{\gt}"}
_IN_TEXT = _SIGNS | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    "[": "{[}",  # or the \\ before it would read an option
    "*": "{*}",
}
GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
            "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        ),
    )
)
_AS_MATH = GREEK | dict(zip("ς≤≥≠≈∞→∼", ["varsigma", "le", "ge", "ne", "approx", "infty", "to", "sim"]))
_IN_TEXT |= {c: rf"\ensuremath{{\{name}}}" for c, name in _AS_MATH.items()}
_IN_TEXT |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο−", "ABEZHIKMNOPTXo-"))
_IN_TEXT |= {c: rf"{{\fontencoding{{T1}}\selectfont {c}}}" for c in "ĄąĘęĮįŲųÐðÞþĐđŊŋ«»„‚"}
_AS_TYPED = frozenset("ßÆæØøŒœŁłıȘșȚț¡¿§©°±×·£€–—‘’“”…")
_ACCENTS = {"\u0300": "grave", "\u0301": "acute", "\u0302": "hat", "\u0303": "tilde", "\u0304": "bar"}
_ACCENTS |= {"\u0306": "breve", "\u0307": "dot", "\u0308": "ddot", "\u030c": "check", "\u0323": "underset{.}"}

# Places in the AMS font wncyr, which every TeX has; the T2A encoding is often not installed.
_CYRILLIC = {c: rf"\char{i} " for i, c in enumerate("ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя")}
_CYRILLIC |= {c: rf"\char{i} " for c, i in zip("ЬЪьъ", (94, 95, 126, 127))}
_CYRILLIC |= {c: chr(65 + i) for i, c in enumerate("АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ")}
_CYRILLIC |= {c: chr(97 + i) for i, c in enumerate("абцдефгхијклмнопчрстувщшыз")}
_CYRILLIC_LIGATURE = re.compile("(?<=.)(?=[хј])|(?<=т)(?=с)|(?<=ы)(?=[ау])|(?<=ш)(?=[чц])", re.IGNORECASE)
CYRILLIC_FONT = r"\font\wncyr=wncyr10 at 2.3ex\wncyr "


@contextmanager
def for_notebook() -> Iterator[None]:
    """Inside the block, `text` writes for MathJax."""
    token = _notebook.set(True)
    try:
        yield
    finally:
        _notebook.reset(token)


def _cleaned(words: object) -> str:
    return re.sub(r"\s", " ", unicodedata.normalize("NFC", str(words)))


def _code_point(c: str) -> str:
    return f"[U+{ord(c):04X}]"


def _letter(c: str) -> str:
    if c in _IN_TEXT:
        return _IN_TEXT[c]
    if " " <= c <= "~" or c in _AS_TYPED:
        return c
    base, *marks = list(unicodedata.normalize("NFD", c))
    if marks and c < "\u0180":
        return c
    if marks and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        written = _cyrillic(base) if base in _CYRILLIC else _letter(base)
        for mark in marks:  # the accents of text sit only on a bare letter
            written = rf"\ensuremath{{\{_ACCENTS[mark]}{{\text{{{written}}}}}}}"
        return written
    return f"{{{_code_point(c)}}}"


def _cyrillic(word: str) -> str:
    parts = ("".join(map(_CYRILLIC.__getitem__, part)) for part in _CYRILLIC_LIGATURE.split(word))
    return "{" + CYRILLIC_FONT + r"\kern0pt ".join(parts) + "}"


def escape(words: object, *, breakable: bool = False) -> str:
    """`words` for a paragraph. If `breakable`, a line may end inside a very long word."""
    if breakable:
        parts = re.split(r"(?<=\S{12})(?=\S{12})", _cleaned(words))
        return r"\allowbreak{}".join(map(escape, parts))
    written = "".join(
        _cyrillic("".join(run)) if cyrillic else "".join(map(_letter, run))
        for cyrillic, run in groupby(_cleaned(words), _CYRILLIC.__contains__)
    )
    return re.sub("-(?=-)|,(?=,)", r"\g<0>{}", written)


def text(words: object) -> str:
    """`words` for math mode."""
    if not _notebook.get():
        return rf"\text{{{escape(words)}}}"
    shown = "".join(c if c.isprintable() else _code_point(c) for c in _cleaned(words))
    return "".join(
        "".join(map(_IN_MATH.__getitem__, run)) if special else rf"\text{{{''.join(run)}}}"
        for special, run in groupby(shown, _IN_MATH.__contains__)
    )
