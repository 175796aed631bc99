"""Features in `test` lines, and the warnings about features."""

import pytest

from grammardsl import load, read_corpus
from grammardsl.analysis.warnings import check
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.checking.examples import run_tests
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.samples import CORPORA
from grammardsl.language.example_notation import notation_of
from grammardsl.model.sentence import Sentence, Span

RULE = "[np Gender=?g <DET Gender=?g> <NOUN Gender=?g>]\n"


@pytest.fixture
def grammar(tmp_path):
    def written(*scans):
        for number, text in enumerate(scans):
            (tmp_path / f"{number}.scan").write_text(text + "\n")
        return load(tmp_path)

    return written


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("[np[Gender=Fem] la/DET[Gender=Fem] casa/NOUN]", "passed"),
        ("el/DET[Gender=Masc] casa/NOUN[Gender=Fem|lemma=casa]", "passed"),
        ("[np[Gender=Masc] la/DET[Gender=Fem] casa/NOUN]", "has Gender=Fem, not Masc"),
        ("[np[Case=Nom] la/DET casa/NOUN]", "has no Case"),
        ("a/X[Case=Nom] => a/X[Case=Acc]", "has Case=Nom, not Acc"),
        ("[np Gender=Fem la/DET casa/NOUN]", "with no spaces"),
        ("la/DET[Gender=Fem Number=Sing] casa/NOUN", "with no spaces"),
    ],
)
def test_words_are_given_features_and_constructs_must_have_them(grammar, line, verdict):
    (result,) = run_tests(grammar(f"{RULE}test {line}"))
    assert result.passed == (verdict == "passed")
    assert verdict in result.diagnostic.message


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("a/X [Case=Nom]", "1:10: .*no owner"),
        ("[np a/X][Case=Nom]", "no owner"),
        ("a/X[Case=Nom|Fem]", 'Name=Value, not "Fem"'),
        ("a/X[Case=Nom|Case=Acc]", "twice"),
    ],
)
def test_misplaced_features_are_errors(grammar, line, error):
    with pytest.raises(GrammarDslError, match=error):
        grammar(f"test {line}")


@pytest.mark.parametrize("value", ["a b", "[", "]", "|", "\\", "a/b", "=", "#", "[x]=", "=>"])
def test_any_value_reads_back_and_means_nothing_in_the_plain_notation(grammar, value):
    features = (("Number[psor]", "Sing"), ("lemma", value))
    sentence = Sentence((value,), ("X",), (Span("np", 0, 1, None, features),), (features,))
    assert grammar(f"test {notation_of(sentence)}").scans[0].examples[0].expected == sentence
    with pytest.raises(GrammarDslError):
        parse_brackets(notation_of(sentence))


@pytest.mark.parametrize(
    ("rule", "doubted", "advice"),
    [
        ("[x <NOUN gender=Fem>]", "gender", "Gender"),
        ("[x <NOUN Gender=Femm>]", "Femm", "Fem"),
        ("[x <NOUN Gender=Masc|Femm>]", "Femm", "Fem"),
        ("[x <NOUN Gendr=?g>]", "Gendr", "Gender"),
        ("[x Gendr=?g <NOUN Gender=?g>]", "Gendr", "Gender"),
        ("[x <VERB lemma=abrri>]", "abrri", "abrir"),
        ("[x <pp knid=place>]", "knid", "kind"),
        ("[x <pp kind=plaec>]", "plaec", "place"),
        ("[x <pp kind=time>]", None, None),
        ("[x <NOUN Gender=Fem|Neut>]", None, None),
        ("[x <VERB lemma=abrir|cubrir>]", None, None),
        ('v = "abrir"\n[x <VERB lemma=v>]', None, None),
        ("[x agr=?g <NOUN Gender=?g>]", None, None),
    ],
)
def test_a_feature_that_nothing_has_gets_advice(grammar, rule, doubted, advice):
    loaded = grammar('[pp kind=place <ADP>]\n[pp kind=time "durante"]', rule)
    warnings = check(loaded, read_corpus(CORPORA / "spanish.conllu"))
    found = [
        (rule[w.column - 1 :][: w.length], w.message.split('"')[-2])
        for w in warnings
        if " has " in w.message
    ]
    assert found == ([(doubted, advice)] if doubted else [])
