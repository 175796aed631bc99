"""`grammardsl learn tagger`: a tagger for the user's own corpus and tag set."""

from __future__ import annotations

from typing import Annotated

import typer

from grammardsl.base.diagnostics import counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.learn import folder
from grammardsl_tui.commands.output import say
from grammardsl_tui.commands.progress import progress_bar

_SCAN = """\
# Tags the words that have no tag. Learned from {size}.
match tagger
model "tagger.model"
"""


def command(
    corpus: options.NeededCorpusNames,
    out: folder.Out,
    passes: Annotated[
        int, typer.Option("--passes", metavar="N", min=1, max=100, help="Passes over the corpus.")
    ] = 5,
    *,
    read_options: options.Reading,
) -> None:
    """Learn a tagger for any language and tag set."""
    from grammardsl.formats.corpora import read_sentences
    from grammardsl.scans.tagger.training import train

    folder.check_free(out)
    sentences = list(read_sentences(corpus, read_options))
    with progress_bar("Learning the tagger") as report:
        model = train(sentences, passes, report)
    size = counted(sum(bool(tag) for each in sentences for tag in each.tags), "tagged word")
    say(f"Learned {counted(len(model.tags), 'tag')} from {size}.")
    files = {"tagger.scan": _SCAN.format(size=size), "tagger.model": model.to_text()}
    folder.write_grammar(out, files, "--retag")
