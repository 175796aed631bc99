import pytest

from grammardsl import load
from grammardsl.base.diagnostics import GrammarError
from grammardsl.checking.examples import run_tests

RULES = """[pct day={document.date} [n /\\d+/] <"%" space=no>]
[head <style=bold line=first>]
"""


def result(tmp_path, line):
    (tmp_path / "a.scan").write_text(f"{RULES}{line}\n")
    return run_tests(load(tmp_path / "a.scan"))[0]


@pytest.mark.parametrize(
    "line",
    [
        'test [text] "Up [pct 5%], not 5 %. Then [pct[n=6] 6%] # \\"a\\" \\[1\\]." # a comment',
        'test [text[date=2024-05-02]] "Up [pct[day=2024-05-02] [n 5]%]."',
        'test [markdown] "Some **words**"\n  "**[head here]** # too"',
        'test [html] "<p><b>[head Here]</b> we are</p>"',
        'test [html] "<p></p>"',
    ],
)
def test_layout_and_fields_count_and_the_line_is_written_back(tmp_path, line):
    found = result(tmp_path, line)
    assert found.passed, found.comparison
    assert result(tmp_path, found.example.raw.statement()).example.raw == found.example.raw


def test_a_failure_shows_what_came_instead(tmp_path):
    assert result(tmp_path, 'test [text] "[pct 4 %] or [pct[n=7] 5%]"').comparison[1:] == [
        ("got", '"4 % or [pct[n=5] 5%]"'),
        ("missed", "[pct 4 %]"),
        ("field", "[pct 5%] has n=5, not 7"),
    ]


def test_quotes_alone_are_still_words(tmp_path):
    assert result(tmp_path, 'test "Take it"').example.expected.words == ('"Take', 'it"')


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ('[txt] "a"', 'Did you mean "text"'),
        ('[text] "a [1] b"', "a label and a space"),
        ('[text] "a [b c"', "no closing"),
        ('[text] "a] b"', "closes nothing"),
        ('[text] "a" b', "goes in quotes"),
        ('[text] ""', "expected some text"),
    ],
)
def test_a_malformed_line_is_refused(tmp_path, rest, cause):
    with pytest.raises(GrammarError, match=cause):
        result(tmp_path, f"test {rest}")
