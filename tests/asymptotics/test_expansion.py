"""Expansions against brute force: exact polynomials where the laws allow, and mpmath where they don't."""

import pickle
import random
from itertools import pairwise

import mpmath
import networkx as nx
import pytest
import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import O, Rational, exp, log, oo, pi, sqrt

import reliasym as rs
from reliasym.compiler import Algebra, circuit_for, evaluate
from reliasym.model import edge_values

import brute_force

h, t = sympy.symbols("h t")
bridge, bundle, chain, grid = rs.networks.bridge(), rs.networks.bundle, rs.networks.chain, rs.networks.grid

# x = exp(-h^-2), y = exp(-1/h) and z = sqrt(h), so that lexicographic order is asymptotic order.
RING = fmpq_mpoly_ctx.get(["x", "y", "z"], "lex")
X, Y, Z = RING.gens()


def terms_of(polynomial):
    return [
        Rational(int(c.p), int(c.q)) * exp(-int(i) * h**-2 - int(j) / h) * h ** Rational(int(k), 2)
        for (i, j, k), c in sorted((polynomial + 0 * Z).to_dict().items())
    ]


def law_of(polynomial):
    return sympy.Add(*terms_of(polynomial))


def random_law(rng, mixed=True):
    small = [Z**2, Z**2, Z**2, 2 * Z**2, Z**4, Z, Z**2 - Z**6 / 3]
    law = rng.choice([*small, Y, Y, Y**2, X, Z**4 * Y] if mixed else small)
    return rng.choice([law] * 6 + [1 - law, 1 - law, fmpq(1, 2) + law, 0 * law, law**0]) if mixed else law


def assert_begins(found, polynomial, count, sharp=True):
    truth = terms_of(polynomial)
    assert list(found.terms) == truth[:count]
    if len(truth) <= count:
        assert found.remainder == 0 or not sharp
        return
    point = {h: Rational(1, 10**12)}
    last, bound, following = (
        sympy.expand_log(log(m.as_coeff_Mul()[1]), force=True).subs(point)
        for m in (truth[count - 1], found.remainder, truth[count])
    )
    assert (last - bound).evalf(60) > 0
    assert bound == following or (bound - following).evalf(60) > 0


@pytest.mark.parametrize("seed", range(150))
def test_every_kind_of_network_and_law_against_brute_force(seed):
    rng = random.Random(seed)
    net = brute_force.random_network(rng, 7)
    laws = [random_law(rng, seed % 3) for _ in net.edges]
    nodes = {node: 1 - random_law(rng) for node in rng.sample(net.nodes, rng.choice([0, 0, 2]))}
    side, of, count = rng.choice("pq"), rng.choice(["reliability", "unreliability"]), rng.randint(1, 6)
    p = laws if side == "p" else [1 - law for law in laws]
    found = rs.expansion(
        net,
        **{side: [*map(law_of, laws)]},
        node_p={node: law_of(law) for node, law in nodes.items()},
        of=of,
        terms=count,
    )
    assert_begins(found, brute_force.probability(net, p, nodes, failure=of == "unreliability"), count)


@pytest.mark.parametrize("seed", range(24))
def test_truncated_cores_against_their_whole_polynomial(seed):
    rng = random.Random(seed)
    net = grid(5, 5).with_terminals(rng.choice([(0, 24), (6, 18), (0, 4, 22)]))
    kinds = [random_law(rng, seed % 2) for _ in range(3)]
    laws = rng.choices(kinds, [20, 2, 1], k=net.number_of_edges)
    side, wanted, count = rng.choice("pq"), rng.choice("pq"), rng.randint(1, 4)
    pairs = [(law, 1 - law) if side == "p" else (1 - law, law) for law in laws]
    circuit = circuit_for(net, edge_values(net, laws, None))
    whole = evaluate(circuit, Algebra(0 * Z, Z**0), pairs, wanted)
    of = "reliability" if wanted == "p" else "unreliability"
    found = rs.expansion(net, **{side: [*map(law_of, laws)]}, of=of, terms=count)
    assert_begins(found, whole, count, sharp=False)


ANALYTIC = [
    1 - exp(-h),
    h / (1 + h),
    exp(-2 * h),
    h**2 * exp(-1 / h),
    h * log(1 / h),
    h ** sqrt(2),
    sympy.sin(h) ** 2,
    sqrt(h + h**2),
    Rational(1, 3),
    1 / pi + h,
    h**h,
    exp(-1 / (h + h**2)),
    exp(-(log(h) ** 2)),
    sympy.tanh(h),
    sympy.tan(h),
    sympy.asin(h + Rational(1, 2)),
    sympy.erf(1 + h),
    sympy.erfc(1 / sqrt(h)),
    sympy.lowergamma(Rational(4, 3), h),
    2 * sympy.atan(1 / h) / pi,
]


def assert_fits(found, net, laws, variable, point, digits, failure=False, logarithm=False):
    """The error is of the remainder's size at most, and so is far below the last term."""
    with mpmath.workdps(digits):

        def at(expr):
            return sympy.lambdify(variable, expr, "mpmath")(point()) + mpmath.mpf(0)

        value = brute_force.probability(net, [at(law) for law in laws], failure=failure)
        error = abs((mpmath.log(value) if logarithm else value) - at(found.expr))
        rounding = (abs(value) + logarithm) * mpmath.mpf(10) ** (30 - digits)
        assert error <= 2000 * at(found.remainder) + rounding
        sizes = [abs(at(term.as_independent(variable, as_Add=False)[1])) for term in found.terms]
        sizes.append(at(found.remainder))
        assert all(b < a / 3 for a, b in pairwise(sizes))


@pytest.mark.parametrize("seed", range(60))
def test_analytic_laws_against_mpmath(seed):
    rng = random.Random(seed)
    net = rng.choice([bridge, bundle(3), chain(2), rs.networks.complete(3)])
    laws = rng.choices(rng.sample(ANALYTIC, 2), k=net.number_of_edges)
    failure, logarithm = rng.random() < 0.4, rng.random() < 0.4
    found = rs.expansion(net, laws, of="unreliability" if failure else None, log=logarithm, terms=3)
    assert_fits(found, net, laws, h, lambda: mpmath.mpf(10) ** -24, 400, failure, logarithm)


@pytest.mark.parametrize(
    ("options", "terms"),
    [
        ({"p": h, "terms": 3}, (2 * h**2, 2 * h**3, -5 * h**4)),
        ({"p": h, "terms": 3, "log": True}, (2 * log(h), log(2), h)),
        ({"q": exp(-1 / h)}, (2 * exp(-2 / h), 2 * exp(-3 / h))),
        ({"p": exp(-1 / h), "terms": 3, "log": True}, (-2 / h, log(2), exp(-1 / h))),
        ({"p": exp(-exp(t)), "at": oo, "log": True}, (-2 * exp(t), log(2))),
        ({"p": 1 / log(1 / h), "log": True}, (-2 * log(log(1 / h)), log(2))),
        ({"q": h, "of": "reliability"}, (1, -2 * h**2)),
        ({"node_q": h, "terms": 1}, (2 * h,)),
    ],
)
def test_the_bridge(options, terms):
    assert rs.expansion(bridge, **options).terms == terms


def test_many_terms_agree_with_sympy():
    x = 1 - exp(-h)
    found = rs.expansion(bundle(2), [x, h / (1 + h)], terms=25)
    assert found.expr == sympy.series(1 - exp(-h) / (1 + h), h, 0, 26).removeO()
    found = rs.expansion(bundle(3), h, terms=26, log=True)
    rest = sympy.Poly(sympy.series(log(1 - h + h**2 / 3), h, 0, 30).removeO(), h)
    assert found.terms[2:] == tuple(c * h**k for (k,), c in rest.terms()[::-1][:24])


def test_terms_that_cancel_are_skipped():
    found = rs.expansion(bundle(3), [h, h, h**2])
    assert (found.terms, found.remainder) == ((2 * h, -2 * h**3), h**4)
    hidden_zero = log(6) * log(2) - log(2) ** 2  # this is log(2) log(3)
    found = rs.expansion(bundle(3), [log(2) * h, log(3) * h, hidden_zero * h**2])
    assert found.terms[1].as_coeff_exponent(h)[1] == 3


def test_endless_cancellation_comes_to_an_end():
    found = rs.expansion(chain(2), [h / (1 + h), (1 + h) / 2])
    assert (found.terms, found.remainder) == ((h / 2,), 0)
    found = rs.expansion(chain(2), [1 / (1 + h), (1 + h) / 2 + exp(-1 / h)], terms=3)
    assert found.terms == (Rational(1, 2), exp(-1 / h), -h * exp(-1 / h))
    found = rs.expansion(chain(2), exp(-h), log=True)
    assert (found.terms, found.remainder) == ((-2 * h,), 0)
    assert rs.expansion(chain(1), 1 / (1 + h) + h / (1 + h)).terms == (1,)
    with pytest.raises(rs.TooLarge, match="goes on cancelling"), rs.limits(terms=100):
        rs.expansion(chain(1), (sympy.asin(h) + sympy.acos(h)) / 2)


def test_a_law_with_big_o_gives_just_what_follows():
    found = rs.expansion(bridge, 2 * h + O(h**2), terms=4)
    assert (found.terms, found.remainder) == ((8 * h**2,), h**3)
    found = rs.expansion(bundle(2), [Rational(1, 2) + O(h), 1 - h**3], terms=4)
    assert (found.terms, found.remainder) == ((1, -(h**3) / 2), h**4)
    with pytest.raises(rs.InputError, match="hides"):
        rs.expansion(bridge, O(h), log=True)


def test_what_two_big_os_hide_does_not_cancel():
    law = Rational(1, 2) + O(h)
    assert rs.expansion(chain(1), law, node_q={0: law}).remainder == h
    assert rs.expansion(chain(1), (1 + O(h)) / (2 + O(h)) * (1 + h**2)).remainder == h


def test_floats():
    assert rs.expansion(bundle(2), [h**0.1 * h**0.2, h**0.3]).terms[0] == 2 * h ** Rational(3, 10)
    assert rs.expansion(bundle(2), [h ** (1 / 3) * h ** (1 / 3) * h ** (1 / 3), h]).terms[0] == 2 * h
    found = rs.expansion(bundle(3), [0.1 * h, 0.3 * h, 0.03 * h**2])
    assert found.terms == (0.4 * h, -0.012 * h**3)


def test_degenerate_networks():
    apart = rs.Network([(0, 1), (2, 3)], [0, 3])
    assert rs.expansion(apart, h) == rs.Expansion((), 0)
    assert rs.expansion(apart, q=h) == rs.Expansion((1,), 0)
    with pytest.raises(rs.InputError, match="no logarithm"):
        rs.expansion(apart, h, log=True)
    for net in rs.Network([(0, 0)], [0]), rs.Network([], [0], nodes=[0]):
        assert rs.expansion(net, h).terms == (1,)
        assert rs.expansion(net, h, log=True) == rs.Expansion((), 0)
    assert rs.expansion(nx.cycle_graph(3), q=h).terms == (3 * h**2, -2 * h**3)


def test_first_terms_where_the_polynomial_is_out_of_reach():
    assert rs.expansion(grid(12, 12), q=h, terms=3).terms == (2 * h**2, 4 * h**3, 3 * h**4)
    assert rs.expansion(grid(12, 12), h, terms=1).terms == (sympy.binomial(22, 11) * h**22,)


def test_real_backbones(real_networks):
    found = rs.expansion(rs.read(real_networks / "Cogentco.gml"), q=h, terms=3)
    assert found.terms == (30 * h, -189 * h**2, -3271 * h**3)
    assert rs.expansion(rs.read(real_networks / "Kdl.gml"), q=h).terms == (73 * h, -1272 * h**2)


def test_a_deep_composition():
    # R(p) = 2p^2 (1 + p + ...), so only the innermost level adds to the second term.
    net, n = rs.iterate(bridge, 20), 2**20
    first, second = rs.expansion(net, h).terms
    assert first == 2 ** (n - 1) * h**n
    assert second == first * (n // 2) * h
    assert rs.expansion(net, q=h, of="reliability").terms == (1, -first)
    assert rs.expansion(net, h, log=True).terms == (n * log(h), (n - 1) * log(2))


def test_limits():
    with pytest.raises(rs.TooLarge, match="terms"):
        rs.expansion(bridge, h, terms=10**9)
    with pytest.raises(rs.TooLarge, match="digits"), rs.limits(digits=10**6):
        rs.expansion(rs.iterate(bridge, 60), h)
    with pytest.raises(rs.TooLarge, match="formula"), rs.limits(formula=1000):
        rs.cases(grid(4, 4), [h**d for d in sympy.symbols("d:24")])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"p": [h, h, 1 + h, h, h]}, "p of edge 3: h \\+ 1 is above 1"),
        ({"p": h, "node_q": {0: -h}}, "node_q of node 0"),
        ({"p": h, "terms": 0}, "terms"),
        ({"p": h, "log": "yes"}, "log"),
        ({"p": h, "of": "reliabilty"}, "did you mean"),
        ({}, "give p"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(rs.InputError, match=words):
        rs.expansion(bridge, **options)


def test_an_expansion_pickles_and_leaves_mpmath_alone():
    precision = mpmath.mp.prec
    found = rs.expansion(bridge, 1 - exp(-h) + O(h**5))
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found
    assert copy.evidence() == found.evidence()
    assert mpmath.mp.prec == precision


@pytest.mark.parametrize("seed", range(12))
def test_mixed_lifetimes_against_mpmath(seed):
    rng = random.Random(seed)
    kinds = [rs.exponential(t, rate=2), rs.weibull(t, shape=2), rs.gompertz(t), rs.weibull(t, shape=0.5)]
    laws = rng.choices(kinds, k=5)
    tail = rs.lifetime_tail(bridge, laws, t, terms=3)
    assert_fits(tail, bridge, laws, t, lambda: mpmath.mpf(9), 8000)
    early = rs.early_failure(bridge, laws, t, terms=3)
    assert_fits(early, bridge, laws, t, lambda: mpmath.mpf(10) ** -20, 300, failure=True)


def test_lifetimes_of_sympy_stats():
    stats = pytest.importorskip("sympy.stats")
    early = rs.early_failure(bridge, stats.Exponential("X", 1), t)
    assert early.terms == (2 * t**2, -Rational(41, 6) * t**4)
    assert rs.lifetime_tail(bridge, stats.Weibull("X", 2, 3), t, terms=1).terms == (2 * exp(-(t**3) / 4),)
    with pytest.raises(rs.InputError, match="lifetime_tail"):
        rs.expansion(bridge, stats.Exponential("X", 1))


def test_logarithm_of_a_law_known_up_to_a_bounded_factor():
    found = rs.expansion(bridge, sympy.exp(-1 / h + sympy.O(1, h)), log=True)
    assert (found.terms, found.remainder) == ((-2 / h,), 1)


@pytest.mark.parametrize("floats", [False, True])
def test_long_ways_with_fractions_or_floats_agree_with_kirchhoff_and_the_polynomial(floats):
    net = rs.networks.grid(7, 7).with_terminals("all")
    rng = random.Random(0)
    sizes = [
        rng.random() if floats else sympy.Rational(rng.randint(1, 3), rng.randint(1, 7)) for _ in net.edges
    ]
    laws = [size * h for size in sizes]
    found = [term.subs(h, 1) for term in rs.expansion(net, p=laws, terms=2).terms]
    assert abs(found[0] / rs.constants(net, p=laws).coefficient - 1) < 1e-12
    if not floats:
        polynomial = sympy.Poly(rs.reliability(net, laws), h)
        assert found == [polynomial.nth(48), polynomial.nth(49)]
