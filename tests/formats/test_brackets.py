from pathlib import Path

import pytest

from grammardsl.base.diagnostics import CorpusError
from grammardsl.formats.brackets import parse_brackets


@pytest.mark.parametrize(
    ("text", "word", "tag"),
    [
        ("3/4/CD", "3/4", "CD"),
        (r"1\/2/CD", "1/2", "CD"),
        (r"and\/or", "and/or", ""),
        ("//SYM", "/", "SYM"),
        ("[/-LRB-", "[", "-LRB-"),
        (r"\]/-RRB-", "]", "-RRB-"),
        (r"C:\temp/NNP", r"C:\temp", "NNP"),
        (r"New\ York/NNP", "New York", "NNP"),
        ("file", "file", ""),
    ],
)
def test_the_last_bare_slash_starts_the_tag(text, word, tag):
    sentence = parse_brackets(text)
    assert (sentence.words, sentence.tags) == ((word,), (tag,))


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("a/DT [np b/NN", 7, 6, "never closed"),
        ("a/DT\n  b/NN]", 8, 7, "closes nothing"),
        ("[the/DT file/NN]", 7, 1, "label"),
        ("[np]", 7, 4, "no words"),
        ("the/DT file/", 7, 8, "no tag"),
        ("/NN", 7, 1, "no word"),
    ],
)
def test_a_fault_has_its_line_and_column(text, line, column, cause):
    with pytest.raises(CorpusError, match=cause) as raised:
        parse_brackets(text, Path("np.scan"), 7)
    [problem] = raised.value.diagnostics
    assert (problem.path, problem.line, problem.column) == (Path("np.scan"), line, column)


def test_a_comment_is_not_a_sentence_but_a_tagged_hash_is(shown):
    assert shown("# Prices\n#/# 5/CD\n") == ["#/# 5/CD"]


def test_a_missing_tag_among_tagged_words_needs_the_format_named(fault, shown):
    text = "save/VB the/DT file/NN\nopen/VB it\n"
    assert (fault(text).line, fault(text).column) == (2, 9)
    assert shown(text, format="brackets")[1] == "open/VB it"
