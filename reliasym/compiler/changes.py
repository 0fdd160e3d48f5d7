"""Partitions in a form that most branches leave alone, and what the others do to them.

A state is one word, with a lane of four bits for each slot. As in `partitions`, a lane holds the slot of its
block's root, and a root's own lane holds the mark if the block has a terminal. But here the root is the
lowest slot, and a node that comes as its neighbour leaves takes over that neighbour's slot. So if a link is
split, or if it is joined in such a takeover, nothing changes.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .merging import BoolArray, WordArray
from .shape import Shape

_WORD = np.uint64
_SLOTS = 15
_MARK = 15
_ONES = sum(1 << (4 * slot) for slot in range(_SLOTS))

START = sum(slot << (4 * slot) for slot in range(_SLOTS))
"""Every slot is empty, which looks like a lone node."""

# No state has the top lane in use. These stand for one whose block with a terminal has left the frontier.
CUT_OFF = 2**64 - 2  # while another such block was there
LEFT_ALONE = 2**64 - 1  # as the only one


class Change(NamedTuple):
    """What one branch of a link does to the slots, in this order."""

    marked: tuple[int, ...] = ()
    joined: tuple[int, ...] = ()
    emptied: tuple[int, ...] = ()
    marked_after: tuple[int, ...] = ()


NO_CHANGE = Change()


class Branching(NamedTuple):
    """A link's two branches. With `all_met`, a block with every mark that leaves holds every terminal."""

    link: int
    high: Change
    low: Change
    all_met: bool


def branchings(shape: Shape, order: Sequence[int]) -> list[Branching] | None:
    """The changes for an order of the wires. None for a core that this form cannot hold."""
    if not shape.two_way or shape.failing or shape.apart:
        return None
    last = {node: link for link in order for node in shape.wires[link].ends}
    terminals = set(shape.terminals)
    unmet = len(terminals)
    slot_of: dict[int, int] = {}
    found = []
    for link in order:
        ends = shape.wires[link].ends
        entering = [node for node in ends if node not in slot_of]
        leaving = [node for node in ends if last[node] == link]
        is_takeover = len(entering) == len(leaving) == 1 and entering != leaving
        if is_takeover:
            slot = slot_of[entering[0]] = slot_of.pop(leaving[0])
        else:
            empty = [slot for slot in range(_SLOTS) if slot not in slot_of.values()]
            if len(empty) < len(entering):
                return None
            slot_of.update(zip(entering, empty))
        marked = tuple(slot_of[node] for node in entering if node in terminals)
        if is_takeover:
            found.append(
                Branching(link, Change(marked), Change(emptied=(slot,), marked_after=marked), not unmet)
            )
            unmet -= len(marked)
        else:
            unmet -= len(marked)
            joined = tuple(sorted(slot_of[node] for node in ends))
            emptied = tuple(slot_of.pop(node) for node in leaving)
            found.append(
                Branching(link, Change(marked, joined, emptied), Change(marked, (), emptied), not unmet)
            )
    return found


def _lane(states: WordArray, slot: int) -> WordArray:
    return (states >> _WORD(4 * slot)) & _WORD(_MARK)


def _root(states: WordArray, slot: int) -> WordArray:
    """A lane holds a lower slot, or else it is a root's."""
    root: WordArray = np.minimum(_lane(states, slot), _WORD(slot))
    return root


def _lanes_holding(states: WordArray, value: WordArray | np.uint64) -> WordArray:
    """The lowest bit of each lane that holds the value."""
    differing: WordArray = states ^ (value * _WORD(_ONES))
    differing |= differing >> _WORD(1)
    differing |= differing >> _WORD(2)
    return ~differing & _WORD(_ONES)


def _marked(states: WordArray, slot: int) -> WordArray:
    return states | (_WORD(_MARK) << (_root(states, slot) << _WORD(2)))


def _joined(states: WordArray, u: int, v: int) -> WordArray:
    roots = _root(states, u), _root(states, v)
    kept = np.minimum(*roots)
    gone = np.maximum(*roots)
    shift = gone << _WORD(2)
    mark = (((states >> shift) & _WORD(_MARK)) == _MARK) * _WORD(_MARK)
    members = (_lanes_holding(states, gone) | (_WORD(1) << shift)) * _WORD(_MARK)
    renamed: WordArray = states ^ ((states ^ (kept * _WORD(_ONES))) & members)
    renamed |= mark << (kept << _WORD(2))
    return renamed


def _emptied(states: WordArray, slot: int) -> tuple[WordArray, BoolArray]:
    """The states without a slot's node, and whether a block with a terminal has left with it."""
    own_lane = _WORD(_MARK << (4 * slot))
    is_marked = (states & own_lane) == own_lane
    followers = _lanes_holding(states, _WORD(slot)) & ~own_lane
    first = followers & -followers  # it becomes their root, and gets any mark
    heir = (np.bitwise_count(first - _WORD(1)) >> 2).astype(_WORD)
    renamed: WordArray = states ^ (followers * (heir ^ _WORD(slot)))
    renamed |= first * (is_marked * _WORD(_MARK))
    renamed &= ~own_lane
    renamed |= _WORD(slot << (4 * slot))
    return renamed, is_marked & (followers == 0)


def changed(states: WordArray, change: Change) -> WordArray:
    """What some states become."""
    for slot in change.marked:
        states = _marked(states, slot)
    if change.joined:
        states = _joined(states, *change.joined)
    before_leaving = states
    is_closed = np.zeros(len(states), bool)
    for slot in change.emptied:
        states, closes = _emptied(states, slot)
        is_closed |= closes
    for slot in change.marked_after:
        states = _marked(states, slot)
    closed = np.flatnonzero(is_closed)
    marks = np.bitwise_count(_lanes_holding(before_leaving[closed], _WORD(_MARK)))
    states[closed] = np.where(marks == 1, _WORD(LEFT_ALONE), _WORD(CUT_OFF))
    return states
