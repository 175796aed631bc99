"""`grammardsl new`: start a grammar."""

from __future__ import annotations

import os
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say


def command(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="The folder to write it in.")],
    corpus: Annotated[
        list[str] | None,
        typer.Argument(metavar="CORPUS...", help="Your own files or folders.", show_default=False),
    ] = None,
    from_sample: Annotated[
        str | None,
        typer.Option("--from-sample", metavar="NAME", help="Copy a sample, such as manual."),
    ] = None,
    purpose: Annotated[
        Literal["parsing", "extraction"],
        typer.Option("--for", help="What it is for: phrases, or a table of matches."),
    ] = "parsing",
    *,
    read_options: options.Reading,
) -> None:
    """Start a grammar that runs as it is.

    With a CORPUS, it has a few rules in that corpus's tags and labels. With none, it has two scans
    and a few sentences to score them on. For extraction, it finds amounts, dates and email
    addresses. No file is overwritten.
    """
    from grammardsl.formats.reading import ReadOptions
    from grammardsl.grammars.manifest import MANIFEST, locate, read_manifest
    from grammardsl.grammars.samples import copy_sample
    from grammardsl.grammars.starter import files_for_extraction, write_starter

    path = Path(folder).expanduser()
    if corpus and from_sample is not None:
        raise GrammarDslError("Choose either a CORPUS or --from-sample.")
    if not corpus and replace(read_options, on_notice=None) != ReadOptions():
        raise GrammarDslError("The options for reading need a corpus: grammardsl new DIR CORPUS")
    extracting = purpose == "extraction"
    if extracting and from_sample is not None:
        raise GrammarDslError("Choose either --for extraction or --from-sample.")
    if corpus:
        _start_from(path, corpus, read_options, extracting)
    elif extracting:
        write_starter(path, files_for_extraction(path, (), read_options))
    elif from_sample is None:
        write_starter(path)
    else:
        copy_sample(from_sample, path)
        options.mention_copy_of(from_sample)
    name = shlex.quote(str(path))
    say(f"Started a grammar in {path}. Next:")
    say(f"  grammardsl edit {name}    open it in the workbench")
    if extracting:
        sources = shlex.join(corpus or [str(path / "notes.csv")])
        say(f"  grammardsl extract {name} {sources}    print its table")
    else:
        say(f"  grammardsl test {name}    run its test lines and score it")
    if from_sample and read_manifest(locate(path)).minimum:
        say(f"The minimums in {path / MANIFEST} suit the sample's corpus. Set your own for yours.")


def _start_from(
    folder: Path, names: list[str], read_options: options.Reading, extracting: bool
) -> None:
    from grammardsl.formats.corpora import read_corpus
    from grammardsl.grammars.starter import files_for_corpus, files_for_extraction, write_starter
    from grammardsl.learning.first_rules import first_scan
    from grammardsl.model.summary import facts_of

    if "-" in names:
        raise GrammarDslError("A grammar cannot point to standard input. Save it in a file first.")
    sources = [Path(name).expanduser() for name in names]
    for source in sources:
        if Path(os.path.realpath(folder)).is_relative_to(os.path.realpath(source)):
            raise GrammarDslError(
                f"{folder} would be read as part of the corpus {source}. "
                "Name a folder outside it, or name the corpus's files."
            )
    corpus = read_corpus(*sources, options=read_options)
    if extracting:
        files = files_for_extraction(folder, sources, read_options)
    else:
        files = files_for_corpus(
            folder, {"phrases.scan": first_scan(corpus)}, sources, read_options
        )
    write_starter(folder, files)
    say(f"Read {' · '.join(facts_of(corpus).values())}")
    if read_options.on_malformed:
        say("grammar.toml cannot hold --skip-malformed. Give it to each command.")
