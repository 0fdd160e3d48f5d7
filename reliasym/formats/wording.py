"""Text that names options of `read`, spelled both for Python and for the command line.

The advice of an error, and a warning, may be such a text. Everywhere else it is a string in Python's
spelling.

>>> advice = worded("give {} or {}", option("ends", ("From bus", "To")), option("merge", False))
>>> print(advice)
give ends=('From bus', 'To') or merge=False
>>> print(with_flags(advice))
give --ends 'From bus' To or --no-merge
"""

from __future__ import annotations

import shlex
from collections.abc import Sequence

from ..base.errors import brief


class Wording(str):
    """A text in Python's spelling, which holds the same text with flags in place of arguments."""

    flagged: str


def _wording(text: str, flagged: str) -> Wording:
    wording = Wording(text)
    wording.flagged = flagged
    return wording


def with_flags(text: str) -> str:
    """A text as the command line shows it."""
    return text.flagged if isinstance(text, Wording) else text


def _flag(name: str, value: object) -> str:
    name = name.replace("_", "-")
    if value is None or value is True:
        return f"--{name}"
    if value is False:
        return "--undirected" if name == "directed" else f"--no-{name}"
    words = value if isinstance(value, tuple) else (value,)
    return shlex.join([f"--{name}", *(str(word)[:200] for word in words)])


def option(name: str, value: str | bool | tuple[str | int, ...] | None = None) -> Wording:
    """An option with a value, or with None its bare name."""
    argument = f"{name}=" if value is None else f"{name}={brief(value, 200)}"
    return _wording(argument, _flag(name, value))


def worded(template: str, *parts: str) -> Wording:
    """The template with a part in place of each `{}`. What comes from a file belongs in the parts."""
    return _wording(template.format(*parts), template.format(*map(with_flags, parts)))


def either(options: Sequence[str]) -> Wording:
    """The options, joined by "or"."""
    return _wording(" or ".join(options), " or ".join(map(with_flags, options)))


def choose(name: str, *values: str | bool) -> Wording:
    """The advice to give an option one of some values."""
    return worded("give {}", either([option(name, value) for value in values]))


def cannot_apply(name: str, value: str | bool | None = None) -> Wording:
    """The advice that an option which was given does not suit the file."""
    return worded("{} cannot apply", option(name, value))
