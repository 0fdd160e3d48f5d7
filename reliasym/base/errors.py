"""The errors that reliasym raises, and the checks of arguments that many calls share."""

from __future__ import annotations

import difflib
import operator
from collections.abc import Iterable
from itertools import islice
from typing import Any


class ReliasymError(Exception):
    """The base of every error that reliasym raises."""


class InputError(ReliasymError, ValueError):
    """An argument or a file is wrong, or lies outside what is supported."""


class TooLarge(ReliasymError):
    """The work or its result exceeds a limit; see `reliasym.limits`."""


class Undecided(ReliasymError):
    """The answer depends on a comparison that the assumptions leave open."""


def brief(thing: object, length: int = 80) -> str:
    """A one-line `repr`, short enough for a message."""
    if isinstance(thing, int) and thing.bit_length() > 128:
        return f"about {'-' if thing < 0 else ''}10^{int(thing.bit_length() * 0.30103)}"
    try:
        text = " ".join(repr(thing).splitlines())
    except (ValueError, RecursionError):  # too many digits, or too deep
        return f"a very large {type(thing).__name__}"
    return text if len(text) <= length else text[: length - 3] + "..."


def _spelling(name: object) -> str:
    return (name if isinstance(name, str) else brief(name)).casefold()


def unknown(kind: str, name: object, known: Iterable[object]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(islice(known, 5000))
    spelled = {_spelling(each): each for each in reversed(names)}
    nearest = difflib.get_close_matches(_spelling(name)[:200], spelled, n=1, cutoff=0.5)
    if nearest:
        hint = f"did you mean {brief(spelled[nearest[0]])}?"
    elif names:
        hint = "choose from " + ", ".join(map(brief, names[:8])) + (", ..." if len(names) > 8 else "")
    else:
        hint = "there is none to choose from"
    return InputError(f"unknown {kind} {brief(name)}; {hint}")


def is_collection(value: object) -> bool:
    """Whether `value` is several things. Text is one, and so is an array with no dimensions."""
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    )


def is_flag(value: object) -> bool:
    """Whether `value` is True or False, as Python or as NumPy has them."""
    return isinstance(value, bool) or (
        getattr(value, "ndim", 1) == 0 and getattr(value, "dtype", "") == "bool"
    )


def switch(name: str, value: object) -> bool:
    """`value` as a bool."""
    if not is_flag(value):
        raise InputError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def whole_number(name: str, value: Any, least: int = 0) -> int:
    """`value` as an int of at least `least`."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {brief(value)}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {brief(number)}")
    return number
