"""The file of cases: one analysed sentence a line, with function labels as in `[NP=SBJ it/PRP]`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.model.sentence import Place, Sentence, Span

HEADER = "# grammardsl analogy cases, version 1"


def case_line(sentence: Sentence) -> str:
    def labelled(span: Span) -> Span:
        function = dict(span.features).get("function")
        return span._replace(label=f"{span.label}={function}") if function else span

    line = str(replace(sentence, spans=tuple(map(labelled, sentence.spans))))
    return f" {line}" if line.startswith("#") else line


def cases_text(cases: Iterable[tuple[str, Sentence]]) -> str:
    """Each case comes with a comment for the line above it."""
    entries = (f"\n# {' '.join(note.split())}\n{case_line(case)}\n" for note, case in cases)
    return f"{HEADER}\n{''.join(entries)}"


def with_case(text: str, path: Path, case: Sentence) -> str:
    """The file with this case last, in place of any for the same words."""
    old = {each.place.line for each in read_cases(text, path) if each.words == case.words}
    kept = [line for number, line in enumerate(text.split("\n"), 1) if number not in old]
    return "\n".join(["\n".join(kept).rstrip() or HEADER, case_line(case), ""])


def read_cases(text: str, path: Path) -> list[Sentence]:
    """Each sentence's `place` is its line. Raises GrammarError."""
    lines = text.split("\n")
    if text.strip() and lines[0].strip() != HEADER:
        cause = f'a file of cases starts with "{HEADER}". Learn it again, or update grammardsl.'
        raise GrammarError(Diagnostic(cause, path, 1))
    cases, problems = [], []
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.startswith("#"):
            try:
                cases.append(read_case(line, path, number))
            except GrammarDslError as error:
                problems += [replace(d, path=path, line=number) for d in error.diagnostics]
    if problems:
        raise GrammarError(*problems)
    return cases


def read_case(line: str, path: Path, number: int) -> Sentence:
    case = parse_brackets(line)
    spans = tuple(map(_with_function, case.spans))
    return Sentence(case.words, case.tags, spans, place=Place(path, number, number))


def _with_function(span: Span) -> Span:
    if "=" not in span.label:
        return span
    label, _, function = span.label.partition("=")
    if not (label and function):
        return span
    return Span(label, span.start, span.end, features=(("function", function),))
