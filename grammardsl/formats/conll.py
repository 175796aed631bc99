"""CoNLL columns: one word a line, and a blank line after each sentence.

One decoder serves IOB1, IOB2, IOE, IOBES and BILOU, because they never disagree: a chunk starts
at B, S or U or where its label changes, and it ends after E, L, S or U.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby

from grammardsl.base.diagnostics import CorpusError, Diagnostic, counted
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import TOO_LONG, Source, quoted
from grammardsl.model.sentence import Features, Place, Sentence, Span

DOCUMENT_BREAK = "-DOCSTART- -X- O\n\n"
_DOCSTART = "-DOCSTART-"
_NOTHING = "_"
CHUNK = re.compile(r"O|[BIESLU]-.+")
COMMENT = re.compile(r"#\s*(?:new(?:doc|par)\b|[\w.]+ = )")
SPACE = re.compile(r"[\s\x00-\x1f\ufeff]")
_QUOTED_CELL = re.compile(r'(?<![^\t])"([^"\t]*+(?:""[^"\t]*+)++)"(?![^\t])')
_QUOTED_ROW = re.compile(r'"(?:[^"\t]|"")*+"(?:\t"(?:[^"\t]|"")*+")*+')
_NAMES = {
    **dict.fromkeys(("word", "words", "token", "tokens", "form"), "word"),
    **dict.fromkeys(("tag", "tags", "pos"), "tag"),
    **dict.fromkeys(("chunk", "chunks", "iob", "bio"), "chunk"),
    **dict.fromkeys((_NOTHING, "-", "", "ignore"), _NOTHING),
}


class _RowError(Exception):
    def __init__(self, cause: str, row: int) -> None:
        self.cause = cause
        self.row = row


@dataclass(frozen=True, slots=True)
class _Layout:
    """What each column holds, and whether tabs part them, so that words may hold spaces."""

    names: tuple[str, ...]
    tabbed: bool
    header: bool = False


def recognises(sample: Sequence[str]) -> bool:
    rows, tabbed = _sample_rows(sample)
    regular = _regular(rows)
    if not rows:
        return any(line.startswith(_DOCSTART) for line in sample)
    if len(regular[0]) < 2 or len(regular) < len(rows) / 2:
        return False
    if (chunk := _chunk_column(regular)) is not None:
        # `Send/VB E-mail/NN` has no chunk tag.
        return not _mostly([re.search(r"/|[])]$", row[chunk]) is not None for row in regular])
    if _mostly([any(map(_is_tagged_or_bracketed, row)) for row in regular]):
        return False
    tags = [row[1] == row[1].upper() for row in regular]
    return len(regular) >= 0.8 * len(rows) and (tabbed or (len(regular[0]) <= 3 and _mostly(tags)))


def read(source: Source) -> Iterator[Sentence]:
    layout = layout_of(source)
    lines = enumerate(chain(source.lines, [""]), 1)
    if layout.header:
        next(line for _, line in lines if _is_row(_unquoted(line)))
    width, tabbed = len(layout.names), layout.tabbed
    kinds: dict[str, tuple[str, bool, bool]] = {}
    rows: list[list[str]] = []
    document, in_document = 0, False
    for number, line in lines:
        if tabbed and '"' in line:
            line = _unquoted(line)
        fields = line.split()
        if fields and fields[0] != _DOCSTART:
            if not rows and line[0] == "#" and COMMENT.match(line):
                continue
            if len(fields) != width or (tabbed and " " in line):
                fields = _refit(line, fields, width, tabbed)
            if len(rows) <= MAX_SENTENCE_WORDS:
                rows.append(fields)
                if len(rows) > MAX_SENTENCE_WORDS:
                    source.reject(Diagnostic(TOO_LONG, source.path, number - MAX_SENTENCE_WORDS))
            continue
        if 0 < len(rows) <= MAX_SENTENCE_WORDS:
            place = Place(source.path, number - len(rows), number - 1, document)
            in_document = True
            try:
                yield _sentence(rows, layout.names, kinds, place)
            except _RowError as error:
                source.reject(Diagnostic(error.cause, source.path, place.line + error.row))
        rows = []
        if fields and in_document:
            document, in_document = document + 1, False


def write(sentence: Sentence, losses: Losses) -> str:
    """Word, tag and IOB2 label. Only the outermost constructs fit."""
    losses.add_details(sentence)
    chunks = ["O"] * len(sentence.words)
    for span in sentence.spans:
        if chunks[span.start] != "O":
            losses.add("dropped {}", "nested construct")
            continue
        label = _field(span.label, "label", losses)
        chunks[span.start : span.end] = [f"I-{label}"] * (span.end - span.start)
        chunks[span.start] = f"B-{label}"
    words, tags = sentence.words, sentence.tags
    if SPACE.search("".join(words + tags)):
        words = tuple(_field(word, "word", losses) for word in words)
        tags = tuple(_field(tag, "tag", losses) for tag in tags)
    if _DOCSTART in words:
        losses.add("renamed {} -DOCSTART- to DOCSTART", "word", words.count(_DOCSTART))
        words = tuple("DOCSTART" if word == _DOCSTART else word for word in words)
    losses.add('dropped {} "_"', "tag", tags.count(_NOTHING))
    rows = zip(words, tags, chunks, strict=True)
    return "".join(f"{word} {tag or _NOTHING} {chunk}\n" for word, tag, chunk in rows)


def _field(text: str, noun: str, losses: Losses) -> str:
    text, changes = SPACE.subn("_", text)
    losses.add('wrote "_" for the spaces in {}', noun, bool(changes))
    return text


def _refit(line: str, fields: list[str], width: int, tabbed: bool) -> list[str]:
    """A line's fields, where a space inside a word may have cut it in two."""
    if tabbed and "\t" in line:
        cells = _cells(line)
    else:
        cells = [cell for cell in line.replace("\t", " ").split(" ") if cell]
    if len(cells) == width and len(fields) != width:
        return cells
    return cells if tabbed and line.count("\t") == width - 1 and len(cells) > 1 else fields


def _unquoted(line: str) -> str:
    """A spreadsheet quotes a cell that holds a quote, and sometimes every cell."""
    if _QUOTED_ROW.fullmatch(line):
        return "\t".join(cell[1:-1].replace('""', '"') for cell in line.split("\t"))
    return _QUOTED_CELL.sub(lambda cell: cell[1].replace('""', '"'), line)


def _cells(line: str) -> list[str]:
    return [cell.strip(" ") for cell in line.split("\t") if cell.strip(" ")]


def _sentence(
    rows: list[list[str]],
    names: tuple[str, ...],
    kinds: dict[str, tuple[str, bool, bool]],
    place: Place,
) -> Sentence:
    if set(map(len, rows)) != {len(names)}:
        index, row = next((i, row) for i, row in enumerate(rows) if len(row) != len(names))
        found = f"{quoted(' '.join(row))} has {counted(len(row), 'column')}"
        raise _RowError(f"{found}, but {len(names)} are expected: {', '.join(names)}.", index)
    columns = dict(zip(names, zip(*rows, strict=True), strict=True))
    columns.pop(_NOTHING, None)
    words = columns.pop("word")
    tags = columns.pop("tag", None) or ("",) * len(words)
    if _NOTHING in tags:
        tags = tuple("" if tag == _NOTHING else tag for tag in tags)
    chunks = columns.pop("chunk", ())
    features = _features(columns) if columns else ()
    return Sentence(words, tags, _spans(chunks, kinds), features, bool(chunks), place)


def _features(columns: dict[str, tuple[str, ...]]) -> tuple[Features, ...]:
    return tuple(
        tuple(sorted(pair for pair in zip(columns, row, strict=True) if pair[1] != _NOTHING))
        for row in zip(*columns.values(), strict=True)
    )


def _spans(chunks: Sequence[str], kinds: dict[str, tuple[str, bool, bool]]) -> tuple[Span, ...]:
    """`kinds` remembers each chunk tag's label, whether it starts a chunk and if it ends one."""
    spans = []
    make = tuple.__new__  # twice as fast as the named tuple's own constructor
    current, start, ended = "", 0, False
    for position, chunk in enumerate((*chunks, "O")):
        try:
            label, starts, ends = kinds[chunk]
        except KeyError:
            if not CHUNK.fullmatch(chunk):
                cause = f"{quoted(chunk)} is not a chunk tag such as B-NP, I-NP or O."
                raise _RowError(cause, position) from None
            label, starts, ends = kinds[chunk] = chunk[2:], chunk[0] in "BSU", chunk[0] in "ELSU"
        if starts or ended or label != current:
            if current:
                spans.append(make(Span, (current, start, position, None, (), None)))
            current, start = label, position
        ended = ends
    return tuple(spans)


def layout_of(source: Source) -> _Layout:
    rows, tabbed = _sample_rows(source.sample)
    header = _header(rows[0]) if rows else None
    if source.options.columns:
        return _Layout(_named(source.options.columns), tabbed, header is not None)
    if header:
        return _Layout(header, tabbed, header=True)
    rows = _regular(rows) or [["", "", "O"]]
    names = [_NOTHING] * len(rows[0])
    word = 1 if len(names) > 2 and _is_numbered(rows) else 0
    names[word] = "word"
    chunk = _chunk_column(rows, word + 1)
    if chunk is not None:
        names[chunk] = "chunk"
    elif len(names) > word + 2:
        cause = (
            f"none of the {len(names)} columns holds chunk tags such as B-NP, so what they hold "
            "is unclear. Name them, as in --columns word,tag,_"
        )
        raise CorpusError(Diagnostic(cause, source.path))
    if word + 1 < len(names) and chunk != word + 1:
        names[_tag_column(rows, range(word + 1, chunk or len(names)))] = "tag"
    return _Layout(tuple(names), tabbed)


def _named(columns: Sequence[str]) -> tuple[str, ...]:
    if isinstance(columns, str):
        columns = columns.split(",")
    names = tuple(_NAMES.get(name.strip().lower(), name.strip()) for name in columns)
    if "word" not in names:
        raise CorpusError('one of the columns must be named "word", as in word,tag,chunk.')
    for name, count in Counter(names).items():
        if count > 1 and name != _NOTHING:
            raise CorpusError(f'{count} columns are named "{name}". Name the spare ones "_".')
    return names


def _header(row: list[str]) -> tuple[str, ...] | None:
    """The names in a first row such as `word pos chunk`. In `word POS`, POS is a tag."""
    names = [_NAMES.get(name.lower()) for name in row]
    if "word" not in names or not {"tag", "chunk"} & set(names):
        return None
    if any(map(CHUNK.fullmatch, row)) or (row[1:] == ["POS"] and row[0].islower()):
        return None
    return _named(row)


def _is_row(line: str) -> bool:
    return bool(line.strip()) and line.split()[0] != _DOCSTART and not COMMENT.match(line)


def _sample_rows(sample: Sequence[str]) -> tuple[list[list[str]], bool]:
    lines = [line.strip() for line in map(_unquoted, sample) if _is_row(line)]
    tabbed = bool(lines) and _mostly(["\t" in line for line in lines])
    by_space = [line.split() for line in lines]
    if not tabbed:
        return by_space, False
    by_tab = list(map(_cells, lines))
    mixed = _mostly([a != b for a, b in zip(by_tab, by_space, strict=True)])
    if mixed and len(_regular(by_space)) == len(lines) and _chunk_column(by_tab[:1]) is None:
        return by_space, False
    return by_tab, True


def _regular(rows: list[list[str]]) -> list[list[str]]:
    """The rows of the commonest width. In a tie the wider win, as a fault is mostly a gap."""
    groups = [list(group) for _, group in groupby(sorted(rows, key=len, reverse=True), len)]
    return max(groups, key=len, default=[])


def _chunk_column(rows: list[list[str]], first: int = 1) -> int | None:
    """The first column of chunk tags: CoNLL-2003's chunks, and conlleval's reference."""
    columns = [
        column
        for column in range(first, len(rows[0]))
        if _mostly([CHUNK.fullmatch(row[column]) is not None for row in rows])
    ]
    if columns[1:] and columns[0] == first and not any(row[first][1:2] == "-" for row in rows):
        return columns[1]  # "O" is also a tag, for pronouns in tweets
    return columns[0] if columns else None


def _tag_column(rows: list[list[str]], columns: range) -> int:
    """The first of these columns that does not look like a lemma."""
    word = columns.start - 1
    for column in columns:
        if not _mostly([row[column][:2].lower() == row[word][:2].lower() for row in rows]):
            return column
    return columns.start


def _is_numbered(rows: list[list[str]]) -> bool:
    """Whether the first column counts the words of each sentence."""
    numbers = [row[0] for row in rows]
    return (
        numbers[:2] in (["0", "1"], ["1", "2"], ["1", "1"])
        and all(map(str.isdigit, numbers))
        and not _mostly([row[1] == "CD" for row in rows])
    )


def _is_tagged_or_bracketed(field: str) -> bool:
    return re.search(r"^[\[({]\S*\w|\w[\])}]$|./[^a-z\d]+$|._[A-Z]", field) is not None


def _mostly(facts: list[bool]) -> bool:
    return 2 * sum(facts) >= len(facts)
