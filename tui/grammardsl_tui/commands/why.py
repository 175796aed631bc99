"""`grammardsl why`: why a construct was built, or why it was not."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted, did_you_mean
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_json

if TYPE_CHECKING:
    from grammardsl.analysis.findings import Inquiry
    from grammardsl.formats.reading import ReadOptions

_SLICE = re.compile(r"(-?\d{1,9})?:(-?\d{1,9})?")


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    sentence: Annotated[
        int | None,
        typer.Option("--sentence", metavar="N", help="Which sentence, counting from 1."),
    ] = None,
    span: Annotated[
        str | None,
        typer.Option("--span", metavar="A:B", help="Which words, as a Python slice: 0:2 is two."),
    ] = None,
    label: Annotated[
        list[str] | None,
        typer.Option(
            "--label", metavar="LABEL", help="Ask only about this label. Repeat it, or write NP,VP."
        ),
    ] = None,
    steps: Annotated[
        bool, typer.Option("--steps", help="Show the sentence after every match of every scan.")
    ] = False,
    parses: Annotated[
        int | None,
        typer.Option("--parses", metavar="N", min=1, help="List a chart scan's N best parses."),
    ] = None,
    tree: Annotated[bool, typer.Option("--tree", help="Draw trees instead of brackets.")] = False,
    features: Annotated[
        bool, typer.Option("--features", help="Show each word's lemma and features.")
    ] = False,
    as_json: options.Json = False,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Explain a construct, or its absence.

    With no --span, every error of the sentence is explained. With no CORPUS, the one in
    grammar.toml is used. A translation is shown stage by stage, with what made each word.
    """
    labels = options.labels_in(label)
    case = _case(grammar, corpus or [], sentence, read_options, labels)
    trace, edges, account = case.trace, None, None
    if span is not None:
        edges = span_edges(span, len(trace.output.words))
        findings = [] if labels else case.explain(*edges)
        for name in labels:
            findings += [each for each in case.explain(*edges, name) if each not in findings]
    else:
        named = [bracket for name in labels for bracket in case.labelled(name)]
        asked = [each for each in case.brackets if each in named] if labels else case.errors
        findings = [*map(case.finding, asked)]
        _mention_unknown(case, labels)
    if trace.grammar.translator:
        from grammardsl.analysis.translation_why import account_of

        account = account_of(trace.grammar, case.evaluation.layer, trace.index, edges)
    frames = case.frames() if steps else []
    ranked = trace.parses(parses) if parses else None
    if parses and ranked is None:
        raise GrammarDslError('--parses needs a scan that ranks parses, as "match chart" does.')
    if as_json:
        found: dict[str, object] = {
            "sentence": trace.index + 1,
            "words": trace.output.words,
            "output": str(trace.output),
            "reference": str(trace.reference) if trace.reference.annotated else None,
            "explanations": [finding.to_json() for finding in findings],
        }
        if features:
            found["features"] = [
                *map(dict, trace.output.features or [()] * len(trace.output.words))
            ]
        found |= {"translation": account.to_json()} if account else {}
        found |= {"parses": ranked.to_json()} if ranked else {}
        write_json(found | ({"steps": [frame.to_json() for frame in frames]} if steps else {}))
    else:
        from grammardsl_tui.commands.why_view import show_case

        show_case(case, findings, frames, tree, " or ".join(labels), ranked, features)
        if account:
            from grammardsl_tui.commands.tables import show
            from grammardsl_tui.commands.translation_why import account_lines

            show(account_lines(account))


def _mention_unknown(case: Inquiry, labels: Sequence[str]) -> None:
    known = {label for scan in case.trace.grammar.scans for label in scan.labels}
    known |= {*case.evaluation.all_constructs}
    for label in labels:
        if label not in known:
            say(f'Neither side has the label "{label}".{did_you_mean(label, known)}')


def _case(
    name: str, sources: Sequence[str], number: int | None, how: ReadOptions, labels: Sequence[str]
) -> Inquiry:
    from grammardsl.analysis.findings import Inquiry
    from grammardsl.analysis.why import Trace
    from grammardsl.grammars.blind import read_visible
    from grammardsl.grammars.cascade import Cascade
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.scored_labels import choosing
    from grammardsl.grammars.translating import as_written
    from grammardsl.scoring.evaluation import score_layer

    grammar = load(name)
    corpus = as_written(read_visible(grammar.manifest, sources, how))
    if number is None and len(corpus) == 1:
        number = 1
    if number is None or not 1 <= number <= len(corpus):
        problem = (
            "Choose one with --sentence N" if number is None else f"There is no sentence {number}"
        )
        size = counted(len(corpus), "sentence")
        raise GrammarDslError(f"The corpus has {size}, counted from 1. {problem}.")
    # A label that is asked about gets its verdict, even if grammar.toml leaves it out.
    grammar = grammar.scoring(()) if labels else choosing(grammar, (), corpus)
    grammar = grammar.set_for(corpus)
    layers = Cascade(corpus).run(grammar.scans)
    evaluation = score_layer(layers[-1], grammar.manifest.labels)
    return Inquiry(Trace.of_layers(grammar, layers, number - 1), evaluation)


def span_edges(span: str, size: int) -> tuple[int, int]:
    """Unlike a slice, a span that runs past the sentence is not cut to fit: it is a mistake."""
    if not (found := _SLICE.fullmatch(span.strip())):
        raise GrammarDslError(f'--span should be A:B, as in 0:2 for two words, and not "{span}".')
    start, end = int(found[1] or 0), int(found[2] or size)
    return start + size * (-size <= start < 0), end + size * (-size <= end < 0)
