"""`grammardsl convert`: rewrite a corpus in another format."""

from __future__ import annotations

from itertools import chain

from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_all


def command(
    corpus: options.NeededCorpusNames,
    to: options.To = "brackets",
    documents: options.Documents = False,
    *,
    read_options: options.Reading,
) -> None:
    """Rewrite a corpus in another format, brackets included.

    Whatever the new format cannot hold is counted, and reported at the end.
    """
    from grammardsl.formats import read_sentences, write_sentences

    sentences = read_sentences(corpus, read_options)
    texts = write_sentences(sentences, to, on_loss=say, mark_documents=documents)
    if (first := next(texts, None)) is None:
        say(f"{', '.join(corpus)}: there is no sentence.")
        return
    write_all(chain([first], texts))
    if to == "conllu":
        say("Dependencies are not written. The constructs are in the last column.")
