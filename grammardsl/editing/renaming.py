"""Renaming a name or a label in all of a grammar's files, so that it parses as it did."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.names import Names, Use
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.language import tokens
from grammardsl.language.formulas import DOCUMENT
from grammardsl.model.tag_patterns import tag_patterns

_RESERVED = {
    *tokens.KEYWORDS,
    *tokens.CHART_STATEMENTS,
    *("words", "table", "where", "chink", "split", "merge"),
}
_PENN_PHRASES = {"S", "SINV", "SQ", "SBARQ", "SBAR", "NP", "VP", "PP", "WHNP", "WHADVP", "X"}
_BARE_KEY = r"[A-Za-z0-9_-]+"

Change = tuple[Use, str]


def renamed(names: Names, use: Use, new_name: str, reference: Collection[str] = ()) -> list[Change]:
    """Each place, and its new text. Raises GrammarDslError for a bad name or a clash.

    `reference` holds the labels of the corpus. If the old label is one, `[labels]` maps the new
    one to it, so that the score stays.
    """
    if use.kind == "file":
        raise GrammarDslError("Only a name or a label can be renamed here, and this is a file.")
    if new_name == use.name:
        return []
    if use.kind == "name":
        _check_name(names, use, new_name)
        return [(each, _as_name(names, each, new_name)) for each in names.usages(use)]
    _check_label(names, use, new_name)
    places = [each for each in names.usages(use) if each.path.name != MANIFEST]
    return [
        *((each, _in_rules(names, each, new_name)) for each in places),
        *_wildcards(names, use.name, new_name),
        *_in_manifest(names, use, new_name, reference),
    ]


def applied(texts: Mapping[Path, str], changes: Iterable[Change]) -> dict[Path, str]:
    """The new text of each file that changes."""
    files: dict[Path, list[str]] = {}
    for use, text in sorted(changes, key=lambda each: (each[0].row, each[0].start), reverse=True):
        if use.path not in files:
            files[use.path] = texts[use.path].split("\n")
        line = files[use.path][use.row]
        files[use.path][use.row] = line[: use.start] + text + line[use.end :]
    return {path: "\n".join(files[path]) for path in texts if path in files}


def _place(use: Use) -> str:
    return f"{use.path.name}:{use.row + 1}"


def _check_name(names: Names, use: Use, new: str) -> None:
    if not re.fullmatch(tokens.NAME, new):
        raise GrammarDslError(
            f'"{new}" cannot be a name. Start with a letter, then use letters, digits, - and _.'
        )
    if new in _RESERVED:
        raise GrammarDslError(f'"{new}" is a word of the rule language. Choose another name.')
    rivals = (each for path in sorted(names.reach(use)) for each in names.found[path].uses)
    taken = [each for each in rivals if (each.kind, each.name) == ("name", new)]
    if taken:
        place = _place(max(taken, key=lambda each: each.defines))
        raise GrammarDslError(f'"{new}" is already in use at {place}. Choose another.')


def _check_label(names: Names, use: Use, new: str) -> None:
    old, modes = use.name, {found.mode for found in names.found.values()}
    if not re.fullmatch(r"[\w$'-]+", new):
        raise GrammarDslError(f'"{new}" cannot be a label. Use letters, digits, - and _.')
    if taken := names.usages(replace(use, name=new)):
        place = _place(max(taken, key=lambda each: each.defines))
        raise GrammarDslError(f'"{new}" is already in use at {place}. Choose another label.')
    for label in (old, new):
        if any(label in found.tags for found in names.found.values()):
            raise GrammarDslError(f'"{label}" is a tag too, so <{label}> could mean either.')
        if "discourse" in modes and label in _PENN_PHRASES:
            raise GrammarDslError(f'A discourse scan gives "{label}" a meaning of its own.')
    roles = (each for found in names.found.values() for each in found.roles.items())
    fields = [each for each, role in roles if (each.name, role) == (old, "field")]
    if fields and any(old in found.features for found in names.found.values()):
        raise GrammarDslError(
            f'"{old}" is a feature too, and both fill the field at {_place(fields[0])}. '
            "Search and replace them together."
        )
    if "chart" in modes and old.startswith("_") != new.startswith("_"):
        raise GrammarDslError("A chart scan hides a label that starts with _. Keep that as it is.")
    for path, role in names.roles.items():
        code = re.sub(r"(?m)^#.*", "", names.texts.get(path, ""))
        for label in (old, new) if role in ("frames", "concepts") else ():
            if label.upper() in ("NP", "PP") or re.search(rf"(?i)\b{re.escape(label)}\b", code):
                raise GrammarDslError(f'{path.name} gives "{label}" a meaning of its own.')
        bracket = rf"[\[(]{re.escape(old)}[\s=-]"
        if role == "cases" and re.search(bracket, names.texts.get(path, "")):
            raise GrammarDslError(f'"{old}" comes from the trees in {path.name}. Change it there.')


def _as_name(names: Names, use: Use, new: str) -> str:
    """`<x form=be>` takes the value "be" as well as the words that `be` names."""
    is_given = any(use.name in found.values for found in names.found.values())
    is_value = names.found[use.path].roles.get(use) == "value"
    return f"{use.name}|{new}" if is_value and is_given else new


def _in_rules(names: Names, use: Use, new: str) -> str:
    role = names.found[use.path].roles.get(use)
    if role and (not re.fullmatch(tokens.NAME, new) or new == DOCUMENT):
        raise GrammarDslError(f'"{new}" cannot stand at {_place(use)}. Choose another label.')
    if role == "field" and any(new in found.features for found in names.found.values()):
        raise GrammarDslError(f'"{new}" is a feature, and would hide the field at {_place(use)}.')
    if role == "bare" and _is_column(names, use.name):
        return f"({use.name}|{new})"
    if role == "bare" and _is_feature(names, use, new):
        raise GrammarDslError(
            f'"{new}" is a feature, and would hide the label in the formula at {_place(use)}.'
        )
    return new


def _is_column(names: Names, name: str) -> bool:
    """Whether a table gives its bracket a feature of that name, which a formula may mean."""
    tables = (names.texts.get(path, "") for path, role in names.roles.items() if role == "table")
    heading = rf"(?m)^#[ \t].*[\t,] *{re.escape(name)} *(?:[\t,]|$)"
    return any(name == "value" or re.search(heading, text) for text in tables)


def _is_feature(names: Names, use: Use, name: str) -> bool:
    given = re.search(rf"(?<![\w-]){re.escape(name)}=", names.texts[use.path])
    return bool(given) or _is_column(names, name)


def _wildcards(names: Names, old: str, new: str) -> Iterator[Change]:
    """`<n*>` must go on matching the label, or go on not matching it."""
    for found in names.found.values():
        for use in found.wildcards:
            try:
                before, after = map(tag_patterns(use.name)[0].matches, (old, new))
            except GrammarDslError:
                continue
            if after and not before:
                message = (
                    f'<{use.name}> at {_place(use)} would match "{new}". Choose another label.'
                )
                raise GrammarDslError(message)
            if before and not after:
                yield use, f"{use.name}|{new}"


def _in_manifest(names: Names, use: Use, new: str, reference: Collection[str]) -> Iterator[Change]:
    path = next((path for path in names.found if path.name == MANIFEST), None)
    if path is None:
        return
    old, roles, lines = use.name, names.found[path].roles, names.texts[path].split("\n")
    try:
        mapped = tomllib.loads(names.texts[path]).get("labels", {})
    except (ValueError, RecursionError):
        raise GrammarDslError(f"{MANIFEST} has an error. Mend that first.") from None
    mapped = mapped if isinstance(mapped, dict) else {}
    theirs = [t for each in mapped.values() for t in (each if isinstance(each, list) else [each])]
    key = new if re.fullmatch(_BARE_KEY, new) else f'"{new}"'
    for each in names.usages(use):
        if each.path == path and (roles[each] in ("labels", "extract") or old not in theirs):
            yield each, new if lines[each.row][: each.start].endswith(('"', "'")) else key
    if old in reference and old not in mapped:
        yield _mapping(path, lines, f'{key} = "{old}"', bool(mapped))


def _mapping(path: Path, lines: list[str], entry: str, has_others: bool) -> Change:
    """The insertion that puts an entry under `[labels]`."""

    def at(row: int, column: int) -> Use:
        return Use(path, row, column, column, "", "label")

    for row, line in enumerate(lines):
        if re.match(r"\s*\[\s*labels\s*\]", line):
            return at(row, len(line.rstrip("\r"))), f"\n{entry}"
    for row, line in enumerate(lines):
        if inline := re.match(r"\s*labels\s*=\s*\{", line):
            return at(row, inline.end()), f" {entry}{',' * has_others}"
        if re.match(r"\s*labels\s*\.", line):
            return at(row, 0), f"labels.{entry}\n"
    return at(len(lines) - 1, len(lines[-1])), "\n" * bool(lines[-1]) + f"\n[labels]\n{entry}\n"
