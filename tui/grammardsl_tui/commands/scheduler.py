"""The options that say where the work is done: `--jobs` and `--scheduler`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError

if TYPE_CHECKING:
    from grammardsl.grammars.batch.workers import Workers
    from grammardsl.grammars.grammar import Grammar
    from grammardsl.model.corpus import Corpus
    from grammardsl.model.layer import Layer

Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Parse on this Dask cluster."),
]
Jobs = Annotated[
    int, typer.Option("--jobs", "-j", metavar="N", min=1, help="Work in this many processes.")
]


@contextmanager
def workers_for(jobs: int, scheduler: str | None) -> Iterator[Workers]:
    from grammardsl.grammars.batch.workers import in_processes, in_this_process

    if scheduler is None:
        yield partial(in_processes, jobs) if jobs > 1 else in_this_process
        return
    if jobs > 1:
        raise GrammarDslError(
            "Give --jobs or --scheduler, not both. A cluster has its own workers."
        )
    from grammardsl.grammars.batch.cluster import cluster_at

    with cluster_at(scheduler) as workers:
        yield workers


@contextmanager
def running_on(scheduler: str | None) -> Iterator[Callable[[Grammar, Corpus], Layer]]:
    """`Grammar.run`, or its equal on a cluster."""
    from grammardsl.grammars.grammar import Grammar

    if scheduler is None:
        yield Grammar.run
        return
    from grammardsl.grammars.batch.cluster import cluster_at
    from grammardsl.grammars.batch.layers import run_in_blocks

    with cluster_at(scheduler) as workers:
        yield partial(run_in_blocks, workers)
