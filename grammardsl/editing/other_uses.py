"""The labels and files that are mentioned outside rules: in grammar.toml, weights and logs."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

from grammardsl.base.lazy import expression
from grammardsl.editing.uses import Found
from grammardsl.language import tokens

_TOML = expression(r"""\#.*|(?P<word>"(?:\\.|[^"\\])*"|'[^']*'|[\w-]+)|(?P<sign>[\[\]{}=,])""")
_IN_KEY = expression(
    rf"(?P<test>{tokens.ITEM_TEST})|{tokens.STRING}|{tokens.REGEX}|->|\(first \d+\)|\(start\)"
    rf"|\[[\w-]+=[^\]]*\]|{tokens.FEATURE}"
    rf"|\[(?P<label>{tokens.LABEL})|(?P<word>[\w$'-]+)|(?P<sign>[()])"
)
_REDUCES = expression(r"\s*(?:# overrules )?R \d+ TO (\S+)")


@lru_cache(maxsize=16)
def in_manifest(path: Path, text: str) -> Found:
    """The text need not be valid TOML."""
    found = Found(path)
    section: list[str] = []
    key: list[str] = []
    open_values: list[tuple[str, list[str]]] = []
    in_value = False
    for row, line in enumerate(text.split("\n")):
        if not open_values:
            key, in_value = [], False
        heading = not open_values and line.lstrip().startswith("[")
        section = [] if heading else section
        for token in _TOML.finditer(line):
            if word := token["word"]:
                quoted = word[0] in "\"'"
                span = token.start() + quoted, token.end() - quoted
                ends_key = line[token.end() :].lstrip().startswith("=")
                _note(found, row, line, span, (*section, *key), in_value, ends_key)
                if not in_value:
                    (section if heading else key).append(line[span[0] : span[1]])
            elif heading or not (sign := token["sign"]):
                continue
            elif sign == "=":
                in_value = True
            elif sign in "[{":
                open_values.append((sign, [*key]))
                in_value = sign == "["
            elif open_values and sign in "]}":
                key = open_values.pop()[1]
            elif open_values and open_values[-1][0] == "{":
                key, in_value = [*open_values[-1][1]], False
    return found


def _note(
    found: Found,
    row: int,
    line: str,
    span: tuple[int, int],
    under: tuple[str, ...],
    is_value: bool,
    ends_key: bool,
) -> None:
    if is_value and under in (("scans",), ("off",)):
        found.add(row, line, span, "file", role="scans")
    elif is_value and under[:1] == ("translation",) and under[-1] != "language":
        found.add(row, line, span, "file", role=under[-1])
    elif is_value and under in (("scored",), ("extract", "labels")):
        found.add(row, line, span, "label", role=under[0])
    elif not is_value and under == ("labels",):
        found.add(row, line, span, "label", role="labels")
    elif not is_value and under == ("minimum",):
        if (dot := line.rfind(".", *span)) > 0:
            found.add(row, line, (span[0], dot), "label", role="minimum")
        elif not ends_key or line[span[1] :].strip("\"' =").startswith("{"):
            found.add(row, line, span, "label", role="minimum")


@lru_cache(maxsize=4)
def in_weights(path: Path, text: str) -> Found:
    """Weights are filed under the text of their rules, so they follow a change of name."""
    found = Found(path)
    for row, line in enumerate(text.split("\n")):
        if len(cells := line.split("\t")) < 3:
            continue
        start, depth = len(cells[0]) + len(cells[1]) + 2, 0
        for token in _IN_KEY.finditer(line, start, start + len(cells[2])):
            if token["test"]:
                found.add_test(row, line, *token.span())
            elif token["label"]:
                found.add(row, line, token.span("label"), "label")
            elif token["word"]:
                found.add(row, line, token.span(), "name" if depth else "label")
            elif token["sign"]:
                depth += 1 if token[0] == "(" else -1
    return found


@lru_cache(maxsize=4)
def in_log(path: Path, text: str) -> Found:
    """The actions that a shift-reduce scan learns from."""
    found = Found(path)
    for row, line in enumerate(text.split("\n")):
        if line.startswith("sentence"):
            found.add_example(row, line, 0, len(line))
        elif reduces := _REDUCES.match(line):
            found.add(row, line, reduces.span(1), "label", "#" not in reduces[0])
    return found
