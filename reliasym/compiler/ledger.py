"""A whole pass along a line in which each state keeps its number from level to level.

Sorting a level's children costs far more than passing their masses on. Here a hash table numbers each state
once. A branch that changes nothing needs no work on the states, and what another does to a state is kept for
any later link that makes the same change, as most links of a lattice do.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..base.guard import check_size, remedies, within_memory
from ..base.progress import progress
from .changes import CUT_OFF, LEFT_ALONE, NO_CHANGE, START, Branching, Change, changed
from .masses import Effort, Fates, Masses, Outcome, roundings_in, sums_at, total
from .merging import MIXER, BoolArray, IntArray, WordArray

# The first numbers are for what is no state.
_CUT_OFF = 0
_LEFT_ALONE = 1
_UNKNOWN = 2  # a child that has not been worked out
_RESERVED = [CUT_OFF, LEFT_ALONE, 2**63]

_FREE = -1  # in a cell of the hash table
_BATCH = 1 << 16  # states changed at a time, so that the work stays in the cache
_BYTES = 100  # for each state, besides its known children
_SPARSE = 3  # states for each one with mass, from which the others are let go


class _Numbering:
    """Distinct states with their numbers, in a table with linear probing that is at most half full."""

    def __init__(self, states: WordArray) -> None:
        self.states = states
        self.count = len(states)
        self._make_room(0)

    def _cells_of(self, states: WordArray) -> IntArray:
        return ((states * MIXER) >> self._shift).view(np.int64)

    def _next_cells(self, cells: IntArray) -> IntArray:
        return (cells + 1) & (len(self._table) - 1)

    def _make_room(self, more: int) -> None:
        bits = (3 * (self.count + more)).bit_length()
        self._shift = np.uint64(64 - bits)
        self._table = np.full(1 << bits, _FREE, np.int32)
        states = np.empty(len(self._table) // 2, np.uint64)
        states[: self.count] = self.states[: self.count]
        self.states = states
        for start in range(0, self.count, _BATCH):
            numbers = np.arange(start, min(start + _BATCH, self.count), dtype=np.int32)
            cells = self._cells_of(states[numbers])
            while len(numbers):
                is_free = self._table.take(cells) == _FREE
                self._table[cells[is_free]] = numbers[is_free]
                is_out = self._table.take(cells) != numbers
                numbers = numbers[is_out]
                cells = self._next_cells(cells[is_out])

    def _occupants(self, cells: IntArray, states: WordArray) -> IntArray:
        """The numbers in some cells. A free one goes to one of the states that have come to it."""
        numbers = self._table.take(cells, mode="clip")
        claimants = np.flatnonzero(numbers == _FREE)
        claimed = cells[claimants]
        self._table[claimed] = claimants
        winners = claimants[self._table.take(claimed) == claimants]
        stop = self.count + len(winners)
        self._table[cells[winners]] = np.arange(self.count, stop, dtype=np.int32)
        self.states[self.count : stop] = states[winners]
        self.count = stop
        numbers[claimants] = self._table.take(claimed)
        return numbers

    def numbers_of(self, states: WordArray) -> IntArray:
        """The numbers of some states. A new one gets the next."""
        if self.count + len(states) > len(self.states):
            self._make_room(len(states))
        cells = self._cells_of(states)
        numbers = self._occupants(cells, states)
        astray = np.flatnonzero(self.states.take(numbers, mode="clip") != states)
        cells = cells[astray]
        while len(astray):
            cells = self._next_cells(cells)
            sought = states[astray]
            numbers[astray] = found = self._occupants(cells, sought)
            is_astray = self.states.take(found, mode="clip") != sought
            astray = astray[is_astray]
            cells = cells[is_astray]
        return numbers


class _Ledger:
    """The states met so far, the mass that each has now, and the children that are known."""

    def __init__(self, plan: Sequence[Branching]) -> None:
        self._numbering = _Numbering(np.array([*_RESERVED, START], np.uint64))
        self.masses: Masses = np.array([0.0] * len(_RESERVED) + [1.0])
        self._children: dict[Change, IntArray] = {}
        self._to_come = Counter(change for branching in plan for change in (branching.high, branching.low))

    def _with_mass(self) -> BoolArray:
        """Which states have mass. If few do, the rest go, and all are numbered afresh."""
        has_mass = self.masses > 0
        if _SPARSE * (np.count_nonzero(has_mass) + len(_RESERVED)) < len(has_mass):
            has_mass[: len(_RESERVED)] = True
            self._numbering = _Numbering(self._numbering.states[: len(has_mass)][has_mass])
            self.masses = self.masses[has_mass]
            self._children = {}
            has_mass = self.masses > 0
        return has_mass

    def _children_by(self, change: Change, has_mass: BoolArray) -> IntArray:
        children = self._children.pop(change, np.zeros(0, np.int32))
        if len(children) < len(has_mass):
            children = np.concatenate([children, np.full(len(has_mass) - len(children), _UNKNOWN, np.int32)])
        missing = np.flatnonzero(has_mass & (children == _UNKNOWN))
        for start in range(0, len(missing), _BATCH):
            parents = missing[start : start + _BATCH]
            before = self._numbering.states.take(parents, mode="clip")
            after = changed(before, change)
            differing = np.flatnonzero(after != before)
            numbers = parents.astype(np.int32)
            numbers[differing] = self._numbering.numbers_of(after.take(differing, mode="clip"))
            children[parents] = numbers
        self._to_come[change] -= 1
        if self._to_come[change]:
            self._children[change] = children
        return children

    def pass_on(self, branches: Sequence[tuple[Change, float]]) -> None:
        """Move the masses along a link's branches, each with its weight."""
        need = len(self.masses) * (_BYTES + 4 * len(self._children))
        check_size("memory", need, "factoring needs about {} bytes", remedies())
        has_mass = self._with_mass()
        moves = [
            (self._children_by(change, has_mass), weight)
            for change, weight in branches
            if change != NO_CHANGE
        ]
        staying = sum(weight for change, weight in branches if change == NO_CHANGE)
        count = self._numbering.count
        parts = []
        for children, weight in moves:
            parts.append(sums_at(children, self.masses, count))
            parts[-1] *= weight
        self.masses *= staying
        masses, *others = [*parts, self.masses]
        for other in others:
            masses[: len(other)] += other
        self.masses = masses


@within_memory
def carry_whole(plan: Sequence[Branching], fates: Fates, effort: Effort) -> Outcome:
    """Where the mass goes, with nothing dropped."""
    ledger = _Ledger(plan)
    worked = failed = 0.0
    roundings = roundings_in(1 << 40)
    for link, high, low, all_met in progress(plan, "factoring"):
        joined, split, lost = fates[link]
        effort.spend(len(ledger.masses))
        roundings += len(ledger.masses) + 5
        if lost:
            failed += lost * total(ledger.masses)
        ledger.pass_on([(high, joined), (low, split)])
        masses = ledger.masses
        failed += float(masses[_CUT_OFF])
        if all_met:
            worked += float(masses[_LEFT_ALONE])
        else:
            failed += float(masses[_LEFT_ALONE])
        masses[: len(_RESERVED)] = 0.0
    return Outcome(worked, failed, 0.0, roundings)
