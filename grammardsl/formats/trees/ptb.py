"""Penn Treebank trees: `( (S (NP-SBJ (PRP It)) (VP (VBZ works))) )`.

The wrapper around a tree is no construct. Empty elements go, with the constructs and indices
that only they needed. `NP-SBJ` is the label `NP` with the feature `function=SBJ`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_LINE_BYTES
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import MalformedError, SentenceBuilder, Source, quoted
from grammardsl.formats.trees.tree_masks import (
    depth_of,
    escaped,
    structure_of,
    uncommented,
    unmasked,
)
from grammardsl.model.sentence import Features, Place, Sentence, Span
from grammardsl.model.tagsets import meaning

# Where a file keeps its tags: `(NN file)`; `file/NN`, as NLTK prints chunks; nowhere, as in .prd.
# With lemmas, a leaf is `(NNS files file)`. The historical corpora give non-words ordinary tags.
_Leaves = Literal["bracketed", "lemmas", "historical", "slashed", "untagged"]
BRACKETED = ("bracketed", "lemmas", "historical")

_NAME = r"[^\s()]++"
_TOKEN = expression(
    rf"\(\s*+(?P<tag>{_NAME})\s++(?P<word>{_NAME})\s*+\)"
    rf"|\(\s*+(?P<label>[^\s()]*+)|(?P<bare>{_NAME})|\)"
)
_LEMMA_TOKEN = expression(
    rf"\(\s*+(?P<tag>{_NAME})\s++(?P<word>{_NAME}(?=\s*+(?P<lemma>{_NAME})?\s*+\)))[^()]*+\)"
    rf"|\(\s*+(?P<label>[^\s()]*+)|(?P<bare>{_NAME})|\)"
)
_FLAT = expression(rf"\(\s*+({_NAME})\s++([^()]++)\)")
_HISTORICAL = expression(
    rf"\(ID\s++{_NAME}\)\s*+\)\s*+$|\(CODE\s++[<{{]|\(IP-MAT\b|\(NP-{_NAME}\s++\*\w++\*"
)
_EMPTY = expression(r"\*(?:[^*]+\*)?(?:-\d+)?")
_FAILED = expression(r"\s*+\(\s*+(?:ROOT|TOP|S1|VROOT)?\s*+(?:\(\s*+\)\s*+)?\)\s*+")
_LISP = expression(r"[\s(]*[a-z]")
_START = expression(rf"\s*+\(\s*+(?:\(|[^\s()/]++\s*+\(|[A-Z][^\s()/a-z]*+\s++{_NAME})")
_ROOT = expression(r"\(\s*[^\s()]*")
_PREAMBLE = ("*x*", "#", "<", ";", "//", "%%")
WRAPPERS = ("", "ROOT", "TOP", "S1", "VROOT")
_FUNCTIONS = expression(r"([A-Z][A-Z|]*)((?:[-=][A-Za-z0-9]+)+)")
_TRACE = expression(r"\*(?:[A-Z?]+\*)?(?:-\d+)?")
_NO_TAG = "_"
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}", "-LSB-": "[", "-RSB-": "]"}
_SPELLED = expression("|".join(_BRACKETS))
_SPELLING = str.maketrans({mark: name for name, mark in _BRACKETS.items() if mark in "(){}"})
_NOTICES = {
    "lemmas": "each leaf is read as a tag, a word and its lemma.",
    "historical": "as in the Penn historical corpora, CODE, ID, METADATA and empty elements "
    "such as *pro* and 0 are not read as words.",
}
_SPACE = expression(r"[\s\x00-\x1f]")


def recognises(sample: Sequence[str]) -> bool:
    parsed = (text for _, text in _trees(sample) if not _FAILED.fullmatch(text))
    return _START.match(structure_of(next(parsed, ""))) is not None


def read(source: Source) -> Iterator[Sentence]:
    leaves, count = leaves_of(source.sample), 0
    if leaves in _NOTICES:
        source.notices.add(source.path, source.line, _NOTICES[leaves])
    for line, text in _trees(source.lines):
        place = Place(source.path, line, line + text.count("\n"))
        mask = structure_of(text)
        for start, end in sentences_in(mask):
            if _FAILED.fullmatch(mask, start, end):
                source.unparsed.append((count, place))
                source.notices.add(source.path, line, "left out {}.", "failed parse")
                continue
            try:
                sentence = _parse(text, mask, start, end, place, leaves)
            except MalformedError as error:
                if not count and source.options.format is None and _LISP.match(mask, start):
                    error.cause += " If these are no trees, --from text reads the file as prose."
                source.reject(error.located(text, source.path, line))
            else:
                if sentence.words:
                    count += 1
                    yield sentence


def write(sentence: Sentence, losses: Losses) -> str:
    """One tree on one line, in a wrapper with no label, which can hold any number of items."""
    losses.add_details(sentence, kept="function")
    pieces = [_leaf(*pair, losses) for pair in zip(sentence.words, sentence.tags, strict=True)]
    for span in reversed(sentence.spans):
        pieces[span.start] = f"({_full_label(span, losses)} {pieces[span.start]}"
        pieces[span.end - 1] += ")"
    return f"( {' '.join(pieces)} )"


def _leaf(word: str, tag: str, losses: Losses) -> str:
    spelled_word = spelled(word)
    spelled_tag = "NONE" if tag == "-NONE-" else spelled(tag) or _NO_TAG
    losses.add("respelled {}", "word", unspelled(spelled_word) != word)
    losses.add("respelled {}", "tag", tag == _NO_TAG or spelled_tag != (tag or _NO_TAG))
    # Other readers take a backslash before a bracket for an escape.
    return f"({spelled_tag} {spelled_word}{' ' if word.endswith(chr(92)) else ''})"


def _full_label(span: Span, losses: Losses) -> str:
    function = dict(span.features).get("function")
    text = spelled(f"{span.label}-{function}" if function else span.label)
    kept = (span.label, (("function", function),) if function else ())
    losses.add("respelled {}", "label", split_label(text) != kept)
    return text


def spelled(text: str) -> str:
    return _SPACE.sub("_", text).translate(_SPELLING)


def unspelled(text: str) -> str:
    return _SPELLED.sub(lambda found: _BRACKETS[found[0]], text) if "B-" in text else text


@lru_cache(maxsize=4096)
def split_label(text: str) -> tuple[str, Features]:
    found = _FUNCTIONS.fullmatch(text)
    if not found:
        return text, ()
    function = "-".join(part for part in re.split("[-=]", found[2][1:]) if not part.isdigit())
    return found[1], (("function", function),) if function else ()


def leaves_of(sample: Sequence[str]) -> _Leaves:
    """Decided for the file, because `(NP asbestos)` alone looks just like a tagged word."""
    texts = [structure_of(text) for _, text in _trees(sample)]
    tokens = [token for text in texts for token in _TOKEN.finditer(text)]
    bare = [token["bare"] for token in tokens if token["bare"]]
    single = [token for token in tokens if token["word"]]
    words = bare + [token["word"] for token in single]
    phrases = sum(split_label(token["tag"])[0] in ("NP", "VP", "ADVP", "ADJP") for token in single)
    slashed = sum(re.search(r"./[^a-z\d/]+$", word) is not None for word in words)
    if bare and slashed > 0.9 * len(words):
        return "slashed"
    flat = [(found[1], found[2].split()) for text in texts for found in _FLAT.finditer(text)]
    if _has_lemmas(flat, len(bare)):
        return "lemmas"
    # Several words under a tag are a fault to report, and not a phrase without tags.
    under_tags = sum(len(atoms) for label, atoms in flat if len(atoms) > 1 and _is_tag(label))
    if bare and len(bare) + phrases > 0.8 * len(words) and 2 * under_tags <= len(bare):
        return "untagged"
    return "historical" if any(map(_HISTORICAL.search, texts)) else "bracketed"


def _is_tag(label: str) -> bool:
    return label != "X" and meaning(label) is not None


def _has_lemmas(flat: list[tuple[str, list[str]]], bare: int) -> bool:
    """Whether words come in pairs, of which the second mostly starts as the first does."""
    pairs = [atoms for label, atoms in flat if len(atoms) == 2 and label not in ("NP", "VP")]
    alike = sum(word.casefold()[:2] == lemma.casefold()[:2] for word, lemma in pairs)
    return 2 * len(pairs) > max(len(flat), 0.9 * bare) and 2 * alike >= len(pairs)


def is_word(tag: str, word: str, leaves: str) -> bool:
    """Whether a leaf in brackets is a word of the text."""
    if leaves != "historical":
        return tag != "-NONE-"
    is_empty = _EMPTY.fullmatch(word) or (word == "0" and not tag.startswith(("NUM", "CD")))
    return not is_empty and tag not in ("-NONE-", "CODE", "ID")


def _trees(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The first line and the text of each run of lines whose brackets balance.

    A tree that lacks a ")" is cut off where the next one plainly starts, so it spoils no other.
    """
    held: list[str] = []
    first = depth = escaped_depth = size = 0
    for number, line in enumerate(uncommented(lines), 1):
        if held and (
            size > MAX_LINE_BYTES
            or (line[:1] == "(" and _starts_anew(held, line))
            or ((depth == 0 or escaped_depth <= 0) and _is_sibling(held, line))
        ):
            yield first, "\n".join(held).rstrip()
            held = []
        if not held:
            if not line.strip() or line.lstrip().startswith(_PREAMBLE):
                continue
            first, depth, escaped_depth, size = number, 0, 0, 0
        held.append(line)
        opened = depth_of(line)
        depth += opened
        escaped_depth += depth_of(escaped(line)) if "\\" in line else opened
        size += len(line) + 1
    if held:
        yield first, "\n".join(held).rstrip()


def _is_sibling(held: list[str], line: str) -> bool:
    """Whether a line stands apart from a closed tree, rather than showing it closed too soon."""
    first, after_gap = held[0], not held[-1].strip()
    if line.lstrip().startswith(_PREAMBLE) or (after_gap and _root(first) == _root(line) != ""):
        return True
    if not first.lstrip().startswith("(") and line.lstrip().startswith("("):
        return "(" not in first or _root(line)[1:] in WRAPPERS or not line[0].isspace()
    indent = len(line) - len(line.lstrip())
    return indent <= len(first) - len(first.lstrip()) + 1 or _root(first) == _root(line) != "(S"


def _starts_anew(held: list[str], line: str) -> bool:
    """Whether a bracket in the first column starts a tree, though the one before may be open."""
    previous = held[-1].rstrip()
    if not previous.endswith(")"):
        return not previous
    if previous[0].isspace():
        return True
    return _root(line) == _root(held[0]) and (
        _is_balanced(structure_of(line)) or _root(line)[1:] in WRAPPERS
    )


def _root(line: str) -> str:
    found = _ROOT.search(line)
    return "".join(found[0].split()) if found else ""


def sentences_in(text: str) -> list[tuple[int, int]]:
    """Where each sentence starts and ends, as several trees can share a line.

    Trees with different roots are the parts of one sentence, as they are to evalb. Unbalanced
    text stays whole, to be reported.
    """
    whole = [(0, len(text))]
    if "\n" in text or not _is_balanced(text):
        return whole
    trees = []
    depth = start = 0
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            trees.append((start, bracket.end()))
            start = bracket.end()
    roots = {_root(text[start:end]) for start, end in trees}
    is_alike = len(roots) == 1 or {root[1:] for root in roots} <= set(WRAPPERS)
    return trees if is_alike and start == len(text) else whole


def parses_in(text: str) -> list[tuple[int, int]]:
    """The same, without a parser's failures."""
    return [extent for extent in sentences_in(text) if not _FAILED.fullmatch(text, *extent)]


def _is_balanced(text: str) -> bool:
    return not depth_of(text)


def _parse(
    written: str, text: str, start: int, end: int, place: Place, leaves: _Leaves
) -> Sentence:
    """`text` is the mask of what is `written`."""
    may_have_parts = place.line == place.last_line and _is_balanced(text[start:end])
    builder = SentenceBuilder()
    depth, wrapped, ended = 0, False, False
    label = ""
    lemmas: list[Features] = []
    is_masked, is_bracketed = written != text, leaves in BRACKETED

    def said(token: re.Match[str], group: str) -> str:
        return unmasked(token, group, written) if is_masked else token[group]

    for token in (_LEMMA_TOKEN if leaves == "lemmas" else _TOKEN).finditer(text, start, end):
        kind = token.lastgroup
        if (ended and not may_have_parts) or (depth == 0 and kind in ("bare", None)):
            advice = ' Is there a ")" too many?' if ended else ""
            cause = f"{quoted(token[0])} stands outside any tree.{advice}"
            raise MalformedError(cause, token.start())
        if kind == "word" and is_bracketed:
            tag, word = said(token, "tag"), said(token, "word")
            if is_word(tag, word, leaves):
                builder.add_word(unspelled(word), "" if tag == _NO_TAG else tag)
                if leaves == "lemmas":
                    lemma = unspelled(said(token, "lemma")) if token["lemma"] else _NO_TAG
                    lemmas.append(() if lemma == _NO_TAG else (("lemma", lemma),))
        elif kind == "word":
            name, features = split_label(token["tag"])
            builder.open(name, token.start(), features)
            _add_bare(builder, said(token, "word"), leaves, name == "-NONE-" or name[:2] == "WH")
            builder.close()
        elif kind == "label":
            label = token["label"]
            wrapped = wrapped and depth > 0
            if depth == 0 and label in WRAPPERS:
                wrapped = True
            elif not label:
                cause = 'this bracket has no label. Is a ")" missing before it?'
                raise MalformedError(cause, token.start())
            elif text[token.end() : token.end() + 20].lstrip().startswith(")"):
                raise MalformedError(f"{quoted(label)} needs a word or a tag.", token.start())
            else:
                name, features = split_label(label)
                builder.open(name, token.start(), features)
            depth += 1
            continue
        elif kind == "bare":
            if is_bracketed:
                cause = f"{quoted(token[0])} is not a tagged word such as (NN file)."
                raise MalformedError(cause, token.start(), len(token[0]))
            _add_bare(builder, said(token, "bare"), leaves, label.startswith("SBAR"))
        else:
            depth -= 1
            if depth or not wrapped:
                builder.close()
        label, ended = "", depth == 0
    if depth:
        cause = f'this tree lacks {depth:,} closing ")".'
        raise MalformedError(cause, text.index("(", start))
    sentence = builder.finish(place, annotated=True)
    return replace(sentence, features=(*lemmas,)) if any(lemmas) else sentence


def _add_bare(builder: SentenceBuilder, text: str, leaves: _Leaves, zero_is_empty: bool) -> None:
    """Without tags, an empty element shows only in its spelling: `*T*-1`, or `0` for "that"."""
    if leaves == "slashed" and "/" in text[1:-1]:
        word, _, tag = text.rpartition("/")
        if tag != "-NONE-":
            builder.add_word(unspelled(word), tag)
    elif not (_TRACE.fullmatch(text) or (zero_is_empty and text == "0")):
        builder.add_word(unspelled(text), "")
