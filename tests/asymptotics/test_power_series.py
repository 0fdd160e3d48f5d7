"""The quick ways through long circuits and narrow diagrams, against whole polynomials and general series."""

import random
from fractions import Fraction

import pytest
import sympy
from flint import fmpq_poly

import reliasym as rs
from reliasym.asymptotics import algebra, probability
from reliasym.asymptotics.power_series import PowerSeries

h, a, c = sympy.symbols("h a c", positive=True)

LADDER = rs.networks.ladder(25)
NETWORKS = [LADDER, LADDER.with_terminals("all"), rs.networks.chain(70), rs.networks.grid(3, 12)]


@pytest.fixture(autouse=True)
def every_circuit_is_long(monkeypatch):
    monkeypatch.setattr(probability, "_LONG", 0)


def test_kept_powers_are_right_and_exact_means_whole():
    rng = random.Random(0)
    ring = PowerSeries(4)
    for _ in range(300):
        pool = []
        for _ in range(3):
            low = rng.randrange(6)
            poly = fmpq_poly([rng.randint(1, 3), rng.randint(-2, 2)]) / rng.choice([1, 1, 2])
            pool.append(((low, poly.numer() if poly.denom() == 1 else poly, True), poly.left_shift(low)))
        for _ in range(6):
            (x, whole_x), (y, whole_y) = rng.choices(pool, k=2)
            if rng.random() < 0.5:
                pool.append((ring.add(x, y), whole_x + whole_y))
            else:
                pool.append((ring.mul(x, y), whole_x * whole_y))
        for (low, poly, exact), whole in pool:
            assert fmpq_poly(poly).left_shift(low) == (whole if exact else whole.truncate(low + 4))


@pytest.mark.parametrize("net", NETWORKS)
@pytest.mark.parametrize("side", ["p", "q"])
def test_terms_are_those_of_the_polynomial(net, side):
    mixed = [[h, h**2 / 3, Fraction(1, 2) * h + h**3][i % 3] for i in range(net.number_of_edges)]
    for laws in h, 1 - h, mixed:
        for function in rs.reliability, rs.unreliability:
            terms = sympy.Poly(function(net, **{side: laws}), h).terms()[::-1]
            found = rs.expansion(net, **{side: laws}, of=function.__name__, terms=3)
            assert found.terms == tuple(coefficient * h**power for (power,), coefficient in terms[:3])
            assert (found.remainder == 0) == (len(terms) <= 3)


@pytest.mark.parametrize(
    "law",
    [c * h**a, 1 - sympy.exp(-c * h), sympy.sin(h), sympy.exp(-c / h), sympy.exp(-c * h), h + sympy.O(h**3)],
)
def test_other_laws_give_what_general_series_give(law, monkeypatch):
    nets = [rs.networks.ladder(6).with_terminals("all"), LADDER]
    quick = [rs.expansion(net, q=law) for net in nets]
    monkeypatch.setattr(probability, "_LONG", 10**9)
    monkeypatch.setattr(algebra, "_NARROW", 0)
    for net, found in zip(nets, quick):
        general = rs.expansion(net, q=law)
        assert sympy.expand(found.expr - general.expr) == 0
        assert found.remainder == general.remainder
