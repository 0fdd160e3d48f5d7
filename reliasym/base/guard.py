"""Size limits. Reliability is #P-hard, so work that cannot finish is refused before it starts."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from math import inf
from numbers import Real
from typing import ParamSpec, TypeVar

from .errors import InputError, TooLarge, brief, unknown

if sys.platform != "win32":
    import resource

P = ParamSpec("P")
T = TypeVar("T")

DEFAULTS: Mapping[str, float] = {
    "edges": 5_000_000,  # edges, nodes or pairs of nodes listed one by one
    "memory": 11_000_000_000,  # bytes held by the factoring kernel and its evaluation
    "formula": 200_000,  # size, as a tree, of one SymPy formula; equations in one system
    "digits": 200_000_000,  # decimal digits in one exact number or polynomial
    "terms": 1_000,  # terms of an expansion
    "sets": 200_000,  # paths, cuts or networks enumerated for one answer
    "cases": 5_000,  # regions of one case analysis
}

_current: ContextVar[Mapping[str, float]] = ContextVar("limits", default=DEFAULTS)


@contextmanager
def limits(**changes: float) -> Iterator[dict[str, float]]:
    """Change size limits inside a `with` block, and yield all that are in force.

    The names are `edges`, `memory`, `formula`, `digits`, `terms`, `sets` and `cases`.

    >>> with limits(terms=5000) as in_force:
    ...     in_force["terms"]
    5000
    """
    for name, value in changes.items():
        if name not in DEFAULTS:
            raise unknown("limit", name, DEFAULTS)
        if not isinstance(value, Real) or not value > 0:
            raise InputError(f"the limit {name} must be a positive number, not {brief(value)}")
    token = _current.set({**_current.get(), **changes})
    try:
        yield dict(_current.get())
    finally:
        _current.reset(token)


def _cap() -> float:
    """The bytes that the operating system allows this process."""
    cap = -1 if sys.platform == "win32" else resource.getrlimit(resource.RLIMIT_AS)[0]
    return cap if cap > 0 else inf


def limit(name: str) -> float:
    """The limit in force."""
    chosen = _current.get()[name]
    return min(chosen, _cap()) if name == "memory" else chosen


def too_large(name: str, what: str, instead: str = "") -> TooLarge:
    """The error for `what`, a clause that says what passed the limit `name`."""
    advice = f"Use {instead}, or raise" if instead else "Raise"
    capped = name == "memory" and limit(name) == _cap()
    return TooLarge(
        f"{what}, over the limit {name}={limit(name):,.0f}. "
        f"{advice} the limit: `with reliasym.limits({name}=...)`, or --limit {name}=..."
        + ", once the process's own cap (ulimit -v) is lifted"
        * capped
    )


def check_size(name: str, size: float, what: str, instead: str = "") -> None:
    """Refuse a `size` over the limit `name`. In `what`, `{}` stands for the size."""
    if size > limit(name):
        shown = f"{int(size):,}" if size < 1e18 else brief(size) if isinstance(size, int) else f"{size:.0e}"
        raise too_large(name, what.replace("{}", shown), instead)


def within_memory(work: Callable[P, T]) -> Callable[P, T]:
    """Turn a `MemoryError` into `TooLarge`, for the machine may have less room than the limit allows."""

    @wraps(work)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return work(*args, **kwargs)
        except MemoryError as error:
            traceback.clear_frames(error.__traceback__)  # they hold what filled the memory
        raise TooLarge(
            "the work needs more memory than this process can get. Use expansion for the first terms, "
            "constants for the leading one or simulate for an estimate, or a machine with more memory"
        )

    return guarded
