"""Choosing the sentence to look at."""

from __future__ import annotations

from functools import partial

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.results import Filter
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature, View
from grammardsl_tui.workbench.features.matches.actions import step_edited
from grammardsl_tui.workbench.features.sentences.output import OutputView, ScanOutput, SentenceBox
from grammardsl_tui.workbench.features.sentences.sentence_list import SentenceList
from grammardsl_tui.workbench.widgets.dialogs import Ask
from grammardsl_tui.workbench.widgets.keys import described


async def step_change(distance: int, bench: Bench) -> None:
    results = await bench.fresh_results()
    if results and results.is_for_extraction and not results.now.corpus.complete.any():
        await step_edited(distance, bench)
    elif bench.workspace.choice.step_change(distance):
        bench.front_view(bench.sentence_view)
    elif results:
        bench.tell(f"No sentence changed {results.since}.", 2)


def step_error(bench: Bench) -> None:
    choice, results = bench.workspace.choice, bench.workspace.results
    errors = results.sentences(Filter.ERRORS).tolist() if results else []
    if not errors:
        bench.tell("No sentence has an error.", 2)
        return
    choice.choose(next((at for at in errors if at > choice.position), errors[0]))
    choice.show(Filter.ERRORS)
    for output in bench.front_view(bench.sentence_view).query(ScanOutput):
        output.show_error()


def show_list(which: Filter | None, bench: Bench) -> None:
    if which:
        bench.workspace.choice.show(which)
    elif bench.sentences.has_focus and bench.buffer:
        bench.go_to(bench.buffer.path)
        return
    bench.show_list()


async def go_to_sentence(bench: Bench) -> None:
    count = len(bench.workspace.results.now.corpus) if bench.workspace.results else 0

    def go(answer: str) -> None:
        digits = answer.replace(",", "")
        if not (digits.isdecimal() and len(digits) < 20 and 1 <= int(digits) <= count):
            raise GrammarDslError(f'There is no sentence "{answer}".')
        bench.workspace.choice.show(Filter.ALL)
        bench.workspace.choice.choose(int(digits) - 1)

    await bench.ask_and_use(Ask("Go to a sentence", f"Its number, from 1 to {count:,}."), go)


def type_sentence(bench: Bench) -> None:
    box = bench.front_view(bench.sentence_view).query_one(SentenceBox)
    if box.has_focus:
        bench.workspace.choice.type(None)
        bench.set_focus(bench.editors.current)
    else:
        box.open()


def toggle_tags(bench: Bench) -> None:
    bench.front_view("output").query_one(ScanOutput).action_tags()


def toggle_scans(bench: Bench) -> None:
    bench.front_view("output").query_one(ScanOutput).action_scans()


def toggle_features(bench: Bench) -> None:
    bench.front_view("output").query_one(ScanOutput).action_features()


FEATURE = Feature(
    "Sentences",
    [
        BenchAction(
            "next_change",
            "Next changed sentence",
            partial(step_change, 1),
            ("f2",),
            "changes",
            foremost=True,
            moves_focus=False,
        ),
        BenchAction(
            "previous_change",
            "Previous changed sentence",
            partial(step_change, -1),
            ("shift+f2",),
            moves_focus=False,
        ),
        BenchAction("next_error", "Next sentence with an error", step_error, ("ctrl+n",)),
        BenchAction(
            "next_sentence",
            "Next sentence in the list",
            lambda bench: bench.workspace.choice.step(1),
            ("ctrl+down", "alt+down"),
        ),
        BenchAction(
            "previous_sentence",
            "Previous sentence in the list",
            lambda bench: bench.workspace.choice.step(-1),
            ("ctrl+up", "alt+up"),
        ),
        BenchAction(
            "list",
            "Go to the sentence list",
            partial(show_list, None),
            ("ctrl+l",),
            "list",
            foremost=True,
        ),
        *(
            BenchAction(
                f"list_{which.value}", f"List sentences: {which.value}", partial(show_list, which)
            )
            for which in Filter
        ),
        BenchAction("go_to_sentence", "Go to a sentence by number…", go_to_sentence),
        BenchAction("type", "Type a sentence, or stop", type_sentence, ("ctrl+t",), "try"),
        BenchAction("tags", "Show or hide tags in the output", toggle_tags),
        BenchAction("each_scan", "Show each scan's output, or the compact view", toggle_scans),
        BenchAction("features", "Show or hide lemmas and features in the output", toggle_features),
    ],
    [View("output", "Output", OutputView, opened_by="esc")],
    {"the sentence list": described(SentenceList), "Output": described(ScanOutput)},
)
