"""The one reader of each argument that calls share, and its type.

`p` and `q`, `of`, `var`, `at`, `assume`, booleans and whole numbers are read here. Matching values to the
edges and nodes of a network is left to `model.values`.
"""

from __future__ import annotations

import operator
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from math import inf
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, SupportsFloat, SupportsIndex, TypeAlias, cast

import numpy as np
import sympy

from .errors import InputError, brief, unknown
from .floats import rationalised

Value: TypeAlias = SupportsFloat
"""A number of any kind, or a SymPy expression."""

Values: TypeAlias = Value | Iterable[Value] | Mapping[Any, Value]
"""One value for all, a sequence in order, or a mapping by name."""

Side: TypeAlias = Literal["p", "q"]
"""The probability of working (of an edge, p; of a network, R) or of failing (q; Q)."""

Flag: TypeAlias = "bool | np.bool_"

Whole: TypeAlias = SupportsIndex
"""A whole number of any kind."""

Of: TypeAlias = Literal["reliability", "unreliability"]

Assume: TypeAlias = "sympy.Basic | Iterable[sympy.Basic] | None"
"""One SymPy relation, or several."""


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


def boolean(name: str, value: object) -> bool:
    """`value` as a bool. The numbers 0 and 1 will do, and None is False."""
    if not (value is None or is_flag(value) or (isinstance(value, Integral) and value in (0, 1))):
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


def positive_number(name: str, value: object) -> float:
    """`value` as a float above 0."""
    is_number = isinstance(value, Real | Decimal) or (isinstance(value, sympy.Expr) and value.is_comparable)
    if is_flag(value) or not is_number or not 0 < float(cast(SupportsFloat, value)) < inf:
        raise InputError(f"{name} must be a positive number, not {brief(value)}")
    return float(cast(SupportsFloat, value))


def refuse_namesakes(things: Iterable[object]) -> None:
    """Refuse two symbols of one name in the SymPy expressions among `things`: they print alike."""
    by_name: dict[str, sympy.Symbol] = {}
    seen: set[int] = set()
    pending = [thing for thing in things if isinstance(thing, sympy.Basic)]
    kept = []  # so that no id is used again
    while pending:  # each part once: as a tree, a formula can be exponentially larger
        part = pending.pop()
        if id(part) in seen:
            continue
        seen.add(id(part))
        kept.append(part)
        if isinstance(part, sympy.Symbol):
            if not part.is_Dummy and by_name.setdefault(part.name, part) != part:
                raise InputError(
                    f"two different symbols are named {part.name}; they differ in their assumptions"
                )
        elif isinstance(part, sympy.Add | sympy.Mul | sympy.Pow | sympy.Function):
            pending += [argument for argument in part.args if isinstance(argument, sympy.Basic)]
        else:
            pending += [symbol for symbol in part.free_symbols if isinstance(symbol, sympy.Symbol)]


class Given(NamedTuple):
    """Whichever of `p` and `q` was given. `values` is None if neither was."""

    side: Side
    values: Any


def one_side(p: object, q: object, prefix: str = "") -> Given:
    """The arguments `p` and `q`; or with the prefix "node_", those for nodes."""
    if p is not None and q is not None:
        raise InputError(f"give {prefix}p or {prefix}q, not both")
    return Given("p", p) if q is None else Given("q", q)


def side_of(of: object, given: Side) -> Side:
    """The side that the argument `of` asks for, by default that of the values given."""
    if of is None:
        return given
    if not isinstance(of, str) or of not in ("reliability", "unreliability"):
        raise unknown("value for `of`", of, ["reliability", "unreliability"])
    return "p" if of == "reliability" else "q"


def symbol_argument(name: str, value: object) -> sympy.Symbol:
    """An argument that must be a symbol."""
    if not isinstance(value, sympy.Symbol):
        raise InputError(f"{name} must be a SymPy symbol, not {brief(value)}")
    return value


def variable_of(symbols: Collection[sympy.Symbol], var: object, usual: str = "h") -> sympy.Symbol:
    """The argument `var`; by default, of the laws' `symbols`, the one named `usual`, else the only one."""
    refuse_namesakes([*symbols, var])
    if var is None:
        candidates = [symbol for symbol in symbols if str(symbol) == usual] or list(symbols)
        if len(candidates) > 1:
            names = ", ".join(sorted(map(str, candidates))[:8])
            raise InputError(f"which of {names} is the variable? Name it with var=")
        var = candidates[0] if candidates else sympy.Symbol(usual)
    variable = symbol_argument("var", var)
    if variable.is_positive is False:
        raise InputError(f"the variable {variable} is declared not to be positive")
    return variable


def limit_point(at: object) -> sympy.Expr:
    """The argument `at`: 0 or infinity."""
    if isinstance(at, Real | sympy.Expr):
        if at in (0, 0.0):
            return sympy.S.Zero
        if at == sympy.oo:
            return sympy.oo
    raise InputError(f"at must be 0 or sympy.oo, not {brief(at)}; for another point, change the variable")


def assumptions(assume: Any) -> tuple[sympy.Basic, ...]:
    """The argument `assume` as a tuple of SymPy conditions, with conjunctions taken apart."""
    if assume is None:
        return ()
    found: list[sympy.Basic] = []
    for each in assume if is_collection(assume) else [assume]:
        if is_flag(each) or isinstance(each, sympy.logic.boolalg.BooleanAtom):
            if not each:
                raise InputError(
                    "an assumption is plainly false (for an equality write Eq(a, b), not a == b)"
                )
        elif isinstance(each, sympy.Rel | sympy.logic.boolalg.BooleanFunction):
            found += sympy.And.make_args(rationalised(each))
        else:
            raise InputError(f"assume takes SymPy relations such as d1 < d2, not {brief(each)}")
    if isinstance(assume, set | frozenset):
        found.sort(key=sympy.default_sort_key)
    return tuple(dict.fromkeys(found))
