"""SymPy conditions in Z3's real arithmetic.

What Z3 has no theory of (pi, log c) becomes an unknown of which only true facts are stated. So
"impossible" is a proof, and "possible" may only mean that no proof was found.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

import sympy
import z3
from flint import fmpq

from ..base.errors import InputError, brief
from .quantities import ANY_SIGN, Combination, Signs, approximate, declared_signs

_EFFORT = 400_000  # Z3's own count of steps for one question: unlike a timeout, the same in every run

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class Solver:
    """One Z3 context, so that its answers do not depend on earlier calls."""

    def __init__(self) -> None:
        self._context = z3.Context()
        self._solver = self._answered = self._limited(z3.SimpleSolver(ctx=self._context))
        self._known: dict[Any, Any] = {}
        self._facts: list[Any] = []
        self._unknowns = 0
        self.symbols: dict[Any, Any] = {}

    @staticmethod
    def _limited(solver: Any) -> Any:
        solver.set(rlimit=_EFFORT, ctrl_c=False)
        return solver

    def possible(self, formulas: Sequence[Any]) -> bool | None:
        """Whether the formulas can hold together; None if Z3 gives up."""
        array = (z3.Ast * len(formulas))(*(formula.ast for formula in formulas))
        self._answered = self._solver
        answer = z3.Z3_solver_check_assumptions(self._context.ref(), self._solver.solver, len(array), array)
        if answer == z3.Z3_L_UNDEF:  # the complete procedure for polynomials is not incremental
            self._answered = self._limited(z3.Tactic("qfnra-nlsat", self._context).solver())
            self._answered.add(*self._facts, *formulas)
            answer = self._answered.check().r
        return None if answer == z3.Z3_L_UNDEF else bool(answer == z3.Z3_L_TRUE)

    def needed(self, formulas: Sequence[Any]) -> list[bool]:
        """After "impossible": which of the formulas the proof used."""
        if self._answered is not self._solver:
            return [True] * len(formulas)
        core = {formula.get_id() for formula in self._solver.unsat_core()}
        return [formula.get_id() in core for formula in formulas]

    def point(self) -> dict[Any, Any]:
        """After "possible": a rational for each symbol, rounded if Z3 chose an irrational."""
        model, point = self._answered.model(), {}
        for symbol, unknown in self.symbols.items():
            value = model.eval(unknown, model_completion=True)
            value = value.approx(30) if z3.is_algebraic_value(value) else value
            point[symbol] = sympy.Rational(*map(int, value.as_string().split("/")))
        return point

    def all(self, formulas: Iterable[Any]) -> Any:
        return self._joined(z3.Z3_mk_and, list(formulas))

    def any(self, formulas: Iterable[Any]) -> Any:
        return self._joined(z3.Z3_mk_or, list(formulas))

    def _joined(self, make: Any, formulas: list[Any]) -> Any:
        array = (z3.Ast * len(formulas))(*(formula.ast for formula in formulas))
        return z3.BoolRef(make(self._context.ref(), len(array), array), self._context)

    def negation(self, formula: Any) -> Any:
        return z3.Not(formula)

    def has_sign(self, value: Combination, signs: Signs) -> Any:
        """The formula that says that the sign of `value` is among `signs`."""
        if (value, signs) not in self._known:
            self._known[value, signs] = self._signed(self.term(value.expr), signs)
        return self._known[value, signs]

    def _signed(self, term: Any, signs: Signs) -> Any:
        if len(signs) == 2:
            return z3.Not(self._signed(term, ANY_SIGN - signs))
        return self.any(term < 0 if s < 0 else term > 0 if s else term == 0 for s in sorted(signs))

    def formula(self, condition: Any) -> Any:
        """A SymPy condition in Z3."""
        if condition not in self._known:
            self._known[condition] = self._formula(condition)
        return self._known[condition]

    def _formula(self, condition: Any) -> Any:
        if condition in (sympy.true, sympy.false):
            return z3.BoolVal(bool(condition), self._context)
        if isinstance(condition, sympy.Rel):
            if condition.lhs.is_infinite or condition.rhs.is_infinite:
                finite = {side: sympy.S.Zero for side in condition.args if not side.is_infinite}
                return self.formula(condition.xreplace(finite))
            return _RELATIONS[condition.rel_op](self.term(condition.lhs), self.term(condition.rhs))
        if isinstance(condition, sympy.And | sympy.Or):
            join = self.all if isinstance(condition, sympy.And) else self.any
            return join(map(self.formula, condition.args))
        if isinstance(condition, sympy.Not):
            return z3.Not(self.formula(condition.args[0]))
        if isinstance(condition, sympy.Implies | sympy.Equivalent | sympy.Xor | sympy.ITE):
            return self.formula(condition.to_nnf(simplify=False))
        raise InputError(f"{brief(condition)} is not a relation such as d1 < d2 or Eq(d1, d2)")

    def term(self, expr: Any) -> Any:
        """A SymPy expression in Z3."""
        if expr not in self._known:
            self._known[expr] = self._term(expr)
        return self._known[expr]

    def _term(self, expr: Any) -> Any:
        if expr.is_Rational:
            return z3.RealVal(str(fmpq(expr.p, expr.q)), self._context)
        if expr.is_Add or expr.is_Mul:
            return reduce(operator.add if expr.is_Add else operator.mul, map(self.term, expr.args))
        if isinstance(expr, sympy.Min | sympy.Max):
            first = operator.le if isinstance(expr, sympy.Min) else operator.ge
            return reduce(lambda a, b: z3.If(first(a, b), a, b), map(self.term, expr.args))
        if isinstance(expr, sympy.Abs):
            return z3.Abs(self.term(expr.args[0]))
        if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) <= 64:
            power = reduce(operator.mul, [self.term(expr.base)] * abs(expr.exp.p))
            return power if expr.exp > 0 else 1 / power
        if isinstance(expr, sympy.Piecewise) and expr.args[-1].cond == sympy.true:
            term = self.term(expr.args[-1].expr)
            for piece in reversed(expr.args[:-1]):
                term = z3.If(self.formula(piece.cond), self.term(piece.expr), term)
            return term
        return self._unknown(expr)

    def _unknown(self, expr: Any) -> Any:
        self._unknowns += 1
        name = f"x{self._unknowns}"
        whole = expr.is_Symbol and expr.is_integer
        unknown = z3.ToReal(z3.Int(name, self._context)) if whole else z3.Real(name, self._context)
        facts = [self._signed(unknown, declared_signs(expr))]
        if expr.is_Symbol:
            self.symbols[expr] = unknown
        elif not expr.free_symbols:
            if (value := approximate(expr, 45)) is not None:
                slack = abs(value) / 10**40
                facts += [unknown > self.term(value - slack), unknown < self.term(value + slack)]
        elif isinstance(expr, sympy.log):
            inner = self.term(expr.args[0])
            facts += [(unknown > 0) == (inner > 1), (unknown == 0) == (inner == 1)]
        elif isinstance(expr, sympy.exp):
            inner = self.term(expr.args[0])
            facts += [(unknown > 1) == (inner > 0), (unknown == 1) == (inner == 0)]
        elif expr.is_Pow and expr.exp.is_Rational and 1 < expr.exp.q <= 8:
            root = reduce(operator.mul, [unknown] * expr.exp.q) == self.term(expr.base**expr.exp.p)
            facts.append(z3.Implies(self.term(expr.base) > 0, z3.And(unknown > 0, root)))
        self._facts += facts
        self._solver.add(*facts)
        return unknown
