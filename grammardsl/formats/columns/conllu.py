"""CoNLL-U, the format of Universal Dependencies: ten columns for each word.

A sentence can list its constructs in the last column, at their first words, as
`Constructs=np:2,ng:1`: a label and a length for each. Otherwise they are derived from the
dependencies. Each sentence's own lines are kept, for the writer to hand on.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain
from unicodedata import normalize
from urllib.parse import unquote

from grammardsl.base.decoding import with_newlines
from grammardsl.base.diagnostics import Diagnostic, counted
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.columns.conll_table import DECLARED
from grammardsl.formats.columns.dependencies import Dependent, derive
from grammardsl.formats.reading import TOO_LONG, MalformedError, SentenceBuilder, Source, quoted
from grammardsl.model.document import Document, Extent, Record
from grammardsl.model.sentence import Features, Place, Sentence, Span

UNIVERSAL = expression(
    "ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X"
)
NEW_DOCUMENT = expression(r"#\s*newdoc\b(?:\s+id\s*=(.*))?")
NO_CONSTRUCTS = "none"
NOT_A_WORD = expression(r"(\d{1,9})([-.])(\d{1,9})")  # a multiword range, or an empty node
_TEXT = expression(r"#\s*text\s*=\s*(.*)")
NOTHING = "_"
_WIDTH = 10
_COLUMNS = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"
_NUMBER = expression(r"[0-9]{1,9}")
CONSTRUCTS = expression(r"(?:^|\|)Constructs=([^|]*)")

_Row = tuple[int, list[str]]


class _RowError(Exception):
    """A cause, and the number of its line."""


@dataclass
class _Block:
    """A sentence's lines as they were written, and those of its words taken apart."""

    document: int
    lines: list[str] = field(default_factory=list)
    rows: list[_Row] = field(default_factory=list)
    ranges: dict[int, tuple[int, str]] = field(default_factory=dict)
    """For the first word of each multiword token: its last word, and its form."""
    text: str | None = None
    id: str | None = None

    def add_comment(self, line: str) -> None:
        self.lines.append(line)
        if found := _TEXT.match(line.lstrip()):
            self.text = found[1]
        elif found := NEW_DOCUMENT.match(line.strip()):
            self.id = (found[1] or "").strip() or None


def recognises(lines: Sequence[str]) -> bool:
    if declared := next(filter(None, map(DECLARED.match, lines[:5])), None):
        return declared[1].upper().split() == _COLUMNS.split()
    rows = [line for line in lines if not line.lstrip().startswith("#")]
    fitting = [line for line in rows if _is_row(cells_of(line))]
    return any("\t" in line for line in fitting) or len(fitting) > max(1, len(rows) / 2)


def _is_row(cells: list[str]) -> bool:
    return len(cells) == _WIDTH and cells[0].isdigit() and (cells[6].isdigit() or cells[6] == "_")


def read(source: Source) -> Iterator[Sentence]:
    document, start, name = 0, 0, None
    for block in _blocks(source.blocks):
        if block.document != document:
            document, start, name = block.document, 0, None
        name = name or block.id
        place = Place(source.path, block.rows[0][0], block.rows[-1][0], document)
        try:
            sentence = _sentence(block.rows, place, source.options.tags == "xpos")
        except _RowError as error:
            source.reject(Diagnostic(error.args[0], source.path, error.args[1]))
        except MalformedError as error:
            source.reject(Diagnostic(error.cause, source.path, place.line))
        else:
            if (text := block.text) is None:
                text, block.ranges = sentence.text(), {}
            extents = _extents(block, text, start)
            kept = "\n".join(block.lines)
            yield replace(
                sentence, record=Record("conllu", kept, Document(name, text, start=start), extents)
            )
            start += len(text) + 1


def as_read(kept: str, prefers_xpos: bool) -> Sentence:
    """The sentence whose lines were kept."""
    return _sentence(next(_blocks([kept])).rows, Place(), prefers_xpos)


def _extents(block: _Block, text: str, shift: int) -> tuple[Extent, ...]:
    """Each word's place. The words of a multiword token, such as Spanish "al", share its place."""
    extents: list[Extent] = []
    at = 0
    for number, (_, cells) in enumerate(block.rows, 1):
        if number <= len(extents):
            continue
        last, form = block.ranges.get(number, (number, cells[1]))
        start = at + len(text[at : at + 9]) - len(text[at : at + 9].lstrip())
        spelled = (each for each in (form, normalize("NFD", form)) if text.startswith(each, start))
        if (found := next(spelled, None)) is None:  # the text and the words disagree
            later = text.find(form, start)
            start, found = (later, form) if later >= 0 else (start, "")
        at = start + len(found)
        extents += [(shift + start, shift + at)] * max(last - number + 1, 1)
    return (*extents[: len(block.rows)],)


def cells_of(line: str) -> list[str]:
    """Tabs part the cells, unless an editor has turned them into spaces."""
    if "\t" not in line:
        return line.split()
    cells = line.strip().split("\t")
    return [cell.strip() for cell in cells] if " " in line else cells


def _blocks(raw: Iterable[str]) -> Iterator[_Block]:
    """Word numbers, not blank lines, tell where a sentence ends."""
    block, waiting, after_gap = _Block(0), list[str](), False
    lines = chain.from_iterable(with_newlines(each).removesuffix("\n").split("\n") for each in raw)
    for number, line in enumerate(lines, 1):
        if line.lstrip()[:1] in "#":
            after_gap = True
            waiting += [line] if line.strip() else []
            continue
        cells = cells_of(line if line.isascii() else normalize("NFC", line))
        span = None if cells[0].isdigit() else NOT_A_WORD.fullmatch(cells[0])
        own = str(int(span[1]) + (span[2] == ".")) if span else cells[0]
        opens = any(NEW_DOCUMENT.match(each.strip()) for each in waiting) if waiting else False
        if block.rows and (opens or own == "1" or (after_gap and own != str(len(block.rows) + 1))):
            yield block
            block = _Block(block.document + opens)
        for comment in waiting:
            block.add_comment(comment)
        waiting, after_gap = [], False
        if len(block.rows) <= MAX_SENTENCE_WORDS:
            block.lines.append(line if "\t" in line else "\t".join(line.split()))
            if not span:
                block.rows.append((number, cells))
            elif span[2] == "-" and cells[1:]:
                block.ranges[int(own)] = min(int(span[3]), MAX_SENTENCE_WORDS), cells[1]
    if block.rows:
        block.lines += ["", *waiting] if waiting else []
        yield block


def _sentence(rows: list[_Row], place: Place, prefers_xpos: bool) -> Sentence:
    if len(rows) > MAX_SENTENCE_WORDS:
        raise MalformedError(TOO_LONG)
    words, tags, features = [], [], []
    for position, (line, cells) in enumerate(rows, 1):
        if len(cells) != _WIDTH or not all(cells):
            filled = counted(sum(map(bool, cells)), "filled column")
            raise _RowError(
                f'this row has {filled}, and CoNLL-U has 10. An empty one is "_".', line
            )
        if cells[0] != str(position):
            raise _RowError(f"word {position} should come here, not {quoted(cells[0])}.", line)
        _, word, lemma, upos, xpos, listed = cells[:6]
        lemma = word if lemma == word else lemma
        use_xpos = upos == NOTHING or (prefers_xpos and xpos != NOTHING)
        tag, other = (xpos, ("upos", upos)) if use_xpos else (upos, ("xpos", xpos))
        own = features_in(listed)
        if own is None and not all(UNIVERSAL.fullmatch(row[3]) for _, row in rows if row[3:]):
            own = (("feats", listed),)  # those of CoNLL-X need no names
        if own is None:
            raise _RowError(f"features are Name=Value|Name=Value, not {quoted(listed)}.", line)
        further = [_shared(pair) for pair in (("lemma", lemma), other) if pair[1] != NOTHING]
        words.append(word)
        tags.append("" if tag == NOTHING else tag)
        features.append(tuple(sorted([*own, *further])))
    parsed = any(cells[6] != NOTHING for _, cells in rows)
    # CoNLL-X has the same columns, but nothing can be derived from its own tags and relations.
    parsed = parsed and any(UNIVERSAL.fullmatch(cells[3]) for _, cells in rows)
    lists = any(CONSTRUCTS.search(cells[9]) for _, cells in rows if cells[9] != NOTHING)
    spans = _listed(rows) if lists else _derived(rows) if parsed else ()
    kept = tuple(features) if any(features) else ()
    return Sentence(tuple(words), tuple(tags), spans, kept, parsed or lists, place)


@lru_cache(maxsize=4096)
def _shared(pair: tuple[str, str]) -> tuple[str, str]:
    """One copy of a feature serves all the words that have it."""
    return pair


@lru_cache(maxsize=4096)
def features_in(cell: str) -> Features | None:
    parts = [] if cell == NOTHING else [part.partition("=") for part in cell.split("|")]
    pairs = tuple(_shared((name, value)) for name, _, value in parts)
    return pairs if all(map(all, pairs)) else None


def _derived(rows: list[_Row]) -> tuple[Span, ...]:
    nodes = []
    for line, cells in rows:
        if not _NUMBER.fullmatch(cells[6]) or int(cells[6]) > len(rows):
            cause = f"a head is a number from 0 to {len(rows)} here, not {quoted(cells[6])}."
            raise _RowError(cause, line)
        nodes.append(Dependent(cells[3], int(cells[6]) - 1, cells[7]))
    if (spans := derive(nodes)) is None:
        raise MalformedError(
            "the heads of this sentence go round in a circle. Each must lead to 0."
        )
    return spans


def _listed(rows: list[_Row]) -> tuple[Span, ...]:
    builder = SentenceBuilder()
    ends = [len(rows)]
    for position, (line, cells) in enumerate(rows):
        found = CONSTRUCTS.search(cells[9])
        for entry in found[1].split(",") if found and found[1] != NO_CONSTRUCTS else ():
            label, _, length = entry.rpartition(":")
            if not (label and _NUMBER.fullmatch(length) and 0 < int(length) <= ends[-1] - position):
                cause = f"{quoted(entry)} should be a label and a length that fits, such as np:2."
                raise _RowError(cause, line)
            builder.open(unquote(label), 0)
            ends.append(position + int(length))
        builder.add_word(cells[1], "")
        while builder.depth and ends[-1] == position + 1:
            ends.pop()
            builder.close()
    return builder.finish(Place()).spans
