"""`simulate` with no number of samples, against exact values."""

import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from math import sqrt
from statistics import fmean, stdev

import mpmath
import numpy as np
import pytest
import sympy
from scipy import stats

import reliasym as rs
from reliasym.compiler import circuit_for, routes
from reliasym.compiler.decomposition import decompose
from reliasym.compiler.masses import Effort, Thinning
from reliasym.compiler.ordering import quick_order
from reliasym.compiler.routes import LineRoute, TreeRoute
from reliasym.exact.refinement import cores_of
from reliasym.measures import estimation
from reliasym.measures.intervals import student_quantile
from reliasym.measures.resampling import is_linear
from reliasym.measures.sampling import by_bytes
from reliasym.model import edge_values

import brute_force

GRID = rs.networks.grid(6, 6)


@pytest.fixture
def small_runs(monkeypatch):
    """A 6x6 grid is treated as a large network is, and its bounds do not help."""
    monkeypatch.setattr(routes, "_CHEAP", -1)
    monkeypatch.setattr(routes, "_LEVEL", 10)
    monkeypatch.setattr(estimation, "_BOUNDING", 100)
    monkeypatch.setattr(estimation, "_OVERHEADS", 0.1)
    monkeypatch.setattr(estimation, "_FIRST_THRESHOLD", 0.02)
    monkeypatch.setattr("reliasym.exact.refinement._FIRST_THRESHOLD", 0.02)


def covers(found, value):
    return found.interval[0] <= value <= found.interval[1]


def test_what_can_be_factored_is_not_left_to_chance():
    found = rs.simulate(rs.networks.bridge(), q=1e-9)
    assert (found.method, found.samples, found.converged, found.of) == ("factoring", 0, True, "unreliability")
    assert found.estimate == pytest.approx(2e-18 + 2e-27, rel=1e-14) and covers(found, found.estimate)


@pytest.mark.parametrize("q", [1e-6, 0.05, 0.5])
@pytest.mark.parametrize("of", ["reliability", "unreliability"])
def test_it_meets_the_tolerance(q, of, small_runs):
    exact = getattr(rs, of)(GRID, q=q)
    found = rs.simulate(GRID, q=q, of=of, seed=1, tolerance=0.01, confidence=0.999)
    low, high = found.interval
    assert found.converged and (high - low) / 2 <= 0.01 * found.estimate and covers(found, exact)
    assert found.method == "resampling" or q == 0.5


def test_plain_sampling_where_it_is_better():
    rng = random.Random(0)
    dense = rs.networks.complete(24)
    p = [0.12 + 1e-9 * rng.random() for _ in dense.edges]  # so no two nodes are twins
    with rs.limits(work=3e7):
        found = rs.simulate(dense, p, seed=0, tolerance=0.01, confidence=0.999)
    assert found.method == "sampling" and found.converged and covers(found, rs.reliability(dense, 0.12))


def test_failure_that_rests_on_one_rare_state():
    """Once the likely states have succeeded, all that is left may fail, and no run may have drawn it."""
    edges = [(8 * i + j, 8 * i + j + 1) for i in range(9) for j in range(7)] + [(k, k + 8) for k in range(64)]
    net = rs.Network(edges, [52, 42])
    q = [1e-3] * 127
    q[36] = 1.0
    q[55] = 1 - 2**-30
    assert covers(rs.simulate(net, q=q, of="reliability", seed=0), rs.reliability(net, q=q))


def test_the_grain_outlasts_the_failure_of_the_last_states():
    (core,) = cores_of(circuit_for(GRID, edge_values(GRID, 0.5, None)))
    fates = [(0.9, 0.1, 0.0)] * len(core.shape.wires)
    for route in LineRoute(core.shape, quick_order(core.shape)), TreeRoute(core.shape, decompose(core.shape)):
        outcome, _ = route.weigh(fates, Thinning(0.01, np.random.default_rng(0)), Effort())
        assert 0.009 < outcome.grain < 0.011


def test_any_kind_of_number():
    for p in mpmath.mpf("0.9"), sympy.sqrt(3) / 2, Fraction(9, 10):
        assert rs.simulate(GRID, p, 100, 1).estimate == rs.simulate(GRID, float(p), 100, 1).estimate
        assert rs.simulate(GRID, p).estimate == pytest.approx(rs.reliability(GRID, float(p)))


def test_little_work_still_sees_rare_failure():
    with rs.limits(work=10**7):
        found = rs.simulate(rs.networks.grid(16, 16), q=1e-6, seed=1)
    assert found.estimate == pytest.approx(2e-12, rel=0.01)


def test_one_way_edges_and_failing_nodes(small_runs):
    net = rs.Network(GRID.edges, [0, 35, 5], directed=range(1, 60, 7))
    given = {"q": [1e-3 * (1 + edge % 4) for edge in net.edges], "node_q": {7: 0.01, 8: 0.02, 5: 1e-6}}
    found = rs.simulate(net, **given, seed=2, confidence=0.999)
    assert found.converged and found.method == "resampling" and covers(found, rs.unreliability(net, **given))


@pytest.mark.parametrize("seed", range(5))
def test_samples_with_failing_nodes_against_brute_force(seed):
    rng = random.Random(seed)
    net = brute_force.random_network(rng)
    node_p = dict.fromkeys(net.nodes[:3], Fraction(4, 5))
    exact = brute_force.probability(net, [Fraction(7, 10)] * net.number_of_edges, node_p, failure=True)
    found = rs.simulate(net, q=0.3, node_p=node_p, samples=20_000, seed=seed, confidence=0.9999)
    assert covers(found, exact) and (found.samples, found.method) == (20_000, "sampling")


def test_a_seed_gives_what_the_release_gave():
    assert rs.simulate(rs.networks.grid(4, 5), 0.6, 300_000, 7).estimate == 0.3946233333333333


@pytest.mark.parametrize("q, tolerance", [(0.1, 0.1), (0.5, 3e-3)])
def test_one_result_for_any_number_of_workers(q, tolerance, small_runs):
    alone = rs.simulate(GRID, q=q, seed=5, tolerance=tolerance)
    for pool in ThreadPoolExecutor(3), ProcessPoolExecutor(2):
        with pool:
            assert rs.simulate(GRID, q=q, seed=5, tolerance=tolerance, executor=pool) == alone
    assert rs.simulate(GRID, q=q, seed=6, tolerance=tolerance) != alone


@pytest.mark.slow
def test_dask():
    from dask.distributed import Client

    grid = rs.networks.grid(14, 14)
    with Client(processes=False, n_workers=2, dashboard_address=None) as client:
        assert rs.simulate(grid, q=0.15, seed=1, executor=client.get_executor()) == rs.simulate(
            grid, q=0.15, seed=1
        )


def test_a_part_that_stands_twice_is_drawn_twice(small_runs):
    twice = rs.parallel(GRID, GRID)
    shared = circuit_for(twice, edge_values(twice, 0.5, None))
    apart = circuit_for(twice, edge_values(twice, [0.5] * 120, None))
    assert not is_linear(shared, cores_of(shared), "q") and is_linear(apart, cores_of(apart), "q")
    found = rs.simulate(twice, q=0.02, seed=0, tolerance=0.01, confidence=0.999)
    assert found.method == "resampling" and covers(found, rs.unreliability(GRID, q=0.02) ** 2)


@pytest.mark.parametrize("work", [1, 1e4, 1e6, 2e7])
def test_the_limit_leaves_an_honest_interval(work):
    grid = rs.networks.grid(9, 9)
    with rs.limits(work=work):
        found = rs.simulate(grid, q=0.3, seed=0, tolerance=1e-12, confidence=0.999)
    assert "wider than the tolerance" in repr(found)
    assert not found.converged and covers(found, rs.unreliability(grid, q=0.3))


@pytest.mark.slow
@pytest.mark.parametrize("q", [1e-6, 0.01, 0.1, 0.5])
def test_coverage_and_bias(q, small_runs):
    exact = rs.unreliability(GRID, q=q)
    found = [rs.simulate(GRID, q=q, seed=seed, tolerance=0.02, confidence=0.8) for seed in range(40)]
    assert sum(covers(each, exact) for each in found) >= stats.binom.ppf(0.001, 40, 0.8)
    estimates = [each.estimate for each in found]
    widest = max(each.interval[1] - each.interval[0] for each in found)
    assert abs(fmean(estimates) - exact) < (3.5 * stdev(estimates) + widest / 10) / sqrt(40)


@pytest.mark.parametrize("runs", [2, 4, 12])
def test_students_quantile(runs):
    for confidence in 0.5, 0.95, 0.9999:
        assert student_quantile(confidence, runs) == pytest.approx(
            stats.t.ppf((1 + confidence) / 2, runs - 1)
        )


@pytest.mark.parametrize("chance", [0, 1e-4, 0.5, 0.7031, 1 - 1e-4, 1])
def test_events_drawn_by_bytes(chance):
    count = int(by_bytes(np.random.default_rng(0), chance, 2_000_003).sum())
    assert stats.binomtest(count, 2_000_003, chance).pvalue > 1e-3
