"""Tells these formats from a file's first lines, and brat from the file beside it."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path

from grammardsl.base.lazy import expression
from grammardsl.formats.folders import annotations_of
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.standoff.token_lists import are_labels, label_fields

PASSAGE = expression(r"([^|\s]+)\|([ta])\|(.*)", re.DOTALL)
_NESTED_JSON = expression(r'\s*(?:\[\s*){1,2}(?:"(?:[^"\\\n]|\\.)*+"\s*,\s*)?\{\s*"')
_FIRST_TAG = expression(
    r"\s*+(?P<declared><\?xml\s)?(?(declared)[^>]*+>)"
    r"(?>\s+|<\?.*?\?>|<!--.*?-->)*+<(?P<doctype>!DOCTYPE\s+)?(?P<name>[^\W\d][\w:.-]*+)[\s>/\[]",
    re.DOTALL | re.IGNORECASE,
)
_HTML = expression(
    "html|head|body|p|div|h[1-6]|[uod]l|li|table|t[rd]|span|a|b|i|em|strong|img|[bh]r|pre|code|font"
    "|meta|link|title|style|script|main|nav|header|footer|section|article|aside|form|center|details"
    "|figure|picture|blockquote",
    re.IGNORECASE,
)
_OTHER_SUFFIXES = (".md", ".markdown", ".html", ".htm", ".xhtml", ".vrt", ".vert")
_MUC = expression(r"<(ENAMEX|NUMEX|TIMEX[23]?)\s[^<>]*>[^<>]*</\1>")
_TAG_LINE = expression(r"\s*<[^<>]*>\s*")
_TOKEN_LINE = expression(r"[^\s<]\S*(?:\t.*)?")


def standoff_format(sample: Sequence[str], path: Path) -> str | None:
    if path.suffix.lower() == ".ann" and sample and re.match(r"[TRAEMN#*]\d*\t", sample[0]):
        return "brat"
    if (beside := annotations_of(path)) and os.path.isfile(beside):
        return "brat"
    lines = [line for line in sample if line.strip()]
    if lines and (title := PASSAGE.match(lines[0])) and title[2] == "t":
        own = title[1] + "|a|", title[1] + "\t"
        if title[1].isdigit() or any(line.startswith(own) for line in lines[1:2]):
            return "pubtator"
    if _is_xml(lines, path):
        return "xml"
    return "jsonl" if _NESTED_JSON.match("\n".join(lines[:6])) else None


def _is_xml(lines: Sequence[str], path: Path) -> bool:
    text = "\n".join(lines)
    if path.suffix.lower() in _OTHER_SUFFIXES:
        return False
    if not (first := _FIRST_TAG.match(text)):
        return bool(_MUC.search(text)) and "`" not in text
    name, named = first["name"], path.suffix.lower() in (".xml", ".tml")
    if name.lower() == "html" or (
        _HTML.fullmatch(name) and not (first["declared"] or first["doctype"] or named)
    ):
        return False
    rest = [line for line in lines if not _TAG_LINE.fullmatch(line)]
    tokens = sum(bool(_TOKEN_LINE.fullmatch(line)) and "</" not in line for line in rest)
    if tokens > 1 and tokens >= 0.8 * len(rest):  # a vertical file: one token a line
        return False
    return bool(first["declared"] or first["doctype"] or named or "</" in text)


def _tags_of(line: str) -> object:
    try:
        return json.loads(line)["tags"]
    except (ValueError, RecursionError, KeyError, TypeError):
        return None


def json_format(sample: Sequence[str], options: ReadOptions) -> str:
    """Sentences in our own shape, one a line, are "jsonl". Any other JSON is "json"."""
    lines = [line for line in sample if line.strip()]
    for line in lines:
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            if line.lstrip().startswith("[") or line.strip() == "{":
                return "json"
            continue
        if isinstance(record, list):
            return "json"
        if not isinstance(record, dict):
            continue
        if not isinstance(record.get("words"), list):
            if any('"words": [' in other for other in lines[1:]) and "text" not in record:
                continue
            return "json"
        tags = record.get("tags")
        own = {key: value for key, value in record.items() if key not in ("tags", "heads")}
        labelled = "spans" not in record and (
            label_fields(own, len(record["words"]))
            or (isinstance(tags, list) and (options.label_names or {*map(type, tags)} == {int}))
            or (options.format != "jsonl" and any(are_labels(_tags_of(each)) for each in lines))
        )
        chosen = options.label_column in record.keys() - {"spans"}
        return "json" if labelled or chosen else "jsonl"
    return "jsonl" if not lines or '"words"' in lines[0] else "json"
