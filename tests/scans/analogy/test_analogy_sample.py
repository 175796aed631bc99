import grammardsl
from grammardsl.analysis.why import Trace
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.samples import GRAMMARS
from grammardsl.scans.analogy.case_file import read_cases
from tests.scans.analogy.test_analogy import mode_of


def test_raw_text_gets_a_whole_tree():
    (output,) = grammardsl.load("analogy").parse_text("Save the file.")
    assert str(output) == "[S [VP Save/VB [NP the/DT file/NN]] ./.]"


def test_the_corpus_is_not_among_the_cases_and_shows_every_mode():
    grammar, path = grammardsl.load("analogy"), GRAMMARS / "analogy" / "cases.txt"
    corpus = grammardsl.read_corpus(*grammar.manifest.corpus)
    cases = {case.words for case in read_cases(path.read_text(), path)}
    assert not cases & {sentence.words for sentence in corpus}
    modes = {mode_of(grammar, sentence.bare()) for sentence in corpus}
    assert modes == {"exact", "fallback", "clauses", "partial"}


def test_a_missed_attachment_is_put_down_to_the_cases_and_not_to_a_phrase_rule():
    sentence = parse_brackets("Click/VB the/DT button/NN with/IN the/DT icon/NN ./.")
    assert Trace.of_sentence(grammardsl.load("analogy"), sentence).why_not("NP", 1, 6).scan == (
        "clauses"
    )
