"""The commands `bounds` and `simulate`."""

import json
from fractions import Fraction

import pytest

from reliasym.cli import main

BRIDGE_FAILS = Fraction(269, 12500)  # 2q^2 + 2q^3 - 5q^4 + 2q^5 at q = 1/10


def reply(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr().out


def test_bounds(capsys):
    found = json.loads(reply(capsys, "bounds bridge --q 0.1 --json"))
    assert found["lower"] <= BRIDGE_FAILS <= found["upper"] and (found["of"], found["converged"]) == (
        "Q",
        True,
    )
    found = json.loads(reply(capsys, "bounds bridge --q 0.1 --node-p 0=1/2 --of reliability --json"))
    assert found["lower"] <= (1 - BRIDGE_FAILS) / 2 <= found["upper"] and found["of"] == "R"
    assert r"\le R \le" in reply(capsys, "bounds bridge --p 0.9 --latex")
    assert (
        reply(capsys, "bounds grid:20x20 --q 0.1 --limit work=10")
        == "0 <= Q <= 1 (wider than the tolerance)\n"
    )


def test_simulate(capsys):
    command = "simulate bridge --q 0.1 --samples 20000 --seed 1 --confidence 0.999 --json"
    found = json.loads(reply(capsys, command))
    low, high = found["interval"]
    assert low < BRIDGE_FAILS < high and (found["of"], found["samples"]) == ("Q", 20_000)
    assert json.loads(reply(capsys, command)) == found
    assert reply(capsys, "simulate bridge --p 0.9").startswith("R = 0.9784")


@pytest.mark.parametrize("command", ["bounds", "simulate"])
@pytest.mark.parametrize(
    "flags, cause",
    [("", "give --p or --q"), ("--q h", "needs numbers"), ("--q 0.1 --tolerance 0", "tolerance")],
)
def test_wrong_calls(command, flags, cause, capsys):
    assert main(f"{command} bridge {flags}".split()) == 2
    assert cause in capsys.readouterr().err
