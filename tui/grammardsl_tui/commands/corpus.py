"""`grammardsl corpus get`: fetch a public corpus."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

from grammardsl_tui.commands.output import say, write_all


def command(
    action: Annotated[Literal["get"], typer.Argument(metavar="get", help="What to do.")],
    name: Annotated[str, typer.Argument(metavar="NAME", help="conll2000 or treebank.")],
) -> None:
    """Fetch a public corpus, and print its paths: corpus get conll2000.

    A copy under NLTK_DATA is used first, then the cache. GRAMMARDSL_CORPUS_URL names a mirror.
    """
    from grammardsl.formats.public_corpora import get_corpus

    write_all(f"{path}\n" for path in get_corpus(name, say))
