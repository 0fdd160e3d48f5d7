"""Size limits. Reliability is #P-hard, so work that cannot finish is refused before it starts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real

from .errors import InputError, TooLarge, brief, unknown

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


def limit(name: str) -> float:
    """The limit in force."""
    return _current.get()[name]


def too_large(name: str, what: str, instead: str = "") -> TooLarge:
    """The error for `what`, a clause that says what passed the limit `name`."""
    advice = f"Use {instead}, or raise" if instead else "Raise"
    return TooLarge(
        f"{what}, over the limit {name}={limit(name):,.0f}. "
        f"{advice} the limit: `with reliasym.limits({name}=...)`, or --limit {name}=..."
    )


def check_size(name: str, size: float, what: str, instead: str = "") -> None:
    """Refuse a `size` over the limit `name`. In `what`, `{}` stands for the size."""
    if size > limit(name):
        shown = f"{int(size):,}" if size < 1e18 else brief(size) if isinstance(size, int) else f"{size:.0e}"
        raise too_large(name, what.replace("{}", shown), instead)
