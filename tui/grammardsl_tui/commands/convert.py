"""`grammardsl convert`: rewrite a corpus in another format."""

from __future__ import annotations

from itertools import chain

from grammardsl.base.diagnostics import CorpusError
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_all


def command(
    corpus: options.NeededCorpusNames,
    to: options.To = "brackets",
    documents: options.Documents = False,
    out: options.Out = None,
    *,
    read_options: options.Reading,
) -> None:
    """Rewrite a corpus in another format, brackets included.

    Whatever the new format cannot hold is counted, and reported at the end.
    """
    from grammardsl.formats.corpora import Reading
    from grammardsl.formats.destinations import write_file, write_folder
    from grammardsl.formats.folders import corpus_files
    from grammardsl.formats.known import WRITABLE, check_name
    from grammardsl.formats.writing import convert, convert_to_brat

    out = None if str(out) == "-" else out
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
