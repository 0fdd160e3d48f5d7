import pickle
import random

import pytest
import sympy
from sympy import Rational
from sympy.abc import a, b, h, n, p, q, z

import reliasym as rs

import brute_force
import published

families = rs.families
BUILT_IN = [
    families.strip(1),
    families.strip(2),
    families.strip(2, "all"),
    families.strip(3),
    families.wheel(),
    families.fan(),
]


def coefficients(function, count):
    top, bottom = (sympy.Poly(part, z) for part in sympy.fraction(sympy.cancel(function)))
    series = (top.to_field() * bottom.to_field().invert(sympy.Poly(z ** (count + 1), z))).all_coeffs()[::-1]
    return [*series, *[0] * count][1 : count + 1]


def check_formulas(family, values, count=7):
    direct = [
        rs.reliability(net, {e: values[role] for e, role in net.attribute("role").items()})
        for net in map(family.__getitem__, range(1, count + 1))
    ]
    assert coefficients(family.generating_function(values, z), count) == direct
    recurrence = family.recurrence(values)
    sequence = list(recurrence.initial)
    while len(sequence) < count:
        sequence.append(sum(c * x for c, x in zip(recurrence.coefficients, reversed(sequence))))
    assert sequence[:count] == direct
    formula = family.closed_form(values, n)
    assert [sympy.expand(formula.subs(n, k)) for k in range(1, count + 1)] == direct


def test_published_counts():
    for family, table, edges in (
        (families.wheel(), published.WHEEL, 2 * n),
        (families.strip(2), published.LADDER, 3 * n - 2),
    ):
        count = family.closed_form(Rational(1, 2), n) * 2**edges
        assert {k: sympy.expand(count.subs(n, k)) for k in table} == table
    for width in 3, 4:
        for terminals, table in ("corners", published.GRID), ("all", published.GRID_ALL):
            function = families.strip(width, terminals).generating_function(Rational(1, 2), z)
            assert coefficients(function, width)[-1] * 2 ** (2 * width * (width - 1)) == table[width]


@pytest.mark.parametrize("family", BUILT_IN)
def test_built_in_families_against_their_members(family):
    check_formulas(family, dict(zip(family.roles, [Rational(2, 3), Rational(1, 5)])))
    exact = rs.reliability(family[6], Rational(9, 10))
    assert abs(family.closed_form(p, n).subs({p: 0.9, n: 6}).evalf() - exact) < 1e-12
    ratio = rs.reliability(family[61], 0.75) / rs.reliability(family[60], 0.75)
    assert float(family.decay(p).subs(p, Rational(3, 4))) == pytest.approx(ratio) == family.decay(0.75)


@pytest.mark.parametrize("family", BUILT_IN)
def test_a_closed_form_for_a_tiny_float_keeps_its_digits(family):
    value = family.closed_form(1e-20, n).subs(n, 5).evalf()
    assert abs(value / rs.reliability(family[5], 1e-20) - 1) < 1e-13


def test_members_are_the_built_in_networks():
    assert families.strip(3)[4] == rs.networks.grid(3, 4)
    assert pickle.loads(pickle.dumps(families.wheel()))[5] == rs.networks.wheel(5)


def test_roles_with_their_own_symbols():
    wheel = families.wheel()
    direct = rs.reliability(wheel[4], [a] * 4 + [b] * 4)
    assert sympy.expand(wheel.closed_form({"spoke": a, "rim": b}, n).subs(n, 4) - direct) == 0


def test_the_recurrence_is_the_shortest():
    for family in BUILT_IN:
        order = family.recurrence(p).order
        values = [rs.reliability(family[k], Rational(2, 7)) for k in range(2, 2 * order + 2)]
        assert sympy.Matrix(order, order, lambda i, j, values=values: values[i + j]).to_DM().det() != 0


def random_family(rng):
    while True:
        cell = brute_force.random_network(rng, 4, max_nodes=4, one_way=rng.choice([0, 0, 0.5]))
        width, shape = rng.randint(1, 2), rng.choice([{}, {"ring": True}, {"trim": True}])
        terminals = rng.choice(["all", (rng.choice(cell.nodes), rng.choice(cell.nodes))])
        try:
            return rs.Family(
                cell,
                rng.sample(cell.nodes, width),
                rng.sample(cell.nodes, width),
                terminals=terminals,
                **shape,
            )
        except rs.InputError:
            continue


@pytest.mark.parametrize("seed", range(80))
def test_random_cells_against_their_members(seed):
    rng = random.Random(seed)
    family = random_family(rng)
    check_formulas(family, {role: Rational(rng.randint(1, 4), 4) for role in family.roles})


def agrees(family, found, k, **law):
    """Whether the n-th member differs from the formulas by no more than the remainder."""
    exact = (rs.reliability if "p" in law else rs.unreliability)(family[k], **law)
    difference = sympy.expand(exact - found.expr.subs(n, k))
    remainder = found.remainder.subs(n, k)
    return difference == 0 or (remainder != 0 and sympy.expand(difference / remainder).is_polynomial(h))


@pytest.mark.parametrize("law", [{"q": h}, {"p": h}, {"q": 2 * h**2 + h**3}])
@pytest.mark.parametrize("family", BUILT_IN)
def test_expansions_hold_from_the_least_n_and_not_before(family, law):
    found = family.expansion(n, terms=2, **law)
    assert all(agrees(family, found, k, **law) for k in range(found.least_n, found.least_n + 3))
    assert found.least_n == 1 or not agrees(family, found, found.least_n - 1, **law)


def test_the_wheel_fails_by_losing_a_rim_node():
    found = families.wheel().expansion(n, q=q, terms=1)
    assert (found.terms, found.least_n) == ((n * q**3,), 4)
    assert (
        families.wheel().expansion(n, q={"spoke": a * h, "rim": b * sympy.sqrt(h)}, terms=1).expr
        == n * a * b**2 * h**2
    )
    assert families.wheel().expansion(n, q=sympy.exp(-1 / h), terms=1).expr == n * sympy.exp(-3 / h)


@pytest.mark.parametrize(
    "law",
    [
        {"q": 1 - sympy.exp(-h)},
        {"p": sympy.exp(-(h**3))},
        {"q": {"spoke": sympy.sin(h), "rim": h / (1 + h**5)}},
    ],
)
def test_laws_that_are_infinite_series(law):
    family, ((side, value),) = families.wheel(), law.items()
    found = family.expansion(n, terms=3, **law)
    member = family[found.least_n + 1]
    by_edge = [
        value[role] if isinstance(value, dict) else value for role in member.attribute("role").values()
    ]
    direct = rs.expansion(member, terms=3, **{side: by_edge})
    assert tuple(term.subs(n, found.least_n + 1) for term in found.terms) == direct.terms


def test_a_role_that_never_fails():
    assert families.fan().expansion(n, q={"spoke": h, "rim": 0}).terms == (h**n,)


def test_a_family_checks_itself_on_one_member():
    found = families.wheel().expansion(n, q=0.5 * h, terms=1)
    assert found.terms == (0.125 * n * h**3,)
    point, exact, approximation, _ = found.evidence(values={n: 6}).rows[0]
    assert float(exact) == pytest.approx(rs.unreliability(rs.networks.wheel(6), q=float(point / 2)))
    assert float(approximation) == pytest.approx(6 * float(point / 2) ** 3)
    with pytest.raises(rs.InputError, match="4"):
        found.evidence(values={n: 3})


def test_iteration_maps():
    found = rs.iteration_map(rs.networks.bridge(), p)
    assert (found.fixed_point, found.slope) == (Rational(1, 2), Rational(13, 8))
    assert sympy.expand(found.map.subs(p, found.map)) == rs.reliability(
        rs.iterate(rs.networks.bridge(), 2), p
    )
    diamond = rs.iteration_map(rs.networks.grid(2, 2))
    assert (diamond.fixed_point, diamond.slope) == ((sympy.sqrt(5) - 1) / 2, 6 - 2 * sympy.sqrt(5))
    assert rs.iteration_map(rs.networks.chain(2)).fixed_point is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: families.wheel()[0], "at least 1"),
        (lambda: families.strip(2, "corner"), "did you mean 'corners'"),
        (lambda: families.wheel().recurrence({"spoke": p}), "by role"),
        (lambda: families.wheel().generating_function(z, z), "must not depend on z"),
        (lambda: families.wheel().closed_form(p, 3), "SymPy symbol"),
        (lambda: families.wheel().expansion(n, q=h + sympy.exp(-1 / h)), r"expand family\[n\]"),
        (lambda: rs.Family(rs.networks.bridge(), [0], [2, 3]), "must match"),
        (lambda: rs.iteration_map(rs.Network([(0, 1), (1, 0)], directed=True)), "no way back"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(rs.InputError, match=message):
        call()
