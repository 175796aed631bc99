import random
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammardsl import evaluate, load, read_corpus
from grammardsl.base.progress import Cancelled
from grammardsl.learning.rules.edits import Edit, inserting
from grammardsl.learning.rules.suggestions import ranked, suggest, words_in_focus


def project(folder, scans, sentences):
    for name, text in scans.items():
        (folder / f"{name}.scan").write_text(text + "\n")
    listed = "".join(f'    "{name}.scan",  # about {name}\n' for name in scans)
    (folder / "grammar.toml").write_text(f"scans = [\n{listed}]\n")
    (folder / "corpus.txt").write_text("\n".join(sentences) + "\n")
    return load(folder), read_corpus(folder / "corpus.txt")


NP = "[np the/DT file/NN]"
SORTS = {
    "new rule": ("new rule", {"a": "[np <DT> <NN>]"}, [NP, NP, "[np it/PRP]"], "+[np <PRP>]"),
    "empty scan": ("new rule", {"a": "# Nothing yet"}, [NP], "+[np "),
    "wider": ("widen", {"a": "[np <DT> <NN>]"}, [NP, "[np the/DT files/NNS]", "x/NNS"], "<NN"),
    "narrower": (
        "narrow",
        {"a": "[np <DT> <NN|VB>]"},
        [NP, "[np the/DT box/NN]", "the/DT go/VB"],
        "+[np <DT> <NN>]",
    ),
    "optional": (
        "optional",
        {"a": "[np <DT> <NN>]"},
        [NP, "[np text/NN]", "[np a/DT new/JJ file/NN]"],
        "?",
    ),
    "repeated": ("repeat", {"a": "[np <DT> <NN>]"}, [NP, "[np a/DT x/NN y/NN]"], "<NN>+"),
    "context": (
        "context",
        {"a": "[pp <TO>]"},
        ["[pp to/TO] it/PRP", "[pp to/TO] us/PRP", "to/TO go/VB"],
        "!<VB>",
    ),
    "word": (
        "exception",
        {"a": "[pp <IN>]"},
        ["[pp in/IN] it/PRP", "[pp on/IN] it/PRP", "if/IN it/PRP"],
        '!<"if">',
    ),
    "retag": (
        "retag",
        {"a": "# Tags", "b": "[np <DT> <NN>]\n[vg <VB>]"},
        [NP, "[vg save/VB]", "[np the/DT save/VB]", "[np a/DT save/NN]"],
        "[/NN",
    ),
    "move": (
        "move",
        {"a": "[np <NN>]\n[np <NN> <NN>]"},
        ["[np x/NN]", "[np x/NN y/NN]"],
        "+[np <NN> <NN>]",
    ),
    "chink": (
        "new rule",
        {"a": "match each\n[np .+]"},
        [f"go/VB {NP}", "[np it/PRP] go/VB"],
        "+chink [np <VB>]",
    ),
    "wider chink": (
        "widen",
        {"a": "match each\n[np .+]\nchink [np <VB>]"},
        [f"go/VB {NP}", f"in/IN {NP}"],
        "+chink [np <VB|IN>]",
    ),
    "narrower chink": (
        "narrow",
        {"a": "match each\n[np .+]\nchink [np <VB|DT>]"},
        [f"go/VB {NP}"],
        "+chink [np <VB>]",
    ),
    "split": ("new rule", {"a": "match each\n[np .+]"}, [f"{NP} {NP}", NP], "+split [np "),
    "merge": ("new rule", {"a": "match each\n[np <DT>]\n[np <NN>]"}, [NP], "+merge [np "),
    "last turn": (
        "new rule",
        {"a": "match each\n[np <DT> <NN>]", "b": "[vg <VB>]"},
        [NP, NP, "[np it/PRP] [vg is/VB]"],
        " [np <DT> <NN>]\n+[np <PRP>]",
    ),
    "wider turn": (
        "widen",
        {"a": "match each\n[np <DT> <NN>]"},
        [NP, "[np the/DT files/NNS]", "x/NNS"],
        "+[np <DT> <NN",
    ),
    "delete": ("delete", {"a": "[np <DT> <NN>]\n[np <VB>]"}, [NP, "go/VB"], "-[np <VB>]"),
    "inner bracket": (
        "nest",
        {"a": "[np <DT> <NN>+]"},
        ["[np a/DT [ng x/NN y/NN]]"],
        "+[np <DT> [ng <NN>+]]",
    ),
    "swap": (
        "swap",
        {"a": "[pp <IN> <np>]", "b": "[np <DT> <NN>]"},
        [f"[pp in/IN {NP}]"],
        '"b.scan"',
    ),
}


@pytest.mark.parametrize(("kind", "scans", "sentences", "text"), SORTS.values(), ids=SORTS)
def test_each_sort_of_edit_is_found(tmp_path, kind, scans, sentences, text):
    found = list(suggest(*project(tmp_path, scans, sentences * 6)))
    assert any(s.edit.kind == kind and text in s.diff for s in found), [s.diff for s in found]


def test_an_edit_that_harms_the_held_out_sentences_is_dropped(tmp_path):
    # Only in the held-out sentences is a lone noun no phrase.
    sentences = ["[np text/NN]", NP, NP, NP, "text/NN"] * 6
    sentences[1] = "[np text/NN]"
    assert not list(suggest(*project(tmp_path, {"a": "[np <DT> <NN>]"}, sentences)))


def test_a_focus_leaves_other_errors_alone(tmp_path):
    grammar, corpus = project(
        tmp_path, {"a": "[np <DT> <NN>]"}, ["[np it/PRP]", "[vg go/VB]", NP] * 4
    )
    found = list(suggest(grammar, corpus, words_in_focus(corpus, 1, 0, 1)))
    assert found
    assert all(1 in each.comparison.fixed for each in found)


def test_a_proposal_names_the_test_lines_that_it_would_break(tmp_path):
    scans = {"a": "[np <DT> <NN>]\n[np <VB>]\ntest [np go/VB]\ntest [np it/PRP]"}
    found = suggest(*project(tmp_path, scans, [NP, "go/VB"] * 6))
    assert next(s for s in found if s.edit.kind == "delete").broken_tests == ("test [np go/VB]",)


def test_no_word_is_given_a_tag_that_it_never_has(tmp_path):
    # As a noun, "to" would escape the second rule. The corpus shows only "save" as a noun.
    scans = {"a": "# Tags", "b": "[np <DT> <NN>]\n[pp <TO>]"}
    sentences = ["[np a/DT save/NN]", "[np the/DT save/VB]", "[pp to/TO] it/PRP", "to/TO go/VB"]
    grammar, corpus = project(tmp_path, scans, sentences * 6)
    retags = [s for s in suggest(grammar, corpus) if s.edit.kind == "retag"]
    assert retags
    assert all(set(s.comparison.changed % 4) == {1} for s in retags)


def test_a_nearly_right_bracket_is_mended_and_not_hidden(tmp_path):
    sentences = ["[vg to/TO go/VB]", "[vg go/VB]", "[vg stop/VB]"] * 6
    found = list(suggest(*project(tmp_path, {"a": "[vg <VB>]"}, sentences)))
    assert found
    assert all(each.comparison.overall.recall > 0 for each in found)


def test_brackets_are_not_nested_the_other_way_round_from_the_reference(tmp_path):
    scans = {"a": "[np <PRP>]", "b": "[vg <VB>]"}
    found = suggest(*project(tmp_path, scans, ["[np [ng it/PRP]]", "[vg go/VB]"] * 6))
    assert [each.diff for each in found if "[ng <np" in each.diff] == []


def test_a_right_bracket_is_not_put_around_wrong_ones(tmp_path):
    scans = {"a": "[np <DT> <NN>]\n[np <CD>]", "b": "[pp <IN> <np>]"}
    sentences = [f"[pp in/IN {NP}]", "[pp in/IN [np the/DT file/NN 2/CD]]", "[np 2/CD]"] * 6
    found = list(suggest(*project(tmp_path, scans, sentences)))
    assert found
    assert not any("<np>+" in each.diff for each in found)


def test_a_word_from_one_sentence_is_offered_only_when_that_sentence_is_asked_about(tmp_path):
    sentences = ["if/IN it/PRP", *["[pp in/IN] it/PRP"] * 6]
    grammar, corpus = project(tmp_path, {"a": "[pp <IN>]"}, sentences)
    assert not list(suggest(grammar, corpus))
    [aimed] = suggest(grammar, corpus, words_in_focus(corpus, 0, 0, 1))
    assert aimed.edit.title == 'Not starting with "if": [pp <IN>]'


def test_ways_to_mend_the_same_errors_share_a_row(tmp_path):
    sentences = [NP, "[np my/PRP$ file/NN]", "[np a/DT x/NN y/NN]"] * 6
    rows = ranked(suggest(*project(tmp_path, {"a": "[np <DT> <NN>]"}, sentences)))
    fixed = [{frozenset(way.comparison.fixed % 3) for way in row} for row in rows]
    assert all(len(each) == 1 for each in fixed)
    assert fixed.count({frozenset([1])}) == fixed.count({frozenset([2])}) == 1
    assert len(rows[fixed.index({frozenset([1])})]) > 1


def test_different_errors_in_one_sentence_keep_their_own_rows(tmp_path):
    sentences = [f"{NP} [vg go/VB] [np it/PRP]"] * 6
    rows = ranked(suggest(*project(tmp_path, {"a": "[np <DT> <NN>]"}, sentences)))
    assert len([row for row in rows if "[vg " in row[0].diff or "<PRP>" in row[0].diff]) == 2


def test_a_search_can_be_cancelled(tmp_path):
    with pytest.raises(Cancelled):
        list(suggest(*project(tmp_path, {"a": "[np <NN>]"}, [NP]), cancelled=lambda: True))


PHRASES = [NP, "[np a/DT new/JJ box/NN]", "[np it/PRP]", "[np files/NNS]", "[vg go/VB]", "if/IN"]
PHRASES += ["[vg to/TO go/VB]", "[pp in/IN [np text/NN]]", "[np the/DT save/VB]", "new/JJ"]
RULES = ["[np <DT> <NN>]", "[np <NN|JJ>]", "[np <DT>  # inside\n    <JJ> <NN>]", "[vg <VB>]"]
RULES += ["[pp <IN> <np>]", "[vg <TO> <VB>]", "[np <VB>]", "[pp <IN|TO>]"]


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_a_proposal_gives_what_it_promised_and_keeps_every_comment(seed):
    chance = random.Random(seed)
    scans = {
        name: "\n".join(
            f"# above {name}{n}\n{rule}  # beside {name}{n}"
            for n, rule in enumerate(chance.sample(RULES, 3))
        )
        for name in "ab"
    }
    sentences = [" ".join([NP, *chance.choices(PHRASES, k=3)]) for _ in range(25)]
    with tempfile.TemporaryDirectory() as name:
        grammar, corpus = project(Path(name), scans, sentences)
        before = evaluate(grammar, corpus)
        found = list(suggest(grammar, corpus))
        assert found
        for each in found:
            for path, text in each.texts.items():
                assert comments(text) == comments(grammar.texts[path])
                path.write_text(text)
            after = evaluate(load(name), read_corpus(Path(name, "corpus.txt")))
            assert after.overall == each.comparison.overall.after
            assert after.overall.f1 - before.overall.f1 == each.comparison.overall.f1 > 0
            assert (after.errors < before.errors).sum() == each.to_json()["sentences_fixed"]
            assert (after.errors > before.errors).sum() == each.to_json()["sentences_broken"]
            for path in each.texts:
                path.write_text(grammar.texts[path])


def comments(text):
    return sorted(line.partition("#")[2] for line in text.split("\n") if "#" in line)


def test_a_new_rule_does_not_fall_under_the_heading_of_another(tmp_path):
    scan = "# Nouns\n\nnoun = <NN>\n\n# ---- With an article\n\n# a file\n[np <DT> noun]"
    grammar, _ = project(tmp_path, {"a": scan}, [NP])
    change = inserting(grammar, grammar.scans[0].rule_statements[0], ("[np <PRP>]",))
    (text,) = Edit("new rule", "", (change,)).applied(grammar.texts).values()
    assert "noun = <NN>\n\n[np <PRP>]\n\n# ---- With" in text
