"""A sentence as it was written, with its matches marked and their fields listed."""

from __future__ import annotations

from collections.abc import Iterable

from rich.style import Style
from rich.text import Text

from grammardsl.model.sentence import Sentence
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.matches.found import typed_matches, written
from grammardsl.workspace.matches.listing import spelled
from grammardsl.workspace.matches.table import Change
from grammardsl.workspace.outputs import Outcome
from grammardsl.workspace.results import Results
from grammardsl_tui.workbench.features.matches.marks import SIGNS, fields_text, ink_of
from grammardsl_tui.workbench.widgets.brackets import CHOSEN, target_of, word_ink
from grammardsl_tui.workbench.widgets.inks import Inks, printable


def _marked(words: list[str], spans: Iterable[tuple[int, int, Style]], inks: list[Style]) -> Text:
    """`spans` are in reading order."""
    pieces = [
        Text(printable(word.removeprefix(" ")), ink) for word, ink in zip(words, inks, strict=True)
    ]
    gaps = [Text(" " * (at > 0 and word.startswith(" "))) for at, word in enumerate(words)]
    for first, last, ink in reversed([*spans]):
        if first < len(pieces):
            pieces[first] = Text.assemble("[", pieces[first])
            if last <= len(pieces):
                pieces[last - 1] = Text.assemble(pieces[last - 1], "]")
            for piece in (*pieces[first:last], *gaps[first + 1 : last]):
                piece.stylize(ink)
    return Text().join(part for pair in zip(gaps, pieces, strict=True) for part in pair)


def sentence_line(results: Results, sentence: int, inks: Inks, room: int) -> Text:
    """It starts late enough to show the first match."""
    found, corpus = results.matches.now, results.now.corpus
    start, end = corpus.bounds(sentence)
    own = found.in_sentence(sentence)[:room]
    spans = [(int(found.table.start[n]), int(found.table.end[n])) for n in own]
    skips = bool(spans) and len("".join(written(corpus, start, spans[0][1]))) > room - 4
    skips = skips and spans[0][0] - 2 > start
    start = spans[0][0] - 2 if skips else start
    words = written(corpus, start, min(end, start + room))
    marks = [(first - start, last - start, inks.label + inks.strong) for first, last in spans]
    return Text.assemble("…" * skips, _marked(words, marks, [inks.plain] * len(words)))


def typed_page(
    results: Results, sentence: Sentence, chosen: Chosen | None, inks: Inks
) -> tuple[Text, list[Text]]:
    """As `sentence_page`, for a sentence that is not in the corpus."""
    words, matches = typed_matches(results.now.grammar, sentence)
    spans, lines = [], []
    for first, last, row in matches:
        ink = inks.label + target_of("output", first, last, row.label)
        here = CHOSEN if chosen == (first, last, row.label, "output") else inks.plain
        spans.append((first, last, ink + inks.strong + here))
        line = Text.assemble((printable(f"  {row.label}  "), ink))
        line.append(printable("".join(words[first:last]).strip() + " "), inks.strong)
        for name, value in row.fields.items():
            line.append(printable(f" {name}="), inks.faint).append(printable(spelled(value)))
        lines.append(line)
    word_inks = [word_ink("output", at, chosen) for at in range(len(words))]
    return _marked(words, spans, word_inks), lines or [Text("  No match.", inks.faint)]


def sentence_page(
    results: Results, sentence: int, outcome: Outcome, chosen: Chosen | None, inks: Inks
) -> tuple[Text, list[Text]]:
    """The text, and a line for each match: found, removed by the edit, or missed."""
    words = written(results.now.corpus, *results.now.corpus.bounds(sentence))
    output, reference = outcome.output, outcome.reference
    verdicts = {
        (span.start, span.end, span.label): mark
        for span, mark in zip(output.sentence.spans, output.marks, strict=True)
    }
    looks = {"correct": ("✓", inks.good), "spurious": ("✗", inks.bad)}
    spans, rows = [], list[tuple[int, Text, Text, Text]]()

    def pointed(first: int, last: int, label: str, side: str) -> Style:
        here = CHOSEN if chosen == (first, last, label, side) else inks.plain
        return target_of(side, first, last, label) + here

    for entry in results.matches.in_sentence(sentence):
        match, ink, verdict = entry.match, ink_of(entry.change, inks), " "
        key, sign = (match.first, match.last, match.row.label), Text(SIGNS[entry.change], ink)
        if entry.change is not Change.REMOVED:
            verdict, ink = looks.get(verdicts.get(key, ""), (" ", ink))
            spans.append((match.first, match.last, ink + inks.strong + pointed(*key, "output")))
            ink += target_of("output", *key)
        name = Text.assemble(sign, (verdict * bool(reference) + printable(f" {key[2]}"), ink))
        text = Text(printable(" ".join(match.row.text.split())), inks.strong)
        rows.append((match.first, name, text, fields_text(entry, inks)))
    marks = zip(reference.sentence.spans, reference.marks, strict=True) if reference else ()
    word_inks = [word_ink("output", at, chosen) for at in range(len(words))]
    for span in (span for span, mark in marks if mark == "missed"):
        ink = inks.warn + pointed(span.start, span.end, span.label, "reference")
        text = Text(printable("".join(words[span.start : span.end]).strip()), inks.warn)
        rows.append((span.start, Text(printable(f" ○ {span.label}"), ink), text, Text()))
        for at in range(span.start, span.end):
            word_inks[at] += inks.warn + Style(underline=True)
    rows.sort(key=lambda row: row[0])
    for cells in ([row[1] for row in rows], [row[2] for row in rows]):
        width = min(max((cell.cell_len for cell in cells), default=0), 32)
        for cell in cells:
            cell.append(" " * (width - cell.cell_len))
    return _marked(words, spans, word_inks), [Text("  ").join(row[1:]) for row in rows]
