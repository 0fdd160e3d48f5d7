"""Dense networks: the recursion over twins against brute force, factoring, and Gilbert's own recursion."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import comb

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy

import reliasym as rs
from reliasym.compiler import circuit_for, compiled, dense
from reliasym.compiler.circuit import Sweep
from reliasym.compiler.twins import has_dense_part
from reliasym.model import Assignment

import brute_force

h = sympy.Symbol("h", positive=True)
c = sympy.Symbol("c", positive=True)


def gilbert(n, q):
    """The probabilities that K_1, ..., K_n are connected, after a 0."""
    connected = [0]
    for size in range(1, n + 1):
        apart = sum(comb(size - 1, k - 1) * connected[k] * q ** (k * (size - k)) for k in range(1, size))
        connected.append(1 - apart)
    return connected


def complete_reliability(n, terminals, q):
    connected = gilbert(n, q)
    sizes = range(terminals, n + 1)
    return sum(comb(n - terminals, k - terminals) * connected[k] * q ** (k * (n - k)) for k in sizes)


def bipartite_reliability(m, n, q):
    @cache
    def connected(a, b):
        return 1 - sum(
            comb(a - 1, i - 1) * comb(b, j) * connected(i, j) * q ** (i * (b - j) + j * (a - i))
            for i in range(1, a + 1)
            for j in range(b + 1)
            if (i, j) != (a, b)
        )

    return connected(m, n)


def shuffled(graph, terminals="all"):
    edges = [(f"n{u}", f"n{v}") for u, v in graph.edges]
    random.Random(0).shuffle(edges)
    return rs.Network(edges, terminals if terminals == "all" else [f"n{node}" for node in terminals])


def close(found, exact, tolerance=2e-14):
    return abs(mpmath.mpf(found) / exact - 1) < tolerance


@pytest.fixture
def counted(monkeypatch):
    """Makes the compiler count twins wherever it can, and lists the cores for which it did."""
    made = []

    class Recorded(dense.DenseCore):
        def __init__(self, *arguments):
            made.append(arguments)
            super().__init__(*arguments)

    monkeypatch.setattr(dense, "DenseCore", Recorded)
    monkeypatch.setattr(dense, "_budget", lambda core: 3000)
    monkeypatch.setattr(compiled, "_SMALL", 0)
    monkeypatch.setattr(compiled, "has_dense_part", lambda edges: True)
    return made


def blown_up(rng, most):
    """Edges with their values: classes of twins, then a few edges dropped, changed, doubled or subdivided."""
    values = [Fraction(rng.randint(1, 6), 7) for _ in range(2)]
    class_of = [rng.randrange(3) for _ in range(rng.randint(4, most))]
    between = {(a, b): rng.choice([None, *values, *values]) for a in range(3) for b in range(a, 3)}
    edges = []
    for u, v in combinations(range(len(class_of)), 2):
        value = between[tuple(sorted((class_of[u], class_of[v])))]
        change = rng.randrange(40)
        if value is None or change == 0:
            continue
        if change == 1:
            edges += [((u, (u, v)), value), (((u, v), v), value)]
        elif change == 2:
            edges += [((u, v), value)] * 2
        else:
            edges.append(((u, v), Fraction(1, 3) if change == 3 else value))
    return edges or blown_up(rng, most)


def random_case(rng, most):
    edges = blown_up(rng, most)
    net = rs.Network([ends for ends, _ in edges], "all")
    nodes = list(net.nodes)
    if rng.random() < 0.6:
        net = net.with_terminals(rng.sample(nodes, rng.randint(2, len(nodes))))
    return net, [value for _, value in edges]


def test_small_networks_agree_with_brute_force(counted):
    rng = random.Random(1)
    while len(counted) < 25:
        net, p = random_case(rng, 5)
        if len(p) <= 9:
            node_p = dict.fromkeys(rng.sample(list(net.nodes), rng.choice([0, 2])), Fraction(2, 3))
            exact = brute_force.probability(net, p, node_p)
            assert rs.reliability(net, p, node_p=node_p or None) == exact
            assert rs.unreliability(net, [float(x) for x in p], node_p=node_p or None) == pytest.approx(
                float(1 - exact), rel=1e-13
            )


def results(net, p, node_p):
    floats = [float(x) for x in p]
    exact = [rs.reliability(net, p, node_p=node_p), rs.counts(net)]
    exact.append(rs.unreliability(net, [x * h for x in p], node_p=node_p))
    exact.append(rs.expansion(net, q=[x * h for x in p]).terms)
    exact.append(rs.expansion(net, p=h, node_p=h).terms)
    laws = [c * h if x == p[0] else h**x.numerator for x in p]
    exact += [sympy.expand(rs.expansion(net, **{side: laws}).expr) for side in "pq"]
    if exact[0]:
        exact.append(dict(rs.importance(net, p)))
    return exact, [rs.reliability(net, floats, node_p=node_p), rs.unreliability(net, floats, node_p=node_p)]


@pytest.mark.parametrize("cases", [6, pytest.param(60, marks=pytest.mark.slow)])
def test_random_networks_agree_with_factoring(counted, monkeypatch, cases):
    rng = random.Random(cases)
    for _ in range(cases):
        net, p = random_case(rng, 7)
        node_p = rng.choice([None, None, Fraction(3, 4)])
        exact, floats = results(net, p, node_p)
        with monkeypatch.context() as patch:
            patch.setattr(dense, "_budget", lambda core: 0)
            factored, factored_floats = results(net, p, node_p)
        assert exact == factored
        assert floats == pytest.approx(factored_floats, rel=1e-13)
    assert len(counted) >= cases


def test_a_dense_piece_has_three_fates(counted, monkeypatch):
    graph = nx.disjoint_union(nx.complete_graph(5), nx.circular_ladder_graph(6))
    graph.remove_edge(2, 3)
    graph.add_edges_from([(0, 5), (1, 8), (2, "x"), ("x", 3)])
    net = shuffled(graph)
    p = [Fraction(2, 3)] * net.number_of_edges
    found = rs.reliability(net, p), rs.unreliability(net, 0.9), dict(rs.importance(net, p))
    assert any(group.role == dense._SECOND_POLE for *_, groups in counted for group in groups)
    monkeypatch.setattr(dense, "_budget", lambda core: 0)
    assert found == (
        rs.reliability(net, p),
        pytest.approx(rs.unreliability(net, 0.9)),
        dict(rs.importance(net, p)),
    )


def test_k20_has_its_known_value():
    assert rs.reliability(rs.networks.complete(20), 0.2) == pytest.approx(0.7458721672, abs=5e-11)


@pytest.mark.parametrize(
    ("n", "terminals"), [(60, 60), pytest.param(100, 100, marks=pytest.mark.slow), (40, 2), (40, 7)]
)
def test_complete_graphs_in_floats(n, terminals):
    net = rs.compile(shuffled(nx.complete_graph(n), range(terminals)))
    with mpmath.workdps(1000):
        for side, value in ("p", 1e-9), ("p", 0.05), ("q", 1e-9):
            q = mpmath.mpf(value) if side == "q" else 1 - mpmath.mpf(value)
            exact = complete_reliability(n, terminals, q)
            assert close(rs.reliability(net, **{side: value}), exact)
            assert close(rs.unreliability(net, **{side: value}), 1 - exact)


def test_terms_that_underflow_may_be_counted_often():
    net = rs.compile(rs.networks.complete(110))
    assert circuit_for(net, Assignment("p", (0.5,), None)).magnifies_underflow
    with mpmath.workdps(400):
        exact = gilbert(110, 1 - mpmath.mpf(2e-5))[-1]
        assert 1e-308 < exact < 1e-280
        assert close(rs.reliability(net, 2e-5), exact)
        assert close(rs.curve(net, [2e-5])[0], exact, 1e-13)


def test_complete_bipartite_graph():
    net = rs.compile(shuffled(nx.complete_bipartite_graph(12, 13)))
    assert rs.reliability(net, Fraction(1, 5)) == bipartite_reliability(12, 13, Fraction(4, 5))
    counts = rs.counts(net)
    assert counts[23:25] == [0, 12**12 * 13**11]  # Scoins's count of the spanning trees
    assert rs.expansion(net, p=h, terms=1).expr == counts[24] * h**24
    assert rs.expansion(net, q=h).terms == (13 * h**12, 12 * h**13)
    points = [2**-30, 0.25, 1 - 2**-10]
    exact = [bipartite_reliability(12, 13, Fraction(q)) for q in points]
    np.testing.assert_allclose(rs.curve(net, q=points), [float(1 - r) for r in exact], rtol=1e-13)


def test_polynomial_and_expansions_of_a_complete_graph():
    net = rs.compile(rs.networks.complete(30))
    assert rs.counts(net)[28:30] == [0, 30**28]  # Cayley
    third = sympy.Rational(1, 3)
    for law in h, 1 - h, h**2, (1 + h) / 2:
        assert rs.reliability(net, law).subs(h, third) == gilbert(30, 1 - law.subs(h, third))[-1]
    for side, polynomial in ("p", rs.reliability(net, h)), ("q", rs.unreliability(net, q=h)):
        first = sympy.Poly(polynomial, h).terms()[::-1][:4]
        terms = tuple(coefficient * h**power for (power,), coefficient in first)
        assert rs.expansion(net, **{side: h}, terms=4).terms == terms
        assert rs.expansion(net, **{side: c * h}, terms=4).terms == tuple(t.subs(h, c * h) for t in terms)
    assert rs.expansion(net, q=h, of="reliability").terms == (1, -30 * h**29)
    assert rs.expansion(net, q=1 - sympy.exp(-c * h)).terms == (30 * c**29 * h**29, -435 * c**30 * h**30)


def test_terms_far_apart_with_two_symbolic_laws():
    """One edge differs, so its two ends are cut off with c h^19, and they together with h^36."""
    net = rs.networks.complete(20)
    found = rs.expansion(net, q=[c * h] + [h] * 189)
    assert sympy.expand(found.terms[0]) == sympy.expand((2 * c + 18) * h**19)
    assert sympy.expand(found.terms[1]) == sympy.expand((36 * c + 154) * h**36)


def test_failing_nodes():
    """Given how many of the other nodes work, what is left is a complete graph."""
    node, q = Fraction(9, 10), Fraction(2, 3)
    exact = node**2 * sum(
        comb(23, k) * node**k * (1 - node) ** (23 - k) * complete_reliability(k + 2, 2, q) for k in range(24)
    )
    net = rs.networks.complete(25).with_terminals((3, 4))
    assert rs.reliability(net, q=q, node_p=node) == exact
    assert rs.reliability(net, q=q, node_p=dict.fromkeys(net.nodes, node)) == exact


def test_complete_digraph():
    net = rs.from_networkx(nx.complete_graph(25, nx.DiGraph), (0, 1))
    assert rs.reliability(net, Fraction(1, 9)) == complete_reliability(25, 2, Fraction(8, 9))


def test_a_dense_block_with_a_value_for_each_edge():
    graph = nx.complete_graph(25)
    graph.add_edges_from((node, 100 + node) for node in range(25))
    net = rs.Network(list(graph.edges), "all")
    p = [Fraction(1, 4) if v < 100 else Fraction(u + 1, 26) for u, v in net.edges.values()]
    pendant = sympy.factorial(25) / sympy.Integer(26) ** 25
    assert rs.reliability(net, p) == pendant * gilbert(25, Fraction(3, 4))[-1]


def test_a_compiled_network_does_not_mix_up_patterns_of_values():
    net = rs.compile(rs.networks.complete(16))
    q = Fraction(1, 2)
    sure, absent, plain = (rs.reliability(net, q=[first] + [q] * 119) for first in (0, 1, q))
    assert absent < plain == (sure + absent) / 2 == gilbert(16, q)[-1]


def test_importance_is_the_gain_from_one_edge():
    net = rs.networks.complete(18).with_terminals((0, 1))
    p = Fraction(1, 10)
    exact = rs.importance(net, p)
    floats = rs.importance(net, 0.1)
    for name, ends in net.edges.items():
        if tuple(ends) in [(0, 1), (0, 5), (1, 9), (7, 8)]:
            sure, absent = (rs.reliability(net, {**dict.fromkeys(net.edges, p), name: x}) for x in (1, 0))
            assert exact[name] == sure - absent
            assert floats[name] == pytest.approx(float(sure - absent), rel=1e-12)
    assert len(set(exact.values())) == 3


def test_sparse_and_twinless_networks_are_factored():
    for graph in nx.complete_bipartite_graph(3, 100), nx.random_regular_graph(7, 14, seed=0):
        circuit = circuit_for(shuffled(graph), Assignment("p", (0.5,), None))
        assert circuit.multiplicity == 1
        assert any(isinstance(step, Sweep) for step in circuit.steps)


def test_dense_parts_are_found():
    assert has_dense_part([*nx.complete_graph(7).edges, (0, "leaf"), (1, 1)])
    assert not has_dense_part(list(nx.complete_graph(7).edges)[1:] * 2)


def test_opposite_arcs_of_equal_values_are_one_edge():
    found = rs.reliability(nx.complete_graph(20, nx.DiGraph), [Fraction(1, 5)] * 380)
    assert found == gilbert(20, Fraction(4, 5))[20]


def test_opposite_arcs_keep_their_own_importances():
    net = rs.Network(list(nx.complete_graph(7, nx.DiGraph).edges), (0, 1), directed=True)
    found = rs.importance(net, 0.2)
    for name, (tail, head) in net.edges.items():
        assert (found[name] == 0) == (head == 0 or tail == 1)


def test_barlow_proschan_on_a_dense_network():
    assert set(rs.importance(rs.networks.complete(20), measure="barlow_proschan").values()) == {
        sympy.Rational(1, 190)
    }


@pytest.mark.parametrize("law", [lambda rate: sympy.exp(-rate * h), lambda rate: 1 / (1 + rate * h) ** 2])
def test_barlow_proschan_by_twins_agrees_with_factoring(monkeypatch, law):
    net = rs.Network(list(combinations(range(8), 2)), (0, 7))
    laws = [law(2)] + [law(1)] * 27
    monkeypatch.setattr(dense, "_budget", lambda core: 1e6)
    found = rs.importance(net, laws, measure="barlow_proschan")
    monkeypatch.setattr(dense, "_budget", lambda core: 0)
    expected = rs.importance(net, laws, measure="barlow_proschan")
    assert list(map(float, found.values())) == pytest.approx(list(map(float, expected.values())), rel=1e-8)


def test_pairwise_on_a_complete_graph():
    found = rs.pairwise(rs.networks.complete(30), Fraction(1, 10))
    assert len(found) == 870 and set(found.values()) == {complete_reliability(30, 2, sympy.Rational(9, 10))}


@pytest.mark.parametrize("seed", range(40))
def test_pairwise_takes_only_true_twins_as_alike(seed):
    rng = random.Random(seed)
    ends = [*combinations(range(4), 2), *(tuple(rng.sample(range(4), 2)) for _ in range(seed % 3))]
    one_way = rng.sample(range(len(ends)), rng.choice([0, 1, 1, 2, len(ends)]))
    values = [Fraction(1, rng.choice([2] * 9 + [3])) for _ in ends]
    net = rs.Network(dict(enumerate(ends)), (0, 1), directed=one_way)
    for pair, value in rs.pairwise(net, values).items():
        assert value == rs.reliability(net.with_terminals(pair), values)
