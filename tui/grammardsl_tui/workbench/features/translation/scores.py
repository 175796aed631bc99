"""chrF and BLEU with their changes, for the top line and the pane of scores."""

from __future__ import annotations

from rich.text import Text

from grammardsl.base.diagnostics import counted
from grammardsl.scoring.translation import MEASURES
from grammardsl.workspace.results import Filter, Results
from grammardsl.workspace.translation.comparison import Translated
from grammardsl_tui.workbench.widgets.inks import Inks, on_click

_WORDS = {Filter.FIXED: "better", Filter.BROKEN: "worse"}


def word_for(which: Filter, results: Results | None) -> str:
    """A translation is seldom simply right, so it is not fixed, but better."""
    return _WORDS.get(which, which.value) if results and results.translated else which.value


def figures(translated: Translated, inks: Inks) -> list[Text]:
    scores, found = translated.now.scores, []
    for key, name in MEASURES.items() if scores else ():
        figure = Text.assemble((f"{name} {getattr(scores, key) * 100:.1f}", inks.strong))
        found.append(Text(" ").join(filter(None, [figure, inks.delta(translated.change(key))])))
    return found


def brief_line(translated: Translated, inks: Inks) -> Text:
    """For a narrow screen, whose top line may have room for no more than the changes."""
    pieces = figures(translated, inks) or [Text("no reference", inks.faint)]
    return Text("  ").join([Text("Scores", inks.faint), *pieces, _unknown(translated, inks)])


def score_lines(results: Results, translated: Translated, inks: Inks) -> list[Text]:
    lines = [Text("   ").join(figures(translated, inks))]
    shown = {Filter.FIXED: inks.good, Filter.BROKEN: inks.bad, Filter.CHANGED: inks.accent}
    if translated.now.scores is None:
        lines = [Text("No reference, so no scores. For them, open a file of pairs.", inks.faint)]
        shown = {Filter.CHANGED: inks.accent}
    counts = []
    for which, ink in shown.items():
        count = len(results.sentences(which))
        style = (ink if count else inks.faint) + on_click(f"list_{which.value}")
        counts.append(Text.assemble((f"{count:,} {word_for(which, results)}", style)))
    lines += [Text("  ").join(counts), _unknown(translated, inks)]
    if (parsed := translated.uncorrected).corrected and parsed.scores:
        chrf, bleu = (f"{figure * 100:.1f}" for figure in parsed.scores)
        without = f"without {counted(int(results.now.corpus.complete.sum()), 'corrected parse')}"
        lines.append(Text(f"{without}: chrF {chrf}, BLEU {bleu}", inks.faint))
    return lines


def _unknown(translated: Translated, inks: Inks) -> Text:
    now, before = translated.unknown
    line = Text.assemble(counted(now, "unknown word"), style=on_click("errors"))
    if now != before:
        line.append(
            f" {now - before:+,}".replace("-", "−"), inks.bad if now > before else inks.good
        )
    return line
