import random

import pytest

from grammardsl.formats.words import Splitting
from grammardsl.language.word_lists import parse_word_list, ways_to_cut
from tests.building import corpus_of, grammar_of, parsed


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('[m "izmir"]', "[m İzmir/N]"),
        ('[m <N "İZMİR">]', "[m izmir/N]"),
        ('[m "ırmak"]', "IRMAK/N [m ırmak/N]"),
        ('[m "n\'t"]', "[m n’t/R] [m n't/R]"),
        ('[m "n’t"]', "[m n’t/R] [m n't/R]"),
        ('[m "--"]', "[m —/P] [m --/P] -/P"),
        ("[m /n't/]", "[m n’t/R] [m n't/R]"),
        ("[m /[a-z]+'t/]", "[m n’t/R] nt/R"),
        ("[m /n’t/]", "[m n’t/R] n't/R"),
        ('[m "don\'t"]', "[m don't/V] [m Do/V n’t/R] do/V"),
        ('"don\'t" [m <X>]', "do/V n't/R [m x/X] don't/V [m x/X] do/V x/X"),
        ('[m <V "don\'t">]', "[m don’t/V] do/V n't/R"),
        ('no = "don\'t" | "e.g."\n[m <V no>]', "[m don't/V] do/V n't/R"),
        ('[m "for example, this"]', "[m for/I example/N ,/P this/D]"),
        ('[m words("l.txt")]', "[m Acme/N ,/P Inc./N] [m acme/N ,/P inc/N ./P] [m İzmir/N 's/P]"),
        ('[m words("l.txt")]', "[m Acme,/N Inc./N] [m can/M not/R] [m cannot/M]"),
        ('l = words("l.txt") | "x"\n[m <M l>]', "[m cannot/M] can/M"),
    ],
)
def test_words_match_in_any_spelling_and_as_they_are_cut(rule, expected):
    files = {"l.txt": "Acme, Inc.  # a firm\nizmir’s\ncannot\n"}
    assert parsed(rule, expected.replace("[m ", "").replace("]", ""), files) == expected


def test_a_chart_rule_matches_a_string_as_it_is_cut():
    grammar = grammar_of('match chart\n[s "don\'t" <V>]')
    for text in ("Do/A n’t/R go/V", "don't/A go/V"):
        assert str(grammar.parse(text)) == f"[s {text}]"


@pytest.mark.parametrize("scan", ['[m "5mg"]', '[m words("l.txt")]', 'match chart\n[m "5mg"]'])
def test_an_edit_to_the_splitting_cuts_strings_and_lists_again(scan):
    from grammardsl.grammars.cascade import Cascade

    cascade = Cascade(corpus_of("5/C mg/N"))
    for split, found in (("", 0), (r"'(?<=\d)(?=[a-z])'", 1), ("", 0)):
        files = {"l.txt": "5mg", "grammar.toml": f'scans = ["1.scan"]\n[text]\nsplit = [{split}]'}
        output = cascade.run(grammar_of(scan, files=files).scans)[-1].sentence(0)
        assert sum(span.label == "m" for span in output.spans) == found


@pytest.mark.parametrize(
    "splitting", [Splitting(), Splitting(split=("[/-]", r"(?<=\d)(?=[a-z])"), keep=(r"\d\.\d",))]
)
def test_a_list_entry_is_cut_as_a_string_is(splitting):
    chance = random.Random(0)
    parts = [
        *"  ..,()-'’/&—!5",
        "Acme",
        "'s",
        "’s",
        "é",
        "mg",
        "n't",
        "cannot",
        "İ",
        "Inc",
        "1.2",
        "e.g",
    ]
    for _ in range(4000):
        entry = "".join(chance.choices(parts, k=chance.randint(1, 6))).strip() or "a"
        listed = parse_word_list(entry, splitting)
        ways = {(word,) for word in listed.words}.union(*listed.phrases.values())
        assert ways == {*ways_to_cut(entry, splitting)}, entry
