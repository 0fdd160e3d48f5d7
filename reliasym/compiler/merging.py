"""Finding the equal columns of an array of states. Most of the time of factoring is spent here.

Here and throughout the kernels, `mode="clip"` only spares NumPy a check of indices that are known to be in
range.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

IntArray = NDArray[np.signedinteger[Any]]
BoolArray = NDArray[np.bool_]
WordArray = NDArray[np.unsignedinteger[Any]]
"""Bit fields. An array of states has one column for each state."""

MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, and 2^64 over the golden ratio
_FEW = 200  # columns, for which hashing does not pay


class Runs(NamedTuple):
    """Columns put in an `order` in which equal ones form runs, and one of each run."""

    distinct: WordArray
    order: IntArray
    is_first: BoolArray  # of its run, along the order

    def numbers(self, first: int) -> IntArray:
        """Along the order, the number of each column's run, counted from `first`."""
        numbers = self.is_first.astype(np.int32)
        numbers[:1] = first
        return np.cumsum(numbers, out=numbers)


def _packed(states: WordArray) -> WordArray:
    """The same columns in 64-bit rows. Rows are paired, each time into a type twice as wide."""
    while states.itemsize < 8:
        wider = states[::2].astype(f"u{2 * states.itemsize}")
        upper = states[1::2].astype(wider.dtype)
        upper <<= 8 * states.itemsize
        wider[: len(upper)] |= upper
        states = wider
    return states


def _hash_order(words: WordArray) -> IntArray:
    """An order that puts equal columns side by side. A rare clash of hashes only splits a run in two."""
    count = words.shape[1]
    hashes = np.zeros(count, np.uint64)
    for row in words:
        hashes ^= row
        hashes *= MIXER
        hashes ^= hashes >> np.uint64(29)
    hashes *= MIXER
    # With each column's index in the low bits, a plain sort does the work of the slower argsort.
    index_bits = np.uint64((1 << count.bit_length()) - 1)
    hashes &= ~index_bits
    hashes |= np.arange(count, dtype=np.uint64)
    hashes.sort()
    hashes &= index_bits
    return hashes.view(np.int64)


def runs_of(states: WordArray, *, nearly_sorted: bool = False) -> Runs:
    """The runs of equal states. If they are `nearly_sorted` and fit one word, they come out sorted.

    The children of sorted states come in long sorted stretches, which a stable sort merges quickly.
    """
    words = _packed(states)
    if len(words) == 1 and (nearly_sorted or words.shape[1] < _FEW):
        order = np.argsort(words[0], kind="stable")
    elif 0 < words.size < _FEW:
        order = np.lexsort(words)
    else:
        order = _hash_order(words)
    ordered = words.take(order, axis=1, mode="clip")
    is_first = np.zeros(len(order), bool)
    is_first[:1] = True
    for row in ordered:
        is_first[1:] |= row[1:] != row[:-1]
    firsts = np.flatnonzero(is_first)
    if words is states:
        return Runs(ordered.take(firsts, axis=1, mode="clip"), order, is_first)
    return Runs(states.take(order[firsts], axis=1, mode="clip"), order, is_first)
