"""The constants with more than two terminals, against brute force, the expansion and known counts."""

import json
import pickle
import random
import subprocess
import sys
from collections import Counter
from itertools import product
from math import comb, cos, pi, prod

import networkx as nx
import pytest
import sympy
from sympy import Rational, exp, log, oo, sqrt

import reliasym as rs
from reliasym.closed_forms import steiner

import brute_force

h, t, a, b, c = sympy.symbols("h t a b c")
complete, wheel = rs.networks.complete, rs.networks.wheel
ROUNDS = [1, pytest.param(4, marks=pytest.mark.slow)]


def grid(rows, columns):
    return rs.networks.grid(rows, columns).with_terminals("all")


def ring(n, **options):
    return rs.Network([(i, (i + 1) % n) for i in range(n)], **options)


def flat_network(rng, edges, nodes=6, terminals=None):
    """Mostly one that can work. Some of its arcs may never fail."""
    while True:
        k = terminals or rng.choice([3, 3, 4, nodes])
        net = brute_force.random_network(rng, edges, terminals=k, max_nodes=max(k, nodes))
        if rng.random() < 0.4 and not terminals:
            net = net.with_terminals("all")
        if brute_force.works(net, list(net.edges)) or rng.random() < 0.03:
            break
    while net.directed and rng.random() < 0.25:
        net = net.contract(rng.choice(sorted(net.directed)))
    return net


def random_network(rng, edges=9):
    """Flat, with ports in place of edges, or glued."""
    kind = rng.choice(["flat", "flat", "flat", "ports", "glued"])
    if kind == "flat":
        return flat_network(rng, edges, rng.choice([4, 5, 6]))
    if kind == "ports":
        net = flat_network(rng, edges - 3, 4)
        while 0 < net.number_of_edges < edges - 1:
            net = rs.substitute(net, {rng.choice(list(net.edges)): flat_network(rng, 3, 3, terminals=2)})
            if rng.random() < 0.5:
                break
        return net
    net = flat_network(rng, 4, 3)
    while net.number_of_edges < edges - 3:
        halves = rng.sample([net, flat_network(rng, 4, 3, terminals=rng.choice([2, 3]))], 2)
        net = rs.glue(*halves, at=[rng.choice(half.nodes) for half in halves])
    return net


def domination(net, side, always=(), never=()):
    """The factor of each set's product in R or Q, by inclusion and exclusion over the states of the edges."""
    names = [edge for edge in net.edges if edge not in always and edge not in never]
    subsets = [frozenset(e for i, e in enumerate(names) if mask >> i & 1) for mask in range(1 << len(names))]
    if side == "p":
        table = [int(brute_force.works(net, [*rare, *always])) for rare in subsets]
    else:
        table = [1 - brute_force.works(net, set(net.edges) - rare - set(always)) for rare in subsets]
    for i, mask in product(range(len(names)), range(len(table))):
        if mask >> i & 1:
            table[mask] -= table[mask ^ 1 << i]
    return {edges: factor for edges, factor in zip(subsets, table) if factor}


def certain_edges(rng, net):
    """Those with the law 1, and those with the law 0."""
    ones, zeros = rng.choice([(0, 0), (0, 0), (0.25, 0), (0.15, 0.1)])
    always = [edge for edge in net.edges if rng.random() < ones]
    return always, [edge for edge in net.edges if edge not in always and rng.random() < zeros]


@pytest.fixture(params=["few terminals", "few others"])
def either_method(request, monkeypatch):
    cost = 10**4 if request.param == "few terminals" else 0
    monkeypatch.setattr(steiner, "_PER_ARC_OF_A_SPANNING_TREE", cost)
    return request.param


def check_power_laws(rng, side, cases):
    seconds = 0
    for _ in range(cases):
        net = random_network(rng)
        exponents = rng.choice([[1], [1, 2], [1, 1, 2, 3]])
        factors = rng.choice([[1], [2], [1, 2, Rational(1, 3)], [1, a, 2 * b, sqrt(2)]])
        d = {edge: rng.choice(exponents) for edge in net.edges}
        c = {edge: rng.choice(factors) for edge in net.edges}
        always, never = certain_edges(rng, net)
        laws = {e: c[e] * h ** d[e] for e in net.edges} | dict.fromkeys(always, 1) | dict.fromkeys(never, 0)
        found = rs.constants(net, **{side: laws})
        signed = domination(net, side, always, never)
        terms = Counter()
        for edges, factor in signed.items():
            terms[sum(d[e] for e in edges)] += factor * prod(c[e] for e in edges)
        first, *later = sorted(terms.items()) or [(oo, 0)]
        assert (found.exponent, sympy.expand(found.coefficient - first[1])) == (first[0], 0)
        optimal = [edges for edges in signed if sum(d[e] for e in edges) == found.exponent]
        assert found.witness in (optimal or [None])
        assert found.critical == set().union(*optimal)
        if not later:
            assert found.second is None
        elif later[0][1] == 0:
            with pytest.raises(rs.Undecided, match="cancels"):
                _ = found.second
        else:
            assert (found.second[0], sympy.expand(found.second[1] - later[0][1])) == (later[0][0], 0)
            seconds += 1
    assert seconds > cases / 3


@pytest.mark.parametrize("rounds", ROUNDS)
def test_trees_against_brute_force(rounds, either_method):
    check_power_laws(random.Random(f"{rounds} {either_method}"), "p", 80 * rounds)


@pytest.mark.parametrize("rounds", ROUNDS)
def test_cuts_against_brute_force(rounds):
    check_power_laws(random.Random(rounds), "q", 120 * rounds)


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("side", "pq")
def test_exponential_laws_against_the_profiles(side, rounds):
    rng = random.Random(f"{side} {rounds}")
    for _ in range(50 * rounds):
        net = random_network(rng, 8)
        law = {e: (rng.choice([1, 1, 2, 3]), rng.choice([1, 1, 2, Rational(1, 2)])) for e in net.edges}
        always, never = certain_edges(rng, net)
        laws = {e: exp(-c * h**-d) for e, (d, c) in law.items()}
        found = rs.constants(net, **{side: laws | dict.fromkeys(always, 1) | dict.fromkeys(never, 0)})
        profile = {
            edges: [sum(law[e][1] for e in edges if law[e][0] == d) for d in (3, 2, 1)]
            for edges in domination(net, side, always, never)
        }
        if not profile or frozenset() in profile:
            assert found.exponent == (0 if profile else oo)
            continue
        least = min(profile.values())
        optimal = [edges for edges in profile if profile[edges] == least]
        terms = [term for term in zip((3, 2, 1, 0), [*least, -log(len(optimal))]) if term[1] != 0]
        assert [(found.exponent, found.coefficient), found.second] == [*terms, None][:2]
        assert found.witness in optimal
        assert found.critical == {e for edges in optimal for e in edges if law[e][0] == found.exponent}


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("side", "pq")
def test_larger_networks_against_the_expansion(side, rounds):
    rng = random.Random(f"{side} {rounds}")
    for _ in range(20 * rounds):
        n = rng.randint(6, 10)
        edges = [rng.sample(range(n), 2) for _ in range(rng.randint(2 * n, 3 * n))]
        share = rng.choice([0, 0.3, 1])
        terminals = range(rng.choice([3, 5, n - 2, n, n]))
        net = rs.Network(
            edges, terminals, [i + 1 for i in range(len(edges)) if rng.random() < share], nodes=range(n)
        )
        few = rng.sample([h, h, 2 * h, h**2, h**2 / 3, h**3, h / (1 + h), h ** sqrt(2), 1], 3)
        given = {side: [rng.choice(few) for _ in edges]}
        found = rs.constants(net, **given)
        terms = [*rs.expansion(net, **given, terms=2).terms, 0]
        assert terms[0] == (0 if found.exponent == oo else found.coefficient * h**found.exponent)
        if side == "q" and found.exponent not in (0, oo):
            try:
                exponent, coefficient = found.second or (0, 0)
            except rs.Undecided as error:
                assert "cancels" in str(error)
            else:
                assert terms[1] == coefficient * h**exponent


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("side", "pq")
def test_symbolic_exponents_against_numbers(side, rounds):
    rng = random.Random(f"{side} {rounds}")
    for _ in range(6 * rounds):
        net = random_network(rng, 8) if rng.random() < 0.7 else flat_network(rng, 15)
        form = rng.choice([lambda d: h**d, lambda d: exp(-(h**-d))])
        exponents = [rng.choice([a, b, a + b, 1]) for _ in net.edges]
        laws = [form(d) for d in exponents]
        general = rs.constants(net, **{side: laws}, var=h).exponent
        for point, assume in ({a: 1, b: 1}, None), ({a: 2, b: 100}, [a > 1, a < 3, b > 20 * a]):
            numeric = rs.constants(net, **{side: [law.subs(point) for law in laws]}, var=h)
            assert general.subs(point) == numeric.exponent
            if assume:
                assumed = rs.constants(net, **{side: laws}, var=h, assume=[*assume, sympy.Eq(a, 2)])
                assert (assumed.coefficient, assumed.critical) == (numeric.coefficient, numeric.critical)


@pytest.mark.parametrize("side", "pq")
def test_the_influence_of_an_edge(side):
    rng = random.Random(side)
    for _ in range(15):
        net = random_network(rng)
        form = rng.choice([lambda d: h**d, lambda d: exp(-(h**-d))])
        laws = {edge: form(rng.randint(1, 3)) for edge in net.edges}
        edge = rng.choice(list(net.edges))
        curve = rs.sensitivity(net, edge, **{side: laws})
        points = [Rational(1, 2), 2, 40]
        exponents = [rs.constants(net, **{side: laws | {edge: form(d)}}).exponent for d in points]
        assert [curve.expr.subs(curve.symbol, d) for d in points] == exponents
        assert rs.invariance(net, edge, **{side: laws}) == (len(set(exponents)) == 1)


def test_known_counts():
    assert rs.constants(complete(30), p=h).coefficient == 30**28  # Cayley
    sides = [2 - 2 * cos(k * pi / 12) for k in range(12)]  # the Laplacian's eigenvalues on a path
    eigenvalues = sorted(x + y for x, y in product(sides, sides))[1:]
    assert float(rs.constants(grid(12, 12), p=h).coefficient) == pytest.approx(prod(eigenvalues) / 144)
    assert rs.constants(nx.petersen_graph(), p=h).coefficient == 2000
    assert rs.constants(grid(6, 6), p=h).coefficient == 32565539635200  # OEIS A007341
    assert str(rs.constants(complete(30), q=h)) == "Q ~ 30*h**29"
    assert str(rs.constants(ring(300), q=h)) == f"Q ~ {comb(300, 2)}*h**2"
    both_ways = rs.Network([(i, (i + step) % 60) for i in range(60) for step in (1, -1)], directed=True)
    assert rs.constants(both_ways, q=h).coefficient == comb(60, 2)
    assert rs.constants(both_ways, p=h).coefficient == 60


@pytest.mark.parametrize("factors", [[1, 2, 7], [Rational(1, 3), Rational(5, 7), 2], [0.3, 2**-0.5, 3**-0.5]])
def test_a_sparse_determinant_against_the_expansion(factors):
    rng = random.Random(7)
    edges = list(grid(3, 12).edges.values())
    net = rs.Network(edges, directed=[i + 1 for i in range(len(edges)) if rng.random() < 0.2])
    laws = [rng.choice(factors) * h for _ in edges]
    expected = rs.expansion(net, p=laws, terms=1).terms[0].coeff(h, 35)
    found = rs.constants(net, p=laws).coefficient
    assert found == (pytest.approx(float(expected), rel=1e-12) if isinstance(found, float) else expected) != 0


def test_a_union_with_n_optimal_sets_subtracts_n_minus_1():
    assert rs.constants(ring(5), p=h).second == (5, -4)
    petersen = nx.petersen_graph()
    assert rs.constants(petersen, p=h).second == (10, rs.reliability(petersen, h).expand().coeff(h, 10))
    assert rs.constants(ring(5), q=h).second == (3, -2 * comb(5, 3))


def test_a_one_way_cut_that_parts_two_terminals_counts_once():
    fork = rs.Network([(0, 1), (0, 1), (0, 4), (4, 2), (4, 3), (1, 2), (1, 3)], [0, 2, 3], directed=True)
    assert str(rs.constants(fork, q=[h, h, h, *[h**5] * 4])) == "Q ~ h**3"


def test_floats_symbols_and_lifetimes():
    rng = random.Random(1)
    rates = [rng.random() for _ in range(12)]
    for side in "pq":
        given = {side: [rate * h for rate in rates]}
        expected = rs.expansion(grid(3, 3), **given, terms=1).terms[0].coeff(h, 8 if side == "p" else 2)
        assert rs.constants(grid(3, 3), **given).coefficient == pytest.approx(float(expected), rel=1e-13)
    assert rs.constants(complete(3), p=[a * h, b * h, c * h]).coefficient == a * b + a * c + b * c
    assert str(rs.constants(wheel(4), p=exp(-3 * t), at=oo)) == "R ~ 45*exp(-12*t)"
    gompertz = [exp(-5 * exp(2 * t)), exp(-7 * exp(t)), exp(-6 * exp(2 * t))]
    assert str(rs.constants(complete(3), p=gompertz, at=oo)) == "ln R ~ -5*exp(2*t)"
    assert pickle.loads(pickle.dumps(rs.constants(wheel(4), q=h))).coefficient == 4


def test_one_terminal_or_no_way_to_join_them():
    alone, apart = complete(3).with_terminals([1]), rs.Network([(0, 1), (2, 3)])
    for law in h, exp(-1 / h):
        shown = [str(rs.constants(net, **{side: law})) for net in (alone, apart) for side in "pq"]
        assert shown == ["R = 1", "Q = 0", "R = 0", "Q = 1"]


@pytest.mark.parametrize("directed", [False, True])
def test_a_huge_gluing_is_not_listed(directed):
    net = ring(3, directed=directed)
    for _ in range(40):
        net = rs.glue(net, net, at=(1, 2))
    cuts, trees = rs.constants(net, q=h), rs.constants(net, p=h)
    assert (cuts.exponent, cuts.coefficient) == ((1, 2 * 2**40) if directed else (2, 3 * 2**40))
    assert trees.exponent == 2 * 2**40
    if directed:
        assert trees.coefficient == 1
    else:
        with pytest.raises(rs.TooLarge, match="digits"):
            _ = trees.coefficient


def test_what_is_out_of_reach_is_refused():
    half = rs.networks.grid(10, 10).with_terminals(rs.networks.grid(10, 10).nodes[::2])
    with pytest.raises(rs.TooLarge, match="50 of 100 nodes"):
        _ = rs.constants(half, p=h).exponent
    assert rs.constants(half, q=h).exponent == 2
    assert rs.constants(half, p=exp(-1 / h)).exponent == 1
    with pytest.raises(rs.TooLarge, match=r"second term.*all trees"):
        _ = rs.constants(grid(6, 6), p=h).second
    with rs.limits(sets=10):
        found = rs.constants(grid(10, 10), p=h)
    assert str(found) == "R ~ C*h**99"


def test_the_compiler_is_not_loaded():
    program = (
        "import sys, reliasym as rs; from sympy.abc import h; net = rs.networks.wheel(4);"
        "print(rs.constants(net, p=h), rs.constants(net, q=h), 'reliasym.compiler' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout == "R ~ 45*h**4 Q ~ 4*h**3 False\n"


@pytest.mark.slow
def test_the_western_us_grid(real_networks):
    folder = real_networks.parent / "large"
    expected = json.loads((folder / "expected.json").read_text())["western-us-grid.txt"]
    first, second, _ = expected["all_terminal"]["Q_coefficients_of_q_q2_q3"]
    found = rs.constants(rs.read(folder / "western-us-grid.txt"), q=h)
    assert (found.exponent, found.coefficient, found.second) == (1, first, (2, second))
