"""Frontier states of a network with one-way edges: who reaches whom.

A state is a column of sets of slots, as bit masks: for each slot the slots that it reaches and the
source does not; then the slots that the source reaches; then the needs. A need is the set of slots
that reach a terminal which the source does not. Only the inclusion-minimal needs are kept, sorted.
Whatever no later link can use is cleared, so that states merge.
"""

from __future__ import annotations

import numpy as np

from .diagram import Array
from .shape import Move


class Reachability:
    def __init__(self, width: int) -> None:
        self._width = width
        self._type = np.min_scalar_type((1 << min(width, 64)) - 1)
        self._bits = 8 * self._type.itemsize
        self._words = -(-width // self._bits)
        self.start = np.zeros(((width + 1) * self._words, 1), self._type)

    def _mask(self, slots: int) -> Array:
        words = [slots >> (self._bits * word) & ((1 << self._bits) - 1) for word in range(self._words)]
        return np.array(words, self._type)[:, None]

    def _has(self, sets: Array, slot: int) -> Array:
        word, bit = divmod(slot, self._bits)
        found: Array = (sets[:, word : word + 1] & self._type.type(1 << bit)) != 0
        return found

    def _add_arc(self, sets: Array, u: int, v: int) -> None:
        reach, needs = sets[: self._width + 1], sets[self._width + 1 :]
        reaches_u, helped = self._has(reach, u), self._has(needs, v)
        reach |= reach[v] * reaches_u
        reach[:-1] &= ~reach[-1]
        behind = np.zeros_like(reach[0])
        for slot in range(self._width):
            word, bit = divmod(slot, self._bits)
            behind[word] |= reaches_u[slot, 0] * self._type.type(1 << bit)
        needs |= behind * helped
        needs *= ~(helped & reaches_u[-1])

    def _canonical(self, needs: Array) -> None:
        if len(needs) > 1:
            for i, need in enumerate(needs):
                implied = ((needs & need) == need).all(axis=1) & need.any(axis=0)
                implied[i] = False
                needs *= ~implied[:, None]
            order = np.lexsort(needs.transpose(1, 0, 2), axis=0)[::-1]
            needs[:] = np.take_along_axis(needs, order[:, None], axis=0)

    def branch(self, states: Array, move: Move) -> tuple[Array, Array, Array]:
        """The high children followed by the low ones, and which of them have failed and have succeeded."""
        count, width = states.shape[1], self._width
        old = states.reshape(-1, self._words, count)
        targets = [slot for slot in move.marked if slot != move.source]
        sets = np.empty((len(old) + len(targets), self._words, 2 * count), self._type)
        high, low = sets[..., :count], sets[..., count:]
        high[: len(old)] = low[: len(old)] = old
        for slot in move.plain + move.marked:
            sets[width if slot == move.source else slot] |= self._mask(1 << slot)
        for row, slot in enumerate(targets, len(old)):
            sets[row] = self._mask(1 << slot)
        if move.u == move.v:
            low[move.u] = 0
        else:
            self._add_arc(high, move.u, move.v)
            if move.two_way:
                self._add_arc(high, move.v, move.u)

        needs = sets[width + 1 :]
        unmet, alive = needs.any(axis=1), sets[width].any(axis=0)
        worked: Array = np.asarray(~unmet.any(axis=0) & move.settles)
        needs &= self._mask(move.receiving)
        sets[: width + 1] &= self._mask(move.sending)
        sets[[slot for slot in move.queue if not move.receiving >> slot & 1]] = 0
        failed = (unmet & ~needs.any(axis=1)).any(axis=0) | (alive & ~sets[width].any(axis=0))
        self._canonical(needs)
        return sets.reshape(-1, 2 * count), failed, worked

    def trimmed(self, states: Array) -> Array:
        """The states without the rows of needs that none of them has."""
        rows = len(states)
        while rows > len(self.start) and not states[rows - self._words : rows].any():
            rows -= self._words
        return states[:rows]
