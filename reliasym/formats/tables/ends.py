"""The choice of two columns as the ends of the edges, among all the pairs that `columns` allows.

A reading needs evidence: its headings, a clear lead in `support` over every rival, or a custom. The customs
are that with no header the ends come first, and that under a header they are the only two columns of words. A
customary reading is refused if a rival is clearly better, and is taken with a warning if one is about as
good.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...base.errors import InputError, brief
from ..cells import is_quantity
from ..names import tidy
from ..wording import either, option, worded
from .brevity import is_far_briefer
from .columns import Candidates, ColumnPair, TableColumn
from .headings import EndColumns, hinted_ends, is_counter, is_kind, is_measure, is_name, opposed_phrases
from .rows import TableRow
from .support import CLEAR_LEAD, lead, ranked

_MOST_SHOWN = 4  # readings in one message
_NOISE = 0.5  # a lead that says nothing


class Choice(NamedTuple):
    """The columns of the ends, and what is left in doubt."""

    ends: EndColumns
    warnings: Sequence[str] = ()


def ends_option(row: TableRow, ends: EndColumns, headed: bool) -> str:
    """The option `ends` for a reading."""
    headings = [tidy(cell) for cell in row.cells]
    names = tuple(tidy(row.cell(column)) for column in ends)
    are_usable = all(name and headings.count(name) == 1 for name in names)
    if headed and are_usable and ("0" in names or not all(map(str.isdecimal, names))):
        return option("ends", names)
    return option("ends", tuple(column + 1 for column in ends))


def which_ends(row: TableRow, readings: Sequence[EndColumns], *, headed: bool, why: str = "") -> InputError:
    """The error that lists the readings, each with its option. The likeliest should be the first."""
    reason = f"it is unclear which columns of {brief(row.cells, 200)} are the ends of the edges"
    if why:
        reason += f": {why}"
    options = [ends_option(row, ends, headed) for ends in dict.fromkeys(readings)]
    if not options:
        advice = worded("give {} with their two headings or their numbers, counted from 1", option("ends"))
    elif len(options) > _MOST_SHOWN:
        advice = worded("give {}, or another pair", either(options[:_MOST_SHOWN]))
    else:
        advice = worded("give {}", either(options))
    return row.error(reason, advice)


def with_rival(row: TableRow, taken: EndColumns, rival: EndColumns, *, headed: bool) -> Choice:
    """A reading, with the warning that there is another."""
    options = (ends_option(row, ends, headed) for ends in (taken, rival))
    return Choice(
        taken, [worded("it is read as with {}, but {} fits as well. Give one of the two", *options)]
    )


def _may_be_offered(pair: ColumnPair) -> bool:
    """Whether a reading has no fault, and its columns share a name, are of one family, or make a star."""
    if pair.fault is not None:
        return False
    return pair.is_linked or not pair.has_unlike_names or (pair.is_star and not pair.counts_rows)


def _ranked_ends(pairs: list[ColumnPair]) -> list[EndColumns]:
    """The readings that a message may offer, with the likeliest first."""
    return [pair.ends for pair in ranked(pairs) if _may_be_offered(pair)]


def ending_in(usual: ColumnPair, rivals: list[ColumnPair]) -> list[EndColumns]:
    """The best rivals, with room left in a message for the usual reading after them."""
    return [*_ranked_ends(rivals)[: _MOST_SHOWN - 1], *_ranked_ends([usual])]


def by_support(header: TableRow, body: list[TableRow], readings: list[EndColumns]) -> list[EndColumns]:
    """The readings with the likeliest first."""
    candidates = Candidates(body, len(header.cells))
    return [pair.ends for pair in ranked(candidates.pair(*ends) for ends in readings)]


def likeliest_ends(header: TableRow, body: list[TableRow]) -> EndColumns:
    """The reading to suggest in a question, if the row is a header."""
    readings = _ranked_ends(Candidates(body, len(header.cells)).pairs())
    return readings[0] if readings else (0, 1)


def _is_negligible(rival: ColumnPair, custom: ColumnPair) -> bool:
    """Whether the rival only joins nodes to kinds or weights, beside columns that make a good network."""
    may_be_counters = custom.is_chain and custom.counts_rows  # which are brief, whatever they count
    if custom.is_convincing and not may_be_counters and is_far_briefer(custom, rival):
        return True
    if custom.starts_with_counter:
        return False
    if custom.is_convincing and not rival.is_linked and not rival.is_convincing:
        shares_column = not set(custom.ends).isdisjoint(rival.ends)
        if custom.is_verbal or (shares_column and custom.is_linked):
            return True
    if rival.second.is_constant and custom.is_linked and custom.is_sound:
        return True
    if custom.first.counts_rows and _may_hide_ends(custom, rival):
        return False
    fewest = min(len(rival.first.names), len(rival.second.names))
    return 5 * fewest < len(custom.first.names & custom.second.names)


def is_better(rival: ColumnPair, custom: ColumnPair) -> bool:
    """Whether a rival overturns a custom. A convincing one needs little lead over an implausible one."""
    if not rival.is_sound and not rival.is_linked:
        return False
    if custom.is_plausible and custom.is_verbal and not rival.is_verbal:  # numbers overlap by chance
        return False
    continues_path = rival.first is custom.second and rival.is_chain and len(rival.first.cells) > 2
    if custom.first.counts_rows and continues_path:  # as weights seldom do
        return True
    is_convincing = rival.is_convincing and not rival.second.is_constant
    shares_words = rival.is_verbal and rival.is_linked
    needed = 0 if (is_convincing or shares_words) and not custom.is_plausible else CLEAR_LEAD
    return lead(rival, custom) > needed + _NOISE


def _may_hide_ends(custom: ColumnPair, rival: ColumnPair) -> bool:
    """Whether a customary column may hold row numbers or leading lengths, and the rival be the ends."""
    if not custom.first.is_numeric or not rival.is_convincing or rival.second.is_constant:
        return False
    if rival.first is custom.first:
        return custom.second.counts_rows and rival.is_linked and not custom.is_chain
    if custom.first.counts_rows:
        return rival.is_adjacent or rival.is_linked
    return rival.is_adjacent and rival.first is custom.second


def _by_custom(row: TableRow, custom: ColumnPair, pairs: list[ColumnPair], *, headed: bool) -> Choice:
    """The customary reading, unless another of the pairs is better."""
    rivals = ranked(pair for pair in pairs if pair.ends != custom.ends and not _is_negligible(pair, custom))
    better = [rival for rival in rivals if is_better(rival, custom)]
    if better:
        why = "" if headed else "another pair fits better than the first two"
        raise which_ends(row, ending_in(custom, better), headed=headed, why=why)
    for rival in rivals:
        if lead(custom, rival) < CLEAR_LEAD or _may_hide_ends(custom, rival):
            return with_rival(row, custom.ends, rival.ends, headed=headed)
    return Choice(custom.ends)


def ends_without_header(rows: list[TableRow], width: int) -> Choice:
    """The first two columns, unless they are implausible or have a better rival."""
    first = rows[0]
    candidates = Candidates(rows, width)
    custom = candidates.pair(0, 1)
    pairs = candidates.pairs()
    fault = custom.fault
    has_quantities = custom.first.has_quantities or custom.second.has_quantities
    if fault is None and has_quantities and width > 2:
        fault = "the first two hold fractions or laws"
    if fault is not None:
        rivals = [pair for pair in pairs if pair.ends != custom.ends]
        raise which_ends(first, _ranked_ends(rivals), headed=False, why=f"it seems that {fault}")
    return _by_custom(first, custom, pairs, headed=False)


def _is_attribute(heading: str, column: TableColumn) -> bool:
    """Whether the heading and the cells agree that a column describes the edges."""
    if is_name(heading) or is_kind(heading):
        return True
    if is_counter(heading) and (column.is_numeric or column.counts_rows):
        return column.is_distinct
    if is_measure(heading):
        return column.is_numeric
    may_be_nodes = column.is_numeric and bool(column.texts - {"0", "1", "100"})
    return is_quantity(heading) and not may_be_nodes


def _possible_pairs(header: TableRow, candidates: Candidates) -> list[ColumnPair]:
    headed_columns = zip(header.cells, candidates.columns)
    attributes = [column.place for heading, column in headed_columns if _is_attribute(heading, column)]
    return candidates.pairs(excluded=attributes)


def _is_outdone(reading: ColumnPair, pairs: list[ColumnPair]) -> bool:
    """Whether a reading has no name in both its columns, while a sound one has, and is better supported."""
    if reading.is_linked:
        return False
    linked = [pair for pair in pairs if pair.is_linked and pair.is_sound and not pair.counts_rows]
    return any(lead(pair, reading) > 0 for pair in linked)


def _by_hints(hinted: list[EndColumns], candidates: Candidates, pairs: list[ColumnPair]) -> ColumnPair | None:
    """The one pair that the headings hint at, if the cells do not speak for another."""
    if len(hinted) != 1:
        return None
    chosen = candidates.pair(*hinted[0])
    return None if _is_outdone(chosen, pairs) else chosen


def _by_lead(pairs: list[ColumnPair]) -> ColumnPair | None:
    """A linked and sound pair that is clearly ahead of all others."""
    if not pairs:
        return None
    best, *rivals = ranked(pairs)
    if best.counts_rows and any(rival.is_convincing for rival in rivals):
        return None  # any two columns that count form a chain
    is_clear = all(lead(best, rival) > CLEAR_LEAD + _NOISE for rival in rivals)
    return best if is_clear and best.is_linked and best.is_sound else None


def _by_phrases(header: TableRow, pairs: list[ColumnPair]) -> ColumnPair | None:
    """A linked and sound pair under opposite headings, unless two other columns make a network too."""
    opposed = opposed_phrases(header.cells)
    chosen = next((pair for pair in pairs if [pair.ends] == opposed), None)
    if chosen is None or not (chosen.is_linked and chosen.is_sound):
        return None
    others = [pair for pair in pairs if set(pair.ends).isdisjoint(chosen.ends)]
    is_rivalled = any(pair.is_convincing or (pair.is_verbal and pair.is_linked) for pair in others)
    return None if is_rivalled else chosen


def _is_lone_reading(pair: ColumnPair, candidates: Candidates) -> bool:
    """Whether the only possible pair is plausible, and no pair that was ruled out fits better."""
    if not pair.is_linked and pair.counts_rows and not pair.is_connected:
        return False
    return not _is_outdone(pair, candidates.pairs())


def _only_words(pairs: list[ColumnPair]) -> ColumnPair | None:
    """The only two columns of words, unless they look like labels beside numbered nodes."""
    verbal = [pair for pair in pairs if pair.is_verbal]
    if len(verbal) != 1:
        return None
    (words,) = verbal
    if words.is_convincing:  # even so, the ends come first as a rule
        ahead = [pair for pair in pairs if pair.second.place < words.first.place]
        simple = [pair for pair in ahead if not pair.repetition and not pair.starts_with_counter]
        is_rivalled = any(pair.is_linked and pair.is_sound for pair in simple)
    else:
        is_rivalled = any(lead(pair, words) >= 0 for pair in pairs if pair is not words)
    return None if is_rivalled else words


def _refuse_whole_edges(header: TableRow, candidates: Candidates) -> None:
    for column in candidates.columns:
        if column.is_verbal and column.holds_edges:
            raise header.error(
                f"the column {brief(header.cell(column.place))} seems to hold both ends of each edge",
                worded("split it into two columns; or give {}, if two others are the ends", option("ends")),
            )


def _of_two_columns(header: TableRow, candidates: Candidates) -> Choice:
    fault = candidates.pair(0, 1).fault
    if fault is not None:
        advice = worded("if both columns do hold nodes, give {}", ends_option(header, (0, 1), headed=True))
        raise header.error(f"it seems that {fault}", advice)
    hinted = hinted_ends(header.cells)
    return Choice(hinted[0] if hinted else (0, 1))


def ends_under_header(header: TableRow, body: list[TableRow]) -> Choice:
    """The ends, where the header has none of the usual headings for them."""
    candidates = Candidates(body, len(header.cells))
    if len(header.cells) == 2:
        return _of_two_columns(header, candidates)
    pairs = _possible_pairs(header, candidates)
    hinted = hinted_ends(header.cells)
    if not hinted and not any(pair.is_linked for pair in pairs):
        _refuse_whole_edges(header, candidates)
    possible = [set(pair.ends) for pair in pairs]
    borne_out = [ends for ends in hinted if set(ends) in possible]
    if hinted and not borne_out:
        why = "the headings speak for two columns whose cells are unlike nodes"
        faultless = [ends for ends in hinted if candidates.pair(*ends).fault is None]
        raise which_ends(header, [*faultless, *_ranked_ends(pairs)], headed=True, why=why)
    chosen = _by_hints(borne_out, candidates, pairs) if hinted else _by_lead(pairs)
    if chosen is None and not hinted:
        chosen = _by_phrases(header, pairs)
    if chosen is not None:
        return Choice(chosen.ends)
    if len(pairs) > 1:
        words = _only_words(pairs)
        if words is None:
            raise which_ends(header, [*borne_out, *_ranked_ends(pairs)], headed=True)
        return _by_custom(header, words, pairs, headed=True)
    if pairs and _is_lone_reading(pairs[0], candidates):
        return Choice(pairs[0].ends)
    linked = [pair for pair in candidates.pairs() if pair.is_linked and pair.is_sound]
    raise which_ends(header, _ranked_ends([*pairs, *linked]), headed=True)
