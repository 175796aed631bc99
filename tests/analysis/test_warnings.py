import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammardsl import load, read_corpus
from grammardsl.analysis.warnings import check
from grammardsl.scans.rules.earlier import Earlier, Steps
from grammardsl.scans.rules.hiding import blockers
from tests.building import corpus_of, grammar_of

CORPUS = ("the/DT new/JJ file/NN", "save/VB files/NNS", "take/VB off/RP it/PRP")


def warnings(*scans, corpus=None, files=None):
    found = check(grammar_of(*scans, files=files), corpus_of(*corpus) if corpus else None)
    assert all(each.severity == "warning" for each in found)
    return [f"{d.path.name}:{d.line}:{d.column}: {d.message}" for d in found]


def test_a_sound_grammar_has_no_warnings():
    assert warnings("[np <DT>? <JJ>* <NN*>+]", "[vp <VB> <np>]", corpus=CORPUS) == []


def test_a_tag_that_the_corpus_lacks_is_placed_and_corrected():
    assert warnings("[np <NNS|NNN>]", corpus=CORPUS) == [
        '1.scan:1:10: no word is tagged NNN. Did you mean "NN"?'
    ]


def test_a_real_tag_in_a_class_is_excused_but_not_alone_or_from_another_tag_set():
    assert warnings("[np <NN|NNPS>]", corpus=CORPUS) == []
    assert "no word is tagged NNPS" in warnings("[np <NNPS>? <NN>]", corpus=CORPUS)[0]
    assert "no word is tagged NOUN" in warnings("[np <NN|NOUN>]", corpus=CORPUS)[0]


def test_a_tag_from_an_earlier_retag_is_known():
    assert warnings("[/N <NN>]", "[np <N>]", corpus=CORPUS) == []


def test_a_label_built_too_late_names_the_scan():
    (found,) = warnings("[pp <IN> <np>]", "[np <NN>]")
    assert found.startswith("1.scan:1:11: no earlier scan builds np. A later one does, 2")


def test_a_scan_sees_its_own_labels_only_with_repeat():
    assert 'add "repeat"' in warnings("[np <NN>]\n[pp <IN> <np>]")[0]
    assert warnings("repeat\n[np <NN>]\n[pp <IN> <np>]") == []


def test_a_misspelt_label_needs_no_corpus():
    assert warnings("[np <NN>]", "[pp <IN> <nps>]") == [
        '2.scan:1:11: no earlier scan builds nps. Did you mean "np"?'
    ]


def test_an_unused_definition_is_found_through_other_unused_ones():
    found = warnings("a = <DT>\nb = a <NN>\nc = <VB>\n[x c]")
    assert [each.split('"')[1] for each in found] == ["a", "b"]


def test_a_shared_definition_is_used_if_any_scan_uses_it():
    files = {
        "grammar.toml": 'scans = ["1.scan", "2.scan"]',
        "c.defs": "a = <DT>\nb = <NN>\nc = <VB>",
    }
    found = warnings('use "c.defs"\n[x a]', 'use "c.defs"\n[y b]', files=files)
    assert found == ['c.defs:3:1: "c" is defined, and no rule uses it.']


def test_a_taggers_corrections_count_as_users_of_a_shared_definition():
    files = {
        "grammar.toml": 'scans = ["1.scan", "2.scan"]',
        "c.defs": "a = <DT>\nb = <NN>\nc = <VB>",
        "mend.scan": 'use "c.defs"\n^ [/VB b]',
    }
    found = warnings('match tagger\ncorrections "mend.scan"', 'use "c.defs"\n[y a]', files=files)
    assert found == ['c.defs:3:1: "c" is defined, and no rule uses it.']


@pytest.mark.parametrize(
    "scan",
    [
        '[p "in"]\n[p "in front of"]',
        "[np <NN*>]\n[np <NN> <NNS>+]",
        "<TO> [vg <VB>]\n<TO> [vg <VB> <RP>]",
        '[p <IN>]\n[p <IN "of"> <DT>]',
        "[x <!DT>]\n[y <NN>+]",
    ],
)
def test_a_rule_behind_an_earlier_shorter_one_is_hidden(scan):
    (found,) = warnings(scan)
    assert found.startswith("1.scan:2:1: this rule is hidden by line 1:")


def test_several_rules_can_hide_one_between_them():
    assert "hidden by lines 1, 2" in warnings("[a <NN>]\n[b <VB>]\n[c <NN|VB> <RP>]")[0]


@pytest.mark.parametrize(
    "scan",
    [
        '[p "in front of"]\n[p "in"]',
        'match longest\n[p "in"]\n[p "in front of"]',
        "<TO> [vg <VB>]\n[vg <VB> <RP>]",
        "[np <NN>] !<NN>\n[np <NN> <NN>]",
        "[np <NN>]\n[np <NN*>]",
    ],
)
def test_a_rule_that_can_fire_is_not_called_hidden(scan):
    assert warnings(scan) == []


@pytest.mark.parametrize("rule", ["[x <NN> ^ <NN>]", "$ [x <NN>]", "[x !<NN*> <NNS>]", "[x &<NN>]"])
def test_an_impossible_rule_can_match_nothing(rule):
    assert "can match nothing" in warnings(rule)[0]


def test_a_rule_with_only_optional_parts_is_reported():
    assert "every part of this rule is optional" in warnings("[np <DT>? <NN>*]")[0]


def test_a_rule_that_never_fires_is_excused_by_a_test_line():
    scan = "[np <NN> <NN>]"
    assert "never fires" in warnings(scan, corpus=CORPUS)[0]
    assert warnings(scan + "\ntest [np a/NN b/NN]", corpus=CORPUS) == []


def test_a_rule_that_always_loses_on_the_corpus_names_the_winner():
    (found,) = warnings('[vg "take"]\n[vg <VB> <RP>]', corpus=CORPUS)
    assert found.startswith("1.scan:2:1:") and "hidden by line 1" in found


ATOMS = st.sampled_from(["<A>", "<B>", "<A|B>", "<!A>", ".", '"a"', "!<A>", "$", "^", "&<B>"])
PARTS = st.builds("({}){}".format, ATOMS, st.sampled_from(["", "", "?", "+", "*"]))
RULES = st.builds(
    "{} [x {}] {}".format,
    st.sampled_from(["", "", "<A>", "^"]),
    st.lists(PARTS, min_size=1, max_size=3).map(" ".join),
    st.sampled_from(["", "", "<B>", "!<A>"]),
)
WORDS = ["a/A", "a/B", "b/A", "b/B", "a/C", "b/C"]
EVERY_SHORT_SENTENCE = corpus_of(
    *WORDS,
    *(f"{x} {y}" for x in WORDS for y in WORDS),
    *(f"{x} {y} {z}" for x in WORDS for y in WORDS for z in WORDS),
)


@settings(max_examples=200)
@given(st.lists(RULES, min_size=2, max_size=3))
def test_a_rule_proved_unable_to_fire_never_does(rules):
    grammar = grammar_of("\n".join(rule.strip() for rule in rules))
    automata = grammar.scans[0].program.rules
    for rule in grammar.run(EVERY_SHORT_SENTENCE).firings.rules_seen:
        assert blockers(automata[rule], Earlier(Steps(automata), rule)) is None


def test_a_star_and_layout_features_suit_untagged_words(tmp_path):
    (tmp_path / "a.scan").write_text('[x <* "%" space=no>]\n[y <* space=none>]\n')
    (tmp_path / "a.txt").write_text("About 5% of them were lost in the post.\n")
    found = check(load(tmp_path / "a.scan"), read_corpus(tmp_path / "a.txt"))
    assert [d.message[:22] for d in found if d.line == 1 or "fires" not in d.message] == [
        "no item has space=none"
    ]


def test_a_definition_in_the_place_of_a_tag_is_told_how_to_stand():
    found = warnings("dash = /-/\n[x <NN> <dash>]", corpus=CORPUS)
    assert any(each.endswith("write <* dash>.") for each in found)
