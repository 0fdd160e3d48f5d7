"""What the heading of a column says about it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from itertools import permutations

EndColumns = tuple[int, int]

_PAIRS = [  # words that head the two ends
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    ("f", "t"),
    ("u", "v"),
    ("i", "j"),
    ("1", "2"),
    ("a", "b"),
    ("a", "z"),
]
_NEVER_ALONE = {"1", "2", "a", "b", "z", "f", "t"}  # these need a word for a node beside them
_NODE = "(?:node|vertex|bus|site|city|station|router|endpoint|end|n|v)"


def _heading_pattern(word: str) -> re.Pattern[str]:
    """Headings such as `node1`, `frombus` or `sourceid`, once all but letters and digits is gone."""
    forms = [f"{_NODE}{word}(?:id|name)?", f"{word}{_NODE}(?:id|name|number|no)?"]
    if word not in _NEVER_ALONE:
        forms.append(f"{word}(?:id|name)?")
    return re.compile("|".join(forms))


_END = {word: _heading_pattern(word) for pair in _PAIRS for word in pair}
_NAME = re.compile("(edge|link|line|branch|arc)?(u?id|name)|edge|link")
_ID = re.compile("(edge|link|line|branch|arc)?u?id")

# The words below are weaker evidence: they count only as far as the cells bear them out.
_OTHER_PAIRS = [
    pair.split("/")
    for pair in [
        "0/1",
        "sending/receiving",
        "upstream/downstream",
        "parent/child",
        "local/remote",
        "begin/end",
        "first/second",
        "from/to",
        "source/target",
        "von/nach",
        "von/bis",
        "von/zu",
        "quelle/ziel",
        "start/ziel",
        "anfang/ende",
        "van/naar",
        "fra/til",
        "fran/till",
        "de/a",
        "de/vers",
        "de/para",
        "da/a",
        "desde/hasta",
        "depart/arrivee",
        "debut/fin",
        "origine/destination",
        "source/cible",
        "origen/destino",
        "origem/destino",
        "origine/destinazione",
        "inicio/fin",
        "partenza/arrivo",
        "od/do",
        "z/do",
        "от/до",
        "из/в",
        "откуда/куда",
        "начало/конец",
        "источник/приемник",
        "起点/终点",
        "起點/終點",
        "始点/終点",
        "출발/도착",
    ]
]
_NODE_WORDS = [
    "node",
    "vertex",
    "bus",
    "site",
    "city",
    "station",
    "substation",
    "router",
    "endpoint",
    "junction",
    "knoten",
    "noeud",
    "nœud",
    "sommet",
    "nodo",
    "nudo",
    "barra",
    "knoop",
    "wezel",
    "узел",
    "вершина",
    "节点",
    "ノード",
]
_ANY_NODE = "|".join(_NODE_WORDS)
_MEASURE = re.compile(
    "(weight|length|len|distance|dist|cost|capacity|cap|bandwidth|delay|latency|rating|voltage|year|diameter"
    "|mttf|mttr|mtbf)(k?m|kv|mw|mva|ms|[gm]bps)?|km|kv|mw|mva"
)
_TOTAL = re.compile("(grand|sub)?tota(l|ls|le|al)|sum|summe|somme|suma|gesamt|average|итого|всего|合计|合計")
_COUNTER = re.compile("|no|nr|num|number|index|idx|row|unnamed0|line|branch|arc|pipe")


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading).casefold()


def _unaccented(heading: str) -> str:
    return _plain(unicodedata.normalize("NFD", heading))


def is_end(heading: str) -> bool:
    """Whether a column with this heading may hold one end of the edges."""
    return any(pattern.fullmatch(_plain(heading)) for pattern in _END.values())


def is_name(heading: str) -> bool:
    """Whether a column with this heading may hold the edges' names."""
    return bool(_NAME.fullmatch(_plain(heading)))


def is_id(heading: str) -> bool:
    """Whether the heading promises that no two rows have the same cell."""
    return bool(_ID.fullmatch(_plain(heading)))


def is_counter(heading: str) -> bool:
    """Whether a column with this heading may number the rows."""
    return bool(_COUNTER.fullmatch(_plain(heading)))


def is_total(heading: str) -> bool:
    """Whether the text heads a row or a column of totals."""
    return bool(_TOTAL.fullmatch(_plain(heading)))


def is_kind(heading: str) -> bool:
    """Whether the heading is that of a column which sorts the edges into kinds."""
    return _plain(heading) in ("type", "typ", "tipo", "kind", "category", "status", "material")


def is_measure(heading: str) -> bool:
    """Whether the heading is that of a length, a cost or the like."""
    return bool(_MEASURE.fullmatch(_plain(heading)))


def known_ends(headings: Sequence[str]) -> list[EndColumns]:
    """The pairs of columns that have the usual headings of the two ends."""
    plain = [_plain(cell) for cell in headings]
    found = {
        word: [i for i, cell in enumerate(plain) if end.fullmatch(cell)][:3] for word, end in _END.items()
    }
    pairs = {(i, j): None for u, v in _PAIRS for i in found[u] for j in found[v] if i != j}
    in_words = [(i, j) for i, j in pairs if len(plain[i]) > 1]  # I and J may be currents
    return in_words or list(pairs)


def hinted_ends(headings: Sequence[str]) -> list[EndColumns]:
    """The pairs headed by two opposite words, such as `Von` and `Nach`; or the two that speak of nodes."""
    plain = [_unaccented(cell) for cell in headings[:100]]
    of_nodes = [i for i, cell in enumerate(plain) if re.search(_ANY_NODE, cell)]
    words = [re.sub(f"(?:{_ANY_NODE})(?:id|name)?", "", cell) for cell in plain]
    pairs = []
    for first, second in _OTHER_PAIRS:
        sources = [i for i, word in enumerate(words) if word == _unaccented(first)]
        targets = [i for i, word in enumerate(words) if word == _unaccented(second)]
        if first.isdigit():  # a digit needs a word for a node beside it
            sources = [i for i in sources if i in of_nodes]
        pairs += [(i, j) for i in sources[:3] for j in targets[:3]]
    if not pairs and len(of_nodes) == 2:
        first_column, second_column = of_nodes
        if words[first_column] and words[second_column]:  # unlike `Bus` and `Bus type`
            return [(first_column, second_column)]
    return pairs


def opposed_headings(headings: Sequence[str]) -> list[EndColumns]:
    """The pairs whose headings are alike but for two opposite words, as `Upstream MH` and `Downstream MH`."""
    opposites = {(_unaccented(first), _unaccented(second)) for first, second in [*_PAIRS, *_OTHER_PAIRS]}
    words = [list(map(_unaccented, re.findall(r"[^\W\d_]+|\d+", cell))) for cell in headings[:100]]
    pairs = []
    for i, j in permutations(range(len(words)), 2):
        if len(words[i]) != len(words[j]) or any(map(is_measure, words[i])):
            continue
        unlike = [(first, second) for first, second in zip(words[i], words[j]) if first != second]
        if len(unlike) == 1 and unlike[0] in opposites:
            pairs.append((i, j))
    return pairs


def opposed_phrases(headings: Sequence[str]) -> list[EndColumns]:
    """The opposed headings of several whole words. Others, such as `Bus 1` and `Bus 2`, may be nodes."""
    phrases = [re.fullmatch(r"[^\W\d_]{2,}([ _][^\W\d_]{2,})+", cell.strip()) for cell in headings[:100]]
    if sum(map(bool, phrases)) < 2:
        return []
    return [(i, j) for i, j in opposed_headings(headings) if phrases[i] and phrases[j]]
