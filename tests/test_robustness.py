"""Degenerate networks through every public function, refusals under a memory cap, and global state."""

import contextlib
import io
import pickle
import subprocess
import sys

import flint
import mpmath
import numpy as np
import pytest
import sympy
from sympy.abc import h, t

import reliasym as rs
from reliasym.base import progress
from reliasym.cli import main
from reliasym.compiler import factoring

import brute_force

edge = rs.networks.chain(1)
NETWORKS = {
    "one terminal": rs.networks.bridge().with_terminals([0]),
    "one node": rs.Network([], [0]),
    "no edges": rs.Network([], [0, 1]),
    "an isolated terminal": rs.Network([(0, 1), (0, 1)], [0, 2], nodes=[2]),
    "only loops": rs.Network([(0, 0), (1, 1)]),
    "one node with a loop": rs.Network([(0, 0)]),
    "a perfect arc": rs.Network([(0, 1), (0, 1)], directed=True).contract(1),
    "the wrong way": rs.Network([(1, 0)], [0, 1], directed=True),
    "one edge": edge,
}
VALUES = 0, 1, 0.0, 1.0, h, sympy.exp(-1 / h)
MEASURES = [
    "birnbaum",
    "criticality",
    "criticality_success",
    "risk_reduction",
    "fussell_vesely",
    "barlow_proschan",
]


def calls(net, folder):
    """By public name, ways to call it."""

    def with_values(function, *before, values=VALUES, **options):
        return [
            lambda side=side, x=x: function(net, *before, **{side: x}, **options)
            for side in "pq"
            for x in values
        ]

    def of_lifetimes(function):
        return [lambda x=x: function(net, x, t) for x in (0, 1, sympy.exp(-t))]

    def alone(function, *after):
        return [lambda: function(net, *after)]

    def stored(suffix):
        rs.write(net, folder / f"net.{suffix}")
        assert rs.read(folder / f"net.{suffix}") == net

    nodes = net.nodes[:1], net.nodes[-1:]
    return {
        **{
            name: with_values(getattr(rs, name))
            for name in (
                "reliability",
                "unreliability",
                "equations",
                "pairwise",
                "constants",
                "cases",
                "derivation",
            )
        },
        **{name: with_values(getattr(rs, name), 1) for name in ("invariance", "sensitivity")},
        **{
            name: of_lifetimes(getattr(rs, name))
            for name in ("mttf", "hazard", "lifetime_tail", "early_failure")
        },
        **{
            name: alone(getattr(rs, name))
            for name in (
                "counts",
                "signature",
                "series",
                "iteration_map",
                "minimal_paths",
                "minimal_cuts",
                "plot",
            )
        },
        **{name: alone(getattr(rs, name), 2) for name in ("iterate", "separate_reserve", "block_reserve")},
        **{name: alone(getattr(rs, name), edge) for name in ("parallel", "compare")},
        "expansion": with_values(rs.expansion)
        + with_values(rs.expansion, log=True)
        + with_values(rs.expansion, node_q=h),
        "importance": [
            call for m in MEASURES for call in with_values(rs.importance, values=(0, 1.0, h), measure=m)
        ],
        "constants_from": with_values(rs.constants_from, 0),
        "curve": with_values(rs.curve, values=([0, 1], [])),
        "simulate": [lambda x=x: rs.simulate(net, x, 10) for x in (0, 1)],
        "reserve_path": [lambda x=x: rs.reserve_path(net, x, 0.1) for x in (0, 0.5, 1)],
        "compile": [lambda: rs.compile(net).operations],
        "substitute": [lambda: rs.counts(rs.substitute(edge, {1: net})), lambda: rs.substitute(net, {})],
        "glue": [lambda: rs.counts(rs.glue(net, net, at=(0, 0)))],
        "from_networkx": [lambda: rs.from_networkx(net.to_networkx())],
        "Family": [
            lambda ring=ring: rs.Family(net, *nodes, ring=ring).closed_form(h, t) for ring in (False, True)
        ],
        "verify": [
            lambda name=name, side=side: rs.verify(name, net, **{side: h})
            for name in rs.theorems
            for side in "pq"
        ],
        "prove": [lambda: rs.prove("recursive/3.1.1", net), lambda: rs.prove("ports/8", net)],
        "tikz": alone(rs.tikz) + with_values(rs.tikz, values=[h]) + [net._repr_svg_],
        "report": with_values(rs.report, folder / "report.tex", values=(0, 1.0, h)),
        "write": [
            lambda suffix=suffix: stored(suffix) for suffix in ("gml", "graphml", "json", "dot", "csv")
        ],
    }


def test_the_calls_cover_the_public_functions(tmp_path):
    no_network = {
        "audit",
        "exponential",
        "gompertz",
        "latex",
        "limits",
        "read",
        "refute",
        "reserve",
        "weibull",
    }
    functions = {name for name in rs.__all__ if name.islower() and callable(getattr(rs, name))}
    assert functions - no_network <= set(calls(edge, tmp_path))


@pytest.mark.parametrize("name", NETWORKS)
def test_degenerate_networks_give_a_result_or_our_error(name, tmp_path):
    net = NETWORKS[name]
    settings = (
        mpmath.mp.prec,
        flint.ctx.prec,
        sympy.core.parameters.global_parameters.evaluate,
        sys.get_int_max_str_digits(),
    )
    for ways in calls(net, tmp_path).values():
        for call in ways:
            with contextlib.suppress(rs.ReliasymError):
                result = call()
                assert repr(result) and "nan" not in repr(result).split()
                rs.latex(result)
    assert settings == (
        mpmath.mp.prec,
        flint.ctx.prec,
        sympy.core.parameters.global_parameters.evaluate,
        sys.get_int_max_str_digits(),
    )
    for value in 0, 1, 0.0, 1.0, h:
        exact = sympy.expand(brute_force.probability(net, [value] * net.number_of_edges))
        assert rs.reliability(net, value) - exact == 0 == rs.unreliability(net, value) + exact - 1
    assert rs.expansion(net, p=h, terms=9).expr == exact


@pytest.mark.parametrize(
    "odd", [{"p": mpmath.mpi(0.1, 0.2)}, {"p": sympy.Lambda(h, h)}, {"p": h, "assume": np.array(3)}]
)
def test_odd_laws_are_refused(odd):
    with pytest.raises(rs.InputError):
        rs.expansion(edge, **odd)


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_the_impossible_is_refused_under_a_memory_cap():
    program = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)
import reliasym as rs, sympy
big = rs.networks.grid(40, 40)
for call in (
    lambda: rs.reliability(rs.networks.complete(40), 0.5),
    lambda: rs.reliability(rs.Network(rs.networks.complete(40).edges, directed=range(1, 780, 2)), 0.5),
    lambda: rs.reliability(rs.networks.grid(14, 14), 0.5),
    lambda: rs.reliability(big, sympy.Symbol("p")),
    lambda: rs.reliability(rs.networks.grid(12, 12)),
    lambda: rs.counts(rs.iterate(rs.networks.bridge(), 9)),
    lambda: rs.networks.grid(100_000, 100_000),
    lambda: rs.pairwise(rs.networks.chain(10_000), 0.5),
):
    try:
        call()
    except rs.TooLarge as error:
        print("--limit" in str(error) and "Use " in str(error))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["True"] * 8


def test_memory_that_runs_out_is_too_large_and_leaves_the_network_usable(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    net = rs.compile(rs.networks.grid(5, 5))
    with monkeypatch.context() as patch, pytest.raises(rs.TooLarge, match="more memory"):
        patch.setattr(factoring, "advance", exhausted)
        rs.counts(net)
    assert sum(rs.counts(net)) == 167176484530


def test_a_statement_of_the_catalogue_pickles():
    statement = rs.theorems["ports/1"]
    assert pickle.loads(pickle.dumps(statement)) is statement


def test_the_name_of_a_function_stays_text():
    assert rs.latex(sympy.Function("f%s")(h)) == r"\operatorname{\text{f\%s}}(h)"


@pytest.mark.parametrize("cell", ["NaN", "inf", "n/a", "None"])
def test_a_missing_value_does_not_become_a_symbol(cell, tmp_path, capsys):
    (tmp_path / "net.csv").write_text(f"from,to,p\na,b,0.9\nb,c,{cell}\n")
    assert main(["formula", str(tmp_path / "net.csv"), "--p", "@p"]) == 2
    assert "edge 2" in capsys.readouterr().err
    assert main(["formula", "bridge", "--p", "nan"]) == 2


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_and_not_in_a_pipe(terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "PATIENCE", 0)
    assert sum(rs.counts(rs.networks.grid(5, 5))) == 167176484530
    assert ("factoring" in stream.getvalue()) == terminal == bool(stream.getvalue())
