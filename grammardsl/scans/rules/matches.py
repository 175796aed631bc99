"""What a rule scan did to a sentence, match by match."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from grammardsl.engine import plain, single
from grammardsl.engine.automaton import AutomatonState, Op
from grammardsl.engine.program import Program
from grammardsl.language import patterns as p
from grammardsl.language.printing import pattern_text
from grammardsl.language.reading import ScanSource
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.explanation import Explanation, Move, Part, quoted
from grammardsl.scans.rules.wanting import defined

_LONGEST_PART = 32


def moves(program: Program, source: ScanSource, before: Sentence) -> Iterator[Move]:
    for sentence, firings, _ in single.rounds(program, before):
        for count, firing in enumerate(firings, 1):
            line = source.rules[firing.rule].line
            message = f"Line {line} {deed(sentence, firing)}."
            output = plain.rewrite(sentence, firings[:count])
            yield Move(output, firing.start, firing.end, message, line)


def deed(sentence: Sentence, firing: plain.Firing) -> str:
    """What a match did, as the rest of a sentence that starts with its line."""
    words = quoted(sentence, firing.start, firing.end)
    if firing.spans:
        return f"built {firing.spans[-1].label} on {words}"
    return f"retagged {words} as {firing.retags[-1][1]}"


def why(program: Program, source: ScanSource, before: Sentence, span: Span) -> Explanation | None:
    for _, firings, _ in single.rounds(program, before):
        for firing in firings:
            if span[:3] in (each[:3] for each in firing.spans):
                whole = ""
                if span[:3] != firing.spans[-1][:3]:
                    whole = f", as part of {quoted(before, firing.start, firing.end)}"
                done = f"built {span.label} on {quoted(before, span.start, span.end)}{whole}"
                return account("built", done, span, program, source, firing)
    return None


def why_tagged(
    program: Program, source: ScanSource, before: Sentence, position: int
) -> Explanation | None:
    """The last match that gave that word a tag."""
    found = None
    for _, firings, _ in single.rounds(program, before):
        for firing in firings:
            if tag := dict(firing.retags).get(position):
                word, was = quoted(before, position, position + 1), before.tags[position]
                done = f"retagged {word} {f'from {was} to' if was else 'as'} {tag}"
                span = Span(tag, position, position + 1)
                found = account("retagged", done, span, program, source, firing)
    return found


def account(
    kind: str, done: str, span: Span, program: Program, source: ScanSource, firing: plain.Firing
) -> Explanation:
    rule, items = source.rules[firing.rule], firing.over.items
    taken = [step for step in firing.match.steps() if step[0].op is Op.TAKE]
    parts = []
    for _, run in groupby(taken, lambda step: (step[0].part, step[0].names)):
        steps = list(run)
        text, names = part_text(steps[0][0], source)
        parts.append(Part(text, items[steps[0][1]].start, items[steps[-1][1]].end, names))
    passed = dict.fromkeys(name for part in parts for name in part.names)
    return Explanation(
        kind,
        f"Line {rule.line} of {program.name} {done}.",
        span.label,
        span.start,
        span.end,
        program.name,
        firing.rule,
        source.path,
        rule.line,
        tuple(parts),
        (rule.text,),
        definitions=tuple(defined(name, source.scope) for name in passed),
    )


def part_text(state: AutomatonState, source: ScanSource) -> tuple[str, tuple[str, ...]]:
    """What the author wrote for a state, and the names around it. Short names are written out."""
    assert state.part is not None, "only states that test something are described"
    part, names = state.part, state.names
    while isinstance(part, p.Name):
        name = part.text
        body = source.scope.definitions[name].body
        if len(pattern_text(body)) > _LONGEST_PART:
            break
        part, names = body, (*names, name)
    text = pattern_text(part)
    return text if len(text) <= 2 * _LONGEST_PART else f"{text[: 2 * _LONGEST_PART]}…", names
