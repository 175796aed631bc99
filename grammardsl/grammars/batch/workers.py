"""Where blocks are worked on: in this process, or in several on this machine.

`ProcessPoolExecutor` can hang when a worker dies while it sends a result, and its workers outlive
a killed parent. With a pipe for each worker, either side sees the other's end at once.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeAlias

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.tuning import tune_process

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

Work: TypeAlias = Callable[[Any], Any]
Workers: TypeAlias = Callable[[Work, Iterable[Any]], Generator[Any, None, None]]
"""Like `map`: results come in order, and few tasks are taken ahead. Closing it stops the work."""


def in_this_process(work: Work, tasks: Iterable[Any]) -> Generator[Any, None, None]:
    yield from map(work, tasks)


def in_processes(jobs: int, work: Work, tasks: Iterable[Any]) -> Generator[Any, None, None]:
    """Each of up to `jobs` processes has one task at a time. They start as they are needed.

    Whichever is free takes the next task, and a few results may wait for an earlier one.
    """
    from multiprocessing.connection import wait

    processes: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, int] = {}
    results: dict[int, Any] = {}
    due = 0

    def collect() -> None:
        for pipe in [*filter(wait([*busy]).__contains__, busy)]:
            results[busy.pop(pipe)] = _receive(pipe, processes[pipe])

    def ready() -> Iterator[Any]:
        nonlocal due
        while due in results:
            result, due = results.pop(due), due + 1
            if isinstance(result, Exception):
                raise result
            yield result

    def is_full() -> bool:
        failed = any(isinstance(result, Exception) for result in results.values())
        return failed or len(busy) == jobs or (len(results) > jobs and due not in results)

    try:
        for number, task in enumerate(tasks):
            if len(processes) < jobs:
                _start(work, processes)
            while is_full():
                collect()
                if is_full():
                    yield from ready()
            pipe = next(each for each in processes if each not in busy)
            _send(pipe, task)
            busy[pipe] = number
            yield from ready()
        while busy:
            collect()
            yield from ready()
    finally:
        with _interrupts_held():
            for pipe, started in processes.items():
                started.kill()
                started.join()
                pipe.close()


def _start(work: Work, processes: dict[Connection, BaseProcess]) -> None:
    """A fork has the modules and the grammar already. Anything else must load them again."""
    from multiprocessing import Pipe, get_context

    forks = _can_fork()
    if not forks and hasattr(signal, "pthread_sigmask"):
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # starting it later would let interrupts through
    pipe, theirs = Pipe()
    with theirs, _interrupts_held():
        context = get_context("fork") if forks else get_context("spawn")
        inherited = (work, [pipe, *processes]) if forks else ()
        process = context.Process(target=_serve, args=(theirs, *inherited), daemon=True)
        process.start()
        processes[pipe] = process
    if not forks:
        _send(pipe, work)


def _can_fork() -> bool:
    """Another thread may hold a lock, which a fork would wait on for ever."""
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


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
    """A result, or the error that takes its place."""
    try:
        return pipe.recv()
    except (EOFError, OSError):
        process.join(5)
        status = process.exitcode or 0
        cause = f"signal {-status}" if status < 0 else f"status {status}"
        return GrammarDslError(
            f"A worker process died ({cause}), so the output is incomplete. "
            "If memory ran out, try fewer --jobs."
        )


def _serve(pipe: Connection, work: Work | None = None, others: Iterable[Connection] = ()) -> None:
    for other in others:  # or the parent's end would outlive the parent
        other.close()
    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):  # the parent has gone
        work = work or pipe.recv()
        while True:
            task = pipe.recv()
            try:
                result = work(task)
            except Exception as error:
                result = error
            pipe.send(result)
