"""The usual headings of the ends where they head something else, such as dates or distances along a route.

Two pairs of headings that both name ends are two readings, and the cells must decide between them.
"""

from __future__ import annotations

from ..names import tidy
from .columns import Candidates, ColumnPair
from .ends import Choice, ending_in, is_better, which_ends, with_rival
from .headings import EndColumns, hinted_ends, opposed_headings
from .rows import TableRow
from .support import CLEAR_LEAD, lead, ranked

_VAGUE_HEADINGS = ("start", "i", "u", "head", "tail")  # they often head other things than ends


def _rivals_of_dates(rivals: list[ColumnPair], *, is_vague: bool) -> list[ColumnPair]:
    """The readings that are likelier than two columns of dates."""
    if is_vague:
        return [pair for pair in rivals if pair.is_sound or pair.is_linked]
    return [pair for pair in rivals if pair.is_sound and pair.is_linked and pair.is_verbal]


def _refuse_likelier(header: TableRow, candidates: Candidates, ends: EndColumns) -> None:
    """Refuse the usual headings where they head something else, as `Start` and `End` may head dates."""
    known = candidates.pair(*ends)
    hinted = hinted_ends(header.cells)
    is_vague = tidy(header.cell(ends[0])).lower() in _VAGUE_HEADINGS
    if known.first.holds_years and known.second.holds_years:
        likelier = _rivals_of_dates(candidates.pairs(excluded=ends), is_vague=is_vague)
        if likelier:
            why = "the usual headings seem to stand above dates"
            raise which_ends(header, ending_in(known, likelier), headed=True, why=why)
    if not is_vague and (known.is_linked or ends in hinted):
        return
    for rival in ranked(pair for pair in candidates.pairs(excluded=ends) if pair.is_linked):
        is_hinted = rival.ends in hinted or rival.ends[::-1] in hinted
        is_hinted_rival = is_hinted and lead(rival, known) >= 0
        is_likely_place = rival.is_verbal or rival.ends < ends
        if is_hinted_rival or (is_vague and is_likely_place and is_better(rival, known)):
            raise which_ends(header, [rival.ends, ends], headed=True)


def _describes(rival: ColumnPair, known: ColumnPair) -> bool:
    """Whether each node of a network in one piece always has the same cell beside it, as with labels."""
    nodes = known.first.cells + known.second.cells
    labels = rival.first.cells + rival.second.cells
    return known.is_connected and len(set(zip(nodes, labels))) == len(set(nodes))


def _may_be_distances(pair: ColumnPair) -> bool:
    """Whether the cells are numbers, but not those with which nodes are counted."""
    return pair.first.is_numeric and pair.second.is_numeric and not pair.is_numbered


def _rivals(header: TableRow, candidates: Candidates, known: ColumnPair) -> dict[ColumnPair, bool]:
    """The other pairs that may be the ends, best first, and whether the headings of each say so."""
    named = {frozenset(ends) for ends in [*hinted_ends(header.cells), *opposed_headings(header.cells)]}
    are_distances = _may_be_distances(known)
    if not are_distances and named <= {frozenset(known.ends)}:
        return {}
    rivals = {}
    for pair in ranked(candidates.pairs(excluded=known.ends)):
        if frozenset(pair.ends) in named and (pair.is_convincing or (pair.is_linked and are_distances)):
            rivals[pair] = True
        elif are_distances and pair.is_verbal and pair.is_linked and pair.is_sound:
            rivals[pair] = False
    return rivals


def known_choice(header: TableRow, body: list[TableRow], ends: EndColumns) -> Choice:
    """The columns under the usual headings, unless two others have as good a claim."""
    candidates = Candidates(body, len(header.cells))
    _refuse_likelier(header, candidates, ends)
    known = candidates.pair(*ends)
    are_distances = _may_be_distances(known)
    for rival, is_named in _rivals(header, candidates, known).items():
        if _describes(rival, known):  # the same network, or a coarser one
            extends_heading = header.cell(rival.ends[0]).startswith(header.cell(ends[0]))
            if extends_heading or not are_distances or not (rival.is_verbal or rival.is_numbered):
                continue
        elif is_named and are_distances and (rival.is_verbal or rival.is_numbered):
            why = "two pairs of headings name ends, and the usual ones may stand above distances"
            raise which_ends(header, [rival.ends, ends], headed=True, why=why)
        elif known.is_convincing and not are_distances:
            is_weaker = lead(known, rival) > CLEAR_LEAD or (known.is_verbal and not rival.is_verbal)
            if is_weaker or _may_be_distances(rival):
                continue
        return with_rival(header, ends, rival.ends, headed=True)
    return Choice(ends)
