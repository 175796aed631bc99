"""Imported grammars against NLTK itself."""

import random
from itertools import islice
from pathlib import Path

import pytest

from grammardsl import Corpus, GrammarError, Sentence, read_corpus
from grammardsl.analysis.warnings import check
from grammardsl.analysis.why import Trace
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.importing.nltk_grammar import convert
from grammardsl.grammars.importing.nltk_sources import NltkGrammar, find_grammar
from grammardsl.nltk import from_tree, to_tree
from tests.building import corpus_of, grammar_of

nltk = pytest.importorskip("nltk")

EVERY_KIND = r"""
NP: {<DT|PRP\$|PP$>?<JJ.*|CD>*<NN.?>+}  # chunk
    <IN>{<VBG>}<NN|DT>?
    {<[CDJNP].*>+}
    }<CC|PDT>+{
    <NN.*>{}<POS>
PP: {<IN><NP>}
VP: {<MD>?<VB[DNZ]?><NP|PP|CLAUSE>+<\.>?$}
CLAUSE: {<NP><VP>}
"""


def scans_of(text, loop=1):
    files = convert(NltkGrammar(text, Path("g.txt"), loop=loop))
    return [text for name, text in files.items() if name.endswith(".scan")]


def compare(text, loop, sentences):
    """Check both engines on each sentence that NLTK can parse, and count those."""
    grammar, parser = grammar_of(*scans_of(text, loop)), nltk.RegexpParser(text, loop=loop)
    outputs = grammar.run(Corpus.from_sentences(sentences)).sentences()
    compared = 0
    for sentence, output in zip(sentences, outputs, strict=True):
        try:
            expected = parser.parse(list(zip(sentence.words, sentence.tags, strict=True)))
        except ValueError:  # a split outside any chunk
            continue
        assert to_tree(output) == expected, text
        assert grammar.parse(sentence) == output, text
        compared += 1
    return compared


def test_real_sentences_get_the_trees_that_nltk_gives(data):
    sentences = list(islice(read_corpus(data / "manual/train.txt"), 200))
    assert compare(EVERY_KIND, 2, sentences) == 200


def random_grammar(pick):
    def pattern(depth=1):
        tags = ["A", "A", "B", "AB", "A.?", "A.*", ".*", "A|B", "[AB]", r"C\$", "X", "[^A].*", "C$"]
        parts = [
            f"({pattern(0)}|{pattern(0)})" if depth and not pick(range(7)) else f"<{pick(tags)}>"
            for _ in range(pick([1, 1, 2]))
        ]
        return "".join(part + pick(["", "", "", "+", "+", "*", "?", "+?", "*?"]) for part in parts)

    forms = ["{P}", "{P}", "{<.*>+}", "{^P}", "{P$}", "{<.>{,2}}", "P{P}", "{P}P", "P{P}P"]
    forms += ["}P{", "P}{P", "}{P", "P{}P", "P{}P"]
    rules = (
        pick(["", "", "", "", "X: ", "Y: "])
        + "".join(pattern() if sign == "P" else sign for sign in pick(forms))
        for _ in range(pick([1, 2, 3, 4]))
    )
    return "\n".join([pick(["X:", "X: {<.*>+}"]), *rules])


def test_random_grammars_give_the_trees_that_nltk_gives(count=60):
    chance, compared = random.Random(4), 0
    for _ in range(count):
        text = random_grammar(chance.choice)
        tags = [chance.choices(["A", "A", "B", "AB", "C$"], k=size) for size in range(1, 9)]
        sentences = [Sentence(("w",) * len(each), tuple(each)) for each in tags]
        try:
            scans_of(text)
        except GrammarError as error:
            assert "no tags at all" in str(error) or "after a split" in str(error), text
        else:
            compared += compare(text, chance.choice([1, 1, 2]), sentences)
    assert compared > 4 * count


def test_a_chunk_built_in_a_chink_stays_apart_from_its_neighbours():
    assert compare("X: {<.*>+}\n}<A>{\n{<A>}", 1, [parse_brackets("b/B a/A a/A b/B")]) == 1


def test_rules_that_cannot_meet_stay_plain_and_keep_their_comments():
    text = "# Nouns\nNP: {<DT>?<VB[DN]>*<NN.?>}  # common\n {<PRP\\$|JJ.*>+}"
    assert scans_of(text) == [
        "# Nouns\n# common\n[NP <DT>? <VBD|VBN>* </NN.?/>]\n[NP <PRP$|JJ*>+]\n"
    ]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("}<A>*{", "no tags at all"),
        ("{<[^V]+>}", "into the next tag"),
        ("{<[.,]>}", "full stop"),
        ("{NN}", "not a tag in angle brackets"),
        ("{<A>} # see: this", 'the first ":"'),
        ("{<A>{2000}}", "at most"),
    ],
)
def test_what_has_no_exact_equivalent_is_a_placed_error(rule, cause):
    with pytest.raises(GrammarError, match=rf"g.txt:2:\d+: .*{cause}"):
        scans_of(f"X: {{<B>}}\n  {rule}")


def test_the_importers_comments_are_short_and_on_lines_of_their_own():
    (scan,) = scans_of("NP: {<DT|PRP$><NN>}\n}<DT>{")
    comments = [line for line in scan.splitlines() if "#" in line]
    assert len(comments) > 2  # one for `match each`, and a wrapped one for PRP$
    assert all(line.startswith("#") and len(line) <= 30 for line in comments)


@pytest.mark.parametrize(
    ("line", "remedy"), [("}<VB.*|:>{", "add it in the scan"), ("# see: this", "of the comment")]
)
def test_a_stray_colon_is_one_error_with_a_remedy(line, remedy):
    with pytest.raises(GrammarError) as caught:
        scans_of(f"X: {{<.*>+}}\n{line}\n}}<IN>{{")
    (problem,) = caught.value.diagnostics
    assert (problem.line, problem.column) == (2, line.index(":") + 1)
    assert problem.message.startswith("NLTK reads") and remedy in problem.message


def test_a_python_file_is_read_and_never_run(tmp_path):
    path = tmp_path / "chunker.py"
    path.write_text("raise SystemExit\ng = 'X: {<A>}'\nnltk.RegexpParser(g, loop=2)\n")
    assert find_grammar(path) == NltkGrammar("X: {<A>}", path, 2, 2)
    path.write_text("g = 'X: {<A>}'\ng += more\nnltk.RegexpParser(g)\n")
    with pytest.raises(GrammarError, match=r"py:3: this value is known only when"):
        find_grammar(path)


@pytest.mark.parametrize(
    "code",
    [
        "from nltk import RegexpParser as R\np = R(g, loop=2)",
        "import nltk.chunk as c\np = c.RegexpParser(g, 'S', 2)",
        "A = nltk.RegexpParser\nB = A\nn = 2\np = B(grammar=g, loop=n)",
        "from functools import partial\nR = partial(nltk.RegexpParser, loop=2)\np = R(g)",
        "class R(nltk.RegexpParser): pass\np = R(g, 'S', 2)",
    ],
)
def test_the_loop_is_found_under_any_name(tmp_path, code):
    (path := tmp_path / "chunker.py").write_text(f"import nltk\ng = 'X: {{<A>}}'\n{code}\n")
    exec(path.read_text(), names := {})
    assert find_grammar(path).loop == names["p"]._loop == 2


@pytest.mark.parametrize(
    "code",
    [
        "RegexpParser(g, **options)",
        "RegexpParser(g, *rest)",
        "make(g, loop=2)",
        "def make(text): return RegexpParser(text, 'S', 2)",
        "class R(RegexpParser):\n def __init__(self): super().__init__(g, 'S', 2)",
    ],
)
def test_a_loop_that_cannot_be_traced_is_asked_for(tmp_path, code):
    (path := tmp_path / "chunker.py").write_text(f"g = 'X: {{<A>}}'\n{code}\n")
    with pytest.raises(GrammarError, match="--loop"):
        find_grammar(path, "g")
    assert find_grammar(path, "g", 3).loop == 3


def test_trees_go_both_ways():
    sentence = parse_brackets("a/A [x [y b/B] c/C]")
    assert from_tree(to_tree(sentence)) == sentence
    assert from_tree(nltk.Tree.fromstring("(S (A a) (x (y (B b)) (C c)))")) == sentence


def test_turns_are_explained_stepped_and_checked():
    grammar = grammar_of("match each\n[x .+]\nchink [x <B>]\nsplit [x <A>] <C>\nmerge [x <C>] <C>")
    trace = Trace.of_sentence(grammar, parse_brackets("a/A b/B a/A c/C"))
    assert [str(step.move.output) for step in trace.steps()[1:]] == [
        "[x a/A b/B a/A c/C]",
        "[x a/A] b/B [x a/A c/C]",
        "[x a/A] b/B [x a/A] [x c/C]",
    ]
    assert trace.explain(0, 1)[0].message.endswith('took "b" out of x, which left x on "a".')
    assert (trace.why_not("x", 2, 4).kind, trace.why_not("x", 2, 4).line) == ("undone", 4)
    assert [each.line for each in check(grammar, corpus_of("a/A b/B a/A c/C"))] == [5]
