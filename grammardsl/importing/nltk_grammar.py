"""An NLTK `RegexpParser` grammar, as scans that give the same trees. Each stage is one scan."""

from __future__ import annotations

import json
import os
import re
from dataclasses import dataclass, field, replace
from itertools import combinations, count
from pathlib import Path

from grammardsl.diagnostics import Diagnostic, GrammarError
from grammardsl.grammar import load
from grammardsl.importing.nltk_patterns import Pattern, PatternError, may_share_a_tag, read_pattern
from grammardsl.importing.nltk_sources import NltkGrammar
from grammardsl.samples import write_new_files

MAX_LOOP = 50
_COMMENTED = re.compile(r"((?:\\.|[^#])*)(#.*)?")


@dataclass(frozen=True)
class _Rule:
    verb: str
    before: Pattern
    body: Pattern
    after: Pattern
    place: Diagnostic
    comment: str = ""
    above: tuple[str, ...] = ()


@dataclass
class _Stage:
    label: str
    rules: list[_Rule] = field(default_factory=list)
    below: list[str] = field(default_factory=list)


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
            lines.insert(0, (f"# Loop {index // len(stages) + 1}: a copy of {earlier}.", None))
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
        line, hint = written.strip(), ""
        if ":" in line:
            label, _, line = (part.strip() for part in line.partition(":"))
            stages.append(_Stage(label))
            if label.startswith("#"):
                comments.append(f"{label}:")
            if re.search("[#<>{}]", label):
                hint = ' NLTK reads the first ":" of any line as the end of a label.'
        if not line or line.startswith("#"):
            comments += filter(None, [line])
            continue
        if grammar.one_line:
            place = Diagnostic("", grammar.path, grammar.line)
        else:
            place = Diagnostic("", grammar.path, grammar.line + index, written.rfind(line) + 1)
        try:
            if not stages[-1].label or re.search("[<>{}]", stages[-1].label):
                raise PatternError('a rule needs a label before it, as in "NP: {<DT><NN>}".')
            rule = _rule(line, place, comments)
            _check_order(stages[-1].rules, rule)
            stages[-1].rules.append(rule)
        except PatternError as error:
            problems.append(replace(place, message=f"{error}{hint}"))
        comments = []
    stages = [stage for stage in stages if stage.rules]
    if problems or not stages:
        nothing = Diagnostic('has no rule, such as "NP: {<DT><NN>}".', grammar.path)
        raise GrammarError(*problems or [nothing])
    stages[-1].below = comments
    return stages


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
        raise PatternError("this is not a chunk, chink, split or merge rule that NLTK accepts.")
    before, body, after = (read_pattern(part, notes) for part in parts)
    if verb and {"^", "$"} & {*re.sub(r"<[^>]*>", "", text)}:
        raise PatternError(f'in NLTK, "^" and "$" never match in a {verb} rule. Take them out.')
    if (verb == "merge" and body.nullable) or (verb == "split" and not body.text):
        body = read_pattern("<.*>", notes)
    if not body.text or (verb and body.nullable):
        raise PatternError(
            f"this {verb or 'chunk'} rule can match no tags at all, which NLTK mishandles. "
            "Make a part of it required."
        )
    above = (*comments, *(f"# {note}" for note in notes))
    after = Pattern() if verb and after.nullable else after
    return _Rule(verb, before, body, after, place, found[2] or "", above)


def _check_order(earlier: list[_Rule], rule: _Rule) -> None:
    """NLTK also splits outside chunks. That makes it fail, unless a merge hides the damage."""
    verbs = [each.verb for each in earlier]
    since = verbs[verbs.index("split") :] if "split" in verbs else []
    if rule.verb == "merge" and {"", "chink"} & {*since}:
        raise PatternError(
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
    return any(may_share_a_tag(a.body.first, b.body.later) for a, b in combinations(rules, 2))


def _scan_lines(stage: _Stage) -> list[tuple[str, Diagnostic | None]]:
    label = re.sub(r"[^\w$'-]", r"\\\g<0>", stage.label)
    lines: list[tuple[str, Diagnostic | None]] = []
    if _needs_turns(stage.rules):
        lines += [("match each  # each rule has the whole sentence before the next", None)]
        lines += [("", None)]
    for rule in stage.rules:
        parts = (rule.verb, rule.before.grouped, f"[{label} {rule.body.text}]", rule.after.grouped)
        lines += ((comment, None) for comment in rule.above)
        lines.append((f"{' '.join(filter(None, parts))}  {rule.comment}".rstrip(), rule.place))
    return [*lines, *((comment, None) for comment in stage.below)]
