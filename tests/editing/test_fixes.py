import pytest

from grammardsl.analysis.warnings import check
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.fixes import fix_for
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.grammar import load
from grammardsl.model.corpus import Corpus

SCANS = 'scans = ["np.scan"]\n'


@pytest.mark.parametrize(
    ("name", "text", "slip", "meant"),
    [
        ("np.scan", "noun = <NN>\n[np noun\n    %s]", "nuon", "noun"),
        ("np.scan", "[np %s]", "NN", "<NN>"),
        ("np.scan", "[np <DT|%s> <NN>]", "PRPP$", "PRP$"),
        ("np.scan", "[np <NN>%s]", "{3,2}", "{2,3}"),
        ("np.scan", "match %s\n[np <NN>]", "longst", "longest"),
        ("np.scan", "%s\n[np <NN>]", "repaet", "repeat"),
        ("np.scan", "[np <NN %s=file>]", "lema", "lemma"),
        ("np.scan", "[np <NN line=%s>]", "frist", "first"),
        ("np.scan", '[np words("lists/%s")]', "nuons.txt", "nouns.txt"),
        ("np.scan", '[np words("lists/%s")]', "my nuons.txt", "my nouns.txt"),
        ("grammar.toml", SCANS + '[text]\nunit = "%s"', "lines", "line"),
        ("grammar.toml", SCANS + "[minimum]\nf1 = %s", "90", "0.9"),
        ("grammar.toml", SCANS + "[minimum]\nnp.%s = 0.9", "recal", "recall"),
    ],
)
def test_a_fix_replaces_the_slip_and_nothing_else(tmp_path, name, text, slip, meant):
    (tmp_path / "lists").mkdir()
    files = {"grammar.toml": SCANS, "np.scan": "[np <NN>]", f"lists/{meant}": "file"}
    for file, content in (files | {name: text % slip}).items():
        if file.endswith((".toml", ".scan", ".txt")):
            (tmp_path / file).write_text(content)
    try:
        problems = check(load(tmp_path), Corpus.from_sentences([parse_brackets("my/PRP$ file/NN")]))
    except GrammarDslError as error:
        problems = error.diagnostics
    lines = (text % slip).split("\n")
    ((row, start, end, new),) = filter(None, (fix_for(problem, lines) for problem in problems))
    lines[row] = lines[row][:start] + new + lines[row][end:]
    assert "\n".join(lines) == text % meant
