"""Working on a Dask cluster. Dask places the tasks, and runs again those of a worker that dies."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.batch.workers import Work, Workers

_CONNECT_SECONDS = 10
_TASKS_FOR_A_THREAD = 2


@contextmanager
def cluster_at(address: str) -> Iterator[Workers]:
    """The workers of the scheduler at that address."""
    try:
        import distributed
    except ImportError:
        raise GrammarDslError(
            '--scheduler needs Dask. Install it with: pip install "grammardsl[dask]"'
        ) from None
    # Dask logs tracebacks for the failures that are put into words here.
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)
    try:
        with _connected(distributed, address) as client:
            yield partial(_on_cluster, client)
    except distributed.KilledWorker:
        raise GrammarDslError(
            "Several workers died on the same block, so the run is incomplete. "
            "Their logs say why. Check that they have enough memory."
        ) from None
    finally:
        log.setLevel(level)


def _connected(distributed: Any, address: str) -> Any:
    advice = "Give the address that the scheduler prints, such as tcp://HOST:8786."
    if not address.strip():
        raise GrammarDslError(f"--scheduler is empty. {advice}")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise GrammarDslError(f'No Dask scheduler answers at "{address}". {advice}') from None


def _on_cluster(client: Any, work: Work, tasks: Iterable[Any]) -> Generator[Any, None, None]:
    pending: deque[Any] = deque()
    try:
        if not (threads := sum(client.nthreads().values())):
            raise GrammarDslError('The cluster has no workers. Start some with "dask worker".')
        # The grammar is sent once. Unlike scattered data, a task's result survives its worker.
        shared = client.submit(_Sealed(work).opened, pure=False)
        for task in tasks:
            pending.append(client.submit(_Sealed(task).given_to, shared, pure=False))
            if len(pending) > _TASKS_FOR_A_THREAD * threads:
                yield pending.popleft().result()
                threads = sum(client.nthreads().values()) or threads
        while pending:
            yield pending.popleft().result()
    except (OSError, CancelledError) as error:
        raise GrammarDslError(
            f"The cluster was lost ({type(error).__name__}), so the run is incomplete."
        ) from None


class _Sealed:
    """A value that Dask passes on whole. It would search a list or a dataclass for tasks."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def opened(self) -> Any:
        return self.value

    def given_to(self, work: Work) -> Any:
        return work(self.value)
