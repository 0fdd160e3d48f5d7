"""Array work on two cores. NumPy lets go of the interpreter's lock while it loops."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

S = TypeVar("S")
T = TypeVar("T")

_THREADS = 2  # more would mostly wait for the lock


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_threads(work: Callable[[S], T], items: Sequence[S]) -> Iterator[T]:
    """The results of `work` on each item, in order. No thread outlives this, so forking stays safe."""
    if len(items) < 2 or _cores() < 2:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(_THREADS)
    try:
        try:
            results = pool.map(work, items)
        except RuntimeError as error:  # no thread could be started, as under a tight cap on memory
            raise MemoryError from error
        yield from results
    finally:
        pool.shutdown(cancel_futures=True)
