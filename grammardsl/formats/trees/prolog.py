"""Sutcliffe's Prolog lists: `[[vg, save/'VB'], [np, the/'DT', [ng, file/'NN']]]`.

A sentence is a list of items, on any number of lines, with or without a full stop. A construct
is a list that starts with its label, and `[]` is an optional part that is absent.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_LINE_BYTES
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import MalformedError, SentenceBuilder, Source, quoted
from grammardsl.model.sentence import Place, Sentence

_PLAIN = expression(r"[a-z][a-zA-Z0-9_]*")
_QUOTED = r"""'(?:[^'\\\n]++|''|\\x[0-9a-fA-F]++\\|\\.)*+'|"(?:[^"\\\n]++|""|\\.)*+\""""
_BARE = r"""[^\s\[\](),/'"%]++"""
_ATOM = rf"(?:{_QUOTED}|\((?:{_QUOTED}|{_BARE})\)|{_BARE})"
_TOKEN = expression(rf"%.*|(?P<atom>{_ATOM})(?:\s*+/\s*+(?P<tag>{_ATOM}))?|\S")
NOT_STRUCTURE = expression(rf"{_QUOTED}|%.*")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", "'": "'", '"': '"', "`": "`"}
_ESCAPE = {
    quote: expression(rf"{quote * 2}|\\x([0-9a-fA-F]{{1,6}})\\|\\(.)") for quote in ("'", '"')
}
_START = expression(
    rf"\s*+\[\s*+(?:\[[\s\[\]]*+{_ATOM}(?:,|\s++,(?!/))|{_ATOM}\s*+/\s*+{_ATOM}[,\]])"
)
_SPACED_START = expression(rf"\s*+\[\s*+{_ATOM}\s*+/\s*+(?:'[^'\s]++'\s*+\]|{_ATOM}\s*+,(?!/))")


def atom(text: str) -> str:
    """`text` as a Prolog atom, in quotes if it needs them."""
    if _PLAIN.fullmatch(text):
        return text
    text = text.replace("\\", "\\\\").replace("'", "''")
    if not text.isprintable():
        text = "".join(c if c.isprintable() else f"\\x{ord(c):x}\\" for c in text)
    return f"'{text}'"


def tagged(word: str, tag: str) -> str:
    """`the/'DT'`. An untagged word is `the/''`, which tells it from a label."""
    return f"{atom(word)}/{atom(tag)}"


def recognises(sample: Iterable[str]) -> bool:
    text = "\n".join(line for line in sample if not line.lstrip().startswith("%"))
    return bool(_START.match(text) or _SPACED_START.match(text))


def read(source: Source) -> Iterator[Sentence]:
    return (found for found in source.parse_each(_lists(source.lines), _parse) if found.words)


def write(sentence: Sentence, losses: Losses) -> str:
    losses.add_details(sentence)
    pieces = list(map(tagged, sentence.words, sentence.tags))
    for span in reversed(sentence.spans):
        pieces[span.start] = f"[{atom(span.label)}, {pieces[span.start]}"
        pieces[span.end - 1] += "]"
    return f"[{', '.join(pieces)}]"


def _lists(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each sentence's first line and text.

    A sentence ends where a line that ends in "]" is followed by one that starts with "[", for
    inside a list a comma would stand between them. So a wrong bracket spoils only one sentence.
    """
    held: list[str] = []
    first = size = 0
    may_end = False
    for number, line in enumerate(lines, 1):
        code = (NOT_STRUCTURE.sub(_blank_comment, line) if "%" in line else line).strip()
        if held and ((may_end and code.startswith("[")) or size > MAX_LINE_BYTES):
            yield first, "\n".join(held).rstrip()
            held, size = [], 0
        if code:
            may_end = code.endswith(("]", "."))
            first = first if held else number
        if code or held:
            held.append(line)
            size += len(line) + 1
    if held:
        yield first, "\n".join(held).rstrip()


def _blank_comment(found: re.Match[str]) -> str:
    return "" if found[0].startswith("%") else found[0]


def _parse(text: str, place: Place) -> Sentence:
    builder = SentenceBuilder()
    tokens = (token for token in _TOKEN.finditer(text) if not token[0].startswith("%"))
    outer = next(tokens)
    if outer[0] != "[":
        raise _unexpected(outer, 'a sentence starts with "["')
    opened: list[int] = []  # how many constructs each open list stands for
    previous, label = outer, ""
    for token in tokens:
        after_item = previous[0] not in ("[", ",")
        wants_label = previous[0] == "[" and previous is not outer
        if token[0] == "]" and previous[0] != ",":
            if not opened:
                _expect_end(tokens)
                return builder.finish(place)
            for _ in range(opened.pop()):
                builder.close()
        elif after_item:
            if token[0] != ",":
                raise _unexpected(token, 'a comma or "]" must come next')
        elif token["atom"] and not token["tag"]:
            # The paper writes a coordination of one verb group as [cvg, vg, ...].
            if not wants_label and label != "c" + token[0]:
                raise _unexpected(token, "a word needs a tag, as in the/'DT'")
            label = _text(token, "atom")
            builder.open(label, previous.start())
            opened[-1] += 1
        elif wants_label:
            raise _unexpected(token, "a construct starts with its label")
        elif token[0] == "[":
            opened.append(0)
            label = ""
        elif token["tag"]:
            builder.add_word(_text(token, "atom"), _text(token, "tag"))
            label = ""
        elif token[0] in "'\"":
            raise MalformedError("this quote is never closed.", token.start())
        else:
            raise _unexpected(token, "a word or a construct must come next")
        previous = token
    builder.finish(place)
    raise MalformedError('this sentence lacks a "]".', outer.start())


def _expect_end(tokens: Iterator[re.Match[str]]) -> None:
    for token in tokens:
        if token[0] != ".":
            raise _unexpected(token, 'the sentence has ended. Is there a "]" too many before it?')


def _unexpected(token: re.Match[str], rule: str) -> MalformedError:
    cause = f"found {quoted(token[0])}, but {rule}{'' if rule.endswith('?') else '.'}"
    return MalformedError(cause, token.start(), len(token[0]))


def _text(token: re.Match[str], part: str) -> str:
    """What an atom says. Prolog prints one that is an operator in parentheses: `(not)`."""
    text = token[part][1:-1] if token[part].startswith("(") else token[part]
    if text[0] in _ESCAPE:
        text = _ESCAPE[text[0]].sub(_unescape, text[1:-1])
    if not text and part == "atom":
        raise MalformedError("a word or a label cannot be empty.", token.start(), 2)
    return text


def _unescape(found: re.Match[str]) -> str:
    if found[1]:
        code = int(found[1], 16)
        return found[0] if 0xD800 <= code <= 0xDFFF or code > 0x10FFFF else chr(code)
    return _ESCAPES.get(found[2], found[0]) if found[2] else found[0][0]
