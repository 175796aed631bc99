"""Choosing what is measured: the point that deltas start from, the labels, and whose tags count."""

from __future__ import annotations

from grammardsl.model.summary import facts_of
from grammardsl.workspace.results import Against
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.features.scores.label_choice import LabelChoice
from grammardsl_tui.workbench.widgets.dialogs import Choose


async def set_bookmark(bench: Bench) -> None:
    await bench.fresh_results()
    bench.workspace.set_bookmark()


async def choose_point(bench: Bench) -> None:
    workspace = bench.workspace
    options = {
        point.name: f"{'●' if point is workspace.against else ' '} {point.value.capitalize()}"
        for point in Against
        if point is not Against.BOOKMARK or workspace.bookmark
    }
    options["now"] = "  The grammar as it is now (bookmark it)"
    answer = await bench.ask(Choose("Measure changes from", options))
    if answer == "now":
        await set_bookmark(bench)
    elif answer:
        workspace.compare_with(Against[answer])


async def choose_labels(bench: Bench) -> None:
    await bench.fresh_results()
    results = bench.workspace.results
    if not (results and results.now.evaluation.all_constructs):
        bench.tell("There are no scores yet, so there are no labels to choose from.")
    elif await bench.ask(dialog := LabelChoice(results.now)):
        sources, choice = bench.workspace.sources, dialog.choice
        if not sources.single and (choice or results.now.evaluation.chosen):
            bench.go_to(sources.manifest_path)  # its editor shows the edit, and can undo it
        bench.workspace.choose_labels(choice)


async def describe_corpus(bench: Bench) -> None:
    await bench.fresh_results()
    if results := bench.workspace.results:
        bench.tell(" · ".join(facts_of(results.now.corpus).values()), seconds=10)


FEATURE = Feature(
    "Deltas",
    [
        BenchAction(
            "compare",
            "Compare with the last save, the start or a bookmark…",
            choose_point,
            ("f9",),
            "compare",
        ),
        BenchAction(
            "bookmark", "Bookmark this point and compare with it", set_bookmark, moves_focus=False
        ),
        BenchAction("scored_labels", "Choose the labels to score…", choose_labels),
        BenchAction(
            "corpus_summary", "Show how the corpus was read", describe_corpus, moves_focus=False
        ),
        BenchAction(
            "retag",
            "Retag: score the tagger too, or go back to the corpus's tags",
            lambda bench: bench.workspace.switch_retag(),
            moves_focus=False,
        ),
    ],
)
