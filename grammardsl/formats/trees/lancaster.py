"""Lancaster brackets, labelled at both ends: `[N a_AT1 call_NN1 N]`.

Plain `word_TAG` text is the case with no brackets. A sentence is a line, and goes on over the
next lines while a bracket is open.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice

from grammardsl.base.lazy import expression
from grammardsl.formats.brackets import is_comment
from grammardsl.formats.reading import MalformedError, SentenceBuilder, Source, quoted
from grammardsl.model.sentence import Place, Sentence

_LABEL = r"[^\s\[\]_]*+"
_TOKEN = expression(
    r"(?P<mark>(?<!\S)[\[\]]_[^\s\[\]]++)"  # a bracket that is a word: `[_(`
    rf"|\[(?P<open>{_LABEL}(?!_)|)|(?P<close>{_LABEL})\]|(?P<word>[^\s\[\]]++)"
)
_TAGGED = expression(r"._[^\sa-z_/]+$")
_MOST_LINES = 200


def recognises(lines: Iterable[str]) -> bool:
    tokens = (token for line in lines for token in _TOKEN.finditer(line))
    words = [token[0] for token in islice(tokens, 2000) if token.lastgroup in ("word", "mark")]
    return bool(words) and 2 * sum(bool(_TAGGED.search(word)) for word in words) >= len(words)


def read(source: Source) -> Iterator[Sentence]:
    return (found for found in source.parse_each(_texts(source.lines), _parse) if found.words)


def _texts(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """A line whose brackets the next lines never close stands alone, so it spoils no other."""
    rows = ((number, line, _opened(line)) for number, line in enumerate(lines, 1))
    ahead = deque(islice(rows, _MOST_LINES))
    while ahead:
        depths = enumerate(accumulate(opened for _, _, opened in ahead), 1)
        count = next((count for count, depth in depths if depth <= 0), 1)
        taken = [ahead.popleft() for _ in range(count)]
        ahead.extend(islice(rows, count))
        if not is_comment(taken[0][1]):
            yield taken[0][0], "\n".join(line for _, line, _ in taken)


def _opened(line: str) -> int:
    if is_comment(line) or ("[" not in line and "]" not in line):
        return 0
    kinds = [token.lastgroup for token in _TOKEN.finditer(line)]
    return kinds.count("open") - kinds.count("close")


def _parse(text: str, place: Place) -> Sentence:
    builder = SentenceBuilder()
    labels: list[str] = []
    for token in _TOKEN.finditer(text):
        where = token.start(), len(token[0])
        if token.lastgroup == "open":
            labels.append(token["open"])
            if labels[-1]:  # annotators left a bracket unlabelled when no label fitted
                builder.open(labels[-1], token.start())
        elif token.lastgroup == "close":
            if not labels:
                raise MalformedError(f"{quoted(token[0])} closes nothing.", *where)
            label = labels.pop()
            if token["close"] not in ("", label):
                cause = f"{quoted(token[0])} comes while {quoted('[' + label)} is open."
                raise MalformedError(cause, *where)
            if label and not builder.close():
                raise MalformedError("the bracket that closes here has no words.", *where)
        else:
            word, _, tag = token[0].rpartition("_")
            if not (word and tag):
                raise MalformedError(f"{quoted(token[0])} has no tag. Write word_TAG.", *where)
            builder.add_word(word, tag)
    if labels and not builder.depth:
        raise MalformedError('a "[" is never closed.')
    return builder.finish(place)
