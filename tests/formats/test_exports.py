"""What people and programs make of a list of edges: each is read rightly, or its true fault is named."""

import io
import random
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import reliasym as rs

pytestmark = pytest.mark.filterwarnings("error::reliasym.InputWarning")

LETTERS = [("A", "B"), ("B", "C"), ("A", "C")]
NUMBERS = [(1, 2), (2, 3), (1, 3)]
TOWNS = [("Bern", "Basel"), ("Basel", "Chur"), ("Bern", "Chur"), ("Chur", "Sion"), ("Sion", "Zug")]


def edges(source, **options):
    return list(rs.read(io.StringIO(source) if isinstance(source, str) else source, **options).edges.values())


def lines(template, links):
    rows = (template.format(u=u, v=v, i=i, p=f"0.{9 - i}", km=12 + 7 * i) for i, (u, v) in enumerate(links))
    return "\n".join(rows)


def workbook(frame):
    stream = io.BytesIO()
    frame.to_excel(stream)
    return io.BytesIO(stream.getvalue())


@pytest.mark.parametrize("links", [LETTERS, NUMBERS])
@pytest.mark.parametrize("usual", ["From,To", "Start,End"])
@pytest.mark.parametrize("true", ["Sending bus,Receiving bus", "Upstream MH,Downstream MH", "Halt A,Halt B"])
@pytest.mark.parametrize("distances", ["0,120 120,250 250,300", "0,1.5 1.5,2.5 2.5,3.2", "0,120 0,250 0,300"])
def test_distances_under_the_usual_headings(links, usual, true, distances):
    rows = [f"L{u}{v},{u},{v},{span}" for (u, v), span in zip(links, distances.split())]
    text = "\n".join([f"Line,{true},{usual}", *rows])
    ends = tuple(true.split(","))
    with pytest.raises(rs.InputError) as refusal:
        edges(text)
    assert refusal.value.advice.startswith(f"give ends={ends}")
    assert edges(text, ends=ends) == links


@pytest.mark.parametrize(
    ("template", "links"),
    [
        ("{u},{v} {p}", LETTERS),
        ("{u}, {v}: {p}", LETTERS),
        ("{u},{v} {km}", NUMBERS),
        ("{u},{v} cable", TOWNS),
        ("{u};{v} {p} {km}", TOWNS),
        ("{u},{v} {p}", [("A", "B"), ("A", "C"), ("A", "D")]),
        ("L{i} {u},{v}", TOWNS),
    ],
)
def test_two_kinds_of_separator(template, links):
    with pytest.raises(rs.InputError, match=r"a node and something else.*one kind of separator"):
        edges(lines(template, links))


@pytest.mark.parametrize(
    ("template", "links"),
    [
        ("   ({u},{v})        1", NUMBERS),
        ("{u}-{v} cable", TOWNS),
        ("{u},{v}\t{km}", NUMBERS),
        ("({u}, {v}) {km}", NUMBERS),
        ("{u} {v}, {km}", NUMBERS),
        ("{u}{v} {km}", LETTERS),
        ("{km} {u}/{v}", TOWNS),
        ("({u}, {v}): {p}", NUMBERS),
        ("{u}-{v} {p}", NUMBERS),
    ],
)
def test_both_ends_in_one_column(template, links):
    with pytest.raises(rs.InputError, match="both ends of each edge") as refusal:
        edges(lines(template, links))
    assert "adjlist" not in refusal.value.advice
    if "{p}" in template:
        assert "ends" not in refusal.value.advice


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2;\n2 3;\n1 3;", NUMBERS),
        ("1, 2, 0.9;\n2, 3, 0.8;\n1, 3, 0.7", NUMBERS),
        ("  from to   p\n1    A  B 0.9\n2    B  C 0.8\n3    A  C 0.7", LETTERS),
        (str(pd.DataFrame(NUMBERS, columns=["from", "to"], index=[4, 10, 7])), NUMBERS),
        (pd.DataFrame([(*link, 0.9) for link in LETTERS]).to_csv(), LETTERS),
        ("1,2,3\nA,B,5\nB,C,7\nA,C,2", LETTERS),
        ("Bern,Basel,Cable,2\nBasel,Chur,OHL,1\nBern,Chur,Cable,1\nChur,Sion,OHL,2", TOWNS[:4]),
        ("from,to,from_label,to_label\n1,2,A,B\n2,3,B,C\n1,3,A,C", NUMBERS),
        ("From,To,Start km,End km\nA,B,0,5\nB,C,5,9\nA,C,9,20", LETTERS),
        ("from to\n(0, 1) (5, 5)\n(1, 2) (5, 6)", [((0, 1), (5, 5)), ((1, 2), (5, 6))]),
        ("Gen 1,2\nGen 2,3\nGen 1,3", [("Gen 1", 2), ("Gen 2", 3), ("Gen 1", 3)]),
        ("Hub,Pump 1\nHub,Tank 2", [("Hub", "Pump 1"), ("Hub", "Tank 2")]),
    ],
)
def test_read(text, expected):
    assert edges(text) == expected


@pytest.mark.parametrize("stem", ["N", "Bus", "v"])
def test_a_first_edge_whose_ends_are_usual_headings(stem):
    links = [(f"{stem}{u}", f"{stem}{v}") for u, v in [(1, 2), (2, 3), (3, 1)]]
    text = "\n".join(map(",".join, links))
    with pytest.warns(rs.InputWarning, match="may be a header"):
        assert list(rs.read(io.StringIO(text)).edges.values()) == links
    for ends, expected in (links[0], links[1:]), ((1, 2), links):
        assert list(rs.read(io.StringIO(text), ends=ends).edges.values()) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 5 3 Inf\n5 0 2 4\n3 2 0 6\nInf 4 6 0", "write 0 where there is no edge"),
        ("node1,node2\nnode2,node3\nnode3,node1", "a header or an edge"),
        ("N1,N2\nN1,N2\nN2,N3", "a header or an edge"),
        ("from to\n1 2 5\n2 3 7\n3 4 1", "3 cells under 2 headings"),
    ],
)
def test_refused(text, message):
    with pytest.raises(rs.InputError, match=message):
        edges(text)


@pytest.mark.parametrize(
    ("text", "message", "settled"),
    [
        ('"from","to"\n"A","B"\n"B","C"\n"C",NA\n"D",NA', "line 4 .* missing value", {"comments": False}),
        ("from,to\n1,2\n2,3\n1,3\n3,NA\n4,NA", "line 5 .* missing value", {"comments": False}),
        ("0 5 -1\n5 0 2\n-1 2 0", "the entry -1", {"format": "weighted-matrix"}),
        ("from,to\n01,2\n2,3\n1,3", "1 and '01'", {"ignore_case": False}),
        ("1,2\nA,B\nB,C", "line 1 .* a heading", {"comments": False}),
        ("from,to\nA,B 0.9\nB,C 0.8", "something else", {"ends": ("from", "to")}),
        ("Near,Far,From,To\nA,B,0,120\nB,C,120,250\nA,C,250,300", "'Near', 'Far'", {"ends": ("From", "To")}),
    ],
)
def test_warned(text, message, settled):
    with pytest.warns(rs.InputWarning, match=message):
        found = edges(text)
    assert edges(text, **settled) == found


@pytest.mark.parametrize(
    "rows",
    [
        [[1, 2, 0.9], [2, 3, 0.8], [3, 4, 0.9]],
        [[1, 2, 5, 0.9], [2, 3, 7, 0.9], [1, 3, 4, 0.8], [3, 4, 20, 0.9]],
    ],
)
def test_a_square_list_is_not_taken_for_a_matrix(rows):
    frame = pd.DataFrame(rows)
    for source in frame.to_csv(), workbook(frame), np.array(rows):
        with pytest.raises(rs.InputError, match="a matrix or a list"):
            edges(source)
    assert edges(np.array(rows), format="edgelist") == [(u, v) for u, v, *_ in rows]
    assert edges(frame.to_csv(), ends=("0", "1")) == [(u, v) for u, v, *_ in rows]


@pytest.mark.parametrize("format", [None, "matrix"])
@pytest.mark.parametrize("links", [[*NUMBERS, (2, 4), (3, 4)], [*NUMBERS, (2, 4)], LETTERS, TOWNS])
def test_a_cross_table(links, format):
    frame = pd.DataFrame(links, columns=["from", "to"])
    with pytest.raises(rs.InputError, match="cross table"):
        edges(pd.crosstab(frame["from"], frame.to).to_csv(), format=format)


def test_merged_cells_of_a_workbook():
    frame = pd.DataFrame([(*link, 0.9) for link in sorted(TOWNS)], columns=["from", "to", "p"])
    assert edges(workbook(frame.set_index(["from", "to"]))) == sorted(TOWNS)


@pytest.mark.parametrize("style", ["%.18e", "%16.7e"])
def test_whole_numbers_in_scientific_notation(style):
    stream = io.StringIO()
    np.savetxt(stream, [(0, 12, 0.5), (12, 3, 0.25)], fmt=style)
    assert repr(edges(stream.getvalue())) == "[(0, 12), (12, 3)]"


def test_row_numbers_ahead_of_a_feeder_are_not_taken_for_a_path_in_silence():
    with pytest.warns(rs.InputWarning, match=r"ends=\(2, 3\) fits as well"):
        edges("0 1 2\n1 2 3\n2 3 4\n3 4 5\n4 5 6\n5 4 7")


def test_small_weights_after_the_ends_seldom_give_a_warning():
    warned = []
    for seed in range(150):
        rng = random.Random(seed)
        links = list(nx.barabasi_albert_graph(rng.choice([8, 12, 20, 40]), 2, seed=seed).edges)
        if seed % 3 == 0:
            rng.shuffle(links)
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert edges("\n".join(f"{u} {v} {rng.randint(1, 9)}" for u, v in links)) == links
        if caught:
            warned.append(len(links))
    assert len(warned) < 4
    assert max(warned, default=0) < 20
