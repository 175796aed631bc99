"""Tells tables and other structured files from prose, so that none is read as prose unasked.

Prose has commas, colons and numbers too. So a shape counts only if nearly every line has it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.formats.raw.delimited import Layout, layout_of
from grammardsl.formats.reading import quoted

_NAME = expression(r"#? ?(?:[^\W\d][\w.()#%?-]*+ ?){0,4}")
_WORDS = expression(r"(?<!\S)[^\W\d_]++[,.:;]? [^\W\d_]++(?![/|_])\S* \S")
_CHUNK_TAG = expression(r"[BI]-[A-Za-z]\S*")
_LIST_MARK = expression(r"\s*(?:[-*+•‣◦–]|\(?\w{1,3}[.)]|\d+(?:\.\d+)+\.?|[^\W\d][\w .]{0,20}:)?")
_BULLET = expression(r"\s*(?:[-*+•‣◦–>]|\d+[.)])\s")
_TABLE_RULE = expression(r"[ :|-]*-[ :]?\|[ :|-]*$")
_XML = expression(r"(?s)<\?xml|<!DOCTYPE|(?:<!--.*?-->\s*)?<([\w:.-]+)(?:\s[^<>]*)?>.*(?:</|/>)")
_LEAF = expression(r"\([A-Z$]{1,6} [^\s()]+\)")
_OPENNLP = expression(r"<START(?::[^\s<>]+)?> [^<>]+ <END>")
_ELEMENT = expression(r"<([\w:.-]+)(?:\s[^<>]*)?>[^<>]*</\1>")
_JSON = expression(r'[\[{]\s*(?:[\[{]\s*)*(?:"[^"]*"\s*[,:\]]|-?[\d.]+\s*,[\d\s,.\[\]-]*$)')
_KEY = expression(r"(\s*)(?:- )?[A-Za-z_][\w.-]*:(?:\s+(.*))?$")
_SETTING = expression(r"\s*(?:\[[\w. \"-]+\]+\s*$|(?:export )?[A-Za-z_][\w.-]+\s*=)")
_STAMP = expression(
    r"\W?(?:[A-Z]{4,7}\W+)?(?:\d{2,4}[-/.]\d\d[-/.]\d{2,4}[T ]|[A-Z][a-z]{2} +\d+ )?\d\d:\d\d:\d\d"
    r"(?![/_])"
    r"|\d+(?:\.\d+){3} "
)
_CODE = expression(r".*(?:[{}]|[=(].*;|\w: ?\S+;)\s*$")
_WORD = expression(r"\W*[^\W\d_]+(?:[-'’.&/][^\W\d_]+)*\W*")
_NUMBER = expression(r"[-+]?[\d.]+")
_CODED_LABEL = expression(r"O|[A-Z]+[_:-][A-Za-z]+")
_JOINED = expression(r"[^|=^~]+[|=^~]\S+")


def suffix_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def table_format(sample: Sequence[str], name: str | None = None) -> str:
    layout = layout_of(sample, name)
    return "tsv" if layout and layout.separator == "\t" else "csv"


def may_have_column(sample: Sequence[str], path: Path, name: str) -> bool:
    """A grammar that names a text column can still be given other files, which have none."""
    if suffix_of(path).lstrip(".") in ("csv", "tsv"):
        return True
    if name.isdecimal():
        return all(re.search(r"[,;\t|]", line) for line in sample[:1])
    cell = re.compile(rf"""(?i)(?:^|[,;\t|])[ "']*{re.escape(name)}[ "']*(?:$|[,;\t|])""")
    return any(map(cell.search, sample[:30]))


def is_tabbed_prose(lines: Sequence[str]) -> bool:
    """Whether tabs only follow list marks and speakers, as a word processor leaves them."""
    rows = [line.strip().split("\t") for line in lines if "\t" in line.strip()]
    marked = all(len(row) == 2 and _LIST_MARK.fullmatch(row[0]) for row in rows)
    return bool(rows) and marked and _share(_WORDS.search, [row[1] for row in rows]) >= 0.5


def is_table_of_texts(sample: Sequence[str]) -> bool:
    """Whether a column holds running text, which no corpus of one word a line has."""
    if not any(map(_WORDS.search, sample)) or (layout := _regular_table(sample)) is None:
        return False
    columns = [*zip(*(row for row in layout.body if len(row) == len(layout.names)), strict=True)]
    if any(_share(_CHUNK_TAG.fullmatch, column) > 0.05 for column in columns):
        return False
    texts = any(_share(_WORDS.search, [*filter(None, column)]) >= 0.5 for column in columns)
    return texts and (layout.separator == "\t" or _has_header(layout, sample))


def has_named_columns(sample: Sequence[str]) -> bool:
    layout = _regular_table(sample)
    return layout is not None and _has_header(layout, sample)


def has_entities_for_tags(sample: Sequence[str]) -> bool:
    """Whether words are like `Oslo/LOCATION grows/O`, as Stanford's recogniser writes them."""
    tags = [word.rpartition("/")[2] for line in sample[:20] for word in line.split()]
    return 2 * tags.count("O") >= len(tags) and any(len(tag) > 2 for tag in tags)


def is_table(sample: Sequence[str], path: Path) -> bool:
    """For a file that no reader of words and tags has claimed."""
    if suffix_of(path) in (".csv", ".tsv"):
        return True
    if len(filled := [*filter(str.strip, sample)]) == 1:
        names = re.split("[,;]", filled[0].replace('"', "").rstrip())
        named = all(_NAME.fullmatch(name) and name[:1] != " " for name in names)
        if names[1:] and named and any(_is_key_name(n) or n.lower() == "text" for n in names):
            return True
    if (layout := _regular_table(sample)) is None:
        return False
    if layout.separator == "\t" or _has_header(layout, sample):
        return True
    # In prose a space follows a comma, unless it stands in a number.
    firsts = [line for line in sample if layout.separator in line]
    tight = re.compile(rf"[^,;|]*(?!(?<=\d),\d{{3}}\b){re.escape(layout.separator)}\S")
    return len(layout.body) > 1 and _share(tight.match, firsts) >= 0.9


def refuse_structure(sample: Sequence[str], path: Path, surely: bool = False) -> None:
    """Raises CorpusError if what is about to be read as prose looks like something else.

    With `surely`, only shapes count that tagged text cannot have either.
    """
    numbered = [(n, line[:1000]) for n, line in enumerate(sample, 1) if line.strip()]
    numbered = [each for each in numbered if not each[1].lstrip().startswith("#")]
    lines, suffix = [line for _, line in numbered], suffix_of(path)
    if lines and (seen := (_sure_structure if surely else _likely_structure)(lines, suffix)):
        number, line = numbered[0]
        what, advice = seen
        cause = (
            f"this looks like {what}, and fits no format that can be read. It starts "
            f"{quoted(line.strip())}. {advice}To read it as prose, pass --from text."
        )
        raise CorpusError(Diagnostic(cause, path, number))


def _sure_structure(lines: list[str], suffix: str) -> tuple[str, str] | None:
    text = "\n".join(lines).strip()
    if _OPENNLP.search(text):
        return "OpenNLP's names", "Export them as brat or CoNLL. "
    if _share(lambda line: line.startswith("__label__"), lines) >= 0.8:
        return "fastText's labelled lines", "Take the labels off. "
    if _XML.match(text) or (lines[1:] and _share(_ELEMENT.search, lines) > 0.6):
        return "XML", "To read its tags as spans, pass --from xml; to drop them, --from html. "
    if _JSON.match(text) and (suffix == ".json" or _share(_is_json_like, lines) >= 0.8):
        return "JSON", "Give each document an object, and name its text with --text-column. "
    if lines[1:] and _share(_STAMP.match, lines) >= 0.7:
        return "a log", ""
    return None


def _likely_structure(lines: list[str], suffix: str) -> tuple[str, str] | None:
    text = "\n".join(lines).strip()
    nested = re.match(r"\((?![A-Z][a-z]+ [^(])", text) and "))" in text
    if nested and 5 * text.count("(") >= len(text.split()):
        return "s-expressions", "If they are trees, pass --from ptb. "
    if len(lines) < 2:
        return None
    if "))" in text and 6 * len(_LEAF.findall(text)) >= len(text.split()):
        return "trees among other lines", "Start those lines with #. "
    if suffix in (".yaml", ".yml") or _is_yaml(lines):
        return "YAML", ""
    for what, shape, least in (
        ("a file of settings", _SETTING, 0.8),
        ("source code", _CODE, 0.6),
    ):
        if _share(shape.match, lines) >= least:
            return what, ""
    if _share(re.compile(r"[\d:,.]+ --> \d").match, lines) >= 0.2:
        return "subtitles", ""
    if _share(_JOINED.fullmatch, text.split()) >= 0.8:
        return "words with fields joined to them", ""
    if width := _columns(lines):
        return f"{width} columns", "If each line is a word, name them, as in --columns word,tag,_. "
    return None


def _regular_table(sample: Sequence[str]) -> Layout | None:
    layout = layout_of(sample)
    if layout is None or sum(map(bool, layout.names)) < 2 or layout.regularity < 0.8:
        return None
    above = sum(bool(line.strip()) for line in sample[: layout.line - 1])
    drawn = any(_TABLE_RULE.match(line[:1000]) or line.startswith("```") for line in sample[:40])
    listed = layout.separator == "\t" and all(
        _LIST_MARK.fullmatch(row[0]) and len(row) <= 2 for row in layout.body
    )
    return None if drawn or listed or above > max(len(layout.body), 3) else layout


def _has_header(layout: Layout, sample: Sequence[str]) -> bool:
    """Whether the first row is names, with no space after a separator as prose would have."""
    names, line = layout.names, sample[layout.line - 1]
    spaced = f"{layout.separator} " in line and not any(map(_is_key_name, names))
    return not spaced and all(map(_NAME.fullmatch, names)) and not line.endswith((".", "?"))


def _is_key_name(name: str) -> bool:
    return name in ("id", "ID") or "_" in name.strip("_")


def _is_json_like(line: str) -> bool:
    return line.strip()[0] in '[]{}"-0123456789' and line.strip()[-1] in '[]{}",0123456789el'


def _is_yaml(lines: Sequence[str]) -> bool:
    """Speakers and labels have colons too, but their lines neither nest nor hold bare values."""
    keys = [found for line in lines if (found := _KEY.match(line))]
    items = sum(line.lstrip().startswith("- ") and not _KEY.match(line) for line in lines)
    if len(keys) < 3 or len(keys) + items + (lines[0] == "---") < 0.8 * len(lines):
        return False
    if _share(lambda key: key.lstrip(" -")[0].islower(), [key[0] for key in keys]) < 0.8:
        return False
    nested = len({key[1] for key in keys}) > 1
    return nested or all(" " not in (key[2] or "") or key[2][0] in "\"'[" for key in keys)


def _columns(lines: Sequence[str]) -> int:
    """How many there are, if the lines are rows of them."""
    rows = [line.split() for line in lines]
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if width < 2 or count < max(3, 0.9 * len(rows)) or _share(_BULLET.match, lines) > 0.5:
        return 0
    if any(_TABLE_RULE.match(line) for line in lines):
        return 0
    columns = [*zip(*(row for row in rows if len(row) == width), strict=True)]
    coded = sum(_share(_WORD.fullmatch, column) < 0.2 for column in columns)
    numbers = sum(_share(_NUMBER.fullmatch, column) == 1 for column in columns)
    aligned = width > 2 and _share(lambda line: len(re.split(r"\s\s+", line)) >= width, lines) > 0.8
    # One word a line: the first column varies and is in lower case, and the last is a closed set.
    closed = 2 * len(set(columns[-1])) <= count <= 2 * len(set(columns[0]))
    tagged = count >= 8 and closed and _share(str.islower, columns[0]) > 0.5
    tagged = tagged or _share(_CODED_LABEL.fullmatch, columns[-1]) > 0.8
    return width if 2 * coded > width or numbers > 1 or aligned or tagged else 0


def _share(test: Callable[[str], object], texts: Iterable[str]) -> float:
    passed = [bool(test(text)) for text in texts]
    return sum(passed) / max(len(passed), 1)
