"""Writing CoNLL-U. A sentence that was read from it keeps every cell that did not change."""

from __future__ import annotations

from collections.abc import Sequence
from urllib.parse import quote

from grammardsl.base.lazy import expression
from grammardsl.formats.columns.conllu import (
    NO_CONSTRUCTS,
    NOT_A_WORD,
    NOTHING,
    UNIVERSAL,
    as_read,
    cells_of,
)
from grammardsl.formats.losses import Losses
from grammardsl.model.sentence import Sentence

_UNWRITABLE = expression(r"[\x00-\x1f\ufeff]|^\s|\s$")
_FEATURE = expression(r"[^\s\x00-\x1f|=]+=[^\s\x00-\x1f|]+")
_ONLY_WORDS = expression(r"(?:\d+(?:\t[^\t\n]*){5}\t_\t_\t_\t(?:_|Constructs=[^|\n]*)(?:\n|$))*+")


def holds_more(kept: str) -> bool:
    """Whether a sentence's lines say more than its words, tags, features and constructs do."""
    return _ONLY_WORDS.fullmatch(kept) is None


def write(sentence: Sentence, losses: Losses, spaced: Sequence[bool] = ()) -> str:
    """`spaced` says, for raw text, whether white space follows each word."""
    losses.add_construct_details(sentence)
    lines = []
    if spaced:
        pairs = zip(sentence.words, spaced, strict=True)
        lines.append("# text = " + "".join(word + " " * space for word, space in pairs).rstrip())
    for at, listed in enumerate(_listings(sentence)):
        notes = [listed, "SpaceAfter=No" * bool(spaced and not spaced[at])]
        misc = "|".join(filter(None, notes)) or NOTHING
        lines.append("\t".join([str(at + 1), *_cells(sentence, at, losses), *[NOTHING] * 3, misc]))
    return "\n".join(lines) + "\n"


def rewrite(sentence: Sentence, kept: str, losses: Losses, is_reference: bool) -> str:
    """A grammar's constructs are always listed. A reference's are if they were corrected."""
    given = as_read(kept, any("upos" in dict(each) for each in sentence.features))
    relisted = not is_reference or sentence.brackets != given.brackets
    listings = _listings(sentence)
    if relisted:
        losses.add_construct_details(sentence)
        if given.annotated and not sentence.spans:
            listings[0] = f"Constructs={NO_CONSTRUCTS}"
    lines, at = kept.split("\n"), 0
    for number, line in enumerate(lines):
        if line.lstrip()[:1] in "#" or NOT_A_WORD.match(line.lstrip()):
            continue
        cells = cells_of(line)
        changed = [*cells]
        if given.features[at : at + 1] != sentence.features[at : at + 1]:
            old, new = _cells(given, at, Losses()), _cells(sentence, at, losses)
            changed[1:6] = (
                c if a == b else b for c, a, b in zip(cells[1:6], old, new, strict=True)
            )
        if (tag := sentence.tags[at]) != given.tags[at]:
            universal = UNIVERSAL.fullmatch(tag) and given.tags[at] in (cells[3], "")
            changed[3 if universal else 4] = _UNWRITABLE.sub("_", tag) or NOTHING
        if relisted:
            notes = [
                n for n in cells[9].split("|") if n != NOTHING and not n.startswith("Constructs=")
            ]
            changed[9] = "|".join(filter(None, [*notes, listings[at]])) or NOTHING
        if changed != cells:
            lines[number] = "\t".join(changed)
        at += 1
    return "\n".join(lines) + "\n"


def _listings(sentence: Sentence) -> list[str]:
    """For each word, the constructs that open there."""
    listed = (
        ",".join(f"{quote(span.label, safe='')}:{span.end - at}" for span in opening)
        for opening, at, _ in sentence.walk()
    )
    return [each and f"Constructs={each}" for each in listed]


def _cells(sentence: Sentence, at: int, losses: Losses) -> list[str]:
    """FORM, LEMMA, UPOS, XPOS and FEATS."""
    features = dict(sentence.features[at] if sentence.features else ())
    tag = sentence.tags[at]
    losses.add('dropped {} "_"', "tag", tag == NOTHING)
    if "upos" not in features and (UNIVERSAL.fullmatch(tag) or "xpos" in features):
        tags = tag, features.pop("xpos", "")
    else:
        tags = features.pop("upos", ""), tag
    texts = (sentence.words[at], features.pop("lemma", ""), *tags)
    cells = [_UNWRITABLE.sub("_", text) or NOTHING for text in texts]
    changed = sum(bool(text) and text != cell for text, cell in zip(texts, cells, strict=True))
    losses.add("respelled {}", "cell", changed)
    pairs = [*filter(_FEATURE.fullmatch, map("=".join, features.items()))]
    losses.add("dropped {}", "feature", len(features) - len(pairs))
    return [*cells, "|".join(sorted(pairs, key=str.lower)) or NOTHING]
