"""Frontier states of a network with one-way edges: who reaches whom.

A state is a column of sets of slots, as bit masks: for each slot the slots that it reaches and the
source does not; then the slots that the source reaches; then the needs. A need is the set of slots
that reach a terminal which the source does not. Only the inclusion-minimal needs are kept, sorted.
Whatever no later link can use is cleared, so that states merge.
"""

from __future__ import annotations

import math

import numpy as np

from .diagram import BoolArray, Children, WordArray
from .shape import Move


def keep_least_needs(needs: WordArray) -> None:
    """Clear each need that contains another, and sort the rest, in place. The axes: need, word, state."""
    if len(needs) > 1:
        for i, need in enumerate(needs):
            implied = ((needs & need) == need).all(axis=1) & need.any(axis=0)
            implied[i] = False
            needs *= ~implied[:, None]
        order = np.lexsort(needs.transpose(1, 0, 2), axis=0)[::-1]
        needs[:] = np.take_along_axis(needs, order[:, None], axis=0)


class Reachability:
    """The relations among `width` slots. `start` is the state before any link is decided."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._type = np.min_scalar_type((1 << min(width, 64)) - 1)
        self._bits = 8 * self._type.itemsize
        self._words = math.ceil(width / self._bits)
        self.start = np.zeros(((width + 1) * self._words, 1), self._type)

    def _mask(self, slots: int) -> WordArray:
        """A set of slots, as a column of words."""
        whole_word = (1 << self._bits) - 1
        words = [(slots >> (self._bits * word)) & whole_word for word in range(self._words)]
        return np.array(words, self._type)[:, None]

    def _has(self, sets: WordArray, slot: int) -> BoolArray:
        """Which of the sets hold a slot, in a shape that can multiply them."""
        word, bit = divmod(slot, self._bits)
        found: BoolArray = (sets[:, word : word + 1] & self._type.type(1 << bit)) != 0
        return found

    def _add_arc(self, sets: WordArray, u: int, v: int) -> None:
        """Let `u` reach `v`, in place. Multiplying by flags selects states, faster than indexing does."""
        reach = sets[: self._width + 1]
        from_source = reach[-1]
        needs = sets[self._width + 1 :]
        reaches_u = self._has(reach, u)
        source_reaches_u = reaches_u[-1]
        helped = self._has(needs, v)
        reach |= reach[v] * reaches_u
        reach[:-1] &= ~from_source
        behind = np.zeros_like(from_source)  # the slots that reach u
        for slot in range(self._width):
            word, bit = divmod(slot, self._bits)
            behind[word] |= reaches_u[slot, 0] * self._type.type(1 << bit)
        needs |= behind * helped
        needs *= ~(helped & source_reaches_u)  # these are met

    def branch(self, states: WordArray, move: Move) -> Children:
        """What the states become if the move's link is joined, and if it is split."""
        count = states.shape[1]
        width = self._width
        old = states.reshape(-1, self._words, count)
        targets = [slot for slot in move.marked if slot != move.source]
        sets = np.empty((len(old) + len(targets), self._words, 2 * count), self._type)
        high = sets[..., :count]
        low = sets[..., count:]
        high[: len(old)] = old
        low[: len(old)] = old
        for slot in move.plain + move.marked:
            row = width if slot == move.source else slot
            sets[row] |= self._mask(1 << slot)
        for row, slot in enumerate(targets, len(old)):
            sets[row] = self._mask(1 << slot)
        if move.u == move.v:  # a node works, or fails and reaches nothing
            low[move.u] = 0
        else:
            self._add_arc(high, move.u, move.v)
            if move.two_way:
                self._add_arc(high, move.v, move.u)

        needs = sets[width + 1 :]
        unmet = needs.any(axis=1)
        source_reached_some = sets[width].any(axis=0)
        worked: BoolArray = np.asarray(~unmet.any(axis=0) & move.settles)
        needs &= self._mask(move.receiving)
        sets[: width + 1] &= self._mask(move.sending)
        sets[[slot for slot in move.queue if not move.receiving & (1 << slot)]] = 0
        need_is_hopeless = (unmet & ~needs.any(axis=1)).any(axis=0)
        source_is_cut_off = source_reached_some & ~sets[width].any(axis=0)
        failed = need_is_hopeless | source_is_cut_off
        keep_least_needs(needs)
        return Children(sets.reshape(-1, 2 * count), failed, worked)

    def trimmed(self, states: WordArray) -> WordArray:
        """The states without the rows of needs that none of them has."""
        rows = len(states)
        while rows > len(self.start) and not states[rows - self._words : rows].any():
            rows -= self._words
        return states[:rows]
