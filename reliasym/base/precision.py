"""FLINT's working precision, which is one for all threads."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_IN_USE = threading.RLock()


@contextmanager
def flint_precision(bits: int) -> Iterator[None]:
    """Balls have so many bits inside the block. Another thread that wants its own precision waits."""
    with _IN_USE, ctx.workprec(bits):
        yield
