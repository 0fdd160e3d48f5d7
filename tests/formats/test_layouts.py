"""Random networks in many layouts. Each gives its own network or an error, and never another in silence."""

import io
import random
import warnings
from collections import Counter
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import reliasym as rs

TOWNS = ["Ulm", "Bonn", "Kiel", "Jena", "Gera", "Hof", "Trier", "Mainz", "Essen", "Halle", "Celle", "Fulda"]
NAMINGS = [
    list(range(12)),
    list(range(1, 13)),
    list(range(101, 113)),
    list("ABCDEFGHIJKL"),
    [f"N{i}" for i in range(1, 13)],
    TOWNS,
]
HEADINGS = [  # the ends, then a name, a kind, a length and a probability
    line.split(",")
    for line in """\
source,target,id,type,length,p
From Bus,To Bus,UID,Kind,km,Availability
Sending bus,Receiving bus,Line,Type,Length,Availability
bus0,bus1,name,carrier,length,x
Von,Nach,Leitung,Typ,Länge,Verfügbarkeit
Départ,Arrivée,Ligne,Genre,Longueur,Fiabilité
Origen,Destino,Línea,Tipo,Longitud,Fiabilidad
Откуда,Куда,Линия,Тип,Длина,Надёжность
起点,终点,线路,类型,长度,可靠度
Mistä,Mihin,Johto,Laji,Pituus,Luotettavuus
Honnan,Hová,Vezeték,Fajta,Hossz,Megbízhatóság
X,Y,Nr,K,L,R""".splitlines()
]


class Sample(NamedTuple):
    text: str
    edges: list
    is_undecidable: bool = False  # whether the same text could well have been written for another network


def random_edges(rng, n):
    shape = rng.choice(["mesh", "mesh", "mesh", "tree", "path", "ring", "star"])
    if shape == "star":
        return [(0, i) for i in range(1, n)]
    if shape in ("path", "ring"):
        return [(i, (i + 1) % n) for i in range(n - 1 if shape == "path" else n)]
    edges = [(rng.randrange(i), i) for i in range(1, n)]
    if shape == "mesh":
        edges += rng.sample(list(combinations(range(n), 2)), rng.randint(1, n))
    if rng.random() < 0.5:
        return sorted(edges)
    return [tuple(rng.sample(edge, 2)) for edge in rng.sample(edges, len(edges))]


def random_list(rng):
    names = rng.choice(NAMINGS)
    edges = [(names[u], names[v]) for u, v in random_edges(rng, rng.randint(4, 12))]
    source, target, name, kind, length, probability = rng.choice(HEADINGS)
    stem, start, kinds = rng.choice(["", "L", "e"]), rng.randrange(2), rng.randint(1, 2)
    longest = rng.choice([9, 500])
    extras = {
        name: [f"{stem}{start + i}" for i in range(len(edges))],
        kind: [rng.choice(["OHL", "cable"][:kinds]) for _ in edges],
        length: [rng.randint(1, longest) for _ in edges],
        probability: [rng.randint(50, 99) / 100 for _ in edges],
    }
    order = [source, target]
    for heading in rng.sample(list(extras), rng.randint(0, 4)):
        order.insert(rng.choice([0, len(order), len(order), rng.randint(0, len(order))]), heading)
    frame = pd.DataFrame({source: [u for u, _ in edges], target: [v for _, v in edges], **extras})[order]
    style = rng.choice(["plain", "plain", "european", "pandas", "R", "R table", "markdown", "bare", "title"])
    if style == "bare":
        has_index = rng.random() < 0.3
        text = frame.to_csv(index=has_index, header=False, sep=rng.choice(" ,\t"))
        # With no header, lengths or kinds ahead of the ends may pass for nodes, and two counters for a path.
        ahead = order[: order.index(target)]
        return Sample(text, edges, length in ahead or kind in ahead or (has_index and name in ahead))
    if style == "markdown":
        rows = [order, ["---"] * len(order), *frame.astype(str).to_numpy()]
        return Sample("".join(f"| {' | '.join(row)} |\n" for row in rows), edges)
    if style in ("R", "R table"):
        frame.index = [str(i + 1) for i in range(len(frame))]
        options = {"sep": " ", "index_label": False} if style == "R table" else {}
        return Sample(frame.to_csv(quoting=2, **options), edges)
    options = {"sep": ";", "decimal": ","} if style == "european" else {}
    title = "Network of the north\n\n" if style == "title" else ""
    return Sample(title + frame.to_csv(index=style == "pandas", **options), edges)


def random_matrix(rng):
    n = rng.randint(3, 8)
    pairs = sorted({tuple(sorted(edge)) for edge in random_edges(rng, n)})
    entry = rng.choice(["1", "1.0", "0.{}5", "p{}", "h^{}", "1-q{}", "True"])
    cells = np.full((n, n), "False" if entry == "True" else "0", dtype=object)
    for place, (u, v) in enumerate(pairs, 1):
        cells[u, v] = cells[v, u] = entry.format(place)
    names = rng.choice(NAMINGS)[:n]
    style = rng.choice(["bare", "above", "beside", "both", "R", "numpy", "python", "incidence"])
    if style in ("bare", "numpy", "python", "incidence"):
        names = list(range(n))
    frame = pd.DataFrame(cells, names, names)
    if style == "R":
        names = list(range(1, n + 1))
        text = pd.DataFrame(cells, names, [f"V{i}" for i in names]).to_csv()
    elif style == "numpy":
        text = "[" + "\n ".join(f"[{' '.join(row)}]" for row in cells) + "]"
    elif style == "python":
        text = "[" + ",\n ".join(f"[{', '.join(row)}]" for row in cells) + "]"
    elif style == "incidence":
        incidence = pd.DataFrame([[int(node in pair) for pair in pairs] for node in range(n)])
        text = rng.choice([incidence, incidence.T]).to_csv(header=False, index=False, sep=" ")
    else:
        above, beside = style in ("above", "both"), style in ("beside", "both")
        text = frame.to_csv(header=above, index=beside, sep=rng.choice(" ,;\t"))
    # The incidence matrix of a path of two edges has two columns, as a list has.
    return Sample(text, [(names[u], names[v]) for u, v in pairs], style == "incidence" and len(pairs) == 2)


def links(edges):
    return Counter(frozenset(edge) for edge in edges)


def outcome(sample):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            net = rs.read(io.StringIO(sample.text))
        except rs.InputError:
            return "refused"
    if links(net.edges.values()) == links(sample.edges):
        return "right"
    return "warned" if caught else "wrong"


def hunt(make, seeds):
    samples = [make(random.Random(seed)) for seed in seeds]
    outcomes = [(outcome(sample), sample) for sample in samples]
    misread = [(verdict, sample) for verdict, sample in outcomes if verdict in ("wrong", "warned")]
    assert [
        sample.text for verdict, sample in misread if verdict == "wrong" or not sample.is_undecidable
    ] == []
    assert sum(verdict == "right" for verdict, _ in outcomes) > 0.7 * len(outcomes)


@pytest.mark.parametrize("make", [random_list, random_matrix])
def test_a_layout_gives_its_own_network_or_an_error(make):
    hunt(make, range(500))


@pytest.mark.slow
@pytest.mark.parametrize("make", [random_list, random_matrix])
def test_many_more_layouts(make):
    hunt(make, range(500, 6000))


def with_lengths(seed, row):
    """A list with no header, in which each edge and a small whole number are written as `row` says."""
    rng = random.Random(seed)
    names = rng.choice(NAMINGS)
    edges = [(names[u], names[v]) for u, v in random_edges(rng, rng.randint(5, 12))]
    longest = rng.choice([5, 10, 100])
    lines = [row.format(u=u, v=v, length=rng.randint(1, longest)) for u, v in edges]
    return Sample("\n".join(lines), edges)


def test_lengths_ahead_of_the_ends_are_never_taken_for_nodes_in_silence():
    outcomes = Counter(outcome(with_lengths(seed, "{length} {u} {v}")) for seed in range(400))
    assert outcomes["wrong"] == 0
    assert outcomes["refused"] > 5 * outcomes["warned"]


def test_lengths_after_the_ends_are_read():
    assert {outcome(with_lengths(seed, "{u} {v} {length}")) for seed in range(400)} == {"right"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("header", ["", "X Y cost p\n"])
def test_a_long_sorted_list_is_not_judged_by_its_start(header):
    rng = random.Random(0)
    edges = [(u, u + 3000 + step) for u in range(4000) for step in (0, 1)]
    lines = [f"{u} {v} {rng.randint(1, 9)} {1 if header else rng.randint(1, 9)}\n" for u, v in edges]
    assert list(rs.read(io.StringIO(header + "".join(lines))).edges.values()) == edges
