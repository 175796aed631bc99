import csv
import io

import pytest
from rich.cells import cell_len

import grammardsl
from grammardsl.analysis.search import counts_csv, find
from grammardsl.base.diagnostics import GrammarError
from grammardsl.model.layer import Layer
from grammardsl_tui.drawing.concordance import concordance_line
from tests.building import corpus_of, grammar_of

CORPUS = corpus_of("[np The/DT [ng file/NN]] [np a/DT [ng menu/NN]]", "[np the/DT [ng file/NN]]")
WORDS, REFERENCE = Layer.of_input(CORPUS), Layer.of_reference(CORPUS)


def counts(*arguments, by="words", **options):
    return [(tally.text, tally.count) for tally in find(*arguments, **options).counts(by)]


def test_matches_are_counted_by_words_in_any_case_or_by_tags():
    assert counts("<DT> <NN>", WORDS) == [("The file", 2), ("a menu", 1)]
    assert counts("<DT> <NN>", WORDS, by="tags") == [("DT NN", 3)]
    assert find("<DT> <NN>", WORDS).sentences == 2


def test_a_rule_finds_its_bracket_and_not_its_context():
    assert counts('"a" [x <NN>]', WORDS) == [("menu", 1)]
    assert counts('[x "a"] [y <NN>]', WORDS) == [("a menu", 1)]


def test_nested_constructs_are_searched_on_request():
    assert counts("<np> <np>", REFERENCE) == [("The file a menu", 1)]
    assert find("<ng>", REFERENCE).only_inside
    assert counts("<ng>", REFERENCE, inside=True) == [("file", 2), ("menu", 1)]


def test_a_name_keeps_the_meaning_that_its_own_scan_gives_it():
    scans = grammar_of('n = "menu"\nalone = n', 'n = "file"\nphrase = <DT> n').scans
    assert counts("n", WORDS, scans) == [("menu", 1)]
    assert counts("phrase", WORDS, scans) == [("The file", 2)]
    with pytest.raises(GrammarError, match='"n" means one thing'):
        find("alone | phrase", WORDS, scans)
    with pytest.raises(GrammarError, match='Did you mean "phrase"'):
        find("phrsae", WORDS, scans)


@pytest.mark.parametrize("pattern", ["", "<DT", "(", "a = <DT>", "repeat", "/(/", 'words("no")'])
def test_a_bad_pattern_is_refused_without_naming_a_file(pattern):
    with pytest.raises(GrammarError) as refusal:
        find(pattern, WORDS)
    assert refusal.value.diagnostics[0].path is None


def test_no_match_points_out_a_tag_that_does_not_occur():
    assert 'Did you mean "NN"?' in find("<DT> <NNN>", WORDS).advice


def test_no_exported_cell_starts_a_formula():
    layer = Layer.of_input(corpus_of("=1+1/X +1/X -1/X @SUM/X café/X a,b/X"))
    text = counts_csv(find(".", layer).counts(), "words")
    rows = csv.reader(io.StringIO(text.encode().decode("utf-8-sig")))
    assert text.startswith("\ufeff")
    assert [row[1] for row in rows] == ["words", "'=1+1", "'+1", "'-1", "'@SUM", "café", "a,b"]


def test_a_concordance_lines_up_with_wide_characters():
    corpus = corpus_of("a/X k/K", "日本語/X k/K", f"{'語' * 30}/X k/K {'語' * 30}/X", "k/K")
    cases = find("<K>", Layer.of_input(corpus)).cases
    for width in (40, 43):
        lines = [concordance_line(cases, n, width, str, "").plain for n in range(4)]
        assert len({cell_len(line.partition("[k]")[0]) for line in lines}) == 1
        assert max(map(cell_len, lines)) <= width


@pytest.mark.parametrize(
    ("pattern", "advice"),
    [
        ("<NOUN gender=Fem>", 'Nothing here has the feature gender. Did you mean "Gender"?'),
        ("<NOUN Gender=Femm>", 'Nothing here has Gender=Femm. Did you mean "Fem"?'),
        ("<lemma=cassa>", 'Nothing here has lemma=cassa. Did you mean "casa"?'),
        ("<NOUN Gender=Fem>{2}", ""),
    ],
)
def test_no_match_points_out_a_feature_or_value_that_does_not_occur(tmp_path, pattern, advice):
    (tmp_path / "a.conllu").write_text("1\tcasas\tcasa\tNOUN\t_\tGender=Fem\t0\troot\t_\t_\n\n")
    layer = Layer.of_input(grammardsl.read_corpus(tmp_path / "a.conllu"))
    assert find(pattern, layer).advice == advice
