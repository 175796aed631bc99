from pathlib import Path

import pytest

from grammardsl.base.diagnostics import GrammarError
from grammardsl.language.sources import Sources
from grammardsl.translation.restructuring.reading import read_rules
from grammardsl.translation.tree import Phrase

PATH = Path("a.transfer").absolute()
THE = Phrase("determiner", "the", "determiner")
FILE = Phrase("noun", "file", "object", parts=(THE,))
NOW = Phrase("adverb", "now", "adjunct")
SAVE = Phrase("clause", "save", features={"tense": "past"}, parts=(FILE, NOW))
SHOWN_FILE = '[object:noun "file" [determiner:determiner "the"]]'


def rules(text):
    return read_rules(PATH, Sources({PATH: text}))


@pytest.mark.parametrize(
    ("rule", "parts"),
    [
        ("[clause [adjunct: ?a]] => []", SHOWN_FILE),
        ("[clause [object: ?o] [adjunct: ?a]] => [[?a] [?o]]", f"{NOW} {SHOWN_FILE}"),
        ("[clause [object: ?o]] => []", f"{THE} {NOW}"),
        ("[clause [object: [determiner: ?d]]] => []", f'[object:noun "file"] {NOW}'),
        ("[clause ![adjunct:] [object: ?o]] => []", f"{SHOWN_FILE} {NOW}"),
        ('[adverb] => ["jetzt" target=yes]', f'{SHOWN_FILE} [adjunct:adverb "jetzt" target=yes]'),
    ],
)
def test_named_parts_move_or_go_and_the_others_stay(rule, parts):
    assert str(rules(rule).apply(SAVE)) == f'[clause "save" tense=past {parts}]'


def test_a_rule_never_sees_what_it_built():
    wrapped = rules("[adverb ?a] => [adverb [modifier: ?a]]").apply(NOW)
    assert str(wrapped) == '[adjunct:adverb [modifier:adverb "now"]]'


def test_a_rule_sees_what_earlier_ones_built_and_signs_only_what_it_changed():
    text = 'v = "save"|"keep"\n[clause v tense=?t] => [tense=none modal=?t]\n'
    done = rules(text + "[modal=past tense=none] => [negated=yes]").apply(SAVE)
    assert done.features == {"modal": "past", "negated": "yes"}
    assert [cause.line for cause in done.causes] == [2, 3]
    assert done.parts == SAVE.parts


def test_a_change_to_a_list_reaches_every_member():
    members = tuple(Phrase("noun", word, "member") for word in ("a", "b"))
    tree = Phrase("clause", parts=(Phrase("list", "and", "object", parts=members),))
    (done,) = rules("[clause [object:noun ?o]] => [[indirect: ?o case=dat]]").apply(tree).parts
    assert (done.role, [member.get("case") for member in done.parts]) == ("indirect", ["dat"] * 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[cluase] => []", '1:2: "cluase" is not a kind of phrase. Did you mean "clause"?'),
        ("[tense=pats] => []", '1:8: "pats" is not a value of tense. Did you mean "past"?'),
        ("[noun ?one] => [?on]", '1:17: "?on" names no phrase before "=>". Did you mean "?one"?'),
        ("[[?a]] => [[?a] [?a]]", '1:18: "?a" can go to only one place.'),
        ("[noun]", '1:7: expected "=>" and what the rule builds, but found nothing more.'),
        ("test Hello.", '1:1: a test line has a sentence, " = " and its translation.'),
    ],
)
def test_a_fault_is_placed(text, message):
    with pytest.raises(GrammarError) as caught:
        rules(text)
    assert str(caught.value) == f"a.transfer:{message}"


def test_test_lines_are_examples():
    assert rules("\ntest Go. = Los.  # short").examples == (("Go.", "Los.", PATH, 2),)
