import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammardsl.base.diagnostics import GrammarError
from tests.building import grammar_of


def errors(*scans, files=None):
    with pytest.raises(GrammarError) as caught:
        grammar_of(*scans, files=files)
    return [f"{d.path.name}:{d.line}:{d.column}: {d.message}" for d in caught.value.diagnostics]


def test_a_misspelt_name_gets_its_place_and_a_suggestion():
    assert errors("noun = <NN>\n[np <DT>? nuon]") == [
        '1.scan:2:11: "nuon" is not defined. Did you mean "noun"?'
    ]


def test_one_run_reports_every_error_of_every_scan():
    found = errors("[a <A>\n[b x]\nmatch longst\n[c <C>]", '[d "d]\n[e /(/]')
    assert [each.split(": ")[0] for each in found] == [
        "1.scan:1:1",
        "1.scan:2:4",
        "1.scan:3:7",
        "2.scan:1:4",
        "2.scan:2:4",
    ]


def test_a_broken_definition_is_not_also_reported_where_it_is_used():
    assert len(errors("noun = <NN\n[np noun]")) == 1


@pytest.mark.parametrize(
    ("scan", "wanted"),
    [
        ("a = a <B> | <A>\n[x a]", 'Rewrite "a = a b | a" as "a = a b*"'),
        ("a = <X>? b\nb = a <B>\n[x a]", 'starts with itself, through "b"'),
        ("match longst", 'Did you mean "longest"?'),
        ("repaet", 'Did you mean "repeat"?'),
        ("[np NN]", 'Did you mean "<NN>"?'),
        ("NP: {<DT>?<NN>}", "A rule looks like its output"),
        ("<DT> <NN>", "this builds nothing"),
        ("[a <A>] [b <B>]", "one outer bracket"),
        ("b = [b <B>]\n[a <A>] b", 'write "&b" to use it as context'),
        ("[a <A>]+", "cannot be optional or repeated"),
        ("[a <A>{4,2}]", 'Did you mean "{2,4}"?'),
        ("[a <A>{1001}]", "at most 1,000"),
        ("[a ((<A>{999}){999})]", "over 50,000 parts"),
        ("[a " + "(" * 200 + "<A>" + ")" * 200 + "]", "nest more than 40 deep"),
        ('[a words("absent.txt")]', 'there is no file "absent.txt"'),
        ('use "absent.defs"', 'there is no file "absent.defs"'),
        ('[a <A> => "{haed}"]', 'Did you mean "head"?'),
        ("a = <A>\na = <B>", "1.scan:1"),
        ("test [np a/DT", "]"),
        ("test a/A => b/A", "never changes the words"),
    ],
)
def test_an_error_says_what_to_do(scan, wanted):
    assert wanted in errors(scan)[0]


def test_a_runaway_regular_expression_is_stopped_and_placed(monkeypatch):
    monkeypatch.setattr("grammardsl.language.item_tests.REGEX_SECONDS", 0.01)
    with pytest.raises(GrammarError, match=r"1\.scan:1:4: .* takes too long"):
        grammar_of("[x /(a|aa)+(a|aa)+[^a]/]").parse(["a" * 5000])


PIECES = [*'[]()<>|?*+{}&!@.^$="/\\#,\n 2', "np", "test", "use", "words(", "=>", "<A>", "[x "]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_loads_or_gives_placed_errors(text):
    try:
        assert grammar_of(text).parse("a/A b/B").words == ("a", "b")
    except GrammarError as error:
        assert all(each.path and each.line for each in error.diagnostics)


def test_only_an_item_test_that_runs_over_lines_is_told_to_name_its_words():
    half_typed = '[vg <VB* "get"|"look'
    for rest in ("", "\n[np <NN>]", "\n    <RP>]"):
        assert errors(half_typed + rest) == ['1.scan:1:5: this "<" has no closing ">".']
    assert "a name" in errors('[vg <VB* "get"|\n    "look">]')[0]
