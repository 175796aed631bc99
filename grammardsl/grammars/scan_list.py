"""Edits to the lists of scans and labels in a grammar.toml. Comments and layout survive."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.lazy import expression

_OWN_LINE = expression(r"""\s*(["'])(?P<name>[^"']+)\1(?P<comma>\s*,)?\s*(#.*)?""")


def scan_file_name(name: str) -> str:
    """The file for a scan that the author calls `name`."""
    stem = name.strip().removesuffix(".scan")
    if not re.fullmatch(r"\w[\w .+-]{0,99}", stem):
        raise GrammarDslError("A scan's name is letters, digits and hyphens, like noun-phrases.")
    return f"{stem}.scan"


def listing(text: str, names: Sequence[str]) -> str:
    """The text with `scans` spelled out, if it left them to the folder's name order."""
    document = _parse(text)
    if "scans" not in document:
        document["scans"] = list(names)
    return document.as_string()


def with_scan(text: str, name: str, after: str | None) -> str:
    document = _parse(text)
    scans = _array(document, "scans")
    position = _find(scans, after) if after else None
    scans.insert(len(scans) if position is None else position + 1, name)
    return document.as_string()


def without_scan(text: str, name: str) -> str:
    document = _parse(switched(text, name, on=True))
    scans = _array(document, "scans")
    if (position := _find(scans, name)) is not None:
        del scans[position]
    return document.as_string()


def renamed(text: str, old: str, new: str) -> str:
    document = _parse(text)
    for key in {"scans", "off"} & document.keys():
        names = _array(document, key)
        if (position := _find(names, old)) is not None:
            names[position] = new
    return document.as_string()


def swapped(text: str, first: str, second: str) -> str:
    """Two scans change places. One that has a line to itself takes its comment along."""
    document = _parse(text)
    scans = _array(document, "scans")
    a, b = _find(scans, first), _find(scans, second)
    if a is None or b is None:
        return text
    first, second = str(scans[a]), str(scans[b])
    scans[a], scans[b] = second, first
    by_lines = _swap_lines(text, first, second)
    return by_lines if _parse(by_lines).unwrap() == document.unwrap() else document.as_string()


def switched(text: str, name: str, on: bool) -> str:
    document = _parse(text)
    if "off" not in document:
        return text if on else _with_list(document, "off", [name])
    off = _array(document, "off")
    position = _find(off, name)
    if not on and position is None:
        off.append(name)
    elif on and position is not None:
        del off[position]
        if not off and "#" not in off.as_string() + off.trivia.comment:
            del document["off"]
    return document.as_string()


def with_scored(text: str, labels: Sequence[str]) -> str:
    """With no labels the key goes, and all are scored."""
    document = _parse(text)
    if "scored" not in document:
        return _with_list(document, "scored", labels) if labels else text
    if labels:
        document["scored"] = list(labels)
    else:
        del document["scored"]
    return document.as_string()


def with_expression(text: str, key: str, expression: str) -> str:
    """One more under `split` or `keep` in `[text]`."""
    document = _parse(text)
    written = tomlkit.string(expression, literal="'" not in expression)
    document.setdefault("text", tomlkit.table())
    section = document.item("text")
    assert isinstance(section, dict), "checked when the manifest was read"
    if not isinstance(section.get(key), Array):
        section[key] = [section[key]] if key in section else []
    section[key].append(written)
    return document.as_string()


def listed_name(path: Path, folder: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix()


def _with_list(document: tomlkit.TOMLDocument, key: str, names: Sequence[str]) -> str:
    """Put a key right under `scans`; tomlkit would put it under the next table's comment."""
    scans = _array(document, "scans")
    scans.trivia.trail = f"\n{key} = {tomlkit.item([*names]).as_string()}{scans.trivia.trail}"
    return document.as_string()


def _swap_lines(text: str, first: str, second: str) -> str:
    lines = text.split("\n")
    rows: dict[str, int] = {}
    for row, line in enumerate(lines):
        if (found := _OWN_LINE.fullmatch(line)) and found["name"] in (first, second):
            if not found["comma"]:
                lines[row] = f"{line[: found.end('name') + 1]},{line[found.end('name') + 1 :]}"
            rows.setdefault(found["name"], row)
    if len(rows) < 2:
        return text
    a, b = rows.values()
    lines[a], lines[b] = lines[b], lines[a]
    return "\n".join(lines)


def _parse(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text)
    except TOMLKitError as error:
        raise GrammarDslError(f"Put grammar.toml right first: {error}") from None


def _array(document: tomlkit.TOMLDocument, key: str) -> Array:
    value = document.get(key)
    if isinstance(value, str):
        document[key] = [str(value)]
        value = document[key]
    if not isinstance(value, Array):
        raise GrammarDslError(f'Put grammar.toml right first: "{key}" must be a list of files.')
    return value


def _find(names: Array, name: str) -> int | None:
    listed = [os.path.normpath(str(entry)) for entry in names]
    return listed.index(os.path.normpath(name)) if os.path.normpath(name) in listed else None
