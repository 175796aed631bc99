"""The `--scheduler` option, which `parse` and `test` share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from grammardsl.grammars.grammar import Grammar
    from grammardsl.model.corpus import Corpus
    from grammardsl.model.layer import Layer

Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Parse on this Dask cluster."),
]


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
