"""What each form of the language does. `parsed` runs both engines."""

import re

import pytest

from tests.building import grammar_of, parsed


@pytest.mark.parametrize(
    ("scan", "expected"),
    [
        ("[x <NN*|JJ>]", "[x a/NNS] [x b/JJ] c/JJR"),
        ("[x <NN.*>]", "[x a/NN] [x b/NNP] c/VB"),
        ("[x <PRP$>]", "[x my/PRP$] I/PRP"),
        ("[x <.> | <,> | <#> | <(>]", "[x ./.] [x ,/,] [x £/#] [x (/(] a/A"),
        (r"[x <\*>]", "[x a/*] b/NN"),
        ("[x <!DT|CD>]", "a/DT 1/CD [x b/NN]"),
        ('[x <IN "if"|"as">]', "[x If/IN] of/IN as/RB"),
        ('[x <PRP !"it">]', "it/PRP [x you/PRP]"),
        ('[x "on top of"]', "[x ON/IN top/NN of/IN] on/IN top/NN"),
        (r"[x /[A-Z]+\d*/]", "[x F12/NN] F12x/NN f1/NN"),
        ("^ [first .]\n[last .] $", "[first a/A] b/B [last c/C]"),
        ("[x <A> | <A> <B>]", "[x a/A] b/B"),
        ("[x (<A> | <A> <B>) <C>]", "[x a/A b/B c/C]"),
        ("[x <A>{2}]", "[x a/A a/A] a/A"),
        ("[x <A>{2,}]", "[x a/A a/A a/A] b/B a/A"),
        ("[x <A>{2,3}]", "[x a/A a/A a/A] [x a/A a/A]"),
        ("[x <A>+?]", "[x a/A] [x a/A]"),
        ("[q <Q> .*? <Q>]", "[q q/Q a/A q/Q] a/A [q q/Q q/Q]"),
        ("[x <A> &<B>]", "[x a/A] b/B a/A c/C"),
        ("[x (!<B> .)+]", "[x a/A c/C] b/B"),
        ("[x [y <A>?] <B>]", "[x b/B] [x [y a/A] b/B]"),
        ("[x <NN>* <NN>]", "[x a/NN b/NN]"),
        ("[x <A>*]\n[y <B>]", "[y b/B] [x a/A]"),
        ("<A> [x <A>]", "a/A [x a/A] [x a/A]"),
        ("<C> [x <A>] <C>", "c/C [x a/A] c/C [x a/A] c/C"),
        ("[x <B> <C>]\n<A> [y <B>]", "a/A [x b/B c/C]"),
        ("match longest\n[x <A>]\n[y <A> <B>]\n[z <A> .]", "[y a/A b/B] [x a/A]"),
        ("rule\nrule = [x later]\nlater = <A>", "[x a/A]"),
        ("[x <A>\n<B>  # comment\n]\n[y <C>]\n  <C>", "[x a/A b/B] [y c/C] c/C"),
        ("n = [n <L> n? <R>]\nn", "l/L [n l/L [n l/L r/R] r/R]"),
        ("repeat\n[x <A|x> <B>]", "[x [x a/A b/B] b/B]"),
        ("repeat\n[x <A|x>]", "[x a/A]"),
    ],
)
def test_a_scan_builds_the_brackets_shown(scan, expected):
    assert parsed(scan, expected) == expected


def test_retagging_changes_the_next_scans_input_and_not_its_own():
    assert parsed("^ [/VB <NN>]\n<VB> [x <DT>]", "a/NN b/DT") == "a/VB b/DT"
    assert parsed(["^ [/VB <NN>]", "<VB> [x <DT>]"], "a/NN b/DT") == "a/VB [x b/DT]"


def test_retagging_back_and_forth_ends():
    assert parsed("repeat\n[/A <B>]\n[/B <A>]", "a/A") == "a/B"


def test_the_head_is_the_last_item_unless_marked():
    assert parsed(["[x <A> <B>]", '[y <x "b">]'], "a/A b/B") == "[y [x a/A b/B]]"
    assert parsed(["[x @<A> <B>]", '[y <x "b">]'], "a/A b/B") == "[x a/A b/B]"


def test_features_pass_up_through_heads_and_can_be_overridden():
    scans = ["[x n=1 m=1 <A>]", "[y m=2 <x>]", "[z <y n=1 m=2>]"]
    assert parsed(scans, "a/A") == "[z [y [x a/A]]]"


def test_a_word_test_does_not_look_into_a_construct():
    assert parsed(["[x <A>]", '[y "a"]'], "a/A") == "[x a/A]"


def test_a_list_gives_its_longest_entry_first_and_can_back_off():
    files = {"p.txt": "on\non top of\n"}
    assert parsed('[p words("p.txt")]', "on/I top/N of/I", files) == "[p on/I top/N of/I]"
    assert parsed('[p words("p.txt")] <N>', "on/I top/N of/I", files) == "[p on/I] top/N of/I"


def test_within_runs_over_children_only():
    scans = ["[q <Q> .*? <Q>]", "within <q>\n[n <N>]"]
    assert parsed(scans, "n/N q/Q n/N q/Q") == "n/N [q q/Q [n n/N] q/Q]"


def test_an_empty_sentence_and_untagged_words_give_output():
    grammar = grammar_of('[x "a" .]')
    assert str(grammar.parse([])) == ""
    assert str(grammar.parse(["a", "b", "c"])) == "[x a b] c"


@pytest.mark.parametrize(
    "source",
    ["a[^x]*", r"a\s*b?", "^a$", "(?i)A", r"\Aa", "a(?![^x])", "[^x]++", "(a)b?", "a|ab", ".*"],
)
def test_a_regular_expression_sees_one_word_and_nothing_around_it(source):
    words = ["a", "b", "ab", "x"]
    expected = " ".join(f"[m {w}/T]" if re.fullmatch(source, w) else f"{w}/T" for w in words)
    assert parsed(f"[m /{source}/]", expected) == expected
