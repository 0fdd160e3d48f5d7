"""`refute`: every small network, fewest edges first, under laws rich in ties; then random larger ones.

The cases of a network depend only on the seed and on its place in the list, and results are read in order.
So a search gives one answer, however its batches are spread over workers.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from random import Random
from typing import NamedTuple

from ..base.arguments import Flag, Whole, boolean, whole_number
from ..base.errors import TooLarge, Undecided
from ..base.executors import check_executor, results_of
from ..base.guard import check_size
from ..base.progress import progress
from ..model import Network
from . import scopes
from .candidates import Candidate, candidates, domain_of, shrunk
from .catalogue import looked_up
from .domains import is_lean
from .phrases import counted
from .statement import Claim, Statement
from .verdicts import Search, Status, Verdict, finished

_BATCH = 16  # networks in one task
_LARGER = 4  # a random network has up to so many edges more than the listed ones
_SLOW = 0.1  # seconds for one case in symbols
_SLOW_IN_ALL = 6  # seconds for the slow cases of one task
_USE_NUMBERS = "Give numbers for the symbols in what the statement is given"


class Extent(NamedTuple):
    """How far a search goes.

    `breadth` is the number of cases for each size: so many for the networks without idle edges, and as many
    for the rest.
    """

    max_edges: int = 5
    samples: int = 0
    seed: int = 0
    breadth: int = 1200


class Allotment(NamedTuple):
    """A network, with the seed of its cases and their number."""

    net: Network | None
    seed: str
    cases: int


class SearchBatch(NamedTuple):
    """One task. With `drawn`, its networks are random ones."""

    allotments: Sequence[Allotment]
    drawn: bool = False


class Tally(NamedTuple):
    """How many cases had each status, up to the first that fails; and why the first undecided one was so."""

    counts: Counter[str]
    counterexample: Verdict | None
    reason: str


def refute(
    statement: str | Statement | Claim,
    *,
    max_edges: Whole = 5,
    samples: Whole = 0,
    seed: Whole = 0,
    corrected: Flag = False,
    executor: Executor | None = None,
) -> Search:
    """Search for a counterexample with the fewest edges. Finding none proves nothing; see `prove`.

    Every network up to `max_edges` is tried, under laws of the statement's form whose exponents often tie. A
    counterexample is shrunk until no edge can go and no number can be lowered.

    Parameters
    ----------
    statement : str, Statement or function
        An id in `theorems`, a statement, or a bare claim.
    max_edges : int, optional
        The size up to which all networks are listed.
    samples : int, optional
        How many random larger networks are tried after those.
    seed : int, optional
        Of the random laws and networks.
    corrected : bool, optional
        Whether to search the statement's correction, if it has one.
    executor : concurrent.futures.Executor, optional
        Workers to share the search. They have no effect on the result.

    Returns
    -------
    Search

    Raises
    ------
    InputError
        If an argument is wrong, or the claim has a symbol that the search has not.
    TooLarge
        If there are too many networks, or the symbols in what is given are beyond Z3.

    Examples
    --------
    >>> import reliasym as rs
    >>> rs.refute("ports/1").counterexample
    ports/1: fails
    -ln R: claimed 1/h, actual 2/h
    s-a, a-t; p = exp(-1/h), exp(-1/h)
    scope: for these laws p, as h tends to 0
    """
    corrected = boolean("corrected", corrected)
    chosen = looked_up(statement)
    extent = Extent(
        whole_number("max_edges", max_edges), whole_number("samples", samples), whole_number("seed", seed)
    )
    check_size("sets", extent.samples, "{} random networks were asked for")
    return search(chosen, corrected, extent, executor)


def search(statement: Statement, corrected: bool, extent: Extent, executor: Executor | None) -> Search:
    check_executor(executor)
    corrected = corrected and statement.correction is not None
    total: Counter[str] = Counter()
    found, reason = None, ""
    for label, batches in _stages(statement, extent):
        tasks = [partial(_tally, statement, corrected, batch) for batch in batches]
        with closing(results_of(tasks, executor, "the statement")) as tallies:
            for tally in progress(tallies, label, len(batches)):
                total += tally.counts
                reason = reason or tally.reason
                found = tally.counterexample
                if found is not None:
                    break
        if found is not None:
            break
    return Search(
        found,
        total.total(),
        total["holds"] + total["fails"],
        undecided=total["undecided"],
        statement=statement.name,
        corrected=corrected,
        reason=reason,
        scope=_scope(statement, extent),
    )


def _scope(statement: Statement, extent: Extent) -> str:
    if statement.terminals == "none":
        names = ", ".join(statement._parameters)
        return f"for the listed values of {names}" if names else "for this case"
    laws = scopes.of_forms(statement._variants) if statement._has_laws else ""
    networks = f"on networks of up to {counted(extent.max_edges, 'edge')}"
    if extent.samples:
        networks += f" and {counted(extent.samples, 'random larger one')}"
    return scopes.joined(laws, networks)


def _stages(statement: Statement, extent: Extent) -> Iterator[tuple[str, list[SearchBatch]]]:
    """The batches for each size in turn, with a label for the progress bar."""
    max_edges, samples, seed, breadth = extent
    if statement.terminals == "none":
        yield "cases", [SearchBatch([Allotment(None, str(seed), breadth + samples)])]
        return
    domain = domain_of(statement)
    for size in range(1, max_edges + 1):
        lean: list[Network] = []
        others: list[Network] = []
        for net in domain.listed(size):
            (lean if is_lean(net) else others).append(net)
        listed: list[Allotment] = []
        for group in lean, others:
            for net in group:
                listed.append(Allotment(net, f"{seed} {size} {len(listed)}", max(1, breadth // len(group))))
        yield f"{size} edges", _batched(listed, drawn=False)
    random = Random(seed)
    drawn = []
    for i in range(samples):
        size = max_edges + random.randint(1, _LARGER)
        drawn.append(Allotment(domain.drawn(random, size), f"{seed} drawn {i}", 1))
    yield "random networks", _batched(drawn, drawn=True)


def _batched(allotments: list[Allotment], *, drawn: bool) -> list[SearchBatch]:
    return [SearchBatch(allotments[i : i + _BATCH], drawn) for i in range(0, len(allotments), _BATCH)]


def _tally(statement: Statement, corrected: bool, batch: SearchBatch) -> Tally:
    counts: Counter[str] = Counter()
    reason = ""
    slow_seconds = 0.0

    def status_of(candidate: Candidate) -> Status:
        """Only symbols in what is given lead to Z3. What it finds hard once, it finds hard in every case."""
        nonlocal slow_seconds
        trial, start = candidate.trial(statement, corrected), time.thread_time()
        try:
            status = trial.status()
        except Undecided as obstacle:
            raise TooLarge(
                f"a case of the search is beyond Z3: {obstacle.reason}", advice=_USE_NUMBERS
            ) from None
        seconds = time.thread_time() - start
        if seconds > _SLOW and trial.has_parameters:
            slow_seconds += seconds
        if slow_seconds > _SLOW_IN_ALL:
            raise TooLarge("the symbols make each case of the search slow", advice=_USE_NUMBERS)
        return status

    for net, seed, cases in batch.allotments:
        for candidate in candidates(statement, net, Random(seed), cases, batch.drawn):
            status = status_of(candidate)
            counts[status] += 1
            if status == "undecided" and not reason:
                reason = candidate.trial(statement, corrected).verdict().reason
            if status == "fails":
                simplest = shrunk(statement, candidate, lambda other: status_of(other) == "fails")
                return Tally(counts, finished(simplest.trial(statement, corrected).verdict()), reason)
    return Tally(counts, None, reason)
