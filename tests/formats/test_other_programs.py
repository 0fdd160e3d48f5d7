"""What we write, as NetworkX, igraph and Graphviz read it."""

import gzip
import io
import json
import math
import shutil
import subprocess
import tempfile
import warnings
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import reliasym as rs

pytestmark = pytest.mark.filterwarnings("error::reliasym.InputWarning")

h = sympy.Symbol("h")
TYPED = ["gml", "graphml", "json"]
TABLE = """id,from,to,p,cost,label,code
1,Bern,Basel,0.9,1,Rhine & Aare,007
2,Bern,Basel,1/3,2.5,north,8
3,Basel,Chur,0.99999999999999999999,3,12,9
"""


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def in_networkx(path):
    if path.suffix == ".json":
        return nx.node_link_graph(strict_json(path.read_text()), edges="edges")
    return nx.read_gml(path) if path.suffix == ".gml" else nx.read_graphml(path)


def in_igraph(path):
    return pytest.importorskip("igraph").Graph.Read(str(path), format=path.suffix[1:])


@pytest.fixture
def written(tmp_path):
    def written(net, format):
        rs.write(net, tmp_path / f"net.{format}")
        return tmp_path / f"net.{format}"

    return written


@pytest.fixture
def table():
    return rs.read(io.StringIO(TABLE), ["Bern", "Chur"])


NETWORKS = [
    rs.networks.bridge(),
    rs.networks.wheel(4),
    rs.networks.grid(2, 3),
    rs.Network({"a": ("s", 1), 2: ("s", 1), 3: (1, 1)}, ["s", 1], True, nodes=["lone"]),
]


def places(net):
    return [tuple(map(net.nodes.index, ends)) for ends in net.edges.values()]


@pytest.mark.parametrize("net", NETWORKS)
@pytest.mark.parametrize("format", ["gml", "graphml"])
def test_igraph_finds_the_same_graph(written, net, format):
    graph = in_igraph(written(net, format))
    assert (graph.vcount(), graph.is_directed()) == (len(net.nodes), bool(net.directed))
    assert graph.get_edgelist() == [ends if net.directed else tuple(sorted(ends)) for ends in places(net)]


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("net", NETWORKS)
def test_graphviz_finds_the_same_graph_and_gives_it_back(written, net):
    path = written(net, "dot")
    drawn = json.loads(subprocess.run(["dot", "-Tjson0", path], capture_output=True, check=True).stdout)
    assert [node["name"] for node in drawn["objects"]] == list(map(str, net.nodes))
    assert sorted((edge["tail"], edge["head"]) for edge in drawn["edges"]) == sorted(places(net))
    again = subprocess.run(["dot", "-Tdot", path], capture_output=True, check=True).stdout
    back = rs.read(io.BytesIO(again), net.terminals)
    assert (dict(back.edges), back.directed) == (dict(net.edges), net.directed)


@pytest.mark.parametrize("format", TYPED)
def test_networkx_can_add_decimals_which_come_back_exact(written, table, format):
    path = written(table, format)
    graph = in_networkx(path)
    assert graph.size("p") == pytest.approx(0.9 + 1 / 3 + 1)
    assert graph.size("cost") == 6.5
    assert [label for _, _, label in graph.edges(data="label")] == ["Rhine & Aare", "north", "12"]
    assert [code for _, _, code in graph.edges(data="code")] == ["007", "8", "9"]
    assert rs.read(path)._listing.attributes == table._listing.attributes
    assert rs.read(path).attribute("p")[1] == Fraction(9, 10)


@pytest.mark.parametrize("format", ["gml", "graphml"])
def test_igraph_can_add_decimals(written, table, format):
    edges = in_igraph(written(table, format)).es
    assert (sum(edges["cost"]), edges["label"][0]) == (6.5, "Rhine & Aare")


def test_a_number_that_another_program_changed_is_taken_as_changed(written, table):
    graph = in_networkx(path := written(table, "graphml"))
    next(iter(graph["Bern"]["Basel"].values()))["p"] = 0.5
    nx.write_graphml(graph, path)
    assert list(rs.read(path).attribute("p").values())[:2] == [0.5, Fraction(1, 3)]


@pytest.mark.parametrize("format", TYPED)
def test_a_column_of_many_kinds_comes_back(written, format):
    values = {1: 0.1, 2: Fraction(1, 10), 3: 1 - h, 4: 1, 5: "0.5"}
    net = rs.Network([(0, 1)] * 5, attributes={"p": values})
    back = rs.read(path := written(net, format)).attribute("p")
    assert [(value, type(value)) for value in back.values()] == [
        (each, type(each)) for each in values.values()
    ]
    assert in_networkx(path).number_of_edges() == 5
    assert format == "json" or in_igraph(path).ecount() == 5


def test_json_has_no_bare_nan(written):
    values = {1: math.nan, 2: math.inf, 3: -math.inf}
    net = rs.Network([(0, 1)] * 3, attributes={"w": values}, node_attributes={"pos": {0: (math.nan, 1.0)}})
    path = written(net, "json")
    assert [edge["w"] for edge in strict_json(path.read_text())["edges"]] == [None] * 3
    assert repr(rs.read(path).attribute("w")) == repr(values)


@pytest.mark.parametrize(
    ("labels", "shown"),
    [
        ({0: "Bern", 1: "Basel", 2: "Chur"}, ["Bern", "Basel", "Chur"]),
        ({0: "Bern", 1: "Bern"}, ["Bern (0)", "Bern (1)", "2"]),
        ({0: "2", 1: "2 (0)"}, ["2 (0) (0)", "2 (0)", "2"]),
    ],
)
def test_gml_shows_labels_and_keeps_names(written, labels, shown):
    net = rs.Network([(0, 1), (1, 2)], node_attributes={"label": labels})
    path = written(net, "gml")
    assert list(in_networkx(path)) == in_igraph(path).vs["label"] == shown
    assert rs.read(path) == net
    assert rs.read(path)._listing.node_attributes["label"] == labels


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_draws_a_backslash_once(written):
    path = written(rs.Network([("a\\n", "b\\")]), "dot")
    picture = subprocess.run(["dot", "-Tsvg", path], capture_output=True, check=True, text=True).stdout
    assert ">a\\n</text>" in picture
    assert ">b\\</text>" in picture


def test_accents_reach_networkx_in_gml_and_igraph_in_graphml(written):
    net = rs.Network([("Zürich", "Łódź")])
    assert tuple(in_networkx(written(net, "gml"))) == net.nodes
    assert tuple(in_igraph(written(net, "graphml")).vs["id"]) == net.nodes


def test_a_label_in_gml_of_the_first_release_still_opens(load):
    text = 'graph [ multigraph 1 node [ id 0 label "s" reliasym_attribute_label "Bern" isGroup 1 ] ]'
    assert load(text, ".gml", ["Bern"]).terminals == ("s",)


@pytest.mark.parametrize("format", [*TYPED, "dot"])
def test_a_mixed_network_is_warned_of(written, format):
    mixed = rs.Network([(0, 1), (1, 2), (0, 2)], directed=[1])
    for net in (mixed, mixed.contract(1)):
        with pytest.warns(rs.InputWarning, match="all as one-way") as caught:
            assert rs.read(written(net, format)) == net
        assert caught[0].filename == __file__
    with warnings.catch_warnings(record=True, action="always") as caught:
        written(mixed, "csv")
        written(rs.Network([(0, 1), (1, 2)], directed=True).contract(1), format)
    assert not caught


def test_open_files(tmp_path):
    net = rs.Network([("Zürich", "Genève")])
    with tempfile.SpooledTemporaryFile(mode="w+", encoding="utf-8") as spooled:
        for stream in (io.StringIO(), io.BytesIO(), spooled):
            rs.write(net, stream, format="dot")
            stream.seek(0)
            assert rs.read(stream) == net
    with gzip.open(tmp_path / "net.graphml.gz", "wb") as stream:
        rs.write(net, path=stream)
    assert list(nx.read_graphml(tmp_path / "net.graphml.gz")) == ["Zürich", "Genève"]
    with pytest.raises(rs.InputError, match="format="):
        rs.write(net, io.StringIO())
    with pytest.raises(rs.InputError, match="closed"):
        rs.write(net, stream)
    with (
        (tmp_path / "net.json").open("w", encoding="cp1252") as stream,
        pytest.raises(rs.InputError, match="UTF-8"),
    ):
        rs.write(net, stream)
