"""Curves by the positive form, against exact fractions."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import reliasym as rs
from reliasym.exact import curves
from reliasym.exact.positive_form import value_of

POINTS = [0.0, 2.0**-100, 2.0**-30, 0.25, 0.5, 1 - 2.0**-30, 1.0]


def subdivided_grid():
    graph = nx.grid_2d_graph(6, 6)
    nx.add_path(graph, [(1, 1), "a", "b", (2, 2)])
    return rs.Network(list(graph.edges), "all")


def grid_and_clique():
    graph = nx.grid_2d_graph(6, 6)
    graph.add_edges_from(nx.complete_graph([(0, 0), *"abcdefghijk"]).edges)
    return rs.Network(list(graph.edges), ["a", (5, 5)])


@pytest.mark.parametrize(
    "net",
    [
        rs.networks.grid(6, 6),
        subdivided_grid(),
        grid_and_clique(),
        rs.Network(list(rs.networks.grid(5, 5).edges.values()), (0, 12, 24), directed=range(1, 40, 3)),
    ],
)
def test_a_curve_has_relative_accuracy_at_every_point(net, monkeypatch):
    forms = []
    original = curves.form_of
    monkeypatch.setattr(curves, "form_of", lambda *arguments: forms.append(1) or original(*arguments))
    net = rs.compile(net)
    for side in "p", "q":
        for function in rs.reliability, rs.unreliability:
            found = rs.curve(net, **{side: POINTS * 20}, of=function.__name__)
            exact = [float(function(net, **{side: Fraction(x)})) for x in POINTS]
            np.testing.assert_allclose(found, exact * 20, rtol=1e-13, atol=1e-320)
    assert forms


@pytest.mark.parametrize("rungs", [330, 400])
def test_long_networks_neither_overflow_nor_underflow(rungs):
    """The first has just under the most edges for which counts are floats, and the second is over."""
    net = rs.compile(rs.networks.ladder(rungs))
    points = [0.25, 0.5, 0.875]
    exact = [float(rs.reliability(net, Fraction(p))) for p in points]
    assert 0 < exact[0] < 1e-150
    np.testing.assert_allclose(rs.curve(net, points * 300)[:3], exact, rtol=1e-12)


def test_a_huge_count_outweighs_a_power_that_underflows():
    form = np.zeros(1001)
    form[500] = 2.0**990
    exact = 2**990 * Fraction(1, 8) ** 500 * Fraction(7, 8) ** 500
    found = value_of(form, np.array([1 / 8]), np.array([7 / 8]))
    assert found[0] == pytest.approx(float(exact), rel=1e-14, abs=0)
