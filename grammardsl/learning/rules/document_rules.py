"""Proposing scans that use what a document says elsewhere."""

from __future__ import annotations

import os
from collections.abc import Iterator

from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.scan_list import listed_name, listing, with_scan
from grammardsl.language import patterns as p
from grammardsl.learning.rules.drafts import plain_name
from grammardsl.learning.rules.edits import Change, Edit
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.tag_patterns import escape_tag

_NewScan = tuple[str, tuple[str, ...]]
"""A file's name and lines."""


def document_rules(standing: Standing, label: str) -> Iterator[Edit]:
    """For one of our labels. Only a `grammar.toml` can list a new scan."""
    grammar, around, stem = standing.grammar, Effect(label).around, plain_name(label)
    builders = [n for n, scan in enumerate(grammar.scans) if label in scan.labels]
    if grammar.manifest.path is None or not builders:
        return
    repeating = [
        index
        for index, scan in standing.editable.items()
        for rule in scan.rules
        if any(each.label == label for each in scan.scope.nodes_of(p.Mentions, rule.written))
    ]
    defined: _NewScan = (
        f"{stem}-short-forms.scan",
        (
            "# A short form in brackets, straight after what it stands for.",
            r"short-form = /[A-Za-z][\w-]*[A-Z\d]/",
            "",
            f'<{escape_tag(label)}> "(" {around("short-form")} (")" | ";" | ",")',
        ),
    )
    repeated: _NewScan = (
        f"{stem}-repeats.scan",
        (
            "# What was found once is found throughout its document.",
            around(f"==words([{label}])"),
        ),
    )
    title = f"A short form in brackets after a {label}"
    if repeating:
        before = [index for index in builders if index < repeating[0]]
        ways = [(title, [defined], index) for index in before[-1:]]
    else:
        ways = [
            (f"{title}, and repeats of each in its document", [defined, repeated], builders[-1]),
            (f"Repeats of each {label} in its document", [repeated], builders[-1]),
        ]
    for title, scans, index in ways:
        paths = [grammar.manifest.folder / name for name, _ in scans]
        if not any(path in grammar.texts or os.path.lexists(path) for path in paths):
            files = (Change(path, 1, (), scan[1]) for path, scan in zip(paths, scans, strict=True))
            listed = _listed(grammar, [name for name, _ in scans], index)
            yield Edit("document", title, (listed, *files), len(scans))


def _listed(grammar: Grammar, names: list[str], index: int) -> Change:
    manifest = grammar.manifest
    assert manifest.path is not None
    old = grammar.texts[manifest.path]
    new = listing(old, [listed_name(path, manifest.folder) for path in manifest.scans])
    for name in reversed(names):
        new = with_scan(new, name, listed_name(grammar.scans[index].path, manifest.folder))
    return Change(manifest.path, 1, tuple(old.split("\n")), tuple(new.split("\n")))
