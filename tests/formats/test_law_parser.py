import random
from contextlib import suppress
from fractions import Fraction

import pytest
from sympy import E, Eq, Ne, O, Rational, Symbol, exp, log, oo, pi, sqrt, symbols

import reliasym as rs
from reliasym.formats import parse_law, parse_laws, parse_relation

a, b, c, d, h, t = symbols("a b c d h t")


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("1e-3", Rational(1, 1000)),
        ("3/4", Rational(3, 4)),
        (" 99.5% ", Rational(199, 200)),
        ("-h^2", -(h**2)),
        ("2^3^2", 512),
        ("h**-d*c", c * h**-d),
        ("1/2/h", 1 / (2 * h)),
        ("1 − 2×h - -a", 1 - 2 * h + a),
        ("h^0.123456789", h ** Rational(123456789, 10**9)),
        ("h^1000000", h**1000000),
        ("(1-h)^1000000", (1 - h) ** 1000000),
        ("0.9^0.333", Rational(9, 10) ** Rational(333, 1000)),
        ("(2*h)^(1/3)", (2 * h) ** Rational(1, 3)),
        ("exp(-1e6/h^1000)", exp(-(10**6) / h**1000)),
        ("exp(-c*exp(100*t))", exp(-c * exp(100 * t))),
        ("exp(-ln(2)*t/1e6)", exp(-log(2) * t / 10**6)),
        ("2^(-t/8760)", 2 ** (-t / 8760)),
        ("sqrt(h)/log(1/h)*pi", pi * sqrt(h) / log(1 / h)),
        ("exp(1)", E),
        ("oo", oo),
        ("2*h + O(h^2)", 2 * h + O(h**2)),
        ("h - h^2/2 + h^3/6 - h^4/24 + h^5/120 + O(h^6)", (1 - exp(-h)).series(h, 0, 6)),
        ("exp(-1/h) + O(exp(-2/h))", exp(-1 / h) + O(exp(-2 / h))),
        ("O(h^2) + 1 - h", 1 - h + O(h**2)),
        ("1/t + O(t^-2, (t, oo))", 1 / t + O(t**-2, (t, oo))),
    ],
)
def test_laws(text, law):
    assert parse_law(text) == law


@pytest.mark.parametrize(
    "name", ["E", "I", "N", "S", "Q", "gamma", "lambda", "e", "zoo", "λ", "p_1", "__import__"]
)
def test_other_names_are_plain_symbols(name):
    assert parse_law(f"2*{name}") == 2 * Symbol(name)


def test_an_order_need_not_be_comparable_with_its_neighbours():
    assert set(parse_law("c*h + O(h^d, h)").args) == {c * h, O(h**d, h)}


def test_long_numbers_and_sums():
    assert parse_law("0." + "9" * 5000) == 1 - Rational(1, 10**5000)
    assert parse_law("+".join(["h"] * 3000)) == 3000 * h


def test_lists_and_relations():
    assert parse_laws("h, O(h^d, h),0.5") == [h, O(h**d, h), Rational(1, 2)]
    assert parse_relation("0 < a <= b") == [Rational(0) < a, a <= b]
    assert parse_relation("a = 2*b, c != 1, 1 < 2, d ≥ 1") == [Eq(a, 2 * b), Ne(c, 1), d >= 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "found the end"),
        ("2h", r"2\*h"),
        ("0,9", "0.9"),
        ("(h", r"expected '\)'"),
        ("h²", "h²"),
        ("sin(h)", "unknown function 'sin'"),
        ("exp", "bracket after exp"),
        ("h.real", "found '.'"),
        ("__import__('os')", "unknown function"),
        ("1/0", "divides by zero"),
        ("0/0 + O(h)", "divides by zero"),
        ("log(0)", "logarithm of zero"),
        ("log(1-2)", "negative"),
        ("(-8)^(1/3)", "negative"),
        ("oo - oo", "oo"),
        ("O(h^d)", r"O\(h\^d, h\)"),
        ("O(h + exp(999))", "no sum"),
        ("O(h, 2)", "write O"),
        (0.5, "as text"),
    ],
)
def test_bad_laws(text, cause):
    with pytest.raises(rs.InputError, match=cause):
        parse_law(text)


@pytest.mark.parametrize(
    ("text", "cause"), [("a", "comparison"), ("2 < 1 < a", "never true"), ("a <", "end")]
)
def test_bad_relations(text, cause):
    with pytest.raises(rs.InputError, match=cause):
        parse_relation(text)


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9**9",
        "0.9^9^9",
        "(9*h)^9^9",
        "sqrt(2)^9^9",
        "2^(h + 9^9)",
        "(2^h)^(9^9/h)",
        "(2^(999*h))^(999/h)",
        "exp(9^9*log(9))",
        "exp(h*(1 + 9^9*log(9)))",
        "exp(h*log(9))^(9^9/h)",
        "exp(exp(exp(exp(9))))",
        "pi^pi^pi^pi^pi",
        "12^(999999999/1000000000)",
        "12^(1/9973)*12^(1/9967)*12^(1/9949)",
        "sqrt(9^9999 + 2)",
        "1e999999999",
        "sqrt(1/(1 + h^99999))",
        "1^exp(h^99999)",
        "1e-" + "9" * 30,
        "*".join(["9^9999"] * 100),
        "+".join(f"1/(9^9999+{i})" for i in range(20)),
        "O((a+b+c+h)^99, h)",
        "(1+h)^999999 * O(h^2)",
        "(h + O(h^2))^999999",
        "(" * 10_000 + "h" + ")" * 10_000,
        "h^" * 10_000 + "h",
        "log(" * 30 + "h" + ")" * 30,
        "h+" * 100_000,
    ],
    ids=lambda text: text[:30],
)
def test_what_would_not_finish_is_too_large(text):
    with pytest.raises(rs.TooLarge):
        parse_law(text)


def test_agrees_with_fractions_on_random_arithmetic():
    rng = random.Random(1)

    def term(depth):
        if not depth:
            n = rng.randint(1, 99)
            return rng.choice(
                [(f"{n}e-1", Fraction(n, 10)), (f"{n}%", Fraction(n, 100)), ("h", Fraction(3, 7))]
            )
        (x, u), (y, v), (z, w) = (term(depth - 1) for _ in range(3))
        return rng.choice(
            [
                (f"({x}-{y}*{z})", u - v * w),
                (f"(-{x}^2+{y})", v - u**2),
                (f"({x}/4/5-{y}-{z})", u / 20 - v - w),
            ]
        )

    for _ in range(40):
        text, value = term(3)
        assert parse_law(text).subs(h, Rational(3, 7)) == value, text


def random_text(rng, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(["h", "h", "a", "0", "1", "2", "9", "0.9", "1e9", "1e-9", "12", "pi", "-1", "1/3"])
    shape = rng.choice(
        ["({}+{})", "({}-{})", "{}*{}", "{}/{}", "({})^({})", "exp({})", "log({})", "sqrt({})"]
    )
    shape = "O({}, h)" if rng.random() < 0.04 else shape
    return shape.format(random_text(rng, depth - 1), random_text(rng, depth - 1))


def test_fuzzing_gives_a_result_or_our_error():
    rng, results = random.Random(2), 0
    for _ in range(400):
        text = random_text(rng, 4)
        if rng.random() < 0.4:
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice([*"()^*,<=%.'\\\0é٣ ", "oo", "O", ""]) + text[at + 1 :]
        for parse in (parse_laws, parse_relation):
            with suppress(rs.ReliasymError):
                results += len(parse(text))
    assert 100 < results < 400


def test_a_product_with_an_order():
    # The order of its factors depends on what SymPy's cache holds.
    assert set(parse_law("exp(-1/h)*(1 + O(h))").args) == {exp(-1 / h), 1 + O(h)}
