"""What rules can see besides tags and words, and the values that they compute."""

from pathlib import Path

import pytest

import grammardsl
from grammardsl import GrammarError, Question
from grammardsl.engine import plain
from grammardsl.grammars.cascade import Cascade
from grammardsl.language import calendar
from grammardsl.language.functions import number
from grammardsl.model.lemmas import lemmas
from tests.building import corpus_of, grammar_of, parsed

MONTHS = {"m.tsv": "# month\tvalue\tseason\nJanuary\t01\twinter\nDec.\t12\nmid summer\t06\n"}
DATE = """
year  = [year /\\d{4}/]
month = [month table("m.tsv")]
[date value={year}-{month}-{pad(day, 2)} value={earlier(date, /^\\d{4}/)}-{month}
    [day /\\d\\d?/]? month year?]
"""


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def found(scans, text, files=None, name="in.txt"):
    """The outermost constructs' words and features. In a lone sentence, all matchers must agree."""
    Path(name).write_text(text)
    grammar = grammar_of(*([scans] if isinstance(scans, str) else scans), files=files)
    corpus = grammardsl.read_corpus(name)
    outputs = [*grammar.run(corpus).sentences()]
    if not text.startswith("{"):
        assert [grammar.parse(each) for each in corpus] == outputs
        for sentence, output in zip(corpus, outputs, strict=True):
            for scan in grammar.scans:
                sentence = plain.run_on_sentence(scan.program, sentence)
            assert sentence == output
    spans = ((s, item.span) for s in outputs for item in s.items if hasattr(item, "span"))
    return [(s.text(span.start, span.end), dict(span.features)) for s, span in spans]


def texts(*arguments, **options):
    return [text for text, features in found(*arguments, **options) if not features]


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        ("[x <shape=Xx>]", "Save the USB in Oslo", ["Save", "Oslo"]),
        ("[x <shape=dddd>]", "in 1999 and 20 or 1,000", ["1999"]),
        ("[x <shape=d>]", "in 1999 or 1,000", ["1999"]),
        ('[x /\\d+/ <"%" space=no>]', "5% or 6 %", ["5 %"]),
        ("[x <line=first>]", "one two\nthree four", ["one", "three"]),
        ("[x <line=last>]", "one two\nthree four", ["two", "four"]),
        ("[x <style=bold|code>+]", "# A\n\nPress **Save As** or *not* `ls`.", ["Save As", "ls"]),
        ("[x <lemma=leaf|go>]", "It went and left leaves", ["went", "leaves"]),
        ('[x =="US" | =="the Fed"]', "us US the fed the Fed", ["US", "the Fed"]),
        ('[x <=="IT">]', "so it is IT now", ["IT"]),
        ('[x ==words("w.txt")]', "may May New York new york", ["May", "New York"]),
    ],
)
def test_a_rule_sees_how_a_word_is_written(rule, text, expected):
    assert texts(rule, text, {"w.txt": "May\nNew York # a city\n"}) == expected


def test_a_lemma_follows_the_tag_and_a_stored_one_wins():
    assert (lemmas("saw", "VBD"), lemmas("saw", "NN"), lemmas("Frobs", "NNS")) == (
        ("see",),
        ("saw",),
        ("frob",),
    )
    assert parsed("[x <lemma=be>]", "is/VBZ bees/NNS") == "[x is/VBZ] bees/NNS"
    assert parsed("match each\n[x <lemma=be>]", "is/VBZ bees/NNS") == "[x is/VBZ] bees/NNS"
    row = "1\tis\tser\tAUX\t_\t_\t_\t_\t_\t_\n"
    assert found("[x <lemma=be>]", row) == []


def test_a_table_gives_its_row_and_a_formula_joins_the_parts():
    assert found(DATE, "On 3 January 1999.", MONTHS) == [
        ("3 January 1999", {"value": "1999-01-03"})
    ]
    assert found('[m table("m.tsv")]', "january, Dec. 3 and mid summer", MONTHS) == [
        ("january", {"season": "winter", "value": "01"}),
        ("Dec.", {"value": "12"}),
        ("mid summer", {"value": "06"}),
    ]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ('"{n}"', "{n}"),
        ("{number(n)}", "1200"),
        ("{multiply(n, 0.5)}{upper(u)}", "600MG"),
        ('{missing | u.kind | "none"}', "none"),
        ('{replace(q, /\\s/, "_")}', "1,200_mg"),
        ('{find(n, /,(\\d)/) "/" u}', "2/mg"),
        ("{missing}-x", None),
    ],
)
def test_formulas_call_pure_functions(formula, value):
    [(_, features)] = found(
        ["[n /[\\d,]+/]", f'[q v={formula} <n> [u "mg"]]'], "Take 1,200 mg a day"
    )
    assert features.get("v") == value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("twenty-five", "25"),
        ("a hundred and six", "106"),
        ("2.5 million", "2500000"),
        ("21st", "21"),
        ("twentieth", "20"),
        ("−0.50", "-0.5"),
        ("one two", None),
        ("1,23", None),
    ],
)
def test_numbers_are_read_in_digits_and_words(text, value):
    assert number(text) == value


def test_dates_are_counted_on_the_calendar():
    assert calendar.shift("2024-03-01", "-1", "day") == "2024-02-29"
    assert calendar.shift("2024-01-31", "1", "month") == "2024-02"
    assert calendar.shift("2024-01-31", "1", "months keep") == "2024-02-29"
    assert calendar.shift("2024-01-03", "-1", "week") == "2023-W52"
    assert calendar.shift("2024", "1", "day") is None
    assert calendar.nearest("1939-12-30", "01-02") == "1940-01-02"
    assert calendar.nearest("1939", "12") == "1939-12"
    assert calendar.last("2024-03-04", "Monday") == "2024-02-26"
    assert calendar.following("2024-03-04", "03") == "2025-03"


def test_the_calendar_has_quarters_and_years_before_christ():
    assert calendar.shift("2024-02-10", "-1", "quarter") == "2023-Q4"
    assert calendar.shift("BC0480-08", "10", "years") == "BC0470"
    assert calendar.shift("BC0001", "1", "year") == "0001"  # there is no year 0
    assert calendar.nearest("BC0480-12", "01") == "BC0479-01"


def test_near_keeps_a_date_within_so_many_days():
    assert calendar.near("2024-03-01", "2024-02-28", "2") == "2024-03-01"
    assert calendar.near("2024-03-01", "2024-02-28", "1") is None
    assert calendar.near("BC0001-12-31", "0001-01-01", "1") == "BC0001-12-31"
    assert calendar.near("soon", "2024", "1") is None


def test_when_gives_its_second_value_only_if_the_first_has_one():
    rule = '[n v={when(find(text(n), /0$/), "round") | "other"} /\\d+/]'
    assert [f["v"] for _, f in found(rule, '{"text": "10 11"}\n')] == ["round", "other"]


def test_a_date_takes_the_last_year_named_in_its_own_document():
    rows = '{"text": "It began on 3 January 1999. It ended in Dec. 9 men left."}\n'
    rows += '{"text": "In January"}\n'
    assert [f.get("value") for _, f in found(DATE, rows, MONTHS)] == ["1999-01-03", "1999-12", "01"]


def test_a_formula_reads_the_fields_of_its_document():
    rule = '[d v={shift(document.date, -1, "day")} "yesterday"]'
    assert found(rule, '{"text": "Yesterday", "date": "2020-01-01T09:00"}') == [
        ("Yesterday", {"v": "2019-12-31"})
    ]


DEFINED = [
    '[definition [long <shape=Xx>+] "(" [short <shape=X>] ")"]',
    "[use ==words([short]) | words([long])]",
]
TEXT = (
    '{"text": "The WHO met. It is the World Health Body (WHO). The world health body and who?"}\n'
    '{"text": "WHO"}\n'
)


def test_what_is_defined_once_is_found_everywhere_in_that_document():
    assert texts(DEFINED, TEXT) == ["WHO", "World Health Body ( WHO )", "world health body"]
    assert texts(DEFINED, "WHO is the Big Body (WHO) or big body") == [
        "WHO",
        "Big Body ( WHO )",
        "big body",
    ]


def test_a_mention_can_take_the_features_of_its_definition():
    scans = [
        '[long <shape=Xx>+] "(" <shape=X>',
        '"(" [short of={earlier(long)} <shape=X>] ")"',
        "[use table([short])]",
    ]
    assert found(scans, TEXT)[0] == ("WHO", {"of": "World Health Body"})


def test_an_edit_reaches_every_sentence_that_the_document_ties_to_it():
    corpus = corpus_of("A/N", "is/V B/N", *["x/N"] * 9, "B/N A/N")
    cascade = Cascade(corpus)
    for first in ('[d "A"] $', '"is" [d .]'):
        scans = grammar_of(first, "[u words([d])]", "[w v={earlier(u)} <u>]").scans
        assert [*cascade.run(scans)[-1].sentences()] == [
            *Cascade(corpus).run(scans)[-1].sentences()
        ]


def explained(scans, text, index, files=None):
    Path("in").write_text(text)
    grammar = grammar_of(*scans, files=files)
    *_, before, after = grammar.layers(Cascade(grammardsl.read_corpus("in")))
    question = Question(before.sentence(index), after.sentence(index), layer=before, index=index)
    return "\n".join(grammar.scans[-1].why(question, question.after.spans[0]).notes)


def test_why_says_where_each_value_and_mention_came_from():
    notes = explained([DATE], "On 3 January 1999 it began. In mid summer it ended.", 1, MONTHS)
    assert 'the row for "mid summer" in table("m.tsv")' in notes
    assert "value has no value: {year}-{month}-{pad(day, 2)}; there is no year in it" in notes
    assert 'the earlier date is "3 January 1999", which gives 1999' in notes
    assert 'The document has "WHO" as short on line 1.' in explained(DEFINED, TEXT, 0)


def test_names_that_look_like_the_new_forms_mean_what_they_did():
    assert (
        parsed('table = "a"\nwords = "c"\n[x table ("b") words(<N>)]', "a/N b/N c/N d/N")
        == "[x a/N b/N c/N d/N]"
    )


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("[x v={lowr(y)} .]", '1:7: there is no function "lowr". Did you mean "lower"'),
        ("[x v={pad(y)} .]", "takes 2 arguments"),
        ('[x v={find(y, "a")} .]', "expected a /regular expression/"),
        ("[x v={find(y, /(/)} .]", "not a regular expression"),
        ('[x table("bad.tsv")]', "bad.tsv:2: this row has 3 cells"),
        ("match each\n[x v={x} .]", "cannot go with"),
        ("r = <A> r?\n[x r words([y])]", "recursive"),
        ('match chart\n[x =="a"]', "not in a chart scan"),
    ],
)
def test_a_fault_is_placed_and_explained(rules, message):
    with pytest.raises(GrammarError, match=message):
        grammar_of(rules, files={"bad.tsv": "a\t1\nb\t2\t3\n"})
