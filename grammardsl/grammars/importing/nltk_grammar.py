"""An NLTK `RegexpParser` grammar, as scans that give the same trees. Each stage is one scan."""

from __future__ import annotations

import json
import os
import re
import textwrap
from dataclasses import dataclass, field, replace
from itertools import combinations, count
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.base.lazy import expression
from grammardsl.grammars.grammar import load
from grammardsl.grammars.importing import nltk_patterns
from grammardsl.grammars.importing.nltk_sources import NltkGrammar
from grammardsl.grammars.samples import write_new_files

MAX_LOOP = 50
_COMMENT_WIDTH = 30  # what the workbench's editor shows on the smallest screen
_COLON = 'NLTK reads the first ":" of any line as the end of a label, so it misreads this line.'
_COMMENTED = expression(r"((?:\\.|[^#])*)(#.*)?")


@dataclass(frozen=True)
class _Rule:
    verb: str
    before: nltk_patterns.Pattern
    body: nltk_patterns.Pattern
    after: nltk_patterns.Pattern
    place: Diagnostic
    above: tuple[str, ...] = ()


@dataclass
class _Stage:
    label: str
    rules: list[_Rule] = field(default_factory=list)
    below: list[str] = field(default_factory=list)
    stray_colon: Diagnostic | None = None
    """Set if the label is really the start of a rule or a comment."""


def import_grammar(grammar: NltkGrammar, folder: Path) -> list[str]:
    """Write the grammar's files, and return their names. Nothing is overwritten."""
    files = convert(grammar)
    write_new_files(folder, {Path(name): text.encode() for name, text in files.items()})
    return list(files)


def convert(grammar: NltkGrammar) -> dict[str, str]:
    """Each file's text. Raises GrammarError for every rule that has no exact equivalent."""
    if not 1 <= grammar.loop <= MAX_LOOP:
        raise GrammarError(Diagnostic(f"loop must be from 1 to {MAX_LOOP}.", grammar.path))
    stages = _stages(grammar)
    files: dict[str, str] = {}
    places: dict[tuple[str, int], Diagnostic] = {}
    for index, stage in enumerate(stages * grammar.loop):
        stem = re.sub(r"\W+", "-", stage.label.lower())[:40].strip("-") or "stage"
        names = (f"{stem}.scan" if n == 1 else f"{stem}-{n}.scan" for n in count(1))
        name = next(each for each in names if each not in files)
        lines = _scan_lines(stage)
        if index >= len(stages):
            earlier = list(files)[index % len(stages)]
            remark = _comment(f"Loop {index // len(stages) + 1}: a copy of {earlier}.")
            lines[:0] = [(line, None) for line in remark]
        files[name] = "".join(f"{text}\n" for text, _ in lines)
        places |= {(name, line): place for line, (_, place) in enumerate(lines, 1) if place}
    listed = "".join(f"    {json.dumps(name, ensure_ascii=False)},\n" for name in files)
    files["grammar.toml"] = f"# Imported from NLTK: a scan for each stage.\nscans = [\n{listed}]\n"
    folder = Path(os.path.abspath(grammar.path)).parent
    try:
        load(folder, {folder / name: text for name, text in files.items()})
    except GrammarError as error:
        whole = Diagnostic("", grammar.path)
        problems = (
            replace(
                places.get((each.path.name if each.path else "", each.line), whole),
                message=f"this cannot be converted: {each.message}",
            )
            for each in error.diagnostics
        )
        raise GrammarError(*dict.fromkeys(problems)) from None
    return files


def _stages(grammar: NltkGrammar) -> list[_Stage]:
    stages, problems = [_Stage("")], []
    comments: list[str] = []
    for index, written in enumerate(grammar.text.split("\n")):
        line, labelled = written.strip(), ":" in written
        if labelled:
            label, _, line = (part.strip() for part in line.partition(":"))
            stages.append(_Stage(label))
            if label.startswith("#"):
                comments.append(f"{label}:")
            if re.search("[#<>{}]", label):
                colon = _place(grammar, index, written.index(":"))
                stages[-1].stray_colon = replace(colon, message=_about_colon(label))
        if not line or line.startswith("#"):
            comments += filter(None, [line])
            continue
        place, stray = _place(grammar, index, written.rfind(line)), stages[-1].stray_colon
        if stray and re.search("[<>{}]", stages[-1].label):
            problems.append(stray)
        try:
            if not stages[-1].label:
                raise nltk_patterns.PatternError(
                    'a rule needs a label before it, as in "NP: {<DT><NN>}".'
                )
            rule = _rule(line, place, comments)
            _check_order(stages[-1].rules, rule)
            stages[-1].rules.append(rule)
        except nltk_patterns.PatternError as error:
            problems.append(stray if stray and labelled else replace(place, message=str(error)))
        comments = []
    stages = [stage for stage in stages if stage.rules]
    if problems or not stages:
        nothing = Diagnostic('has no rule, such as "NP: {<DT><NN>}".', grammar.path)
        raise GrammarError(*dict.fromkeys(problems or [nothing]))
    stages[-1].below = comments
    return stages


def _place(grammar: NltkGrammar, index: int, offset: int) -> Diagnostic:
    if grammar.one_line:
        return Diagnostic("", grammar.path, grammar.line)
    return Diagnostic("", grammar.path, grammar.line + index, offset + 1)


def _about_colon(before: str) -> str:
    if "#" in re.sub(r"\\.", "", before):
        return f'{_COLON} Take the ":" out of the comment.'
    return f"{_COLON} Import the rule without that tag, then add it in the scan, as in <NN|:>."


def _rule(line: str, place: Diagnostic, comments: list[str]) -> _Rule:
    found = _COMMENTED.match(line)
    assert found, "every part of the expression is optional"
    text, notes = found[1].strip(), list[str]()
    if text[0] + text[-1] in ("{}", "}{"):
        verb, parts = "chink" if text[0] == "}" else "", ["", text[1:-1], ""]
    elif "}{" in text:
        verb, parts = "split", ["", *text.split("}{")]
    elif "{}" in text:
        verb, parts = "merge", ["", *text.split("{}")]
    else:
        verb, parts = "", re.split("[{}]", text) if re.match("[^{}]*{[^{}]*}", text) else []
    if len(parts) != 3:
        raise nltk_patterns.PatternError(
            "this is not a chunk, chink, split or merge rule that NLTK accepts."
        )
    before, body, after = (nltk_patterns.read_pattern(part, notes) for part in parts)
    if verb and {"^", "$"} & {*re.sub(r"<[^>]*>", "", text)}:
        raise nltk_patterns.PatternError(
            f'in NLTK, "^" and "$" never match in a {verb} rule. Take them out.'
        )
    if (verb == "merge" and body.nullable) or (verb == "split" and not body.text):
        body = nltk_patterns.read_pattern("<.*>", notes)
    if not body.text or (verb and body.nullable):
        raise nltk_patterns.PatternError(
            f"this {verb or 'chunk'} rule can match no tags at all, which NLTK mishandles. "
            "Make a part of it required."
        )
    above = (*comments, *filter(None, [found[2]]), *(c for note in notes for c in _comment(note)))
    after = nltk_patterns.Pattern() if verb and after.nullable else after
    return _Rule(verb, before, body, after, place, above)


def _comment(text: str) -> list[str]:
    return [
        f"# {line}"
        for line in textwrap.wrap(
            text, _COMMENT_WIDTH - 2, break_long_words=False, break_on_hyphens=False
        )
    ]


def _check_order(earlier: list[_Rule], rule: _Rule) -> None:
    """NLTK also splits outside chunks. That makes it fail, unless a merge hides the damage."""
    verbs = [each.verb for each in earlier]
    since = verbs[verbs.index("split") :] if "split" in verbs else []
    if rule.verb == "merge" and {"", "chink"} & {*since}:
        raise nltk_patterns.PatternError(
            "after a split and then a chunk or chink rule, a merge can act on marks that NLTK left "
            "outside any chunk. Move this rule up, next to the split."
        )


def _needs_turns(rules: list[_Rule]) -> bool:
    """Whether `match first` might differ.

    With plain chunk rules alone, it can only if a later rule can run over the start of a match of
    an earlier one.
    """
    if any(rule.verb or rule.before.first or rule.after.first for rule in rules):
        return True
    if len(rules) > 1 and any(rule.before.text or rule.after.text for rule in rules):
        return True
    return any(
        nltk_patterns.may_share_a_tag(a.body.first, b.body.later) for a, b in combinations(rules, 2)
    )


def _scan_lines(stage: _Stage) -> list[tuple[str, Diagnostic | None]]:
    label = re.sub(r"[^\w$'-]", r"\\\g<0>", stage.label)
    lines: list[tuple[str, Diagnostic | None]] = []
    if _needs_turns(stage.rules):
        lines += [("# The rules take turns.", None), ("match each", None), ("", None)]
    for rule in stage.rules:
        parts = (rule.verb, rule.before.grouped, f"[{label} {rule.body.text}]", rule.after.grouped)
        lines += ((comment, None) for comment in rule.above)
        lines.append((" ".join(filter(None, parts)), rule.place))
    return [*lines, *((comment, None) for comment in stage.below)]
