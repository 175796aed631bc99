"""Where blocks are worked on: in this process, or in several on this machine.

`ProcessPoolExecutor` can hang when a worker dies while it sends a result, and its workers outlive
a killed parent. With a pipe for each worker, either side sees the other's end at once.
"""

from __future__ import annotations

import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeAlias

from grammardsl.base.diagnostics import GrammarDslError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

Work: TypeAlias = Callable[[Any], Any]
Workers: TypeAlias = Callable[[Work, Iterable[Any]], Generator[Any, None, None]]
"""Like `map`: results come in order, and few tasks are taken ahead. Closing it stops the work."""


def in_this_process(work: Work, tasks: Iterable[Any]) -> Generator[Any, None, None]:
    yield from map(work, tasks)


def in_processes(jobs: int, work: Work, tasks: Iterable[Any]) -> Generator[Any, None, None]:
    """Each of up to `jobs` processes has one task at a time. They start as they are needed."""
    from multiprocessing import get_context, resource_tracker

    context = get_context("spawn")
    processes: dict[Connection, BaseProcess] = {}
    busy: deque[Connection] = deque()
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # starting it later would let interrupts through
    try:
        for task in tasks:
            results = []
            if len(processes) < jobs:
                pipe, theirs = context.Pipe()
                with theirs, _interrupts_held():
                    process = context.Process(target=_serve, args=(theirs,), daemon=True)
                    process.start()
                    processes[pipe] = process
                _send(pipe, work)
            else:
                pipe = busy.popleft()
                results.append(_receive(pipe, processes[pipe]))
            _send(pipe, task)
            busy.append(pipe)
            yield from results
        for pipe in busy:
            yield _receive(pipe, processes[pipe])
    finally:
        with _interrupts_held():
            for pipe, started in processes.items():
                started.kill()
                started.join()
                pipe.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl+C waits. A process started meanwhile inherits that, and so prints no traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _send(pipe: Connection, message: object) -> None:
    with suppress(OSError):  # a dead worker is reported when its result is due
        pipe.send(message)


def _receive(pipe: Connection, process: BaseProcess) -> Any:
    try:
        result = pipe.recv()
    except (EOFError, OSError):
        process.join(5)
        status = process.exitcode or 0
        cause = f"signal {-status}" if status < 0 else f"status {status}"
        raise GrammarDslError(
            f"A worker process died ({cause}), so the output is incomplete. "
            "If memory ran out, try fewer --jobs."
        ) from None
    if isinstance(result, Exception):
        raise result
    return result


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):  # the parent has gone
        work = pipe.recv()
        while True:
            task = pipe.recv()
            try:
                result = work(task)
            except Exception as error:
                result = error
            pipe.send(result)
