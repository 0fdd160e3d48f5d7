"""Multiplying out a nested formula, in flint. SymPy takes minutes over 25 symbols."""

from __future__ import annotations

from functools import cache, reduce
from typing import Any

import sympy

from ..base.guard import check_size

_PER_TERM = 100  # bytes, roughly
_SPELLED = 2_000  # terms that are worth writing in SymPy


def multiplied_out(expr: Any) -> Any | None:
    """`expr` as a sum of products of its parts that are no sums or products; None if that is very long."""
    from flint import fmpq, fmpq_mpoly_ctx

    def is_operation(e: Any) -> bool:
        return bool(e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer and e.exp > 0))

    @cache
    def leaves(e: Any) -> frozenset[Any]:
        if is_operation(e):
            return frozenset().union(*map(leaves, e.args))
        return frozenset() if e.is_Rational else frozenset([e])

    parts = sorted(leaves(expr), key=sympy.default_sort_key)
    ring = fmpq_mpoly_ctx.get(("x", max(len(parts), 1)))
    generators = dict(zip(parts, ring.gens()))

    def times(a: Any, b: Any) -> Any:
        check_size("memory", len(a) * len(b) * _PER_TERM, "the claim's formula may take {} bytes", "numbers")
        return a * b

    @cache
    def polynomial(e: Any) -> Any:
        if not is_operation(e):
            return ring.constant(fmpq(e.p, e.q)) if e.is_Rational else generators[e]
        if e.is_Pow:
            base = polynomial(e.base)
            return base ** int(e.exp) if len(base) < 2 else reduce(times, [base] * e.exp)
        terms = map(polynomial, e.args)
        return reduce(times, terms) if e.is_Mul else sum(terms)

    found = polynomial(expr)
    if len(found) > _SPELLED:
        return None
    return sympy.Add(
        *(
            sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *(x ** int(k) for x, k in zip(parts, powers)))
            for powers, c in found.terms()
        )
    )
