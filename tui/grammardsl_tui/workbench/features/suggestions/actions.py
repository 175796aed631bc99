"""Suggested edits: asking for them, accepting one, and stopping the search."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import zip_longest
from pathlib import Path
from typing import cast

from grammardsl.analysis.concordance import Occurrences
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.drawing.proposals import figures
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature, View
from grammardsl_tui.workbench.features.analysis.errors import ErrorsView
from grammardsl_tui.workbench.features.matches.view import MatchesView
from grammardsl_tui.workbench.features.suggestions.view import SuggestionsView
from grammardsl_tui.workbench.widgets.keys import described


def _view(bench: Bench) -> SuggestionsView | None:
    return next(iter(bench.query(SuggestionsView)), None)


def _subject(bench: Bench) -> tuple[str, Occurrences | None]:
    """What the author is looking at: a group of errors, a bracket, or else the whole grammar."""
    from grammardsl.learning.rules.suggestions import words_in_focus

    for errors in bench.query(ErrorsView):
        if errors.has_focus_within and errors.group:
            return errors.heading(errors.group), errors.group.cases
    choice, results, view = bench.workspace.choice, bench.workspace.results, _view(bench)
    elsewhere = bench.editors.has_focus_within or (view and view.has_focus_within)
    if results and results.now.corpus.judged:
        # Judging moves the choice along, so it is not a bracket that the author asks about.
        elsewhere = elsewhere or any(each.has_focus_within for each in bench.query(MatchesView))
    if results and choice.span and choice.typed is None and not elsewhere:
        corpus, (start, end, *_) = results.now.corpus, choice.span
        words = " ".join(corpus[choice.position].words[start:end])
        return f'"{words}"', words_in_focus(corpus, choice.position, start, end)
    return "the grammar", None


async def search(bench: Bench) -> None:
    await bench.fresh_results()
    subject, focus = _subject(bench)
    view = cast(SuggestionsView, await bench.show_view("suggestions"))
    view.subject, view.following = subject, True
    view.search.start(focus)


async def accept(bench: Bench) -> None:
    view = _view(bench)
    if view is None or (chosen := view.chosen) is None:
        raise GrammarDslError("There is no suggestion to accept. F8 searches for some.")
    sources = bench.workspace.sources
    view.accepted.append({p: (sources.open(p).text, text) for p, text in chosen.texts.items()})
    sources.planned |= {path for path in chosen.texts if sources.open(path).missing}
    _write(bench, chosen.texts)
    bench.set_focus(view.rows)
    bench.tell(f"Accepted: {figures(chosen)}. ^S saves.", 3)
    view.following = True
    await bench.fresh_results()
    view.resume()


def _write(bench: Bench, texts: Mapping[Path, str]) -> None:
    """The author is left at the first changed line of the last file."""
    workspace = bench.workspace
    # A change to the list of scans closes the files that it leaves out, unless they hold an edit.
    for path in sorted(texts, key=lambda path: path == workspace.sources.manifest_path):
        buffer = workspace.sources.open(path)
        pairs = enumerate(zip_longest(buffer.text.split("\n"), texts[path].split("\n")), 1)
        line = next((number for number, (old, new) in pairs if old != new), 1)
        bench.editors.show(buffer)  # the file needs its editor first, for the edit to be undoable
        workspace.edit(buffer, texts[path])
        bench.go_to(path, line)


def undo(bench: Bench) -> None:
    """An edit of several files is taken back whole, if they are still as it left them."""
    view, buffers = _view(bench), bench.workspace.sources.buffers
    last = view.accepted[-1] if view and view.accepted else {}
    if view and last and all(p in buffers and buffers[p].text == last[p][1] for p in last):
        view.accepted.pop()
        _write(bench, {path: before for path, (before, _) in last.items()})
        with bench.workspace.changing() as sources:
            sources.relist()  # closes the files that it made
        bench.set_focus(view.rows)
    elif editor := bench.editors.current:
        editor.undo()


FEATURE = Feature(
    "Suggestions",
    [
        BenchAction(
            "suggest",
            "Suggest edits for the grammar, this error group or this bracket",
            search,
            ("f8",),
            "suggest",
        ),
        BenchAction("accept_suggestion", "Accept the chosen suggestion", accept),
        BenchAction("undo_suggestion", "Take back the last accepted suggestion", undo),
    ],
    [View("suggestions", "Suggest", SuggestionsView, opened_by="F8")],
    {"Suggest": described(SuggestionsView) | {"esc": "Stop the search"}},
)
