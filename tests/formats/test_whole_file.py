"""A reading must account for the whole file: every line, every cell, and every name above a square."""

import io
import random

import pandas as pd
import pytest

import reliasym as rs

pytestmark = pytest.mark.filterwarnings("error::reliasym.InputWarning")

SQUARE = "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0"


def edges(text, **options):
    return list(rs.read(io.StringIO(text), **options).edges.values())


@pytest.mark.parametrize(
    "names", ["Source,A,B,Sink", "Start,A,B,End", "Bus 1,Bus 2,Bus 3,Gen", "Node 1,Node 2,Node 3,Node 5"]
)
def test_matrix_under_usual_headings(names):
    a, b, c, d = names.split(",")
    text = f"{names}\n{SQUARE}"
    expected = [(a, b), (a, c), (b, c), (c, d)]
    assert edges(text) == edges(text, format="matrix") == expected
    assert list(rs.read(pd.read_csv(io.StringIO(text))).edges.values()) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to,w\n0,1,1\n1,2,1\n2,0,1", [(0, 1), (1, 2), (2, 0)]),
        ("from,to,weight\n0,1,5\n2,0,5\n1,2,0", [(0, 1), (2, 0), (1, 2)]),
        ("from  to  note\nA     B   new\nB     C   old, to be replaced", [("A", "B"), ("B", "C")]),
        ("A     B   new\nB     C   old, to be replaced", [("A", "B"), ("B", "C")]),
        ("Von   | Nach\nA     | B\nA     | C", [("A", "B"), ("A", "C")]),
        ("Network 1\nVon Nach\n0 1\n1 2", [(0, 1), (1, 2)]),
        ("Edge list of the test network\n   0    1  0.9\n   1    2  0.9", [(0, 1), (1, 2)]),
        ("A B 1\nB C 2,5", [("A", "B"), ("B", "C")]),
        ("1\t2\tnew\n2\t3\t\n1\t3\tnew\n3\t4\told, spare", [(1, 2), (2, 3), (1, 3), (3, 4)]),
        ("Bern, CH  Chur, CH\nChur, CH  Zug, CH", [("Bern, CH", "Chur, CH"), ("Chur, CH", "Zug, CH")]),
        ("Register, 2024\nFrom,To\nA,B\nB,C", [("A", "B"), ("B", "C")]),
        ("Asset register, 2024\nOrigen,Destino\n001,002\n002,003", [("001", "002"), ("002", "003")]),
        ("  Upstream MH Downstream MH\n0 s t\n1 s 1\n2 s 2", [("s", "t"), ("s", 1), ("s", 2)]),
        (
            " Length Local device Remote device\n"
            "      5          a:0           b:0\n"
            "     14          b:0           c:0",
            [("a:0", "b:0"), ("b:0", "c:0")],
        ),
    ],
)
def test_read(text, expected):
    assert edges(text) == expected


def test_printed_frames_give_their_network_or_an_error():
    chance = random.Random(1)
    families = [
        ["Bern, CH", "St. Gallen, CH", "La Chaux-de-Fonds, CH", "Zug, CH"],
        ["Bus 1", "Bus 2", "Bus 3", "Bus 4"],
        list("ABCD"),
    ]
    read = 0
    for _ in range(60):
        names = chance.choice(families)
        expected = [(names[chance.randrange(i)], names[i]) for i in (1, 2, 3)] + [(names[3], names[0])]
        frame = pd.DataFrame(expected, columns=chance.choice([["from", "to"], ["Von", "Nach"]]))
        frame.insert(chance.choice([0, 2]), "Note", ["", "under river", "", "old, to be replaced"])
        try:
            found = edges(frame.to_string(index=chance.random() < 0.5))
        except rs.InputError:
            continue
        assert found == expected
        read += 1
    assert read > 45


@pytest.mark.parametrize("zeros", ["0", "00"])
def test_whole_numbers_with_a_point(zeros):
    found = edges(f"from,to\n1,2.{zeros}\n2,3.{zeros}\n3,4.{zeros}")
    assert repr(found) == "[(1, 2), (2, 3), (3, 4)]"


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        ("A to B: 0.9\nA to C: 0.9\nB to C: 0.8\nC to D: 0.9", {}, "between the ends"),
        ("A feeds B: 0.9\nA feeds C: 0.9\nB feeds C: 0.8", {}, "between the ends"),
        ("from,to\nA,B\nB,C\nfrom,to\nA,C", {}, "line 4: the header is repeated"),
        ("from,to\nA,B\nB,C\nfrom,to\nA,C", {"ends": ("from", "to")}, "line 4: the header is repeated"),
        ("from,to\nA,B\nB,C\nfrom,to\nA,C", {"ends": (1, 2)}, "line 4: the header is repeated"),
        ("X,Y\n1,2\n2,3\nX,Y\n1,3", {}, "line 4: the header is repeated"),
        ("A,B,C\nB,C,\nC,D,", {}, "adjlist"),
        ("A B C\nB C\nD E, F", {"format": "adjlist"}, "one node or several"),
        ("Bern, CH Chur, CH\nBern, CH Zug, CH\nChur, CH Zug, CH", {}, "a node and something else"),
        ("source,target,weight\n0,1,2\n1,0,3\n2,3,0", {}, "matrix or a list"),
    ],
)
def test_refused(text, options, reason):
    with pytest.raises(rs.InputError, match=reason):
        edges(text, **options)


def test_tabs_and_commas_in_an_adjacency_list():
    assert edges("A\tB\tC\nB\tC, D", format="adjlist") == [("A", "B"), ("A", "C"), ("B", "C"), ("B", "D")]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ('From,To\nA,"B, C"\nB,C\nC,D', "list of nodes"),
        ("From,To\nA,B;C\nB,C\nC,D", "list of nodes"),
        ("From,To\nA,B and C\nB,C\nC,D", "list of nodes"),
        ("A B\nB,C\nC,D\nD,A", "skipped as a title"),
        ("Register, 2024\nHere,There\n001,002\n001,003\n002,003", "line 1 shares no node"),
    ],
)
def test_warned(text, warning):
    with pytest.warns(rs.InputWarning, match=warning):
        edges(text)


def test_ends_settle_a_name_like_a_list():
    assert edges("From,To\nA,B;C\nB,C", ends=("From", "To")) == [("A", "B;C"), ("B", "C")]


@pytest.mark.parametrize(
    "text",
    [
        "Station,Next station,kV,Type\n1.1,1.2,110,OHL\n1.2,1.3,220,cable\n1.1,1.3,110,OHL\n1.3,2.1,110,OHL",
        "1.1 => 1.2\n1.1 => 1.3\n1.2 => 2.2",
    ],
)
def test_no_implausible_pair_is_offered(text):
    with pytest.raises(rs.InputError, match="give ends= with"):
        edges(text)
