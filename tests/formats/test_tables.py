"""Edge lists, CSV and matrices, as people save them."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from sympy import exp, symbols

import reliasym as rs

pytestmark = pytest.mark.filterwarnings("error::reliasym.InputWarning")

a, b, h = symbols("a b h")
TRIANGLE = rs.Network([("Zürich", "Bern"), ("Bern", "Genève"), ("Genève", "Zürich")])
CLEAN = "from,to,p\nZürich,Bern,0.995\nBern,Genève,0.9\nGenève,Zürich,0.5\n"
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

SAVED = {
    "clean": CLEAN,
    **{code: CLEAN.encode(code) for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": EUROPEAN,
    "semicolons and a title": "Links, all of them\n" + EUROPEAN,
    "excel's hint": "sep=;\n" + EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "aligned tabs": CLEAN.replace("Bern,", "Bern,,").replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": EUROPEAN.replace(";", " "),
    "percent": CLEAN.replace("0.995", "99.5%").replace("0.9", "90 %").replace("0.5", "1/2"),
    "quoted decimal comma": CLEAN.replace("0.995", '"0,995"'),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n,,\n \n"),
    "comments": '# a "quote\n' + CLEAN + "#checked in May\n% more\n",
    "commented header": "# " + CLEAN,
    "title": "Swiss links,,\nDate:,2024,\n\n" + CLEAN,
    "case and stray spaces": CLEAN.replace("from,to", "FROM,To").replace(",", " ,\t"),
    "no-break spaces": CLEAN.replace(",", "\xa0,"),
    "zero-width space": CLEAN.replace("Bern", "Bern\u200b", 1),
    "code fence": f"```csv\n{CLEAN}```",
    "decomposed accent": CLEAN.replace("ü", "u\u0308", 1),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "unknown headings": "Von,Nach,p\n" + BODY,
    "other order": "p,Node B,Node A\n0.995,Bern,Zürich\n0.9,Genève,Bern\n0.5,Zürich,Genève",
    "no header": BODY,
    "title and no header": "Swiss links\n" + BODY,
}


@pytest.mark.parametrize("how", SAVED)
def test_the_same_network_however_it_was_saved(load, how):
    net = load(SAVED[how], ".csv")
    assert net == TRIANGLE
    values = net.attribute("3" if "no header" in how else "p")
    assert values == {1: Fraction(199, 200), 2: Fraction(9, 10), 3: Fraction(1, 2)}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1 2\n2 3", [(1, 2), (2, 3)]),
        ("1 2\n1 3\n2 3", [(1, 2), (1, 3), (2, 3)]),
        ("s 1\n1 2", [("s", 1), (1, 2)]),
        ("1 2\n1 2\n2 2", [(1, 2), (1, 2), (2, 2)]),
        ("s 1\n1 2\n2 t", [("s", 1), (1, 2), (2, "t")]),
        ("a b\nb c # note\nc a", [("a", "b"), ("b", "c"), ("c", "a")]),
        ("a b\nc d", [("a", "b"), ("c", "d")]),
        ("a,b,h\nb,c,0.5", [("a", "b"), ("b", "c")]),
        ("u v", [("u", "v")]),
        ("u v\n1 2", [(1, 2)]),
        ("u,v\ns,t", [("s", "t")]),
        ("u,v,p\nu,w,0.5\nw,v,0.5", [("u", "w"), ("w", "v")]),
        ("source target 0.9\nsource a 0.8", [("source", "target"), ("source", "a")]),
        ("source,target,p\nsource,target,h", [("source", "target")]),
        ("1 2 0.9\n2 3 0.8\n1 3 0.7", [(1, 2), (2, 3), (1, 3)]),
        ("1 2 0,9\n2 3 0,8", [(1, 2), (2, 3)]),
        ("Links of 2024\n1 2\n2 3", [(1, 2), (2, 3)]),
        ('"New York" Boston\nBoston 007', [("New York", "Boston"), ("Boston", "007")]),
        ("New York\tSan Jose\nSan Jose\tLas Vegas", [("New York", "San Jose"), ("San Jose", "Las Vegas")]),
        ("from,to\n#1,#2\n#2,x\n#3,#1", [("#1", "#2"), ("#2", "x"), ("#3", "#1")]),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {'a': 1, 'b': 2}", [((0, 0), (0, 1)), ((0, 1), (1, 1))]),
        ("from,to,p\n1,2,0.5\n2,3,0.5\n3,1,0.5", [(1, 2), (2, 3), (3, 1)]),
        ("from,to\n0,1\n1,1", [(0, 1), (1, 1)]),
        ("#,from,to\n1,a,b\n2,b,c", [("a", "b"), ("b", "c")]),
    ],
)
def test_no_edge_is_taken_for_a_header_nor_the_reverse(load, text, edges):
    assert load(text) == rs.Network(edges)


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("x,y,z\n1,2,3\n2,3,4", {"ends": ("Y", "z")}, [(2, 3), (3, 4)]),
        ("x,y,z\n1,2,3\n2,3,4", {"ends": ("1", "3")}, [(1, 3), (2, 4)]),
        ("e1,a,b\ne2,b,c", {"ends": (2, 3)}, [("a", "b"), ("b", "c")]),
        ("1,7,8\n2,8,9", {"ends": (2, 3)}, [(7, 8), (8, 9)]),
        ("0.9,a,b\n0.8,b,c", {"ends": (2, 3)}, [("a", "b"), ("b", "c")]),
        ("Von,Nach\nUlm,Bonn", {"ends": ("Von", "Nach")}, [("Ulm", "Bonn")]),
        ("a,b,p\na,c,0.5", {"ends": ("a", "b")}, [("a", "c")]),
        ("a,b,p\na,c,0.5", {"ends": (1, 2)}, [("a", "b"), ("a", "c")]),
        ("Kiel,Jena\nUlm,Bonn", {"ends": (1, 2)}, [("Kiel", "Jena"), ("Ulm", "Bonn")]),
        ("source,target\nsource,a", {"ends": (1, 2)}, [("source", "target"), ("source", "a")]),
        ("from,to,source,target\n1,2,3,4", {"ends": ("from", "to")}, [(1, 2)]),
        ("3 3\n1 2\n2 3\n3 1", {"ends": (1, 2)}, [(3, 3), (1, 2), (2, 3), (3, 1)]),
        ("0 1\n1 0", {"format": "edgelist", "merge": False}, [(0, 1), (1, 0)]),
        ("0 1\n1 0", {"format": "matrix"}, [(0, 1)]),
        ("0 2 0\n2 0 1\n0 1 0", {"format": "matrix"}, [(0, 1), (0, 1), (1, 2)]),
        ("0 2 0\n2 0 1\n0 1 0", {"format": "weighted-matrix"}, [(0, 1), (1, 2)]),
        ("0 1 1\n0 0 1\n0 0 0", {"directed": False}, [(0, 1), (0, 2), (1, 2)]),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(load, text, options, edges):
    with pytest.raises(rs.InputError, match=f"{next(iter(options))}="):
        load(text)
    assert load(text, **options) == rs.Network(edges)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "no nodes"),
        ("from,to\n1,2\n3,", {}, "line 3: an edge needs two ends"),
        ("from,to,p\n1,2,0,9", {}, "line 2: 4 cells under 3 headings"),
        ('from,to,note\n1,2,"open\n2,3,x', {}, "line 2: a double quote is never closed"),
        ("1 2 3\n2 3\n3 4", {}, "line 2: 2 cells"),
        ("1,2\nfrom,to\n2,3", {}, "line 1: this looks like an edge"),
        ("from,to,p,p\n1,2,1,1", {}, "two columns are headed 'p'"),
        ("from,to,directed\n1,2,maybe", {}, "true or false"),
        ("from,to\n1,2", {"ends": ("from", "too")}, "did you mean 'to'"),
        ("1,2\n2,3", {"ends": (0, 1)}, "numbered from 1"),
        ("1,2\n2,3", {"ends": "12"}, "two columns"),
        ("1,2\n2,3", {"format": "matrx"}, "did you mean 'matrix'"),
        ("1,2\n2,3", {"encoding": "klingon"}, "unknown encoding"),
        ("1,2\n2,3\n3,4", {"format": "matrix"}, "not a square"),
        ("0 1 0\n0 0 1\n1 0 0", {"format": "matrix", "directed": False}, "not symmetric"),
        ("%%MatrixMarket matrix\n3 3 1\n1 2", {}, "Matrix Market"),
        ("from,to,p\n-,-,%\n1,2,1", {}, "line 2: an edge needs two ends"),
        (",a,b\na,0,x\nb,1,0", {}, "not a number"),
        ("Zürich,Bern\n".encode() + "Bern,Zürich".encode("cp1252"), {}, "encoding="),
        ("Омск,Тула".encode("cp1251"), {}, "encoding="),
        (b"PK\x03\x04", {}, "workbook"),
        (b"a,\x81\xff", {}, "encoding="),
    ],
)
def test_a_fault_is_named(load, text, options, cause):
    with pytest.raises(rs.InputError, match=cause):
        load(text, **options)


@pytest.mark.parametrize(
    ("heading", "cells", "values"),
    [
        ("cost", ["1", "2,5", "1e-400"], [1, Fraction(5, 2), Fraction(1, 10**400)]),
        ("cost", ["1", "n/a"], [1, "n/a"]),
        ("cost", ["1,234", "5"], ["1,234", "5"]),
        ("cost", ["1,234", "0,5"], [Fraction(1234, 1000), Fraction(1, 2)]),
        ("x", ["h", "1-h", "0.5"], [h, 1 - h, Fraction(1, 2)]),
        ("x", ["a", "exp(-b/h)"], [a, exp(-b / h)]),
        ("x", ["a", "b"], ["a", "b"]),
        ("P", ["a", "b"], [a, b]),
        ("p", ["0.5", "0.9x", "N/A"], [Fraction(1, 2), "0.9x", "N/A"]),
        ("kind", ["OC-192", "Gb/s", "10"], ["OC-192", "Gb/s", "10"]),
        ("hash", ["12e3456789", "ab12"], ["12e3456789", "ab12"]),
        ("p", ["inf", "1"], ["inf", 1]),
        ("zip", ["01234", "12345"], ["01234", "12345"]),
        ("label", ["1", "2"], ["1", "2"]),
        ("town", ["'s-Hertogenbosch", "'=1"], ["'s-Hertogenbosch", "=1"]),
        ("buried", ["TRUE", "false"], [True, False]),
    ],
)
def test_what_a_column_holds(load, heading, cells, values):
    net = load(f"from;to;{heading}\n" + "".join(f"s;t;{cell}\n" for cell in cells), ".csv")
    found = list(net.attribute(heading).values())
    assert found == values
    assert [isinstance(value, str) for value in found] == [isinstance(value, str) for value in values]


def test_names_directions_and_options(load):
    text = "Link ID,Source,Target,Type\nA,1,2,Directed\nB,2,3,Undirected\n"
    edges = {"A": (1, 2), "B": (2, 3)}
    assert load(text) == rs.Network(edges, directed=["A"])
    assert load(text, terminals=["3", 1], directed=["B"]) == rs.Network(edges, [3, 1], ["B"])
    assert load(text, directed=False) == rs.Network(edges)
    with pytest.warns(rs.InputWarning, match="ids=False"):
        assert load(text.replace("B,", "A,")).attribute("Link ID") == {1: "A", 2: "A"}
    assert load("Łódź Kraków".encode("cp1250"), encoding="cp1250").nodes == ("Łódź", "Kraków")


def test_matrices(load):
    assert load("0 1 0\n1 1 0\n0 0 0") == rs.Network([(0, 1), (1, 1)], nodes=range(3))
    assert load("0,1,0\n0,0,1\n1,0,0", ".csv") == rs.Network([(0, 1), (1, 2), (2, 0)], directed=True)
    path = rs.Network([("a", "b"), ("b", "c")])
    assert load("A B C\na 0 1 0\nb 1 0 1\nc 0 1 0") == path
    assert load("a,b,c\n0,1,0\n1,0,1\n0,1,0") == path
    assert load(",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0") == rs.Network([(0, 1), (1, 2)])
    weighted = load("Title\n;c;b;a\na;;0,9;\nb;80%;;0,9\nc;;80%", ".csv")
    assert weighted == path
    assert weighted.attribute("weight") == {1: Fraction(9, 10), 2: Fraction(4, 5)}


def test_numpy_booleans_direct_a_matrix_as_pythons_do(tmp_path):
    path = tmp_path / "matrix.txt"
    path.write_text("0 1 1\n1 0 1\n1 1 0\n")
    assert sorted(rs.read(path, directed=np.True_).edges.values()) == list(permutations(range(3), 2))
    path.write_text("0 1 0\n0 0 1\n1 0 0\n")
    with pytest.raises(rs.InputError, match="not symmetric"):
        rs.read(path, directed=np.False_)
