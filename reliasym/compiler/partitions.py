"""Frontier states of an undirected network: partitions of the frontier into connected blocks.

A state is a column of 64-bit words with one lane of bits for each slot. A block is named after its
root, the member that leaves last, so the form is canonical and nothing is ever renumbered. A lane holds
the slot of its root. A root's own lane holds the mark (all ones) instead if its block has a terminal,
and a failed node's lane holds the code below the mark. An empty slot looks like a lone node.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import numpy as np

from .diagram import Array
from .shape import Move

_WORD = np.uint64


class Partitions:
    def __init__(self, width: int, nodes_fail: bool) -> None:
        self._nodes_fail = nodes_fail
        self._bits = bits = max(2, (width + nodes_fail).bit_length())
        self._mark = (1 << bits) - 1
        self._per_word = 64 // bits
        self._words = -(-width // self._per_word)
        self._ones = self._spread((slot, 1) for slot in range(width))
        self._low = self._ones * _WORD(self._mark >> 1)
        self._high = self._ones << _WORD(bits - 1)
        self._lanes = np.hstack([self._spread([(slot, self._mark)]) for slot in range(width)])
        self.start = self._spread((slot, slot) for slot in range(width))

    def _spread(self, contents: Iterable[tuple[int, int]]) -> Array:
        """A column with the given values in the given slots' lanes."""
        words = [0] * self._words
        for slot, value in contents:
            word, lane = divmod(slot, self._per_word)
            words[word] |= value << (lane * self._bits)
        return np.array(words, _WORD)[:, None]

    def _read(self, states: Array, slot: int) -> Array:
        word, lane = divmod(slot, self._per_word)
        values: Array = (states[word] >> _WORD(lane * self._bits)) & _WORD(self._mark)
        return values.view(np.int64)

    def _write(self, states: Array, slot: int, value: int) -> None:
        word, lane = divmod(slot, self._per_word)
        states[word] &= ~self._lanes[word, slot]
        states[word] |= _WORD(value << (lane * self._bits))

    def _marks(self, states: Array) -> Array:
        """The number of blocks with a terminal."""
        full = ((states & self._low) + self._ones) & states & self._high
        counts: Array = np.bitwise_count(full).sum(axis=0, dtype=np.uint16)
        return counts

    def _roots(self, states: Array, slot: int, move: Move) -> Array:
        """The root of `slot` in the low 16 bits, under its place in the queue; -1 for a failed node."""
        table = [-1] * (self._mark + 1)
        for place, each in enumerate(move.queue):
            table[each] = place << 16 | each
        table[self._mark] = table[slot]
        if slot in move.plain or slot in move.marked:  # it has just come, so it is alone
            return np.full(states.shape[1], table[slot])
        roots: Array = np.array(table).take(self._read(states, slot), mode="clip")
        return roots

    def _join(self, states: Array, move: Move, out: Array) -> None:
        a, b = self._roots(states, move.u, move), self._roots(states, move.v, move)
        lesser = np.minimum(a, b)
        kept = np.maximum(a, b, out=a)
        if self._nodes_fail:
            idle = lesser < 0
            lesser[idle] = kept[idle] = 0
        kept &= 0xFFFF
        lesser &= 0xFFFF

        # The lanes that name the lesser root are those that turn to zero here.
        other = states ^ (lesser.view(_WORD) * self._ones)
        members = other & self._low
        members += self._low
        members |= other
        members = (~members & self._high) >> _WORD(self._bits - 1)
        members *= _WORD(self._mark)
        root = self._lanes.take(lesser, axis=1, mode="clip")
        members |= root
        marked = reduce(np.logical_and, (states & root) == root)

        members &= states ^ (kept.view(_WORD) * self._ones)
        np.bitwise_xor(states, members, out=out)
        out |= self._lanes.take(kept, axis=1, mode="clip") * marked
        if self._nodes_fail:
            np.copyto(out, states, where=idle)

    def branch(self, states: Array, move: Move) -> tuple[Array, Array, Array]:
        """The high children followed by the low ones, and which of them have failed and have succeeded."""
        count = states.shape[1]
        children = np.empty((self._words, 2 * count), _WORD)
        high, low = children[:, :count], children[:, count:]
        low[:] = states
        for slot in move.marked:
            self._write(low, slot, self._mark)
        if move.u == move.v:
            high[:] = low
            self._write(low, move.u, self._mark - 1)
        else:
            self._join(low, move, high)

        worked = self._marks(children) == 1 if move.settles else np.zeros(2 * count, bool)
        if move.apart:
            worked[:count] &= ~worked[count:]
            worked[count:] = False
        failed = np.zeros(2 * count, bool)
        for slot in move.leaving:
            word = slot // self._per_word
            failed |= (children[word] & self._lanes[word, slot]) == self._lanes[word, slot]
            self._write(children, slot, slot)
        return children, failed, worked

    def trimmed(self, states: Array) -> Array:
        """The states as they are: their size is fixed."""
        return states
