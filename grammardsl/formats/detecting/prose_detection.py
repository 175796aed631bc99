"""Tells prose from annotated text, and Markdown from plain text.

Prose has slashes and brackets too, so neither mark decides: the tags and labels after them do.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.model.tagsets import meaning

_TAGGED = expression(r".[/_]([^/_\]]+)\]*$")
_SLASHED = expression(r"[^/]/[^/]*[^/.,;:!?)]$|/[.,;:!?)]\]*$")
_LABEL = expression(r"(?<![^\s\[])\[([^\s\[\]]+) (?![^\[\]]*\][(\[:])")
_USUAL_LABEL = expression(r"(?i)[b-df-hj-np-tv-xz]{1,4}|ad[jv]p|sbar|x")
_BLOCK = expression(
    r"#{1,6} +\S|\s*(?:```|~~~)|\s*> |(?:===+|---+)\s*$|[ :|-]*(?:-\||\|[ :]*-|- \|)[ :|-]*$"
)
# Typed text has lists, underlines and stars too. Markdown would take its indented lines for code.
_INDENTED = expression(r" {4}| {0,3}\t")
_ONLY_MARKDOWN = expression(
    r"^#{1,6} +\S|^\s*```|\]\([^()\s]+[) ]|\*\*\w[^*]*\*\*|`[^`']+`|-\s?\|\s?:?-"
)
_FENCE_OR_LINK = expression(r"^\s*```|\[[^\[\]]+\]\([^()\s]+\)")
_MARKDOWN = expression(
    r"\s*(?:[-*+]|\d+[.)]) +\S"
    r"|.*?(?:\]\(|\]\[|\]: |`[^`]+`|\*\*\w|(?<!\S)[*_]\w[^*_]*[*_](?!\w))"
)


def prose_format(sample: Sequence[str], path: Path) -> str | None:
    """Either "text" or "markdown", or None for annotated text. Half-tagged text is an error."""
    numbered = list(_outside_code(sample))
    lines = [line for _, line in numbered]
    words = [word for line in lines for word in line.split() if not _LABEL.match(word + " ")]
    tagged = [word for word in words if _has_known_tag(word)]
    slashed = sum(bool(_SLASHED.search(word)) for word in words if "](" not in word)
    if words and (2 * len(tagged) >= len(words) or 3 * slashed > 2 * len(words)):
        return None
    labels = [label for line in lines for label in _LABEL.findall(line)]
    bracketed = 2 * sum(bool(_LABEL.search(line)) for line in lines) >= len(lines)
    usual = 2 * sum(bool(_USUAL_LABEL.fullmatch(label)) for label in labels) >= len(labels)
    repeated = 2 * len(set(labels)) <= len(labels)
    opening = any(line.lstrip().startswith("[") for line in lines)
    if labels and bracketed and (usual or (repeated and opening)):
        return None
    if len(tagged) >= max(len(words) / 10, 2) or (tagged and 4 * len(tagged) >= len(words)):
        number, word = next((n, w) for n, line in numbered for w in line.split() if w not in tagged)
        cause = (
            f'"{tagged[0][:40]}" has a tag, and "{word[:40]}" has none. Tag every word, or allow '
            "untagged words with --from brackets, or read the file as prose with --from text."
        )
        raise CorpusError(Diagnostic(cause, path, number))
    if not words and not _has_markdown_blocks([line for line in sample if line[:1] != "#"]):
        return "markdown" if any(line.startswith("##") for line in sample) else None
    marked = _has_markdown_blocks(sample) or any(_MARKDOWN.match(line[:1000]) for line in lines)
    if marked and not is_named_markdown(path) and any(map(_INDENTED.match, lines)):
        marked = any(_ONLY_MARKDOWN.search(line[:1000]) for line in sample)
    return "markdown" if marked else "text"


def has_own_marks(sample: Sequence[str]) -> bool:
    """Whether there are fences or links, which data and plain text do not have."""
    return any(_FENCE_OR_LINK.search(line[:1000]) for line in sample)


def is_named_markdown(path: Path) -> bool:
    return path.name.lower().removesuffix(".gz").endswith((".md", ".markdown", ".mdx"))


def is_short_order(line: str) -> bool:
    """Whether a line is like "Press ENTER", which has the shape of a word and its tag."""
    found = re.fullmatch(r"[A-Z][a-z]+ ([A-Z][A-Z\d+]+\.?)\s*", line)
    return found is not None and not meaning(found[1])


def is_about_constants(lines: Sequence[str]) -> bool:
    """Whether lines are like "Set MAX_SIZE.": only words in capitals have an underscore."""
    words = [word for line in lines for word in line.split()]
    joined = [word for word in words if "_" in word]
    return len(joined) < len(words) and all(word.isupper() for word in joined)


def _has_markdown_blocks(sample: Sequence[str]) -> bool:
    return any(map(_BLOCK.match, sample))


def _has_known_tag(word: str) -> bool:
    """Words such as "UNIX/X" and "docs/." are not evidence, but "./." is."""
    found = _TAGGED.search(word[-40:])
    if not found or found[1] == "X" or not meaning(found[1]):
        return False
    return found[1].strip("-$").isalpha() or not any(map(str.isalnum, word))


def _outside_code(sample: Sequence[str]) -> list[tuple[int, str]]:
    """The numbered lines that are neither blank, nor comments or headings, nor fenced."""
    lines, fenced = [], False
    for number, line in enumerate(sample, 1):
        if line.lstrip().startswith(("```", "~~~")):
            fenced = not fenced
        elif line.strip() and not fenced and not re.match(r"\s*#+(?:\s|$)", line):
            lines.append((number, line))
    return lines
