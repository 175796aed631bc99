"""Penn Treebank trees: `( (S (NP-SBJ (PRP It)) (VP (VBZ works))) )`.

The wrapper around a tree is no construct. Empty elements go, with the constructs and indices
that only they needed. `NP-SBJ` is the label `NP` with the feature `function=SBJ`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal

from grammardsl.base.limits import MAX_LINE_BYTES
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import MalformedError, SentenceBuilder, Source, quoted
from grammardsl.model.sentence import Features, Place, Sentence, Span

# Where a file keeps its tags: `(NN file)`; `file/NN`, as NLTK prints chunks; nowhere, as in .prd.
_Leaves = Literal["bracketed", "slashed", "untagged"]

_NAME = r"[^\s()]++"
_TOKEN = re.compile(
    rf"\(\s*+(?P<tag>{_NAME})\s++(?P<word>{_NAME})\s*+\)"
    rf"|\(\s*+(?P<label>[^\s()]*+)|(?P<bare>{_NAME})|\)"
)
_START = re.compile(rf"\s*+\(\s*+(?:\(|[^\s()/]++\s*+\(|[A-Z][^\s()/a-z]*+\s++{_NAME})")
_ROOT = re.compile(r"\(\s*[^\s()]*")
_PREAMBLE = ("*x*", "#", "<", ";;")
WRAPPERS = ("", "ROOT", "TOP", "S1", "VROOT")
_FUNCTIONS = re.compile(r"([A-Z][A-Z|]*)((?:[-=][A-Za-z0-9]+)+)")
_TRACE = re.compile(r"\*(?:[A-Z?]+\*)?(?:-\d+)?")
_NO_TAG = "_"
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}", "-LSB-": "[", "-RSB-": "]"}
_SPELLED = re.compile("|".join(_BRACKETS))
_SPELLING = str.maketrans({mark: name for name, mark in _BRACKETS.items() if mark in "(){}"})
_SPACE = re.compile(r"[\s\x00-\x1f]")


def recognises(sample: Sequence[str]) -> bool:
    return _START.match(next(_trees(sample), (0, ""))[1]) is not None


def read(source: Source) -> Iterator[Sentence]:
    leaves = leaves_of(source.sample)
    for line, text in _trees(source.lines):
        place = Place(source.path, line, line + text.count("\n"))
        for start, end in sentences_in(text):
            try:
                sentence = _parse(text, start, end, place, leaves)
            except MalformedError as error:
                source.reject(error.located(text, source.path, line))
            else:
                if sentence.words:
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
    tokens = [token for _, text in _trees(sample) for token in _TOKEN.finditer(text)]
    bare = [token["bare"] for token in tokens if token["bare"]]
    single = [token for token in tokens if token["word"]]
    words = bare + [token["word"] for token in single]
    phrases = sum(split_label(token["tag"])[0] in ("NP", "VP", "ADVP", "ADJP") for token in single)
    slashed = sum(re.search(r"./[^a-z\d/]+$", word) is not None for word in words)
    if bare and slashed > 0.9 * len(words):
        return "slashed"
    return "untagged" if bare and len(bare) + phrases > 0.8 * len(words) else "bracketed"


def _trees(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """The first line and the text of each run of lines whose brackets balance.

    A tree that lacks a ")" is cut off where the next one plainly starts, so it spoils no other.
    """
    held: list[str] = []
    first = depth = size = 0
    for number, line in enumerate(lines, 1):
        if held and (
            size > MAX_LINE_BYTES
            or (line[:1] == "(" and _starts_anew(held, line))
            or (depth <= 0 and _is_sibling(held[0], line))
        ):
            yield first, "\n".join(held).rstrip()
            held = []
        if not held:
            if not line.strip() or line.lstrip().startswith(_PREAMBLE):
                continue
            first, depth, size = number, 0, 0
        held.append(line)
        depth += line.count("(") - line.count(")")
        size += len(line) + 1
    if held:
        yield first, "\n".join(held).rstrip()


def _is_sibling(first: str, line: str) -> bool:
    """Whether a line stands apart from a closed tree, rather than showing it closed too soon."""
    indent = len(line) - len(line.lstrip())
    return indent <= len(first) - len(first.lstrip()) + 1 or _root(first) == _root(line) != "(S"


def _starts_anew(held: list[str], line: str) -> bool:
    """Whether a bracket in the first column starts a tree, though the one before may be open."""
    previous = held[-1].rstrip()
    if not previous.endswith(")"):
        return not previous
    if previous[0].isspace():
        return True
    return _root(line) == _root(held[0]) and (_is_balanced(line) or _root(line)[1:] in WRAPPERS)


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


def _is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")")


def _parse(text: str, start: int, end: int, place: Place, leaves: _Leaves) -> Sentence:
    may_have_parts = place.line == place.last_line and _is_balanced(text[start:end])
    builder = SentenceBuilder()
    depth, wrapped, ended = 0, False, False
    label = ""
    for token in _TOKEN.finditer(text, start, end):
        kind = token.lastgroup
        if (ended and not may_have_parts) or (depth == 0 and kind in ("bare", None)):
            advice = ' Is there a ")" too many?' if ended else ""
            cause = f"{quoted(token[0])} stands outside any tree.{advice}"
            raise MalformedError(cause, token.start())
        if kind == "word" and leaves == "bracketed":
            if (tag := token["tag"]) != "-NONE-":
                builder.add_word(unspelled(token["word"]), "" if tag == _NO_TAG else tag)
        elif kind == "word":
            name, features = split_label(token["tag"])
            builder.open(name, token.start(), features)
            _add_bare(builder, token["word"], leaves, name == "-NONE-" or name.startswith("WH"))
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
            if leaves == "bracketed":
                cause = f"{quoted(token[0])} is not a tagged word such as (NN file)."
                raise MalformedError(cause, token.start(), len(token[0]))
            _add_bare(builder, token[0], leaves, label.startswith("SBAR"))
        else:
            depth -= 1
            if depth or not wrapped:
                builder.close()
        label, ended = "", depth == 0
    if depth:
        cause = f'this tree lacks {depth:,} closing ")".'
        raise MalformedError(cause, text.index("(", start))
    return builder.finish(place, annotated=True)


def _add_bare(builder: SentenceBuilder, text: str, leaves: _Leaves, zero_is_empty: bool) -> None:
    """Without tags, an empty element shows only in its spelling: `*T*-1`, or `0` for "that"."""
    if leaves == "slashed" and "/" in text[1:-1]:
        word, _, tag = text.rpartition("/")
        if tag != "-NONE-":
            builder.add_word(unspelled(word), tag)
    elif not (_TRACE.fullmatch(text) or (zero_is_empty and text == "0")):
        builder.add_word(unspelled(text), "")
