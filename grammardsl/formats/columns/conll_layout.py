"""Which column of a file holds what: as the options say, as a header says, or by content."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from grammardsl.base.diagnostics import CorpusError, Diagnostic, counted
from grammardsl.formats.columns import conll_roles as roles
from grammardsl.formats.columns.conll_labels import EMPTY, USUAL, Scheme, chosen_scheme
from grammardsl.formats.columns.conll_sample import Sample, is_webanno, sample_of
from grammardsl.formats.columns.conll_table import NOTHING, Parting, are_classic, are_tags
from grammardsl.formats.reading import Source, quoted


@dataclass(frozen=True, slots=True)
class Layout:
    """What each column holds, and how a line is parted into them."""

    names: tuple[str, ...]
    parting: Parting
    header: int = 0
    """The line that names the columns, if one does."""
    scheme: Scheme = USUAL
    keys: tuple[int, ...] = ()
    """The columns in which a new value starts a sentence."""
    document: int | None = None
    counter: int | None = None
    """The column of word numbers, where it ends sentences or marks rows that are no words."""
    ragged: bool = False
    usual: bool = True
    """Whether the rows are spelled as the reference editor would write them."""
    notices: tuple[str, ...] = ()

    @property
    def is_plain(self) -> bool:
        """Whether each row is a line and a word, and blank lines alone end sentences."""
        parted = not (self.parting.gap or self.parting.vertical or self.ragged)
        return parted and not self.keys and self.counter is None and self.scheme.kind != "brackets"

    @property
    def is_rewritable(self) -> bool:
        return self.is_plain and self.usual and self.scheme == USUAL

    def cells(self, line: str) -> list[str]:
        return self.parting.cells(line, len(self.names))

    def misfit(self, row: Sequence[str]) -> str | None:
        """What is wrong with a row, if anything."""
        if len(row) != len(self.names):
            found = f"{quoted(' '.join(row))} has {counted(len(row), 'column')}"
            return f"{found}, but {len(self.names)} are expected: {', '.join(self.names)}."
        if not row[self.names.index("word")]:
            return f"{quoted(' '.join(row))} has no word."
        if "chunk" in self.names and self.scheme.kind != "brackets":
            cell = row[self.names.index("chunk")]
            if self.scheme.tag(cell) is None:
                return f"{quoted(cell)} {self.scheme.complaint()}"
        return None

    def announce(self, source: Source) -> None:
        stacked = 'Of labels that are joined by "|", only the first is read.'
        for notice in (*self.notices, *[stacked] * self.scheme.stacked):
            source.notices.add(source.path, self.header or 1, notice)


def layout_of(source: Source) -> Layout:
    if is_webanno(source.sample):
        return Layout(("word",), Parting(True, "\t"))
    seen, options = sample_of((*source.sample,)), source.options
    parting, columns = seen.table.parting, seen.columns
    if options.columns:
        names = [*_named(options.columns)]
    elif columns:
        names = _by_header(seen, source) if seen.titles else _by_content(seen, source)
    else:
        names = [*_named(seen.titles or ["word", "tag", "chunk"])]
    if options.columns and options.label_column:
        names = [NOTHING if name == "chunk" else name for name in names]
        chosen = chosen_column(source, seen.titles or names, len(names))
        if names[chosen] == "word":
            raise CorpusError(Diagnostic(f"column {chosen + 1} holds the words.", source.path))
        names[chosen] = "chunk"
    layout = Layout(tuple(names), parting, seen.header, ragged=seen.ragged)
    if len(names) != len(columns) and not (seen.ragged and len(names) < len(columns)):
        return layout
    usual = not any(map(str.isspace, columns[names.index("word")]))
    if "chunk" in names:
        cells = columns[names.index("chunk")]
        scheme = chosen_scheme(cells, options.label_names if roles.are_numbers(cells) else None)
        layout = replace(layout, scheme=scheme)
        usual = usual and all(scheme.tag(cell) in (cell, None) for cell in set(cells))
    layout = _with_breaks(replace(layout, usual=usual), seen)
    return layout if options.columns else replace(layout, notices=_notices(layout, seen, source))


def chosen_column(source: Source, titles: Sequence[str], width: int) -> int:
    """The column that --label-column names."""
    wanted = str(source.options.label_column).strip()
    for known in (titles, [title.lower() for title in titles]):
        for name in (wanted, wanted.lower()):
            if name in known:
                return known.index(name)
    if wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= width:
        return int(wanted) - 1
    named = f", or one of {', '.join(map(quoted, filter(None, titles)))}" if titles else ""
    cause = f"there is no column {quoted(wanted)}. Give --label-column a number from 1 to {width}"
    raise CorpusError(Diagnostic(f"{cause}{named}.", source.path))


def _label_column(seen: Sample, source: Source, word: int, found: Sequence[int]) -> int | None:
    columns, options = seen.columns, source.options
    if options.label_column:
        chosen = chosen_column(source, seen.titles, len(columns))
        if chosen == word:
            cause = f"column {seen.called(word)} holds the words, and no labels."
            raise CorpusError(Diagnostic(cause, source.path))
        if options.label_names or not roles.are_numbers(columns[chosen]):
            return chosen
        numbered = [chosen]
    else:
        numbered = [
            n
            for n in range(word + 1, len(columns))
            if roles.are_numbers(columns[n])
            and (
                roles.LABEL_NAME.fullmatch(seen.titles[n])
                if seen.titles
                else n == len(columns) - 1
                and (options.label_names or roles.are_label_numbers(columns[n]))
            )
        ]
        if numbered and options.label_names:
            return numbered[-1]
        if found or not numbered:
            return next(iter(found), None)
    cause = (
        f"column {seen.called(numbered[-1])} holds numbers. If they are labels, name them in "
        "order, as in --label-names O,B-LOC,I-LOC. If not, name the columns, as in "
        "--columns word,tag."
    )
    raise CorpusError(Diagnostic(cause, source.path))


def _by_header(seen: Sample, source: Source) -> list[str]:
    """A column with a name that means nothing here is a feature of the word."""
    titles, columns = seen.titles, seen.columns
    lower = [title.lower() for title in titles]
    word = roles.word_in_header(titles, columns)
    word = lower.index("form") if seen.declared and "form" in lower else word
    if word is None:
        cause = "global.columns names no FORM. Name the columns, as in --columns _,word,tag."
        raise CorpusError(Diagnostic(cause, source.path))
    named = [n for n, title in enumerate(lower) if roles.NAMES.get(title) == "chunk"]
    named += [n for n in seen.labels if n != word and "pos" not in lower[n]]
    named += [n for n, title in enumerate(titles) if roles.LABEL_NAME.fullmatch(title)]
    chunk = _label_column(
        seen, source, word, [n for n in named if not roles.are_numbers(columns[n])]
    )
    tags = [
        n for n, t in enumerate(titles) if roles.TAG_NAME.fullmatch(t) and n not in (chunk, *named)
    ]
    tags.sort(key=lambda n: (set(columns[n]) <= EMPTY, lower[n] != (source.options.tags or "upos")))
    names = [NOTHING if title.lower() in roles.NAMES else title for title in titles]
    if seen.declared:
        names = [
            title if title in ("lemma", "upos", "xpos", "feats") else NOTHING for title in lower
        ]
    elif seen.table.parting.gap:
        ids = (roles.SENTENCE_ID, roles.DOCUMENT_ID)
        names = [NOTHING if any(each.fullmatch(name) for each in ids) else name for name in names]
    names = [NOTHING if name in names[:n] else name for n, name in enumerate(names)]
    return _assigned(names, word=word, tag=next(iter(tags), None), chunk=chunk)


def _by_content(seen: Sample, source: Source) -> list[str]:
    columns, labels = seen.columns, [*seen.labels]
    if are_classic(seen.rows) and seen.table.parting == Parting():
        # A few odd words are no evidence against the usual order.
        few = len(set(columns[0])) < 4 and labels == [2] and not roles.is_counter(columns[0])
        if (
            few or all(are_tags([cell]) for cell in columns[1])
        ) and not source.options.label_column:
            return ["word", "tag", "chunk"]
    word = roles.word_column(columns, labels)
    labels = [n for n in labels if n != word]
    if labels[1:] and labels[0] == word + 1 and not any("-" in c for c in columns[word + 1]):
        own, later = set(columns[word + 1]), set(columns[labels[1]])
        if seen.labels[word + 1].kind == "plain" or (own == {"O"} != later and len(seen.rows) < 5):
            del labels[0]  # "O" is also a tag, for pronouns in tweets
    chunk = _label_column(seen, source, word, labels)
    free = [n for n in range(len(columns)) if n not in (word, chunk, *labels)]
    near = [n for n in free if word < n < min([m for m in labels if m > word] or [len(columns)])]
    tag = roles.tag_column(columns, word, near)
    if tag is None:
        tag = next((n for n in free if are_tags(columns[n])), None)
    names, lemma = [NOTHING] * len(columns), None
    if chunk is None or seen.ragged or seen.table.parting.vertical:
        lemmas = (n for n in free if n != tag and roles.are_lemmas(columns[n], columns[word]))
        lemma = next(lemmas, None)
    if chunk is None and len(near) > 1:
        if tag is not None and not roles.look_like_tags(columns[tag]):
            tag = next((n for n in near if are_tags(columns[n])), tag)
        if seen.table.parting.vertical and lemma is None and len(near) == 2:
            lemma = next(n for n in near if n != tag)
        if tag is None or not (roles.look_like_tags(columns[tag]) or lemma is not None):
            cause = (
                f"none of the {len(names)} columns holds chunk tags such as B-NP, so what they "
                "hold is unclear. Name them, as in --columns word,tag,_"
            )
            raise CorpusError(Diagnostic(cause, source.path))
    return _assigned(names, lemma=lemma, word=word, tag=tag, chunk=chunk)


def _assigned(names: list[str], **columns: int | None) -> list[str]:
    given = {column: name for name, column in columns.items()}
    return [given.get(n, name) for n, name in enumerate(names)]


def _with_breaks(layout: Layout, seen: Sample) -> Layout:
    """Where no blank line ends a sentence, its id does, or the numbers of its words."""
    columns, names = seen.columns, layout.names
    spare = [n for n, name in enumerate(names) if name not in ("word", "tag", "chunk")]
    if seen.declared:
        return replace(layout, counter=seen.titles.index("ID") if "ID" in seen.titles else None)
    if (seen.table.has_gaps and not layout.parting.gap) or layout.parting.vertical:
        return layout
    titled = [n for n in spare if n < len(seen.titles)]
    keys = [n for n in titled if roles.SENTENCE_ID.fullmatch(seen.titles[n])]
    document = next((n for n in titled if roles.DOCUMENT_ID.fullmatch(seen.titles[n])), None)
    if seen.table.has_gaps:
        return replace(layout, keys=tuple(keys), document=document)
    before = [n for n in spare if n < names.index("word")]
    keys = keys or [n for n in before if roles.is_id(columns[n])]
    counters = (n for n in before if n not in keys and roles.is_counter(columns[n]))
    counter = next((n for n in counters if columns[n].count(columns[n][0]) > 1), None)
    keys += [] if document is None else [document]
    return replace(layout, keys=tuple(keys), document=document, counter=counter)


def _notices(layout: Layout, seen: Sample, source: Source) -> tuple[str, ...]:
    names, notices = layout.names, []
    others = [n for n in seen.labels if names[n] not in ("word", "tag", "chunk")]
    if others and "chunk" in names and not source.options.label_column:
        notices.append(
            f"The labels are those of column {seen.called(names.index('chunk'))}. There are also "
            f"labels in {_listed(others, seen)}: choose with --label-column {others[0] + 1}."
        )
    kept = [cells for cells, name in zip(seen.columns, names, strict=False) if name != NOTHING]
    passed = [
        n
        for n, cells in enumerate(seen.columns)
        if names[n] == NOTHING
        and n not in (*others, *layout.keys, layout.counter)
        and not (set(cells) <= EMPTY or roles.is_counter(cells) or roles.are_offsets(cells))
        and not (cells in kept or len(set(cells)) == 1 < len(cells) - 2)
    ]
    if names == ("word", "tag") and not seen.titles and roles.are_no_tags(seen.columns[1]):
        notices.append(
            "Took column 2 for tags, though it seems to hold words. If this is a table, name its "
            "text with --text-column. If they are tags, say so with --columns word,tag."
        )
    if passed:
        notices.append(
            f"Passed over {counted(len(passed), 'column')} of {len(names)}: "
            f"{', '.join(map(seen.called, passed))}. "
            "To read one, name them all with --columns."
        )
    if seen.skipped:
        notices.append(f"Passed over {counted(seen.skipped, 'line')} above the header.")
    return tuple(notices)


def _listed(columns: Sequence[int], seen: Sample) -> str:
    return f"column{'s' * (len(columns) > 1)} {', '.join(map(seen.called, columns))}"


def _named(columns: Sequence[str]) -> tuple[str, ...]:
    if isinstance(columns, str):
        columns = columns.split(",")
    names = tuple(roles.NAMES.get(name.strip().lower(), name.strip()) for name in columns)
    if "word" not in names:
        raise CorpusError('one of the columns must be named "word", as in word,tag,chunk.')
    for name, count in Counter(names).items():
        if count > 1 and name != NOTHING:
            raise CorpusError(f'{count} columns are named "{name}". Name the spare ones "_".')
    return names
