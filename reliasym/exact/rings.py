"""Exact evaluation in flint's rationals and in its polynomials of one variable."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Sequence
from math import lcm, prod
from typing import TypeVar

import numpy as np
import sympy
from flint import fmpq, fmpq_poly, fmpz_poly

from ..base.guard import check_digits, check_flint, check_size, remedies
from ..compiler import Algebra, Circuit, Core, Tree, Weights, evaluate
from ..compiler.tree import Semiring, fold_tree
from ..model import Side
from .arrays import at_root
from .limbs import count_ways

T = TypeVar("T")

_WATCHED = 1 << 20  # bits in a value from which the size of the final one is predicted
_BYTES_PER_STATE = 200  # of the polynomials in a tree, for the time that one state of factoring takes


class ExactAlgebra(Algebra[T]):
    """Exact values, refused as soon as they are large and bound for a size over the limit.

    `bound` limits the final value's bits. It is often far too high (R of an iterated bridge stays 1/2),
    which is why small values are let through.
    """

    def __init__(self, zero: T, one: T, bound: int) -> None:
        super().__init__(zero, one, subtracts=True)
        self._bound = bound

    def afford(self) -> None:
        check_digits(self._bound * 3 // 10, "the exact result may have {} digits", remedies("floats"))


class RationalAlgebra(ExactAlgebra[fmpq]):
    def __init__(self, bound: int) -> None:
        super().__init__(fmpq(0), fmpq(1), bound)

    def mul(self, a: fmpq, b: fmpq) -> fmpq:
        if a.height_bits() > _WATCHED or b.height_bits() > _WATCHED:
            self.afford()
        return a * b

    def sweep(self, core: Core, weights: Weights[fmpq], side: Side) -> fmpq:
        totals = [lcm(*(int(weight.q) for weight in fates)) for fates in weights]
        whole = [(int(a * n), int(b * n), int(c * n)) for (a, b, c), n in zip(weights, totals)]
        bits = sum(total.bit_length() for total in totals)
        factored = core.smaller_tree() or core.diagram()
        check_size(
            "memory",
            factored.widest * (bits // 3 + 100),
            "exact fractions need about {} bytes",
            remedies("floats"),
        )
        if isinstance(factored, Tree):
            ways = fold_tree(factored, Semiring(0, operator.add, operator.mul), whole, side, totals)
        else:
            ways = at_root(factored, whole, np.array([0, 1], object), side, totals)
        return fmpq(ways, prod(totals))


class Polynomials(ExactAlgebra[fmpq_poly]):
    def __init__(self, bound: int) -> None:
        super().__init__(fmpq_poly([]), fmpq_poly([1]), bound)

    def mul(self, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
        for factor in a, b:
            if len(factor) > 500 and len(factor) * (factor.numer().height_bits() + 1) > _WATCHED:
                self.afford()
        return a * b

    def value(self, circuit: Circuit, pairs: Sequence[tuple[fmpq_poly, fmpq_poly]], side: Side) -> fmpq_poly:
        """R or Q. A dense core multiplies mostly by powers of one q, so there that q becomes the variable."""
        varying = [q for _, q in pairs if q.degree() > 0]
        if circuit.multiplicity == 1 or not varying:
            return evaluate(circuit, self, pairs, side)
        ((coefficients, count),) = Counter(tuple(q.coeffs()) for q in varying).most_common(1)
        commonest = fmpq_poly(list(coefficients))
        x = fmpq_poly([0, 1])
        if commonest.degree() == 1:
            inverse = (x - commonest[0]) / commonest[1]
            failures = [q(inverse) for _, q in pairs]
        elif count == len(varying):
            failures = [x if q.degree() > 0 else q for _, q in pairs]
        else:
            return evaluate(circuit, self, pairs, side)
        self.afford()
        return evaluate(circuit, _Shifting(self._bound), [(1 - q, q) for q in failures], side)(commonest)

    def sweep(self, core: Core, weights: Weights[fmpq_poly], side: Side) -> fmpq_poly:
        degrees = [max(joined.degree(), split.degree(), 0) for joined, split, _ in weights]
        degree = sum(degrees)
        if degree**2 > _WATCHED:
            self.afford()
        tree = core.smaller_tree()
        if tree is not None:
            size = degree * (16 + degree // 4)  # bytes, of the longest values
            check_flint(tree.widest * size, "the whole polynomial needs about {} bytes", remedies("floats"))
            what = "the whole polynomial needs the work of about {} states"
            check_size("work", tree.size * size / _BYTES_PER_STATE, what, remedies("floats"))
            return super().sweep(core, weights, side)
        diagram = core.diagram()
        scales = [lcm(int(joined.denom()), int(split.denom())) for joined, split, _ in weights]
        counted = [
            (by_failures((joined * scale).numer(), d), by_failures((split * scale).numer(), d))
            for (joined, split, _), scale, d in zip(weights, scales, degrees)
        ]
        works = fmpq_poly(by_powers(count_ways(diagram, counted), degree))
        works /= prod(scales[level.link] for level in diagram.levels)
        return works if side == "p" else 1 - works


class _Shifting(Polynomials):
    """Polynomials whose size has been afforded, and in which a second factor is often a single power."""

    def mul(self, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
        degree = b.degree()
        if degree > 0 and not b[0] and b.truncate(degree).is_zero():
            return (a if b[degree] == 1 else a * b[degree]).left_shift(degree)
        return a * b


def _mirrored(polynomial: fmpz_poly, degree: int) -> fmpz_poly:
    """x^degree f(1/x)."""
    return fmpz_poly(polynomial.coeffs()[::-1]).left_shift(degree - polynomial.degree())


def by_failures(polynomial: fmpz_poly, degree: int) -> fmpz_poly:
    """The polynomial sum F_i y^i, where the given one is sum F_i (1 - x)^i x^(degree - i)."""
    return _mirrored(polynomial, degree)(fmpz_poly([1, 1]))


def by_powers(polynomial: fmpz_poly, degree: int) -> fmpz_poly:
    """The inverse of `by_failures`."""
    return _mirrored(polynomial(fmpz_poly([-1, 1])), degree)


def to_flint(number: sympy.Rational) -> fmpq:
    return fmpq(number.p, number.q)


def to_sympy(number: fmpq) -> sympy.Rational:
    return (
        sympy.Rational.from_coprime_ints(int(number.p), int(number.q))
        if number.q != 1
        else sympy.Integer(int(number.p))
    )


def polynomial_at(polynomial: fmpq_poly, value: sympy.Expr, bits: int | None = None) -> sympy.Expr:
    """A flint polynomial as a sum of powers of a SymPy expression; with `bits`, in floats of so many."""
    terms = ((to_sympy(c), value**k) for k, c in enumerate(polynomial.coeffs()) if c)
    return sympy.Add(*((sympy.Float(c, precision=bits) if bits else c) * power for c, power in terms))
