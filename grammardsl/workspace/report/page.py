"""A report as one HTML page. It has no scripts, and its own policy forbids loading anything."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files
from pathlib import Path

from grammardsl.analysis.errors import ErrorGroup, kind_totals
from grammardsl.analysis.judged_scores import HEADINGS, judged_scores
from grammardsl.analysis.misfits import described
from grammardsl.base.diagnostics import counted
from grammardsl.base.lazy import expression
from grammardsl.base.plots.plot import Plot
from grammardsl.base.plots.svg import draw_svg
from grammardsl.base.result_files import write_results
from grammardsl.model.labels import partial_title
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation
from grammardsl.scoring.fields import FieldCounts
from grammardsl.scoring.overlap import overlap_line
from grammardsl.scoring.translation import MEASURES
from grammardsl.workspace.history.progress import STAGE_HEADINGS, plots, stage_caveat, stage_table
from grammardsl.workspace.report.contents import CASES_SHOWN, GROUPS_SHOWN, ReportContents

_SIGNATURE = '<meta name="generator" content="grammardsl report'
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_CONTROL = expression(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SIGNS = {"correct": "✓", "spurious": "✗", "missed": "○", "helper": ""}
_CONTEXT_WORDS = 6


def write_page(path: Path, report: ReportContents) -> None:
    write_results(path, page(report), "report", _SIGNATURE)


def page(report: ReportContents) -> str:
    corpus, name = report.evaluation.corpus, _text(report.grammar.name)
    parts = {
        "Scores": _scores(report),
        "History": _history(report),
        "Errors": _errors(report.groups),
        "Translations": _translations(report),
        "Sentences": _sentences(report),
    }
    sections = {title: body for title, lines in parts.items() if (body := "\n".join(lines))}
    sources = [path.name for path in corpus.tables.paths.values if path]
    facts = [
        counted(len(report.grammar.scans), "scan"),
        counted(report.rules, "rule"),
        ", ".join(sources) if len(sources) <= 3 else counted(len(sources), "file"),
        counted(len(corpus), "sentence"),
        counted(corpus.tokens, "token"),
        partial_title(report.evaluation.chosen),
    ]
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    links = "".join(f'<a href="#{title.lower()}">{title}</a>' for title in sections)
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f'<meta name="viewport" content="width=device-width">\n{_SIGNATURE} 1">',
            f"<title>{name} · grammardsl report</title>\n<style>\n{style}</style>\n</head>\n<body>",
            f"<header><div><h1>{name}</h1><p>{_text(' · '.join(filter(None, facts)))}</p></div>",
            f"<nav>{links}</nav></header>\n<main>",
            *(
                f'<section id="{title.lower()}"><h2>{title}</h2>\n{body}\n</section>'
                for title, body in sections.items()
            ),
            "</main>\n</body>\n</html>\n",
        ]
    )


def _text(value: str) -> str:
    return html.escape(_CONTROL.sub("\ufffd", value))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    """The cells are HTML."""
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    body = "\n".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    head = f"<thead><tr>{head}</tr></thead>" if head else ""
    return f'<div class="panel"><table class="{kind}">{head}<tbody>{body}</tbody></table></div>'


def _bar(share: float) -> str:
    return f'<span class="bar"><span style="width:{share * 100:.1f}%"></span></span>'


def _figure(plot: Plot) -> str:
    caption = f"<figcaption>{_text(plot.title)}</figcaption>"
    return f'<figure class="panel">{caption}{draw_svg(plot)}</figure>'


def _scores(report: ReportContents) -> Iterator[str]:
    evaluation = report.evaluation
    overall, corpus = evaluation.overall, evaluation.corpus
    if translated := report.translation and report.translation.scores:
        yield _cards(dict(zip(MEASURES.values(), translated, strict=True)))
    if judged := judged_scores(report.grammar, evaluation):
        named = (*judged.constructs.items(), ("overall", judged.overall))
        yield _table(["Construct", *HEADINGS], ([_text(k), *row.cells] for k, row in named))
        yield f'<p class="note">{_text(" ".join(judged.notes()))}</p>'
    elif corpus.has_reference:
        right = float((evaluation.faults[corpus.annotated] == 0).mean())
        title = "F1, partial" if evaluation.chosen else "F1"
        cards = {title: overall.f1, "Precision": overall.precision, "Recall": overall.recall}
        if not overall.candidate:
            del cards["Precision"]
        cards |= {"Sentences right": right}
        cards |= {"F1, blind corpus": report.blind.f1} if report.blind else {}
        yield _cards(cards)
        ranked = sorted(evaluation.constructs.items(), key=lambda pair: -pair[1].reference)
        rows = [_score_row(*pair) for pair in (*ranked, ("overall", overall))]
        table = _table(["Construct", "Ref", "Cand", "Correct", "P", "R", "F1", ""], rows, "scores")
        yield f'<div class="pair">{table}{_figure(report.length_plot())}</div>'
        if evaluation.overlap:
            yield f'<p class="note">{overlap_line(evaluation.overlap)}.</p>'
        if evaluation.fields:
            headings = ["Field", "Ref", "Given", "Correct", "%", "Where ref has none", ""]
            yield _table(headings, (_field_row(*pair) for pair in evaluation.fields.items()))
    elif not translated:
        yield "<p>This corpus has no reference, so there are no scores.</p>"
    if evaluation.left_out:
        yield f'<p class="note">Left out: {_text(", ".join(evaluation.left_out))}.</p>'
    if evaluation.helpers:
        built = ", ".join(f"{label} ({count:,})" for label, count in evaluation.helpers.items())
        yield f'<p class="note">Built, and not scored: {_text(built)}.</p>'


def _cards(shares: Mapping[str, float]) -> str:
    shown = (f"<div><dt>{k}</dt><dd>{share * 100:.1f}</dd></div>" for k, share in shares.items())
    return f'<dl class="cards">{"".join(shown)}</dl>'


def _score_row(label: str, n: Counts) -> list[str]:
    totals = [f"{total:,}" for total in (n.reference, n.candidate, n.correct)]
    measures = [n.shown(measure, 1) for measure in ("precision", "recall", "f1")]
    return [_text(label), *totals, *measures, _bar(n.f1)]


def _field_row(key: str, n: FieldCounts) -> list[str]:
    totals = [f"{total:,}" for total in (n.reference, n.given, n.correct)]
    extra = f"{n.extra:,} of {n.without:,}"
    return [_text(key), *totals, f"{n.accuracy * 100:.1f}", extra, _bar(n.accuracy)]


def _history(report: ReportContents) -> Iterator[str]:
    if sum(bool(entry.constructs or entry.translation) for entry in report.entries) < 2:
        return
    yield '<p class="note">Scores as recorded at each save, on the corpus in use then.</p>'
    yield f'<div class="plots">{"".join(map(_figure, plots(report.entries)))}</div>'
    if not stage_table(report.entries):
        return
    rows = ([*map(_text, row.cells)] for row in stage_table(report.entries))
    table = _table(STAGE_HEADINGS, rows, "stages")
    yield f"<details><summary>Results by stage and construct</summary>{table}</details>"
    if caveat := stage_caveat(report.entries):
        yield f'<p class="note">{caveat}</p>'


def _errors(groups: list[ErrorGroup]) -> Iterator[str]:
    if not groups:
        return
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in kind_totals(groups).items())
    cut = f"; these are the commonest {GROUPS_SHOWN}" if len(groups) > GROUPS_SHOWN else ""
    yield (
        f'<p class="note">{kinds}, in {counted(len(groups), "group")}{cut}. An arrow leads from '
        'what was built to what the reference has.</p>\n<div class="panel groups">'
    )
    for index, group in enumerate(groups[:GROUPS_SHOWN]):
        mark = "spurious" if group.in_output else "missed"
        rows = (
            [
                f"{line.case.sentence + 1:,}",
                _text(" ".join(line.left.split(" ")[-_CONTEXT_WORDS:])),
                f'<span class="c {mark}"><b>{_SIGNS[mark]}</b> {_text(line.words)}</span>'
                + (f" <code>{_text(line.field.contrast)}</code>" if line.field else ""),
                _text(" ".join(line.right.split(" ")[:_CONTEXT_WORDS])),
            ]
            for line in group.cases.lines(CASES_SHOWN)
        )
        yield (
            f"<details{'' if index else ' open'}><summary><b>{group.count:,}</b>"
            f"{_bar(group.count / groups[0].count)}<b>{_text(group.label)}</b>"
            f"<span>{group.kind}</span><code>{_text(group.pattern)}</code></summary>"
            + f'<p class="note">{_text(group.advice)}</p>' * bool(group.advice)
            + f"{_table([], rows, 'cases')}</details>"
        )
    yield "</div>"


def _translations(report: ReportContents) -> Iterator[str]:
    if faults := report.faults:
        rows = ([n.kind, _text(n.ours), _text(n.wanted), f"{len(n.rows):,}"] for n in faults)
        yield _table(["Commonest errors", "Output", "Reference", "Count"], rows)
    if shown := report.translated_rows:
        yield f"<details open><summary>{counted(len(shown), 'row')}, evenly spaced</summary>"
        for each in shown:
            row = each.row
            sides = {f"{row.indexes[0] + 1:,}": row.source, "output": each.text}
            sides |= {"reference": row.reference} if row.reference else {}
            listed = "".join(f"<dt>{k}</dt><dd>{_text(text)}</dd>" for k, text in sides.items())
            yield f'<dl class="sentence panel">{listed}</dl>'
        yield "</details>"


def _sentences(report: ReportContents) -> Iterator[str]:
    evaluation = report.evaluation
    wrong, scored = int((evaluation.faults > 0).sum()), evaluation.corpus.has_reference
    key = " ".join(
        f'<span class="c {mark}"><b>{sign}</b> {mark if sign else "not scored"}</span>'
        for mark, sign in _SIGNS.items()
    )
    yield f'<p class="key">{key}</p>' * scored
    for positions, total, title in (
        (report.wrong, wrong, "With errors"),
        (report.others, len(evaluation.corpus) - wrong, "With no error" if scored else "Output"),
    ):
        if positions:
            part = f"{len(positions)} evenly spaced, of " if len(positions) < total else ""
            shut = positions is report.others and report.wrong
            yield f"<details{'' if shut else ' open'}><summary>{title}: {part}{total:,}</summary>"
            yield from (_sentence(evaluation, position) for position in positions)
            yield "</details>"


def _sentence(evaluation: Evaluation, position: int) -> str:
    output, reference = evaluation.layer.sentence(position), evaluation.corpus[position]
    marks = evaluation.marks(output, reference)
    rows = f"<dt>{position + 1:,}</dt><dd>{_bracketed(output, marks.output)}</dd>"
    if evaluation.faults[position]:
        rows += f"<dt>reference</dt><dd>{_bracketed(reference, marks.reference)}</dd>"
    for span in evaluation.missed_misfits(output, reference):
        rows += f"<dt>missed</dt><dd>{_text(described(span))}</dd>"
    for field in (each for each in evaluation.wrong_fields if each.sentence == position):
        said = f"[{output.text(field.start, field.end)}] {field.contrast}"
        rows += f"<dt>wrong field</dt><dd>{_text(said)}</dd>"
    return f'<dl class="sentence panel">{rows}</dl>'


def _bracketed(sentence: Sentence, marks: Sequence[str]) -> str:
    pieces, verdicts = [], iter(marks)
    for opening, position, closing in sentence.walk():
        piece = "".join(
            f'<span class="c {mark}"><b>{_SIGNS[mark]}{_text(span.label)}</b>&nbsp;'
            for span, mark in zip(opening, verdicts, strict=False)
        )
        word, tag = _text(sentence.words[position]), _text(sentence.tags[position])
        pieces.append(f'{piece}<span title="{tag}">{word}</span>{"</span>" * len(closing)}')
    return " ".join(pieces)
