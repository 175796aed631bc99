"""`grammardsl convert`: rewrite a corpus in another format."""

from __future__ import annotations

from functools import cache
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from grammardsl.base.diagnostics import CorpusError, GrammarDslError, counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_all


def command(
    corpus: options.NeededCorpusNames,
    to: options.To = "",
    documents: options.Documents = False,
    out: options.Out = None,
    split: Annotated[
        str | None,
        typer.Option(
            metavar="SHARES", help="Divide it by document into train, dev and blind: 80,10,10."
        ),
    ] = None,
    by_sentence: Annotated[
        bool, typer.Option("--by-sentence", help="With --split, divide sentences instead.")
    ] = False,
    *,
    read_options: options.Reading,
) -> None:
    """Rewrite a corpus in another format, or split it in three.

    The default format is brackets, or with --split the corpus's own. Whatever the new format
    cannot hold is counted, and reported at the end.
    """
    from grammardsl.formats.corpora import Reading
    from grammardsl.formats.destinations import write_file, write_folder
    from grammardsl.formats.folders import corpus_files
    from grammardsl.formats.known import WRITABLE, check_name
    from grammardsl.formats.writing import convert, convert_to_brat

    out = None if str(out) == "-" else out
    if split is not None:
        _split(corpus, split, by_sentence, to, out, read_options)
        return
    if by_sentence:
        raise GrammarDslError("--by-sentence goes with --split.")
    to = to or "brackets"
    check_name(to, (*WRITABLE, "brat") if out else WRITABLE, "written")
    reading, files = Reading(read_options), corpus_files(corpus, read_options.on_notice)
    blocks = reading.blocks(files)
    if (first := next(blocks, None)) is None:
        message = f"{', '.join(corpus)}: there is no sentence."
        if out:
            reading.finish()
            raise CorpusError(message)
        say(message)
    elif out is None:
        write_all(convert(chain([first], blocks), to, say, documents))
    elif to == "brat":
        write_folder(out, convert_to_brat(chain([first], blocks), say))
    else:
        write_file(out, convert(chain([first], blocks), to, say, documents), files)
    reading.finish()


def _split(
    corpus: list[str],
    shares: str,
    by_sentence: bool,
    to: str,
    out: Path | None,
    how: options.Reading,
) -> None:
    from grammardsl.formats.destinations import write_folder
    from grammardsl.formats.folders import corpus_files
    from grammardsl.formats.known import WRITABLE, check_name
    from grammardsl.formats.partition import PARTS, Partition, read_shares

    if out is None:
        raise GrammarDslError("--split needs a new or empty folder: --out DIR")
    if to == "brat":
        raise GrammarDslError("Convert the corpus to brat first, and then split that folder.")
    if to:
        check_name(to, WRITABLE, "written")
    partition = Partition(how, read_shares(shares), cache(say), to, by_sentence)
    write_folder(out, partition.files(corpus_files(corpus)))
    for part, share in zip(PARTS, partition.shares, strict=True):
        size = counted(partition.sentences[part], "sentence")
        if partition.sentences[part]:
            documents = f" in {counted(partition.documents[part], 'document')}"
            say(f"{out / part}: {size}{'' if partition.by_sentence else documents}")
        elif share:
            remedy = "Give it a larger share" + ", or add --by-sentence" * (
                not partition.by_sentence
            )
            say(f"Nothing fell to {part}, as the corpus is small. {remedy}.")
