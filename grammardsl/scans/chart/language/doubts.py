"""What `check` says about a chart scan that loads: warnings, and the size of each template."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic, counted, did_you_mean
from grammardsl.language import patterns as p
from grammardsl.scans.chart.parsing_scan import ParsingScan

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer
    from grammardsl.scans.common.protocol import Scan


def template_sizes(scan: ParsingScan) -> Iterator[Diagnostic]:
    for rule in scan.source.rules:
        if rule.variables:
            message = f"this template stands for {counted(rule.instances, 'rule')}."
            yield replace(rule.statement.problem(message), severity="note")


def doubts(scan: ParsingScan, earlier: Sequence[Scan], given: Layer | None) -> Iterator[Diagnostic]:
    """`given` is the scan's input on a corpus, if there is one."""
    source = scan.source
    if scan.weights_path and not scan.weights.rules:
        yield source.places["weights"].problem(
            f'there are no weights in "{scan.weights_path.name}" yet, so rules are equally likely. '
            'Train them with "grammardsl learn chart CORPUS --start GRAMMAR".'
        )
    for index, rule in enumerate(source.rules):
        if index not in scan.compiled.live_rules:
            yield rule.statement.problem(
                "this rule can match nothing: no construct has the features that it asks for."
            )
    labels = frozenset[str]().union(*(each.labels for each in earlier))
    if shut_out := sorted((labels & scan.compiled.tested) - scan.compiled.inputs):
        names = "|".join([*sorted(scan.compiled.inputs), *shut_out])
        yield source.places["match"].problem(
            f"an earlier scan builds {', '.join(shut_out)} too, but these rules see only their "
            f'own. To see both, write "input {names}".'
        )
    yield from _unknown_symbols(scan, earlier, given)
    if given is not None and (long := _too_long(scan.limit, given)):
        yield scan.limit_warning(f"{counted(long, 'sentence has', 'sentences have')}")


def _unknown_symbols(
    scan: ParsingScan, earlier: Sequence[Scan], given: Layer | None
) -> Iterator[Diagnostic]:
    from grammardsl.model.tagsets import tagset_of

    tags = {tag for example in scan.examples for tag in example.expected.tags}
    tags = tags.union(given.tags_in_use if given else (), *(each.tags for each in (*earlier, scan)))
    known = tags.union(tagset_of(tags) or (), *(each.labels for each in (*earlier, scan)))
    known |= {template.category for template in scan.compiled.templates if not template.private}
    lower_tags = any(tag.islower() for tag in tags)
    for statement, pattern in scan.source.scan.patterns:
        for node in p.walk(pattern):
            for tag in node.tags if isinstance(node, p.OneItem) else ():
                assert isinstance(node, p.OneItem)
                name = tag.pieces[0]
                if name in known or any(map(tag.matches, known)):
                    continue
                if name[:1] == "_" or (name.islower() and not lower_tags):
                    cause = f"neither this scan nor an earlier one builds {tag}."
                elif given is not None:
                    cause = f"no word is tagged {tag}."
                else:
                    continue
                yield statement.problem(cause + did_you_mean(name, known), node.at, len(node.text))


def _too_long(limit: int, given: Layer) -> int:
    import numpy as np

    items = given.items
    starts = items.start[items.symbol != 0]
    return int((np.bincount(given.corpus.sentence_at[starts]) > limit).sum())
