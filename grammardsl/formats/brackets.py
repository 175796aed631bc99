"""Our own notation, one sentence a line: `[vg save/VB] [np the/DT [ng file/NN]]`.

Plain `word/TAG` text is the case with no brackets. In a file, a line that starts with a `#` on
its own is a comment. Two comments mean something: see `PARTIAL` and `NO_CONSTRUCTS`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile
from pathlib import Path

from grammardsl.base.diagnostics import CorpusError
from grammardsl.base.lazy import expression
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import MalformedError, SentenceBuilder, Source, quoted
from grammardsl.model.sentence import Place, Sentence

PARTIAL = "# references: partial"
"""Above a file's first sentence: a sentence without brackets has not been looked at."""
NO_CONSTRUCTS = "# reference: no constructs"
"""On the line above a sentence: it has been looked at, and rightly has no brackets."""

_TEXT = r"(?:[^\s\[\]\\]++|\\[^\n]?)"
TOKEN = expression(
    # Taggers write a bracket that is a word as `[/-LRB-`, which can mean nothing else.
    rf"(?P<word>(?<!\S)[\[\]]/{_TEXT}++|{_TEXT}++)|\[\s*+(?P<label>{_TEXT}*+)|\]"
)
_ESCAPE = expression(r"\\(?:([\\\[\]/ ])|u((?![dD][89a-fA-F])[0-9a-fA-F]{4}))")
_COMMENT = expression(r"\s*#+(?:\s|$)")


def parse_brackets(text: str, path: Path | None = None, line: int = 1) -> Sentence:
    """The inverse of `str(sentence)`. `text` starts at that line, and may run over several."""
    try:
        return _parse(text, Place(path, line, line + text.rstrip().count("\n")))
    except MalformedError as error:
        raise CorpusError(error.located(text, path, line)) from None


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def tokens_of_words(lines: Iterable[str]) -> list[str]:
    """The words of some lines as they are written, however the brackets balance."""
    tokens = (token for line in lines if not is_comment(line) for token in TOKEN.finditer(line))
    return [token[0] for token in islice(tokens, 2000) if token.lastgroup == "word"]


def is_tagged(lines: Iterable[str]) -> bool:
    """Whether at least half of the words have a tag."""
    words = tokens_of_words(lines)
    return 2 * sum(bool(_split(word)[1]) for word in words) >= len(words)


def read(source: Source) -> Iterator[Sentence]:
    marked: set[int] = set()

    def texts() -> Iterator[tuple[int, str]]:
        for number, line in source.numbered_lines():
            if not is_comment(line):
                if line.strip():
                    yield number, line
            elif line.strip() == NO_CONSTRUCTS:
                marked.add(number + 1)

    # Among tagged words, one without a tag is a slip, unless the user has named the format.
    needs_tags = source.options.format is None and is_tagged(source.sample)
    for sentence in source.parse_each(texts(), partial(_parse, needs_tags=needs_tags)):
        yield replace(sentence, annotated=True) if sentence.place.line in marked else sentence


def is_partial(sample: Iterable[str]) -> bool:
    opening = takewhile(lambda line: is_comment(line) or not line.strip(), sample)
    return PARTIAL in map(str.strip, opening)


def write(sentence: Sentence, losses: Losses) -> str:
    losses.add_details(sentence)
    text = str(sentence)
    return "\\u0023" + text[1:] if is_comment(text) else text


def _parse(text: str, place: Place, needs_tags: bool = False) -> Sentence:
    builder = SentenceBuilder()
    for token in TOKEN.finditer(text):
        if token.lastgroup == "word":
            word, slash, tag = _split(token[0])
            if slash and not (word and tag):
                word, tag = _lone_slash(token)
            if needs_tags and not tag:
                cause = (
                    f"{quoted(token[0])} has no tag, though the file's other words do. "
                    "Write word/TAG, or allow untagged words with --from brackets."
                )
                raise MalformedError(cause, token.start(), len(token[0]))
            builder.add_word(word, tag)
        elif token.lastgroup == "label":
            label, slash, _ = _split(token["label"])
            if slash or not label:
                cause = 'a label must follow "[", as in [np the/DT file/NN]. A word [ is \\[.'
                raise MalformedError(cause, token.start())
            builder.open(label, token.start())
        elif not builder.depth:
            raise MalformedError('this "]" closes nothing. A word ] is \\].', token.start())
        elif not builder.close():
            cause = "the bracket that closes here has a label but no words."
            raise MalformedError(cause, token.start())
    return builder.finish(place)


def _split(token: str) -> tuple[str, str, str]:
    """The text before the last bare slash, that slash if there is one, and the text after it."""
    if "\\" not in token:
        return token.rpartition("/") if "/" in token else (token, "", "")
    slash = _ESCAPE.sub(lambda found: "_" * len(found[0]), token).rfind("/")
    if slash < 0:
        return unescape(token), "", ""
    return unescape(token[:slash]), "/", unescape(token[slash + 1 :])


def unescape(text: str) -> str:
    """A backslash that escapes nothing stays, as in a Windows path."""
    return _ESCAPE.sub(lambda found: found[1] or chr(int(found[2], 16)), text)


def _lone_slash(token: re.Match[str]) -> tuple[str, str]:
    """The word and tag of a token that starts or ends with its last slash."""
    if token[0] == "/":
        return "/", ""
    if token[0] == "///":
        return "/", "/"
    missing = "tag after" if token[0].endswith("/") else "word before"
    cause = f"{quoted(token[0])} has no {missing} its slash. A slash in an untagged word is \\/."
    raise MalformedError(cause, token.start(), len(token[0]))
