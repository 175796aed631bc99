"""The quick reader agrees with the grammar, in every node and place, on good and bad statements."""

import random
from dataclasses import fields, is_dataclass
from pathlib import Path

from grammardsl.language import syntax
from tests.benchmarks.many_rules import KINDS, scan

STATEMENTS = (
    'a-b = !<DT>? &@(x | "on top" /a[/]+/){2,3}? . ^ $',
    '<A> [np n=pl k=a,b <NN*|PRP$ "é"|"b c">{2} [/X y*?]\n  <!A n=?v>{1,}] !(z)',
    '[x <A lemma=go|/b/ !"c"> "é" words("a.txt") => "x"]',
    "match first",
    "within <np>",
)
PIECES = (
    *" \n\t\xa0\x1c[]()<>|!&@?*+{},.^$=/\\\"'-_:#09aé\u0301",
    *("words", "table", "repeat", "use", "==", "=>", "{3,1}", "{9999}", "n=v ", "{ 2 }", '""'),
)


def shape(value):
    if is_dataclass(value):
        return type(value), [shape(getattr(value, each.name)) for each in fields(value)]
    return [*map(shape, value)] if isinstance(value, tuple) else value


def test_both_readers_agree(monkeypatch):
    rng, by_grammar, left = random.Random(1), syntax.parse_by_grammar, []
    monkeypatch.setattr(syntax, "parse_by_grammar", lambda *a: left.append(a) or by_grammar(*a))
    written = [*STATEMENTS * 20, *(x for kind in KINDS for x in scan(kind, 30).splitlines())]
    for _ in range(runs := 3000):
        text = rng.choice(written)
        for _ in range(rng.randint(0, 2)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice((*PIECES, *[""] * 9)) + text[at + rng.randint(0, 1) :]
        quick = syntax.parse_statement.__wrapped__(text, Path())
        assert shape(quick) == shape(by_grammar(text, Path())), text
    assert runs / 4 < len(left) < runs * 3 / 4
