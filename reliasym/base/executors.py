"""Independent tasks on a user's executor, with the same results as without one."""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import closing
from typing import TypeVar

import cloudpickle

from .errors import InputError, ReliasymError, brief
from .guard import limits

T = TypeVar("T")

_AHEAD = 64  # tasks that an executor holds at once


def check_executor(executor: object) -> None:
    """The argument `executor`."""
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {brief(executor)}")


def _packed(task: Callable[[], object], what: str) -> bytes:
    """cloudpickle takes lambdas, and functions that were defined in a notebook."""
    try:
        with limits() as in_force:
            return bytes(cloudpickle.dumps((in_force, task)))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"{what} cannot be sent to another process: {error}") from None


def _in_worker(packed: bytes) -> bytes:
    in_force, task = pickle.loads(packed)
    with limits(**in_force):
        return bytes(cloudpickle.dumps(task()))


def _submit(executor: Executor, packed: bytes) -> Future[bytes]:
    try:
        return executor.submit(_in_worker, packed)
    except BrokenExecutor:
        raise
    except RuntimeError as error:
        raise InputError(f"the executor takes no work: {error}") from None


def _submitted(executor: Executor, tasks: Iterable[bytes]) -> Generator[Future[bytes], None, None]:
    """Futures in order, with some submitted ahead. Those that are never read are cancelled."""
    pending: deque[Future[bytes]] = deque()
    try:
        for task in tasks:
            pending.append(_submit(executor, task))
            if len(pending) >= _AHEAD:
                yield pending.popleft()
        while pending:
            yield pending.popleft()
    finally:
        for future in pending:
            future.cancel()


def results_of(
    tasks: Sequence[Callable[[], T]], executor: Executor | None, what: str
) -> Generator[T, None, None]:
    """The tasks' results in order, under the limits in force.

    What a broken pool can no longer do is done here. `what` names that which the tasks hold, for an error.
    """
    done = 0
    if executor is not None:
        with closing(_submitted(executor, (_packed(task, what) for task in tasks))) as futures:
            try:
                for future in futures:
                    yield pickle.loads(future.result())
                    done += 1
            except BrokenExecutor:
                pass
            except ReliasymError:
                raise
            except Exception as error:
                raise ReliasymError(f"the executor could not finish a task: {brief(error, 200)}") from error
    for task in tasks[done:]:
        yield task()
