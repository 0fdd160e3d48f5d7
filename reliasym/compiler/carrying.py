"""One pass along a line of links, which carries each state's mass forward and need store no diagram."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.guard import within_memory
from ..base.progress import progress
from ..base.threads import in_threads
from ..model import Side
from .diagram import FAILURE, FIRST_STATE, SUCCESS, Diagram, Level
from .factoring import advance, check_memory, level_of, state_space
from .masses import Effort, Fates, Masses, Outcome, Thinning, drawn, roundings_in, sums_at, total
from .merging import IntArray
from .shape import PlannedMove, Shape

_SHARED = 1 << 16  # states from which two cores are faster than one


class _Passed(NamedTuple):
    """The masses of a level's states, passed on along one branch and not yet multiplied by its weight."""

    masses: Masses
    worked: float
    failed: float
    roundings: int


def _passed_on(masses: Masses, nodes: IntArray, count: int, certain: bool) -> _Passed:
    sums = sums_at(nodes, masses, FIRST_STATE + count)[FIRST_STATE:]
    terms = int(np.bincount(nodes)[FIRST_STATE:].max(initial=0)) if certain else len(masses)
    settled = np.flatnonzero(nodes < FIRST_STATE)
    worked = nodes[settled] == SUCCESS
    roundings = max(terms, roundings_in(len(masses)))
    return _Passed(sums, total(masses[settled[worked]]), total(masses[settled[~worked]]), roundings)


@within_memory
def carry(
    shape: Shape,
    plan: Sequence[PlannedMove],
    fates: Fates,
    thinning: Thinning,
    effort: Effort,
    recorded: Side | None = None,
) -> tuple[Outcome, Diagram]:
    """Where the mass goes. If a side is `recorded`, the diagram has the ways to it that were not dropped."""
    space = state_space(shape, plan)
    states = space.start
    masses: Masses = np.ones(1)
    worked = failed = dropped = thinned = heaviest = grain = 0.0
    roundings = 0
    levels: list[Level] = []
    stored = 0
    live = 1.0
    for link, move in progress(plan, "factoring"):
        joined, split, lost = fates[link]
        count = len(masses)
        effort.spend(count * (1 + states.itemsize * len(states) / 8) / 2)
        check_memory(stored, count, states, len(move.queue))
        states, nodes = advance(space, states, move)

        def passed_on(branch: IntArray) -> _Passed:
            return _passed_on(masses, branch, states.shape[1], thinning.certain)  # noqa: B023

        high, low = in_threads(passed_on, list(nodes)) if count > _SHARED else map(passed_on, nodes)
        failing = (live + dropped) * lost + joined * high.failed + split * low.failed
        if live + worked:  # a drawn state shares in the failure of the others
            grain *= max(1 - failing / (live + worked), 0.0)
        failed += failing
        worked += joined * high.worked + split * low.worked
        dropped *= joined + split
        masses = joined * high.masses
        masses += split * low.masses
        roundings += max(high.roundings, low.roundings) + 5
        del high, low
        live = total(masses)

        threshold = thinning.least_mass(live)
        is_light = masses < threshold if threshold else None
        if is_light is not None and is_light.any():
            light = np.flatnonzero(is_light)
            light_masses = masses[light]
            if live:
                heaviest = max(heaviest, float(light_masses.max()) / live)
            if thinning.random is None:
                mass = total(light_masses)
                dropped += mass
                thinned += mass
            elif light_masses.any():
                chosen, _ = drawn(thinning.random, light_masses, threshold)
                masses[light] = 0.0
                np.add.at(masses, light[chosen], threshold)
                is_light[light[chosen]] = False
                grain = max(grain, threshold)
            kept = np.flatnonzero(~is_light)
            if recorded:
                renamed = np.full(
                    FIRST_STATE + len(masses), FAILURE if recorded == "p" else SUCCESS, np.int32
                )
                renamed[:FIRST_STATE] = FAILURE, SUCCESS
                renamed[FIRST_STATE + kept] = FIRST_STATE + np.arange(len(kept))
                nodes = renamed[nodes]
            states = states.take(kept, axis=1, mode="clip")
            masses = masses[kept]
            live = total(masses)
        if recorded:
            levels.append(level_of(shape, link, nodes))
            stored += count
        del nodes
    outcome = Outcome(worked, failed, dropped, roundings + roundings_in(1 << 40), thinned, heaviest, grain)
    return outcome, Diagram(levels, complete=not thinned)
