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
    from grammardsl.formats.corpora import Reading
    from grammardsl.formats.folders import corpus_files
    from grammardsl.formats.writing import convert

    reading = Reading(read_options)
    texts = convert(reading.blocks(corpus_files(corpus)), to, say, documents)
    if (first := next(texts, None)) is None:
        say(f"{', '.join(corpus)}: there is no sentence.")
    else:
        write_all(chain([first], texts))
    reading.finish()
