"""Correcting references, and pinning a sentence as a `test` line."""

from __future__ import annotations

import asyncio
from textwrap import shorten

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.scans.common.abilities import Teachable
from grammardsl.workspace.references.pinning import pin, with_statement
from grammardsl.workspace.references.session import ReferenceSession
from grammardsl.workspace.results import Results
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.features.references.screen import ReferenceEditor
from grammardsl_tui.workbench.features.translation.actions import cursor_in_front, pin_translation
from grammardsl_tui.workbench.widgets.dialogs import Choose
from grammardsl_tui.workbench.widgets.inks import printable
from grammardsl_tui.workbench.widgets.tips import Tip


async def sentence_results(bench: Bench) -> Results:
    results = await bench.fresh_results()
    if results is None or bench.workspace.stale:
        raise GrammarDslError("The grammar must compile first. ^G goes to the error.")
    if bench.workspace.choice.typed is None and not len(results.now.corpus):
        raise GrammarDslError("There is no sentence. Open a corpus, or type one with ^T.")
    return results


async def edit_reference(bench: Bench) -> None:
    workspace, results = bench.workspace, await sentence_results(bench)
    if workspace.choice.typed is not None:
        raise GrammarDslError("A typed sentence is in no corpus. ^B keeps it as a test line.")
    session = await asyncio.to_thread(
        ReferenceSession,
        results.now,
        workspace.choice.position,
        workspace.options,
        workspace.corrections,
    )
    if bench.is_active:
        bench.app.clear_notifications()
        await bench.app.push_screen_wait(ReferenceEditor(workspace, session))
        workspace.choice.choose(session.position)
        workspace.reload()
        if session.edited:
            bench.tell("That edit is not saved, but it is kept. ^R brings it back.", 8)


async def pin_sentence(bench: Bench) -> None:
    workspace, results = bench.workspace, await sentence_results(bench)
    if cursor_in_front(bench):
        await pin_translation(bench)
        return
    chosen = workspace.choice.typed or workspace.choice.position
    sentence = workspace.choice.typed or results.now.corpus[workspace.choice.position]
    part = workspace.choice.span[:2] if workspace.choice.span else None
    if part and part != (0, len(sentence.words)):
        words = printable(shorten(sentence.text(*part), 44, placeholder=" …"))
        options = {"part": f"Just “{words}”", "whole": "The whole sentence"}
        if not (answer := await bench.ask(Choose("Pin as a test line", options))):
            return
        part = part if answer == "part" else None
    path, statement = pin(results, chosen, bench.buffer.path if bench.buffer else None, part)
    bench.go_to(path)  # its editor must exist before the edit, to be able to undo it
    buffer = workspace.sources.open(path)
    text, line = with_statement(buffer.text, statement)
    bench.tell("It is pinned already." if text == buffer.text else f"Pinned in {path.name}.", 2)
    workspace.edit(buffer, text)
    bench.go_to(path, line)


FEATURE = Feature(
    "References",
    [
        BenchAction(
            "reference", "Edit this sentence's reference", edit_reference, ("ctrl+r",), "ref"
        ),
        # tmux keeps Ctrl+B for itself.
        BenchAction(
            "pin_sentence", "Pin this sentence as a test line", pin_sentence, ("ctrl+b", "alt+p")
        ),
    ],
    tips=[
        Tip(
            Teachable,
            "parses by analogy",
            "reference",
            "corrects a sentence, and it learns",
            "correct",
        )
    ],
)
