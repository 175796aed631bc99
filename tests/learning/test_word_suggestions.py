"""Suggestions that go by words, on raw text with a reference by offsets."""

import json
import re

import pytest

from grammardsl import evaluate, load, read_corpus
from grammardsl.formats.companions import HEADER
from grammardsl.formats.judgements import Anchoring, Judgement
from grammardsl.grammars.blind import read_visible
from grammardsl.learning.rules.suggestions import ranked, suggest, words_in_focus
from grammardsl.model.sampling import held_out


def project(folder, rules, documents, **lists):
    """In a document, `{…}` marks a span."""
    records = []
    for marked in documents:
        found = enumerate(re.finditer(r"\{.*?\}", marked))
        spans = [
            {"label": "ill", "start": each.start() - 2 * n, "end": each.end() - 2 * n - 2}
            for n, each in found
        ]
        record = {"text": re.sub("[{}]", "", marked)}
        records.append(json.dumps(record | ({"spans": spans} if "{" in "".join(documents) else {})))
    (folder / "notes.jsonl").write_text("\n".join(records) + "\n")
    (folder / "grammar.toml").write_text('scans = ["a.scan"]\ncorpus = "notes.jsonl"\n')
    (folder / "a.scan").write_text(rules + "\n")
    for name, entries in lists.items():
        (folder / f"{name}.txt").write_text(entries)
    return folder


def found_in(folder):
    grammar = load(folder)
    return list(suggest(grammar, read_visible(grammar.manifest), reread=read_visible))


def rare(number):
    """A word that no other document has."""
    return "zo" + "".join("bcdfghjklm"[int(digit)] + "a" for digit in str(number))


def documents(*forms):
    """20 of them. `@` is a rare word, and `%` one in capitals."""
    return [
        forms[n % len(forms)].replace("@", rare(n)).replace("%", rare(n).upper()) for n in range(20)
    ]


LISTED = '[ill words("ills.txt")]'
SORTS = {
    "new list": ("list", "", ["He has {gout}.", "She has {hay fever}."], "+hay fever"),
    "addition": ("list", LISTED, ["He has {gout}.", "She has {mumps}."], "+mumps"),
    "removal": ("list", LISTED, ["He has {gout}.", "It is cold."], "-cold"),
    "heads": ("heads", "", ["A {@ fever} or a fever.", "A {@ pox} and a pox."], "!ill-stop-word"),
    "numbers": ("heads", "", ["Take {5 mg} now.", "Take {7 ml} now."], "ill-number ill-keyword"),
    "modifiers": ("modifiers", LISTED, ["An {acute gout}.", "A {mild gout}."], "ill-modifier*"),
    "suffix": ("suffix", "", ["He has {@itis} and @."], "tis/"),
    "shape": ("shape", "", ["He has {%-1} now."], r"/[A-Z]+-\d+/"),
    "trigger": (
        "trigger",
        "",
        ["Sick with {%} and X%.", "Died of {%} and X%."],
        "ill-comes-after [",
    ),
    "exception": (
        "exception",
        LISTED,
        ["The gout gene and {gout}.", "A gout drug for {gout}."],
        "] !ill-not-before",
    ),
    "document": ("document", LISTED, ["He has {gout} ({%}). Now {%} hurts."], "==words([ill])"),
    "splitting": ("splitting", LISTED, ["He has {gout}/@ now."], "split = ["),
}


@pytest.mark.parametrize(("kind", "rules", "forms", "text"), SORTS.values(), ids=SORTS)
def test_each_sort_is_found_and_gives_what_it_promised(tmp_path, kind, rules, forms, text):
    found = found_in(project(tmp_path, rules, documents(*forms), ills="gout\ncold\n"))
    chosen = [each for each in found if each.edit.kind == kind and text in each.diff]
    assert chosen, [each.diff for each in found]
    for path, content in chosen[0].texts.items():
        path.write_text(content)
    after = evaluate(load(tmp_path), tmp_path / "notes.jsonl").overall
    assert after == chosen[0].comparison.overall.after
    assert after.f1 > chosen[0].comparison.overall.before.f1


def test_a_word_of_one_document_is_not_listed_however_often_it_stands_there(tmp_path):
    texts = ["He has {pox}. " * 9, *documents("He has {gout}.", "She has {mumps}.")]
    [best, *others] = found_in(project(tmp_path, LISTED, texts, ills="gout\n"))
    assert best.to_json()["evidence"] == {"unit": "document", "helped": 10, "harmed": 0}
    assert not any("pox" in each.diff for each in [best, *others])


def test_a_gain_in_many_documents_outranks_a_greater_gain_in_two(tmp_path):
    texts = ["He has {POX}. He has {FLU}. " * 3] * 2 + documents("A {mumps}.", "A {croup}.")[:10]
    rows = ranked(found_in(project(tmp_path, "", texts)))
    assert [(row[0].gain, row[0].evidence.helped) for row in rows[:2]] == [(10, 10), (12, 2)]


@pytest.mark.parametrize("rules", ["", LISTED])
def test_one_who_aims_at_a_bracket_is_offered_its_word(tmp_path, rules):
    project(tmp_path, rules, ["He has {pox}.", *documents("He has {gout}.")], ills="gout\n")
    grammar, corpus = load(tmp_path), read_corpus(tmp_path / "notes.jsonl")
    found = suggest(grammar, corpus, words_in_focus(corpus, 0, 2, 3))
    assert any("+pox\n" in each.diff for each in found)


def test_a_file_that_is_there_is_never_taken_for_a_new_list(tmp_path):
    project(tmp_path, "", documents("He has {gout}.", "She has {mumps}."), **{"ill-names": "mine"})
    assert {path.name for path in found_in(tmp_path)[0].texts} == {"a.scan", "ill-names-2.txt"}


@pytest.mark.parametrize("unjudged", ["Then the fever rose.", "Then hay fever rose."])
def test_only_judged_matches_are_evidence(tmp_path, unjudged):
    texts = [f"Of @ the fever, or a fever, or {word} fever. {unjudged}" for word in ("hay", "Q")]
    grammar = load(project(tmp_path, '[ill . "fever"]', documents(*texts)))
    layer = grammar.run(read_corpus(tmp_path / "notes.jsonl"))
    table, anchoring = layer.constructs, Anchoring(layer.corpus)
    judgements = (
        Judgement(anchoring.anchor("ill", table.start[row], table.end[row]), n % 4 == 2)
        for n, row in enumerate(table.outer_first[:24])
        if n % 4 < 3
    )
    (tmp_path / "notes.jsonl.reference").write_text("\n".join([HEADER, *map(str, judgements), ""]))
    best = ranked(found_in(tmp_path))[0][0]
    assert best.texts[tmp_path / "ill-not-first.txt"] == "a\nthe\n"
    assert (best.gain, best.evidence.helped) == (12, 6)
    assert best.unjudged == (0, 28 + 20 * ("the" in unjudged))


@pytest.mark.parametrize("recurs", [True, False])
def test_rare_entries_are_offered_only_if_held_out_documents_gain_by_them(tmp_path, recurs):
    project(tmp_path, "", documents("He has {gout}."))
    held = held_out(read_corpus(tmp_path / "notes.jsonl")).tolist()
    seen = iter(n for n, out in enumerate(held) if not out)
    words = [rare(next(seen) if out and recurs else n) for n, out in enumerate(held)]
    rules = 'ill-name = words("ills.txt")\n[ill ill-name]'
    project(tmp_path, rules, [f"He has {{{word}}}." for word in words], ills="gout\n")
    offered = [each for each in found_in(tmp_path) if "rare entries" in each.edit.title]
    assert [(each.gain, each.held_gain) for each in offered] == [(20, sum(held))] * recurs
