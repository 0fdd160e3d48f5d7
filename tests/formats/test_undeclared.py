"""Typed lines, Markdown, Python's lists, workbooks, DataFrames and arrays; and the warnings."""

import gc
import gzip
import io
import random
import sys
import warnings
import zipfile
from contextlib import suppress
from fractions import Fraction

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import sympy

import reliasym as rs

pytestmark = pytest.mark.filterwarnings("error::reliasym.InputWarning")

PATH = [("A", "B"), ("B", "C")]
TRIANGLE = [(1, 2), (2, 3), (1, 3)]
ROWS = [["Line", "Von", "Nach", "p"], ["L1", 1, 2, 0.9], ["L2", 2, 3, 0.8], ["L3", 1, 3, 0.75]]
CHANCES = {1: Fraction(9, 10), 2: Fraction(4, 5), 3: Fraction(3, 4)}

TYPED = [
    ("A -> B\nB -> C", PATH, True),
    ("A->B->C", PATH, True),
    ("B <- A\nB → C # the last", PATH, True),
    ("A -- B; B --> C;", PATH, [2]),
    ("A <-> B\nB - C", PATH, False),
    ("A\t->\tB\nB\t->\tC", PATH, True),
    ("A -> B 5\nB -> C 7", PATH, True),
    ("Bus 1 -> Bus 2\nBus 2 -> Bus 3", [("Bus 1", "Bus 2"), ("Bus 2", "Bus 3")], True),
    ("Ulm -> New York\nBonn -> Ulm", [("Ulm", "New York"), ("Bonn", "Ulm")], True),
    ('"a -> b" -> Saint-Denis', [("a -> b", "Saint-Denis")], True),
    ("(0, 0) -- (0, 1)", [((0, 0), (0, 1))], False),
    ("name,from,to\nA->B,A,B\nB->C,B,C", {"A->B": PATH[0], "B->C": PATH[1]}, False),
    ("A - x,B - y\nB - y,C - z", [("A - x", "B - y"), ("B - y", "C - z")], False),
    ("0 1 1\n0 1 1", [(0, 1), (0, 1)], False),
    ("Nach,Von,p\nA,B,1\nB,C,1", PATH, False),
    ("# This is a directed graph\nNach,Von\nB,A\nC,B", PATH, True),
    ("1--2 2--3 1--3", TRIANGLE, False),
    ("edges = [(1, 2), (2, 3),\n  (1, 3)]", TRIANGLE, False),
    ("[[1, 2], [2, 3], [1, 3]]", TRIANGLE, False),
    ("(1, 2)\n(2, 3)\n(1, 3)", TRIANGLE, False),
    ("[('1', 'b', {'p': 0.5}), ('b', 1, {})]", [("1", "b"), ("b", 1)], False),
    ("[((0, 0), (0, 1))]", [((0, 0), (0, 1))], False),
    ("array([[0, 1, 0],\n [1, 0, 1],\n [0, 1, 0]])", [(0, 1), (1, 2)], False),
    ("[[0. 1. 0.]\n [1. 0. 1.]\n [0. 1. 0.]]", [(0, 1), (1, 2)], False),
    ("# Links\n\nSome prose.\n\n| X | Y |\n|:--|--:|\n| `A` | B |\n| B | **C** |\n\nMore.", PATH, False),
    ("from | to\n--- | ---\nA | B\nB | C", PATH, False),
    ("from  to\n----  ---\nA  B\nB  C", PATH, False),
    ("% asym unweighted\n% 2 3\n1 2\n2 3", [(1, 2), (2, 3)], True),
    ("# Directed by Smith\n1 2\n2 3", [(1, 2), (2, 3)], False),
    ("% bip unweighted\na x\nb x", [("a", "x"), ("b", "x")], False),
    (",0,1\n0,A,B\n1,B,C\n2,A,C", [*PATH, ("A", "C")], False),
]


@pytest.mark.parametrize(("text", "edges", "directed"), TYPED)
def test_what_people_type(load, text, edges, directed):
    assert load(text) == rs.Network(edges, directed=directed)


@pytest.mark.parametrize(
    "text",
    [
        "1 -- 2 0.9\n2 -- 3: 80%\n1 -- 3, 3/4",
        "1 -- 2 0,9\n2 -- 3 0,8\n1 -- 3 0,75",
        "[(1, 2, 0.9), (2, 3, 0.8), (1, 3, 0.75)]",
    ],
)
def test_a_value_may_follow_an_edge(load, text):
    net = load(text)
    assert net == rs.Network(TRIANGLE)
    assert net.attribute("3") == CHANCES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Hub -> Bus 1\nHub -> Bus 2", "a node, or a node and a value"),
        ("A -> B\nB C", "line 2"),
        ("A -> B, C\nB -> C, D", "line 1"),
        ("A -> B [p=0.9]\nB -> C [p=0.8]\nC -> A", "node"),
        ("A => B\nB => C", "punctuation"),
        ("1: 2\n2: 3", "adjlist"),
        ("{1: [2, 3], 2: [3]}", "two ends"),
        ("1 A\n2 B\n#\n1 2", "TGF"),
        ("[(1, 2), (2, 3), __import__('os')]", "Python"),
        ("[[0 1 ... 0]\n [1 0 ... 1]]", "gaps"),
        ("| a | b |\n|---|---|\n| 1 | 2 |\n\n| a | b |\n|---|---|\n| 3 | 4 |", "second table"),
        ("Nr,X,Y,Z\n1,1,2,3\n2,2,3,1\n3,1,3,2", r"ends=\('X', 'Y'\)"),
        ("Von,Nach,Start,End\n1,2,1990,2020\n2,3,1995,2025", r"ends=\('Von', 'Nach'\) or ends=\('Start'"),
        ("0 inf 3\ninf 0 2\n3 2 0", "not numbers"),
        ("1-2 9\n2-3 8", "both ends of each edge"),
        ("Line,S,T,Type\nL1,A,B,x\nL2,B,C,x", r"ends=\('S', 'T'\) if it is a header"),
        ("X,Y\nA,B\nB,C", "a header or an edge"),
        ("1 1 0\n1 0 1\n0 1 1", "incidence"),
        (",a,b,c\nx,0,0,1\ny,1,0,1\nz,1,1,0\n", "not those beside it"),
        (",a,b,c\na,,ja,nein\nb,ja,,ja\nc,nein,ja,", "not a number"),
    ],
)
def test_what_is_not_evident_is_refused(load, text, cause):
    with pytest.raises(rs.InputError, match=cause):
        load(text)


@pytest.mark.parametrize(
    ("text", "option", "outcomes"),
    [
        ("1 2\n2 1\n2 3\n3 2", "merge", {True: [(1, 2), (2, 3)], False: [(1, 2), (2, 1), (2, 3), (3, 2)]}),
        ("from,to\nA,B\nb,C", "ignore_case", {True: PATH, False: [("A", "B"), ("b", "C")]}),
        ("id,from,to\n7,A,B\n7,B,C", "ids", {False: PATH}),
        ("from,to\nA,B\n#C,B", "comments", {True: [("A", "B")], False: [("A", "B"), ("#C", "B")]}),
        ("A -- B\n# B -- C", "comments", {True: [("A", "B")]}),
        ("a--1 b--2\nb--2 c--3", "ends", {(1, 2): [("a--1", "b--2"), ("b--2", "c--3")]}),
        ("1 2 3\n3 1 2\n2 4 1\n4 3 1", "ends", {(1, 2): [(1, 2), (3, 1), (2, 4), (4, 3)]}),
    ],
)
def test_a_warning_names_the_option_that_settles_it(load, text, option, outcomes):
    with pytest.warns(rs.InputWarning, match=f"{option}=") as caught:
        load(text)
    assert len(caught) == 1
    assert caught[0].filename.endswith("conftest.py")
    for value, edges in outcomes.items():
        assert load(text, **{option: value}) == rs.Network(edges)


def test_merging_pairs_each_edge_with_one_opposite(load):
    text = "id,from,to,p\na,1,2,0.9\nb,1,2,0.8\nc,2,1,0.80\nd,2,1,90%\ne,2,3,0.5\nf,3,3,1\ng,3,3,1"
    net = load(text, merge=True)
    assert net == rs.Network({"a": (1, 2), "b": (1, 2), "e": (2, 3), "f": (3, 3), "g": (3, 3)})
    assert load("1 -> 2\n2 -> 1\n2 -> 3", merge=True) == rs.Network([(1, 2), (2, 3)], directed=[2])
    assert load("digraph { 1 -> 2 -> 1 }", merge=True) == rs.Network([(1, 2)])
    with pytest.raises(rs.InputError, match="differ in 'p'"):
        load("from,to,p\n1,2,0.9\n2,1,0.8", merge=True)
    with pytest.raises(rs.InputError, match="directed=True cannot apply"):
        load(text, merge=True, directed=True)


def test_a_column_may_be_chosen_for_the_names(load):
    text = "Line,from,to,kind\nL1,A,B,x\nL2,B,C,x"
    assert load(text, ids="Line") == rs.Network(dict(zip(["L1", "L2"], PATH)))
    with pytest.raises(rs.InputError, match=r"line 3.*repeated"):
        load(text, ids="kind")


def test_a_matrix_of_symbols_has_them_as_weights(load):
    a, b, h = sympy.symbols("a b h")
    net = load("0,a,1-h\na,0,b\n1-h,b,0")
    assert net.attribute("weight") == {1: a, 2: 1 - h, 3: b}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_adjacency_lists_as_networkx_writes_them(tmp_path, kind):
    graph = nx.gnm_random_graph(12, 14, seed=1, directed=kind is nx.DiGraph)
    nx.write_adjlist(graph, tmp_path / "net.txt")
    net = rs.read(tmp_path / "net.txt", format="adjlist", directed=graph.is_directed())
    assert len(net.edges) == 14
    assert set(net.nodes) == set(graph)
    assert kind(list(net.edges.values())).edges == graph.edges


def test_an_adjacency_list_may_have_each_link_at_both_ends(load):
    assert load("A: B\nB: A, C\nC: B", format="adjlist") == rs.Network(PATH)
    with pytest.raises(rs.InputError, match="merge=True"):
        load("A B\nB A C", format="adjlist")
    assert load("A B\nB A C", format="adjlist", merge=True) == rs.Network(PATH)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def test_workbooks(load, monkeypatch):
    framed = [[None, "Lines of the north"], [], *([None, *row] for row in ROWS)]
    net = load(workbook(Lines=framed), ".xlsx")
    assert net == rs.Network(TRIANGLE)
    assert net.attribute("p") == CHANCES
    both = workbook(Lines=ROWS, Matrix=[[None, "A", "B"], ["A", None, 1], ["B", 1]])
    assert load(both, ".xlsx", sheet="Matrix") == rs.Network([("A", "B")])
    refusals = [
        (both, {}, "sheet='Lines' or sheet='Matrix'"),
        (both, {"sheet": "Line"}, "did you mean 'Lines'"),
        (both[:500], {}, "damaged"),
        (workbook(Lines=[*ROWS, ["=A1", "=B3", "=C3"]]), {}, "line 5.*formula"),
        (b"1 2\n2 3", {"sheet": "Lines"}, "not an Excel workbook"),
    ]
    for content, options, cause in refusals:
        with pytest.raises(rs.InputError, match=cause):
            load(content, **options)
    with rs.limits(memory=10_000), pytest.raises(rs.TooLarge):
        load(both, ".xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(rs.InputError, match="extra `excel`"):
        load(both, ".xlsx")


def test_data_frames():
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0])
    variants = [
        frame,
        frame.set_index("Line"),
        frame.set_index(["Von", "Nach"]),
        frame.astype({"Von": float}),
    ]
    for variant in [*variants, frame.astype({"p": "float32"}), frame.convert_dtypes()]:
        net = rs.read(variant)
        assert net == rs.Network(TRIANGLE)
        assert net.attribute("p") == CHANCES
    assert rs.read(pd.DataFrame(PATH)) == rs.Network(PATH)
    graph = nx.Graph(PATH)
    assert rs.read(nx.to_pandas_edgelist(graph)) == rs.read(nx.to_pandas_adjacency(graph)) == rs.Network(PATH)
    assert rs.read(nx.to_pandas_adjacency(nx.path_graph(3))) == rs.Network([(0, 1), (1, 2)])
    assert rs.read(nx.to_pandas_adjacency(nx.path_graph([1, 2, 3]))) == rs.Network([(1, 2), (2, 3)])
    a = sympy.Symbol("a", positive=True)
    assert rs.read(pd.DataFrame({"u": [1, 2], "v": [2, 3], "x": [a, 1 - a]})).attribute("x")[1] == a
    with pytest.raises(rs.InputError, match="the DataFrame: line 2: an edge needs two ends"):
        rs.read(pd.DataFrame({"from": [1, 2], "to": [2, None]}))


def test_arrays():
    square = nx.to_numpy_array(nx.path_graph(3))
    for array in square, square.astype(bool), square.astype("int8"):
        assert rs.read(array) == rs.Network([(0, 1), (1, 2)])
    assert rs.read(square * 0.9).attribute("weight") == dict.fromkeys([1, 2], Fraction(9, 10))
    assert len(rs.read(square * 2, format="matrix").edges) == 4
    a = sympy.Symbol("x", positive=True)
    assert rs.read(np.array([[0, a], [a, 0]])).attribute("weight") == {1: a}
    assert rs.read(np.array(TRIANGLE), format="edgelist") == rs.Network(TRIANGLE)
    refusals = [(np.array(TRIANGLE), "square"), (square * np.nan, "finite"), (square[0], "two dimensions")]
    for array, cause in [*refusals, (square * 2, "format='matrix'"), (square * 1j, "finite")]:
        with pytest.raises(rs.InputError, match=cause):
            rs.read(array)


def test_open_files_are_read_and_left_open():
    text = "from,to\nA,B\nB,C\n"
    for stream in io.StringIO(text), io.BytesIO(gzip.compress(text.encode())):
        assert rs.read(stream) == rs.Network(PATH)
        assert not stream.closed
    assert gc.isenabled()


def mutated(rng, text):
    pieces = [
        *" \n\t,;:|#%\"'()[]{}-<>=0",
        "->",
        "--",
        "1.5",
        "9" * 5000,
        "²",
        "٣",
        "1e999999",
        "h^",
        "None",
        "",
    ]
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(pieces) + text[at + rng.randrange(3) :]
    return text


@pytest.mark.parametrize("rounds", [2000, pytest.param(40_000, marks=pytest.mark.slow)])
def test_fuzzed_text_gives_a_network_or_our_error(rounds):
    rng, networks = random.Random(rounds), 0
    texts = [text for text, _, _ in TYPED] + [
        "0,a,1\na,0,b\n1,b,0",
        "Nr,X,Y\n1,1,2\n2,2,3",
        "4 3\n1 2\n2 3\n3 4",
    ]
    options = [{}, {}, {}, {"format": "adjlist"}, {"format": "matrix"}, {"merge": True}, {"comments": False}]
    options += [{"ends": (1, 2)}, {"ignore_case": True}]
    for _ in range(rounds):
        with suppress(rs.ReliasymError), warnings.catch_warnings(action="ignore", category=rs.InputWarning):
            net = rs.read(io.StringIO(mutated(rng, rng.choice(texts))), **rng.choice(options))
            networks += isinstance(net, rs.Network)
    assert rounds / 10 < networks < rounds


def test_a_fuzzed_workbook_gives_a_network_or_our_error():
    rng, networks = random.Random(0), 0
    with zipfile.ZipFile(io.BytesIO(workbook(Lines=ROWS))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for _ in range(60):
        victim = rng.choice([name for name in parts if name.startswith("xl/") and "theme" not in name])
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, mutated(rng, text) if name == victim else text)
        with suppress(rs.ReliasymError), warnings.catch_warnings(action="ignore", category=rs.InputWarning):
            networks += isinstance(rs.read(io.BytesIO(packed.getvalue())), rs.Network)
    assert 0 < networks < 60
