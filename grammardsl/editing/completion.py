"""What could be typed at the editor's cursor, and what the tag under the cursor means."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path

import numpy as np

from grammardsl.base.lazy import expression
from grammardsl.editing.formulas import in_formula
from grammardsl.editing.morphology import WORD_CLASS, Morphology, tags_in
from grammardsl.editing.offers import Completion, Offer
from grammardsl.grammars.evaluating import Run
from grammardsl.language import tokens
from grammardsl.language.raw_examples import FORMATS
from grammardsl.language.tokens import NAME, REGEX, STRING
from grammardsl.model.corpus import Corpus
from grammardsl.model.tag_patterns import escape_tag, tag_patterns
from grammardsl.model.tagsets import meaning

_EXAMPLE_WORDS = 100_000
_CLOSED = expression(rf'<(?:{STRING}|\\.|[^<>"\\])*+>|{STRING}|(?<!\[){REGEX}')
_IN_TEST = expression(r"<!?(?:(?:\\.|[^\s<>|\\])*\|)*((?:\\.|[^\s<>|\\])*)$")
_FILE = expression(r'(?:\b(?:words|table)\s*\(|^\s*(use)|^lexicon|^weights)\s*"([^"]*)$')
_CHOICE = expression(r"(?:\\.|[^\s<>|\\])+")
_DEFINED = expression(rf"^({NAME})[ \t]*=(?!>)[ \t]*(.*)", re.MULTILINE)
_CHART = expression(r"^match[ \t]+chart\b", re.MULTILINE)
_FEATURE = expression(rf"^feature[ \t]+({NAME})[ \t]*=[ \t]*([^#\n]*)", re.MULTILINE)
_LABEL = expression(r"^\[([\w$'-]+)", re.MULTILINE)
_USED = expression(r'^use\s*"([^"\n]+)"', re.MULTILINE)


def complete(
    lines: Sequence[str], row: int, column: int, path: Path, run: Run | None, asked: bool = False
) -> Completion:
    """Unless the author `asked`, a name needs a letter, and a finished word gets no list."""
    typed, options = _options(lines, row, lines[row][:column], path, run, asked)
    found = {o.text: o for o in options if o.text.casefold().startswith(typed.casefold())}
    if not asked and set(found) == {typed}:
        return Completion()
    ranked = sorted(found.values(), key=lambda o: (o.text != typed, not o.text.startswith(typed)))
    return Completion(typed, tuple(ranked))


def describe(line: str, column: int, path: Path, run: Run | None) -> str:
    """The meaning, count and examples of the tag at that column, or "" if none is there."""
    for token in tokens.tokenize_line(line):
        if token.kind == "test" and token.start <= column < token.end:
            tags = re.compile(r"<\s*!?(\S*)").match(line, token.start, token.end)
            for choice in _CHOICE.finditer(line, *tags.span(1)) if tags else ():
                if column <= choice.end():
                    return _described(choice[0], _symbols(path, run))
    return ""


@lru_cache(maxsize=1)
def tag_notes(corpus: Corpus) -> dict[str, str]:
    """Each tag, commonest first, with its meaning, its count and its commonest words."""
    counts, size = np.bincount(corpus.tags), len(corpus.tables.words)
    pairs = corpus.tags[:_EXAMPLE_WORDS].astype(np.int64) * size + corpus.words[:_EXAMPLE_WORDS]
    pairs, times = np.unique(pairs, return_counts=True)
    pairs = pairs[np.argsort(-times, kind="stable")]
    tags, notes = pairs // size, {}
    for number in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        if number and (tag := corpus.tables.symbols.values[number]):
            words = pairs[tags == number][:3] % size
            words = words if len(words) else corpus.words[corpus.tags == number][:1]
            examples = ", ".join(corpus.tables.words.values[word] for word in words.tolist())
            notes[tag] = " · ".join(filter(None, [meaning(tag), f"{counts[number]:,}×", examples]))
    return notes


def _described(choice: str, symbols: dict[str, str]) -> str:
    pattern = tag_patterns(choice)[0]
    matched = [symbol for symbol in symbols if pattern.matches(symbol)]
    if len(matched) > 1:
        return f"{choice}: " + "; ".join(f"{s} {meaning(s) or ''}".strip() for s in matched)
    if matched:
        return f"{matched[0]}: {symbols[matched[0]]}"
    return f"{choice}: {meaning(choice)} · not in the corpus" if meaning(choice) else ""


def _symbols(path: Path, run: Run | None) -> dict[str, str]:
    """What the scan's input can hold: earlier scans' labels and tags, and the corpus's tags."""
    if run is None:
        return {}
    symbols: dict[str, str] = {}
    for scan in run.grammar.scans:
        if scan.path == path:
            break
        symbols |= dict.fromkeys(sorted(scan.labels | scan.tags), f"from {scan.name}")
    return symbols | tag_notes(run.corpus)


def _options(
    lines: Sequence[str], row: int, before: str, path: Path, run: Run | None, asked: bool
) -> tuple[str, list[Offer]]:
    first = next((at for at in range(row, -1, -1) if not lines[at][:1].isspace()), 0)
    code = _CLOSED.sub(" ", before)
    if "#" in code.partition("<")[0].partition('"')[0]:
        return "", []
    morphology, is_example = Morphology(path, run), tokens.is_test_line(lines[first])
    if is_example and (kind := re.fullmatch(r"test\s+\[(\w+)", before)):
        return kind[1], [*_labels(run), *(Offer(f'{each}] "', "raw text") for each in FORMATS)]
    if is_example and (options := morphology.in_example(before)):
        return options
    if (label := re.search(r"\[([\w$'-]*)$", code)) and '"' not in code:
        return label[1], _labels(run)
    if is_example:
        return "", []
    if file := _FILE.search(before):
        return file[2], list(_files(path, file[2], definitions=bool(file[1])))
    if "{" in before and (options := _formula(lines, first, row, before, path, run)):
        return options if asked or options[0] or before.endswith((".", "{")) else ("", [])
    if '"' in code:
        return morphology.in_string(before) or ("", [])
    text = "\n".join(lines)
    chart = _CHART.search(text) is not None
    if chart and (options := _chart_options(text, code)):
        return options
    definitions = {offer.text: offer.note[2:] for offer in _names(text, path, run)}
    if options := morphology.value(_masked(before), _rule(lines, first, row), definitions):
        return options
    if "<" in code and not _IN_TEST.search(code):
        typed = re.search(rf"(?<=[\s!])(?:{NAME})?$", _masked(before))
        if not typed or not (typed[0] or asked):
            return "", []
        features = morphology.tested(tags_in(code.rpartition("<")[2]))
        classes = [
            Offer(n, f"= {body}") for n, body in definitions.items() if WORD_CLASS.match(body)
        ]
        return typed[0], [*features, *classes]
    if tag := _IN_TEST.search(code):
        own = dict.fromkeys(_LABEL.findall(text) if chart else (), "built by this scan")
        symbols = [Offer(escape_tag(s), note) for s, note in (own | _symbols(path, run)).items()]
        fits = any(each.text.casefold().startswith(tag[1].casefold()) for each in symbols)
        return tag[1], symbols if fits or "|" in tag[0] else morphology.tested("")
    if retag := re.search(r"\[/([^\s\[\]]*)$", code):
        return retag[1], [Offer(*pair) for pair in tag_notes(run.corpus).items()] if run else []
    name = re.search(rf"(?<![\w=/-])(?:{NAME})?$", code)
    if not name or not (name[0] or asked) or "/" in code.replace("[/", ""):
        return "", []
    if re.fullmatch(r"match\s+\w*", before):
        return name[0], [*map(Offer, ("first", "longest", "each", "chart"))]
    keywords: Sequence[str] = tokens.KEYWORDS if before == name[0] else ('words("', 'table("')
    if chart:
        keywords = (
            ("use", "test", *tokens.CHART_STATEMENTS) if before == name[0] else ('words("', "where")
        )
    others = "\n".join(line for at, line in enumerate(lines) if at != row or before != name[0])
    known = (Offer(k, tokens.CHART_STATEMENTS.get(k, "keyword")) for k in keywords)
    return name[0], [*_names(others, path, run), *morphology.after_label(_masked(before)), *known]


def _rule(lines: Sequence[str], first: int, row: int) -> str:
    last = next((at for at in range(row + 1, len(lines)) if not lines[at][:1].isspace()), None)
    return " ".join(lines[first:last])


def _formula(
    lines: Sequence[str], first: int, row: int, before: str, path: Path, run: Run | None
) -> tuple[str, list[Offer]] | None:
    definitions = {offer.text: offer.note[2:] for offer in _names("\n".join(lines), path, run)}
    scans, documents = (run.grammar.scans, run.corpus.sources.values()) if run else ((), ())
    features = sorted({name for scan in scans for name, _ in scan.features})
    fields = dict.fromkeys(name for each in islice(documents, 100) for name in each.fields)
    rule = _rule(lines, first, row)
    return in_formula(before, rule, definitions, _labels(run), features, fields or ["date"])


def _masked(before: str) -> str:
    """The text with a stand-in for each finished test, string and regular expression."""
    return _CLOSED.sub("§", before)


def _chart_options(text: str, code: str) -> tuple[str, list[Offer]] | None:
    """A declared feature or its values, or the labels after `start` and `input`."""
    features = dict(_FEATURE.findall(text))
    if labels := re.fullmatch(r"(?:start|input)\s+(?:\S*\|)?([^|\s]*)", code):
        return labels[1], [*map(Offer, _LABEL.findall(text))]
    if (value := re.search(rf"({NAME})=(?:\S*\|)?([\w-]*)$", code)) and value[1] in features:
        return value[2], [Offer(v, value[1]) for v in re.findall(r"[^\s|]+", features[value[1]])]
    if name := re.search(rf"<[^\s>]+\s(?:[^>]*\s)?!?({NAME})$", code):
        return name[1], [Offer(f"{each}=", values) for each, values in features.items()]
    return None


def _labels(run: Run | None) -> list[Offer]:
    if run is None:
        return []
    notes = {
        label: f"{counts.reference:,}× in the reference"
        for label, counts in run.evaluation.constructs.items()
    }
    for scan in run.grammar.scans:
        for label in sorted(scan.labels):
            notes.setdefault(label, f"built by {scan.name}")
    return [Offer(*pair) for pair in notes.items()]


def _names(text: str, path: Path, run: Run | None) -> Iterator[Offer]:
    """Definitions in this text and in the files that it uses."""
    files, seen = [(path, text)], {path}
    for path, text in files:
        yield from (Offer(name, f"= {body}") for name, body in _DEFINED.findall(text))
        for name in _USED.findall(text):
            used = Path(os.path.normpath(path.parent / name))
            if run and used not in seen:
                seen.add(used)
                files.append((used, run.grammar.texts.get(used, "")))


def _files(path: Path, typed: str, definitions: bool) -> Iterator[Offer]:
    folder = typed[: typed.rfind("/") + 1]
    try:
        names = sorted(os.listdir(path.parent / folder))
    except (OSError, ValueError):
        return
    for name in names[:2000]:
        if name.startswith(".") or name == path.name or name.endswith(".toml"):
            continue
        if os.path.isdir(path.parent / folder / name):
            yield Offer(f"{folder}{name}/", "folder")
        elif name.endswith((".defs", ".scan")) == definitions:
            yield Offer(folder + name)
