"""A corrected sentence in its file's own style: only what was corrected is written anew."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.lazy import expression
from grammardsl.formats import jsonl
from grammardsl.formats.losses import Losses
from grammardsl.formats.trees import prolog
from grammardsl.model.sentence import Sentence

_CELLS = (expression(r"\S+"), expression(r"[^\t ](?:[^\t]*[^\t ])?"), expression(r"[^\t ]+"))
# The prefixes of a chunk's only, first and last word.
_SCHEMES = {
    "IOB": ("B", "B", "I"),
    "IOE": ("E", "I", "E"),
    "IOBES": ("S", "B", "E"),
    "BILOU": ("U", "B", "L"),
}


def rewrite_jsonl(line: str, new: Sentence) -> str:
    record, ours = json.loads(line), json.loads(jsonl.write(new))
    if "tags" in record or any(new.tags):
        record["tags"] = ours["tags"]
    for key in ("spans", "span_features", "heads"):
        if key in ours:
            record[key] = ours[key]
        else:
            record.pop(key, None)
    separators = (", ", ": ") if re.search(r'"words":\s', line) else (",", ":")
    return json.dumps(record, ensure_ascii=line.isascii(), separators=separators)


def rewrite_prolog(lines: Sequence[str], new: Sentence) -> list[str]:
    """Comments among the sentence's lines follow it."""
    text = "\n".join(lines)
    comments = [found for found in prolog.NOT_STRUCTURE.findall(text) if found.startswith("%")]
    stop = "." * prolog.NOT_STRUCTURE.sub("", text).rstrip().endswith(".")
    return [prolog.write(new, Losses()) + stop, *comments]


def check_flat(sentence: Sentence) -> None:
    for outer, inner in pairwise(sentence.spans):
        if inner.start < outer.end:
            raise GrammarDslError(
                f"CoNLL columns cannot hold {inner.label} inside {outer.label}. "
                "To nest brackets, convert the corpus with --to brackets."
            )


def chunk_scheme(lines: Sequence[str], sentences: Sequence[Sentence], names: Sequence[str]) -> str:
    """The scheme of the file's chunk tags. "1" marks one that shows only where chunks touch."""
    firsts, lasts = Counter[str](), Counter[str]()
    for sentence in sentences[:2000]:
        for span in sentence.spans:
            for seen, position in ((firsts, span.start), (lasts, span.end - 1)):
                line = lines[sentence.place.line - 1 + position]
                seen[_cells(line, len(names))[names.index("chunk")][0].strip('"')[0]] += 1
    if lasts["U"] or lasts["L"]:
        return "BILOU"
    if lasts["S"] or (lasts["E"] and firsts["B"]):
        return "IOBES"
    if lasts["E"]:
        return "IOE1" if lasts["I"] >= lasts["E"] else "IOE"
    return "IOB1" if firsts["I"] >= max(firsts["B"], 1) else "IOB"


def rewrite_conll(
    lines: Sequence[str], old: Sentence, new: Sentence, names: Sequence[str], scheme: str
) -> list[str]:
    check_flat(new)
    if new.tags != old.tags and "tag" not in names:
        raise GrammarDslError("This file has no column for tags.")
    columns = {"tag": (old.tags, new.tags), "chunk": (_chunks(old, scheme), _chunks(new, scheme))}
    rows = list(lines)
    for name, (before, after) in columns.items():
        for position, value in enumerate(after):
            if value != before[position] or (name == "chunk" and old.brackets != new.brackets):
                row = rows[position]
                cell = _cells(row, len(names))[names.index(name)]
                quote = '"' * (len(cell[0]) > 2 and cell[0][0] == cell[0][-1] == '"')
                rows[position] = f"{row[: cell.start()]}{quote}{value}{quote}{row[cell.end() :]}"
    return rows


def _cells(line: str, width: int) -> list[re.Match[str]]:
    for pattern in _CELLS:
        if len(cells := list(pattern.finditer(line))) == width:
            return cells
    raise GrammarDslError(f"The columns of this row cannot be told apart: {line.strip()}")


def _chunks(sentence: Sentence, scheme: str) -> tuple[str, ...]:
    chunks = ["O"] * len(sentence.words)
    starts = {(span.label, span.start) for span in sentence.spans}
    ends = {(span.label, span.end) for span in sentence.spans}
    for label, start, end in sentence.brackets:
        only, first, last = _SCHEMES[scheme.removesuffix("1")]
        touches = (label, start) in ends if scheme == "IOB1" else (label, end) in starts
        if scheme.endswith("1") and not touches:
            only = first = last = "I"
        prefixes = only if end - start == 1 else first + "I" * (end - start - 2) + last
        chunks[start:end] = [f"{prefix}-{label}" for prefix in prefixes]
    return tuple(chunks)
