"""SymPy's two printers, taught the order of `order`, the names of `sharing`, and very long integers."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from ..errors import InputError
from ..guard import limit
from .escaping import GREEK, text
from .order import Arrangement, natural, negative
from .sharing import PLACEHOLDER, Abbreviation, free_letter, shortened

_LETTERS = {name: "\\" + name for name in [*GREEK.values(), "epsilon", "phi"]}
_LETTERS |= {command: command for command in _LETTERS.values()}
_LETTERS |= {c: "\\" + name for c, name in GREEK.items()} | {"lamda": r"\lambda"}
_LAST_LOGARITHM = re.compile(
    r"\\ln\((\d+|\\?[a-zA-Z]+(?:_\{\w+\})?)\)(?=$| [-+=<>&]|[,)}]| ?\\(?:right|bigr|\\))"
)


def decimal_digits(number: int) -> str:
    """`str(number)`, whatever the interpreter's limit on digits."""
    if number.bit_length() < 2000:
        return str(number)
    from flint import fmpz

    return str(fmpz(number))


def symbol_latex(name: str) -> str:
    """A symbol's name as a letter with a subscript. What is not plainly mathematics is text."""
    if numbered := re.fullmatch(r"([A-Za-z]+)([0-9]+)", name):
        name = "_".join(numbered.groups())
    head, _, index = name.partition("_")
    if not (head in _LETTERS or re.fullmatch(r"[A-Za-z]'*|[A-Z]+", head)) or name.endswith("_"):
        return text(name)
    letter = _LETTERS.get(head) or (rf"\mathit{{{head}}}" if head[1:].isalpha() else head)
    if head not in ("p", "q") and re.fullmatch(
        r"\{[A-Za-z0-9, ]+\}", index
    ):  # typed as LaTeX; no edge's name
        return f"{letter}_{index}"
    if not re.fullmatch(r"[A-Za-z]?[0-9]*", index):
        index = text(index)
    return f"{letter}_{{{index}}}" if index else letter


def bracketed(written: str) -> str:
    """In parentheses of a fitting size."""
    if r"\frac" in written or r"\left" in written or r"\begin" in written:
        return rf"\left({written}\right)"
    return rf"\bigl({written}\bigr)" if "(" in written else f"({written})"


class _Ordered:
    """What the two printers share. `definitions` collects the parts that were given names."""

    _print: Callable[..., str]
    _rewrite: Callable[[Any], Any] | None = None

    def _prepare(self, largest: float) -> None:
        self.definitions: list[tuple[Any, Any]] = []
        self._arrangement, self._largest, self._inside = Arrangement(), largest, False
        self._written: dict[int, tuple[Any, str]] = {}

    def _once(self, expr: Any, write: Callable[[Any], str]) -> str:
        """Shorten an outermost formula, and write each part of it only once."""
        if not isinstance(expr, sympy.Expr):
            return write(expr)
        if id(expr) not in self._written:
            outermost, self._inside = not self._inside, True
            try:
                short = shortened(expr, self._largest, self.definitions, self._rewrite) if outermost else expr
                self._written[id(expr)] = expr, write(short)
            finally:
                self._inside = not outermost
        return self._written[id(expr)][1]

    def whole(self, write: Callable[[], list[str]]) -> tuple[list[str], list[tuple[str, str]]]:
        """What `write` prints with this printer, and the definitions of the names in it."""
        written = write()
        self._inside = True
        named = [(self._print(name), self._print(value)) for name, value in self.definitions]
        letter = free_letter(" ".join([*written, *(value for _, value in named)])) if named else PLACEHOLDER

        def finished(part: str) -> str:
            return self._polished(part.replace(PLACEHOLDER, letter))

        return [*map(finished, written)], [(finished(name), finished(value)) for name, value in named]

    def _polished(self, written: str) -> str:
        return written

    def _print_Add(self, expr: Any, order: Any = None) -> str:
        pieces = []
        for term in self._arrangement.terms(expr):
            written = f"({self._print(term)})" if term.is_Add else self._print(term)
            pieces.append(f"- {written[1:].lstrip()}" if written.startswith("-") else f"+ {written}")
        return "-" * pieces[0].startswith("-") + " ".join(pieces)[2:]

    def _print_int(self, number: int) -> str:
        return decimal_digits(number)

    def _print_Fraction(self, number: Fraction) -> str:
        return self._print(sympy.Rational(number.numerator, number.denominator))

    def _quotient(self, expr: Any, lowered: Callable[[Any], bool]) -> tuple[str, list[Any], list[Any]]:
        """The sign of a product, and the factors above and below the line."""
        number, factors = self._arrangement.factors(expr)
        minus, size = negative(number), abs(number)
        for i, factor in enumerate(factors):
            base, power = factor.as_base_exp() if factor.is_Pow else (factor, sympy.S.One)
            if base.is_Add and power.is_Integer and self._arrangement.reads_negated(base):
                factors[i] = -base if power == 1 else sympy.Pow(-base, power, evaluate=False)
                minus ^= bool(power % 2)
        above, below = ([size.p], [size.q]) if size.is_Rational else ([size], [])
        above, below = (
            [sympy.S.One * x for x in side if x != 1 or not size.is_Rational] for side in (above, below)
        )
        for factor in factors:
            if factor.is_Pow and negative(factor.exp) and lowered(factor):
                base, power = factor.base, -factor.exp
                below.append(base if power is sympy.S.One else sympy.Pow(base, power, evaluate=False))
            else:
                above.append(factor)
        return "-" * minus, above, below


class PlainPrinter(_Ordered, StrPrinter):  # type: ignore[misc]
    """Text that SymPy can read back."""

    def __init__(self) -> None:
        StrPrinter.__init__(self)
        self._prepare(limit("formula"))

    def _print(self, expr: Any, **options: Any) -> str:
        return self._once(expr, lambda part: str(StrPrinter._print(self, part, **options)))

    def _print_bool(self, value: bool) -> str:
        return str(value)

    def _print_Rational(self, number: Any) -> str:
        return decimal_digits(number.p) + (f"/{decimal_digits(number.q)}" if number.q != 1 else "")

    _print_Integer = _print_Rational

    def _print_Float(self, number: Any) -> str:
        return re.sub(r"(\.\d+?)0+(?=e|$)", r"\1", StrPrinter._print_Float(self, number))

    def _print_Mul(self, expr: Any) -> str:
        sign, *sides = self._quotient(expr, lambda _: True)
        above, below = ("*".join(self.parenthesize(x, PRECEDENCE["Mul"]) for x in side) for side in sides)
        return sign + (above or "1") + (f"/({below})" if len(sides[1]) > 1 else below and f"/{below}")

    def _print_Min(self, expr: Any) -> str:
        return f"{type(expr).__name__}({', '.join(map(self._print, self._arrangement.arguments(expr)))})"

    _print_Max = _print_Min

    def _print_list(self, items: Any) -> str:
        return f"[{', '.join(map(self._print, items))}]"

    def _print_tuple(self, items: Any) -> str:
        return f"({', '.join(map(self._print, items))}{',' * (len(items) == 1)})"

    def _print_dict(self, mapping: Any) -> str:
        return "{" + ", ".join(f"{self._print(k)}: {self._print(v)}" for k, v in mapping.items()) + "}"


class MathPrinter(_Ordered, LatexPrinter):  # type: ignore[misc]
    """LaTeX for math mode. With `q` it writes q_i for 1 - p_i, and with `digits` it rounds floats."""

    def __init__(self, *, q: bool = False, digits: int | None = None) -> None:
        LatexPrinter.__init__(self, {"ln_notation": True})
        self._prepare(120)
        self._digits, self._rewrite = digits, self._with_q if q else None
        self._given: set[str] = set()
        self._made: set[str] = set()

    def _print(self, expr: Any, **options: Any) -> str:
        if options:
            return str(LatexPrinter._print(self, expr, **options))
        return self._once(expr, lambda part: str(LatexPrinter._print(self, part)))

    def _polished(self, written: str) -> str:
        if clash := sorted(self._given & self._made):
            raise InputError(f"{clash[0]} is already a symbol of this formula, so it cannot stand for 1 - p")
        written = re.sub(r"\^\{(-?)\\frac\{(\d+)\}\{(\d+)\} (\w(?:_\{\d+\})?)\}", r"^{\1\2 \4/\3}", written)
        written = re.sub(r"(\^\{-?)1 (?=\w(?:_\{\d+\})?/)", r"\1", written)
        return _LAST_LOGARITHM.sub(r"\\ln \1", written)

    def _with_q(self, expr: Any) -> Any:
        if expr.is_Symbol:
            self._given.add(expr.name)
        if expr.is_Add and len(expr.args) == 2:
            one, rest = expr.as_coeff_Add()
            if one in (1, -1) and (p := -one * rest).is_Symbol and re.fullmatch(r"p(_.+|\d*)", p.name, re.S):
                self._made.add(name := "q" + p.name[1:])
                return one * sympy.Symbol(name)
        return expr

    def emptyPrinter(self, thing: Any) -> str:
        return self._print_float(thing) if hasattr(thing, "_mpf_") else text(thing)

    _print_str = _print_bool = _print_NoneType = emptyPrinter

    def _print_BooleanTrue(self, value: Any) -> str:
        return text("true" if value else "false")

    _print_BooleanFalse = _print_BooleanTrue

    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:
        if isinstance(symbol, Abbreviation):
            return str(symbol.name).replace("_", "_{") + "}"
        return symbol_latex(symbol.name)

    _print_Dummy = _print_RandomSymbol = _print_Symbol

    def _hprint_Function(self, name: str) -> str:
        return (
            name
            if re.fullmatch("[A-Za-z]", name)
            else _LETTERS.get(name) or rf"\operatorname{{{text(name)}}}"
        )

    def _print_Rational(self, number: Any) -> str:
        if number.q == 1:
            return decimal_digits(number.p)
        fraction = rf"\frac{{{decimal_digits(abs(number.p))}}}{{{decimal_digits(number.q)}}}"
        return "-" + fraction if number.p < 0 else fraction

    def _print_Float(self, number: Any) -> str:
        shown = number if self._digits is None else number.evalf(self._digits)
        written = re.sub(r"\.0(?= \\cdot)", "", str(LatexPrinter._print_Float(self, shown)))
        return written.removeprefix(r"1 \cdot ")

    def _print_float(self, number: Any) -> str:
        return self._print(sympy.Float(number))

    def _print_Decimal(self, number: Decimal) -> str:
        return self._print(sympy.Float(number) if number.is_finite() else float(number))

    def _product(self, factors: list[Any], alone: bool) -> str:
        if alone and len(factors) == 1:
            return self._print(factors[0])
        written = ""
        for factor in factors:
            part = self._print(factor)
            if part.startswith("-") or self._needs_mul_brackets(factor, last=factor is factors[-1]):
                part = part if factor.is_Float and not negative(factor) else bracketed(part)
            written += (r" \cdot " if re.match(r"\d|\\frac", part) else " ") * bool(written) + part
        return written or "1"

    def _print_Mul(self, expr: Any) -> str:
        sign, above, below = self._quotient(expr, _below_the_line)
        if not below:
            return sign + self._product(above, False)
        if len(below) == 1 and below[0].is_Integer and not all(factor.is_number for factor in above):
            number = above.pop(0) if above[0].is_Integer else 1
            return sign + self._product([number / below[0], *above], False)
        return sign + rf"\frac{{{self._product(above, True)}}}{{{self._product(below, True)}}}"

    def _print_Pow(self, expr: Any) -> str:
        base, power = expr.args
        if negative(power) and _below_the_line(expr):
            return self._print_Mul(expr)
        written = self._print(base)
        if power is sympy.S.Half and not base.is_Symbol:
            return rf"\sqrt{{{written}}}"
        if not (base.is_Symbol or base.is_NumberSymbol or re.fullmatch(r"[\d.]+", written)):
            written = bracketed(written)
        return f"{written}^{{{self._inline(power)}}}"

    def _inline(self, power: Any) -> str:
        return (
            f"{self._print(power.p)}/{self._print(power.q)}"
            if power.is_Rational and power.q > 1
            else self._print(power)
        )

    def _applied(self, name: str, args: Any, exp: str | None) -> str:
        written = name + bracketed(", ".join(map(self._print, args)))
        return written if exp is None else f"{bracketed(written)}^{{{exp}}}"

    def _print_Function(self, expr: Any, exp: str | None = None) -> str:
        if isinstance(expr, AppliedUndef):  # SymPy would put the user's name into a format string
            return self._applied(self._hprint_Function(expr.func.__name__), expr.args, exp)
        return str(LatexPrinter._print_Function(self, expr, exp))

    def _print_ExpBase(self, expr: Any, exp: str | None = None) -> str:
        return self._applied(r"\exp", expr.args, exp)

    def _print_log(self, expr: Any, exp: str | None = None) -> str:
        return self._applied(r"\ln", expr.args, exp)

    def _print_Min(self, expr: Any, exp: str | None = None) -> str:
        return self._applied("\\" + type(expr).__name__.lower(), self._arrangement.arguments(expr), exp)

    _print_Max = _print_Min

    def _print_And(self, expr: Any) -> str:
        parts = [
            bracketed(self._print(arg)) if isinstance(arg, sympy.And | sympy.Or) else self._print(arg)
            for arg in expr.args
        ]
        return rf" \text{{ {type(expr).__name__.lower()} }} ".join(parts)

    _print_Or = _print_And

    def _print_Piecewise(self, expr: Any) -> str:
        rows = (
            self._print(value)
            + (r" & \text{otherwise}" if when == sympy.true else rf" & \text{{if }} {self._print(when)}")
            for value, when in expr.args
        )
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def _print_list(self, items: Any) -> str:
        return bracketed(", ".join(map(self._print, items)))

    _print_tuple = _print_list

    def _print_frozenset(self, items: Any) -> str:
        return (
            r"\{" + ", ".join(sorted(map(self._print, items), key=natural)) + r"\}" if items else r"\emptyset"
        )

    _print_set = _print_frozenset


def _below_the_line(power: Any) -> bool:
    """Whether a negative power is written as a quotient. The papers write h^{-d}."""
    return bool(power.exp.is_number and not (power.base.is_Symbol and power.base.name == "h"))
