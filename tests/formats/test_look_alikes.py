"""Input that is ordinary for a user, and that could pass for another network."""

import bz2
import io
import lzma
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import reliasym as rs

pytestmark = pytest.mark.filterwarnings("error::reliasym.InputWarning")


def edges(source, **options):
    stream = io.StringIO(source) if isinstance(source, str) else io.BytesIO(source)
    return list(rs.read(stream, **options).edges.values())


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Bus,1,2,3\n1,0,1,1\n2,1,0,0\n3,1,0,0", {}, [(1, 2), (1, 3)]),
        ("From/To,1,2,3\n1,0,1,1\n2,1,0,0\n3,1,0,0", {"format": "matrix"}, [(1, 2), (1, 3)]),
        ("1. A -> B\n2. B -> C", {}, [("A", "B"), ("B", "C")]),
        ("From -> To\n(1) A -> B\n(2) B -> C", {}, [("A", "B"), ("B", "C")]),
        ("A -> B.\nB -> C.", {}, [("A", "B"), ("B", "C")]),
        ("1. A: B\n2. B: C", {"format": "adjlist"}, [("A", "B"), ("B", "C")]),
        ("A|B|old - steel\nB|C|new - PVC", {}, [("A", "B"), ("B", "C")]),
        ("1|2|0,95\n2|3|0,9", {}, [(1, 2), (2, 3)]),
        ("A,B,old;steel\nB,C,old;steel", {}, [("A", "B"), ("B", "C")]),
        ("L1: A -> B\nL2: C <- B", {"ends": (2, 4)}, [("A", "B"), ("B", "C")]),
        ("Bus,1,2,3\n1,,1,\n2,1,,1\n3,,1,", {}, [(1, 2), (2, 3)]),
        ("From,To\nA,B\nB,C\nC,Total", {}, [("A", "B"), ("B", "C"), ("C", "Total")]),
        ("B: N,C: S\nC: S,D: W", {}, [("B: N", "C: S"), ("C: S", "D: W")]),
        ("El Paso --- Reno\nReno --- San Jose", {}, [("El Paso", "Reno"), ("Reno", "San Jose")]),
        ("- A -> B\n- B -> C", {}, [("A", "B"), ("B", "C")]),
        ("From -> To\nA -> B\nB -> C", {}, [("A", "B"), ("B", "C")]),
        ("Source -> Sink\nSource -> A\nA -> Sink", {}, [("Source", "Sink"), ("Source", "A"), ("A", "Sink")]),
        (
            "New York: Boston, El Paso",
            {"format": "adjlist"},
            [("New York", "Boston"), ("New York", "El Paso")],
        ),
        ("Node,Neighbours\nA,B,C", {"format": "adjlist"}, [("A", "B"), ("A", "C")]),
        ("N1,N2,2007,2\nN2,N3,2007,1\nN3,N4,2005,2", {}, [("N1", "N2"), ("N2", "N3"), ("N3", "N4")]),
        ("source,target,note\nA,B,old;slow\nB,C,new;slow\n", {}, [("A", "B"), ("B", "C")]),
        ('source,target\n#1,"Bern"\nBern,Chur\n', {"comments": False}, [("#1", "Bern"), ("Bern", "Chur")]),
        ("From,To\nA,B\nB,C\nTotal,2", {"comments": False}, [("A", "B"), ("B", "C"), ("Total", 2)]),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n2 1 1.0\n", {}, [(1, 2)]),
        ("*Vertices 2\n*Matrix\n0 1\n1.0 0\n", {}, [(1, 2)]),
        ('{"links": [{"source": {"id": "a", "x": 1}, "target": {"id": "b"}}]}', {}, [("a", "b")]),
        (lzma.compress(b"1 2\n2 3\n") + b"\0" * 4 + lzma.compress(b"3 4\n"), {}, [(1, 2), (2, 3), (3, 4)]),
    ],
)
def test_read(text, options, expected):
    assert edges(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("From,To\n1,2\n2,3\nTotal,2", {"ends": (1, 2)}, "line 4: .* a total"),
        ("From,To,Length\nbus,bus,km\n1,2,1\n2,3,2", {}, "line 2: .* headings"),
        ("Water network - zone 2\nA -> B\nB -> C", {}, "a title or an edge"),
        ("Pump 1 -> Pump 2 5 km\nPump 2 -> Tank 3 7 km", {}, "a node and a value"),
        (",A,B,Total\nA,0,1,1\nB,1,0,1\nTotal,1,1,2", {"format": "matrix"}, "are totals"),
        ("From,To\n1,2\n#N/A,3\n2,3", {}, "line 3: an edge needs two ends"),
        ('source,target\n#1,"Bern"\nBern,Chur\n', {}, "a node, or the start of a comment"),
        ("Near,Far,Owner,Operator\n1,2,X,Y\n2,3,Z,X\n3,4,Y,Z\n4,5,Y,Z", {}, "'Near', 'Far'"),
        ("Near,Far,Start,End\n1,2,2001,2007\n2,3,2001,2006\n3,1,2000,2007", {}, "'Near', 'Far'"),
        ("Start;Bus;Next;End\n2004;1;2;2007\n2003;2;3;2004\n2003;3;1;2007", {}, "above dates"),
        ("Sending bus,Receiving bus,Owner\n**A**,B,X\nB,C,Y\nA,C,X", {}, "headings speak for"),
        ("Line,Receiving bus,Type,p\nL1,B,OHL,0.9\nL2,C,cable,0.9\nL3,C,OHL,0.8", {}, "which columns"),
        ("X,Kind,Q,Y\n0,a,0,1\n0,a,1,2\n0,b,2,3\n0,b,3,4\n0,a,4,5", {}, "which columns"),
        ("Line,Sending bus,Receiving bus", {}, "no rows below it"),
        ("Details,,,Values\nLine,Von,Nach,p\nL1,A,B,0.9\nL2,B,C,0.8", {}, "line 1: .* remove it"),
        ("0 1 OHL 0 2\n1 2 OHL 1 3\n2 3 OHL 2 4\n3 4 OHL 3 5", {}, "fits better"),
        ("L1 New York - Boston\nL2 Boston - San Jose", {}, "a label and a node"),
        ("A,B,From,To\nOslo,Bergen,2021,2022\nBergen,Molde,2022,2024", {}, "above dates"),
        ("Link,Route,km\nL1,Oslo - Bergen,12\nL2,Bergen - Molde,40", {}, "split it"),
        ("1) Oslo, Bergen\n2) Bergen, Molde\n3) Molde, Oslo", {}, "remove the numbers"),
        ('A,"B,C"\nB,C', {"format": "adjlist"}, "one node or several"),
        ("A: B, C\nB: D\nC: D", {}, "format='adjlist'"),
        ("3 3 0\n2\n3\n1\n", {"format": "adjlist"}, "METIS"),
        (bz2.compress(b"1 2\n") + b"X" + bz2.compress(b"2 3\n")[1:], {}, "damaged"),
        (lzma.compress(b"1 2\n2 3\n")[:-9], {}, "cut short"),
    ],
)
def test_refused(text, options, message):
    with pytest.raises(rs.InputError, match=message):
        edges(text, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("From,To\nA,B\nB,C\nA,C\n\nSource: survey, 2021", "line 6 .* a note"),
        ("From,To,km\n1,2,5\n2,3,7\n\nPrepared by,JS\nChecked by,JS", "line 5 .* a note"),
        ("From,To,km\n1,2,4\n2,3,5\n\nNode,Load\n1,50\n2,70", "line 5 .* a heading"),
        ("101,140,102\n101,476,103\n101,57,104", r"ends=\(1, 3\) fits as well"),
        ("From,To\nA,B\nB,C\nA,C\nPrepared by,Planning", "shares no node"),
        ('{"multigraph": false, "links": [{"source": 1, "target": 2}, {"source": 2, "target": 1}]}', "merge"),
        ("[JUNCTIONS]\na\nb\n[PIPES]\n1 a b\n2 a b\n[STATUS]\n1 2 Closed\n", "status"),
    ],
)
def test_warned(text, message):
    with pytest.warns(rs.InputWarning, match=message):
        edges(text)


@pytest.mark.parametrize(
    "text",
    [
        "D,A,e0,OHL\nB,A,e1,OHL\nC,A,e2,OHL",
        "N1 N2 2 9\nN1 N3 5 3\nN1 N4 7 3\nN1 N5 2 3",
        "1 2 1\n2 3 1\n3 4 1",
    ],
)
def test_the_ends_come_first_beside_columns_that_overlap_by_chance(text):
    rows = [line.replace(",", " ").split() for line in text.splitlines()]
    assert [list(map(str, edge)) for edge in edges(text)] == [row[:2] for row in rows]


def test_an_error_lists_the_likeliest_reading_first():
    with pytest.raises(rs.InputError, match=r"give ends=\(2, 3\) or"):
        edges("40 1 2\n17 2 3\n25 1 3\n3 3 4")
    with pytest.raises(rs.InputError, match=r"give ends=\('from', 'to'\) or ends=\('source'"):
        edges("source,target,from,to\nsurvey,9,A,B\nplan,7,B,C")


def test_names_that_graphviz_tells_apart_are_different_nodes():
    with pytest.warns(rs.InputWarning, match="look alike"):
        found = edges(r'graph { "a " -- a; "b\c" -- "b\\c"; " d" -- "e\\f" }')
    assert found == [("a ", "a"), (r"b\c", r"b\\c"), ("d", r"e\f")]


@pytest.mark.parametrize("end", ["\x1a", "\r\n\x1a\r\n", "\x1a\x1a\n\n"])
def test_the_mark_with_which_dos_ends_a_file(end):
    assert edges("[JUNCTIONS]\r\na\r\nb\r\n[PIPES]\r\n1 a b" + end) == [("a", "b")]


def test_a_range_of_columns_in_a_matpower_case():
    case = (
        "function mpc = c\nmpc.version = '2';\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 1 1 1 1; 2 1 0 0 0 0 1 1 0 1 1 1 1];\n"
        "mpc.branch = [1 2 1 1 0 0 0 0 0 0 1 0 0];\nmpc.branch(:,{0}) = mpc.branch(:,{0})/2;\n"
    )
    assert edges(case.format("3:4"), format="matpower") == [(1, 2)]
    with pytest.raises(rs.InputError, match="may change"):
        edges(case.format("3:12"), format="matpower")


def test_a_column_that_was_sorted_apart_from_its_table():
    table = pd.DataFrame({"from": list("xsas"), "to": list("yatt"), "p": [0.1, 0.9, 0.8, 0.5]})
    kept = table[table.p > 0.2].sort_values("p")
    net = rs.read(kept, ["s", "t"])
    assert rs.reliability(net, p=kept.p.to_list()) == pytest.approx(0.86)
    with pytest.warns(rs.InputWarning, match="another order"):
        rs.reliability(net, p=kept.p.rename("other"))
    with pytest.raises(rs.InputError, match="on other edges"):
        rs.reliability(net, p=table[1:].reset_index(drop=True).p)


def test_a_sorted_column_beside_ids_from_zero():
    table = pd.DataFrame({"id": [2, 0, 1], "from": list("aab"), "to": list("bcc"), "p": [0.9, 0.5, 0.7]})
    with pytest.warns(rs.InputWarning, match="another order"):
        rs.reliability(rs.read(table), q=1 - table.sort_values("p").p)


def test_numbers_that_may_be_labels_or_edges():
    frame = pd.DataFrame([(7, 1, 2), (9, 2, 3), (8, 1, 3)])
    with pytest.warns(rs.InputWarning, match="counts the columns from 1"):
        rs.read(frame, ends=(1, 2))
    assert rs.read(frame, ends=("2", "3")).edges[1] == (1, 2)
    with pytest.raises(rs.InputError, match="a matrix or a list"):
        rs.read(np.array([(1, 2, 0.9), (2, 3, 0.8), (1, 3, 0.7)]))


def test_write_warns_where_networkx_loses_an_edge(tmp_path):
    for names in [1, "01"], [1, "x1"]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            net = rs.read(io.StringIO("id,source,target\n" + "".join(f"{name},a,b\n" for name in names)))
            rs.write(net, tmp_path / "pair.graphml")
        assert len(caught) == 2 - nx.read_graphml(tmp_path / "pair.graphml").number_of_edges()
