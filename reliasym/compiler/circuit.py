"""The circuit: sums of products of probabilities, with no subtraction.

Every value lives in a numbered slot. Slots 0 and 1 hold zero and one, then come p and q of each input
(an edge, or a failing node), then one slot for each step. A step reads only earlier slots.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..model import Side
from .core import Core

ZERO = 0
ONE = 1
FIRST_INPUT = 2

_HARMLESS = 2**100  # a multiplicity that cannot lift what underflowed in floats to 1e-250


class Event(NamedTuple):
    """The slots of the probabilities that something works and that it fails."""

    p: int
    q: int


ALWAYS = Event(ONE, ZERO)
NEVER = Event(ZERO, ONE)


class Link(NamedTuple):
    """The slots of the three fates of an edge, or of a part that touches the rest in two nodes.

    Its ends are `joined` or `split`, or a terminal inside it is `lost`: cut off from both ends.
    """

    joined: int
    split: int
    lost: int = ZERO

    @property
    def event(self) -> Event:
        """The event that it is joined, for a link that loses nothing."""
        return Event(self.joined, self.split)


ABSENT = Link(*NEVER)
SURE = Link(*ALWAYS)


class Gate(NamedTuple):
    """A sum of products of slots. Where `complement` names a slot, it also equals 1 minus that slot."""

    terms: tuple[tuple[int, ...], ...]
    complement: int | None = None


class Sweep(NamedTuple):
    """R (side "p") or Q (side "q") of a core too large to be written as gates.

    `weights` has the fates of each of the core's links, then of each of its failing nodes.
    """

    core: Core
    weights: tuple[Link, ...]
    side: Side
    complement: int | None = None


Step = Gate | Sweep


class EqualInputs(NamedTuple):
    """A promise that inputs have equal values, which makes twins of more nodes.

    The circuit's value is right only while it is kept. Its derivative by each input is right only with
    `for_slopes`, and then only as `adjoint.gradient` takes it.
    """

    earliest: tuple[int, ...]  # for each input, the first that has its value
    for_slopes: bool


def input_event(index: int) -> Event:
    """The event that an input works. Inputs are numbered from 0."""
    p = FIRST_INPUT + 2 * index
    return Event(p, p + 1)


def operands(step: Step) -> Iterable[int]:
    """The slots that a step reads."""
    groups = step.terms if isinstance(step, Gate) else step.weights
    return (slot for group in groups for slot in group)


@dataclass(frozen=True, eq=False)
class Circuit:
    """So many inputs, the steps that follow them, and the slots of R and Q."""

    inputs: int
    steps: Sequence[Step]
    result: Event
    partitions: Mapping[int, range]  # runs of slots that sum to 1, by their last slot
    multiplicity: int = 1  # a bound on the whole numbers among the values; the rest are probabilities
    means: frozenset[int] = frozenset()  # the gates that `Builder.mean` wrote

    def slot_of(self, side: Side) -> int:
        """The slot of R (side "p") or of Q (side "q")."""
        return self.result.p if side == "p" else self.result.q

    @property
    def magnifies_underflow(self) -> bool:
        """Whether a term that is too small for a float may be counted often enough to matter."""
        return self.multiplicity > _HARMLESS

    @property
    def first_step(self) -> int:
        """The slot of `steps[0]`."""
        return FIRST_INPUT + 2 * self.inputs
