import subprocess
import sys

import pytest

import grammardsl
from grammardsl.analysis.warnings import check
from grammardsl.analysis.why import Trace
from grammardsl.base.diagnostics import GrammarError
from grammardsl.editing.completion import complete
from grammardsl.formats.brackets import parse_brackets
from grammardsl.language.tokens import tokenize_line
from grammardsl.model.corpus import Corpus
from grammardsl.scans.chart.weights import Weights
from grammardsl.scans.common.explanation import Question

PAPER = """
feature f2 = r|s
feature f3 = d|e|f|g|h|i|j|k|l
[a f2=V1 f3=V2 <b f2=V1 f3=V3> <c f2=V1 f3=V2>]"""
ATTACHMENT = "start np\n[np <NN>]\n[np @<np> <pp>]\n[pp @<IN> <np>]"


@pytest.fixture
def chart(tmp_path):
    def load(text, **files):
        for name, content in {**files, "z_scan": f"match chart\n{text}\n"}.items():
            (tmp_path / name.replace("_", ".")).write_text(content)
        return grammardsl.load(tmp_path)

    return load


def faults(chart, text, **files):
    with pytest.raises(GrammarError) as error:
        chart(text, **files)
    return [(each.line, each.message) for each in error.value.diagnostics]


@pytest.mark.parametrize(("where", "rules"), [(" where V2 = d|g|h and V3 != k", 108), ("", 300)])
def test_the_papers_template_stands_for_as_many_rules_as_it_says(chart, where, rules):
    [note] = chart(PAPER + where).scans[0].notes()
    assert note.message == f"this template stands for {rules} rules."


@pytest.mark.parametrize(
    ("words", "features"),
    [
        ("one/N one/V", (("n", "a"),)),
        ("any/N two/V", (("n", "b"),)),
        ("any/N any/V", ()),
        ("one/N two/V", None),
        ("three/N three/V", None),
    ],
)
def test_variables_agree_percolate_and_meet_their_condition(chart, words, features):
    rules = 'feature n = a|b|c\nlexicon "l.txt"\n[s n=X <N n=X> <V n=X>] where not X = c'
    spans = chart(rules, l_txt="one n=a\ntwo n=b\nthree n=c").parse(words).spans
    assert (spans[0].features if spans else None) == features


def ranked(scan, text):
    sentence = parse_brackets(text)
    return scan.ranking(Question(sentence, scan.apply(sentence)), 9)


def test_a_variable_holds_across_a_repetition(chart):
    rules = 'feature n = a|b\nlexicon "l.txt"\n[s <N n=X>+ <V n=X>]'
    scan = chart(rules, l_txt="a n=a\nb n=b").scans[0]
    counts = [ranked(scan, f"{w}/N a/N a/V").count for w in "ab"]
    assert counts == [1, 0]


def test_left_recursion_gives_a_catalan_number_of_parses(chart):
    parses = ranked(chart(ATTACHMENT).scans[0], "a/NN" + " of/IN a/NN" * 3)
    assert parses.count == len({str(each.output) for each in parses.best}) == 5
    assert sum(each.share for each in parses.best) == pytest.approx(1)


@pytest.mark.parametrize(
    ("rules", "output"),
    [
        ("n = <N*>\n[x <D>? <J>* [g n+]]", "[x a/D b/J c/J [g d/N e/NS]]"),
        ("[x <D> [g <J>*] <N>{2,3}]", "[x a/D b/N c/N]"),
        ('[x "in front" (<N> | /[0-9]+/)]', "[x In/I front/N 12/C]"),
        ("[x <_y> <C>]\n[_y <A> <B>]", "[x a/A b/B c/C]"),
        ("row = row <A> | <B>\n[x row]", "[x b/B a/A a/A]"),
        ('start x\n[x <p "of">]\n[p @<q> <N>]\n[q <I>]', "[x [p [q of/I] a/N]]"),
        ('start x\n[x <p "of">]\n[p @<I> <N>]', "[p in/I a/N]"),
        ("start s\n[s <x> <V>]\n[x <D> <N>]", "[x a/D b/N] ?/Q [x c/D d/N]"),
    ],
)
def test_patterns_build_what_they_look_like(chart, rules, output):
    assert str(chart(rules).parse(output)) == output


def test_the_lexicon_offers_further_tags(chart):
    grammar = chart('lexicon "l.txt"\n[s <VB> <NN>]', l_txt="click|file NN VB")
    assert str(grammar.parse("Click/NN file/NN")) == "[s Click/VB file/NN]"


def test_a_construct_takes_the_most_specific_mnemonic(chart):
    rules = """feature c = place|time\nfeature n = one|many
mnemonic places = <np c=place n=many>\nmnemonic place = <np c=place>
reference np = N\nreference places = LOC|N
[np c=C n=N <NN c=C n=N>]"""
    scan = chart(rules).scans[0]
    symbols = {each.name: (n, each.group) for n, each in enumerate(scan.grammar.symbols)}
    found = [symbols[f"np[{name}]"] for name in ("c=place,n=many", "c=place,n=one", "c=time")]
    assert [group for _, group in found] == ["places", "place", "np"]
    assert [scan.compiled.references[n] for n, _ in found] == [{"LOC", "N"}, {"N"}, {"N"}]


def test_it_runs_on_earlier_constructs_and_warns_if_it_shuts_them_out(chart):
    rules, files = "[np <PRP>]\n[s <np> @<V>]", {"a_scan": "[np <DT> <NN>]"}
    assert '"input np"' in check(chart(rules, **files))[0].message
    output = chart("input np\n" + rules, **files).parse("a/DT b/NN c/V")
    assert (str(output), output.spans[0].head) == ("[s [np a/DT b/NN] c/V]", 2)


def test_a_long_sentence_passes_through_with_a_warning(chart, caplog):
    grammar, sentence = chart("limit 2\n[x <A>+]"), parse_brackets("a/A a/A a/A")
    assert grammar.parse(sentence) == sentence
    assert "more than 2 items" in caplog.text
    [warning] = check(grammar, Corpus.from_sentences([sentence, parse_brackets("a/A a/A")]))
    assert warning.message.startswith("1 sentence has more than 2 items")


def test_weights_are_read_once_their_file_appears(chart):
    rules = 'weights "w.txt"\nstart s\n[s <a|b>]\n[a <N>]\n[b <N>]'
    assert "no weights" in check(chart(rules))[0].message
    for good, bad in ("ab", "ba"):
        text = Weights({f"s -> {good}": 0.9, f"s -> {bad}": 0.1}).to_text()
        assert str(chart(rules, w_txt=text).parse("x/N")) == f"[s [{good} x/N]]"


def test_only_an_edit_that_matters_changes_the_key(chart):
    first, same, other = (
        chart(ATTACHMENT + more).scans[0].key for more in ("", " # a", "\n[np <X>]")
    )
    assert first == same != other


def test_why_moves_and_firings_name_the_rules(chart):
    grammar, sentence = chart(ATTACHMENT), parse_brackets("a/NN of/IN b/NN")
    trace = Trace.of_sentence(grammar, sentence)
    why = trace.why(trace.output.spans[0])
    assert (why.line, [part[:3] for part in why.parts]) == (4, [("np", 0, 1), ("pp", 1, 3)])
    assert [step.move.line for step in trace.steps()[1:]] == [3, 3, 5, 4]
    assert trace.steps()[-1].move.output == trace.output
    assert grammar.run(Corpus.from_sentences([sentence])).firings.rule.tolist() == [0, 0, 2, 1]


def test_one_run_reports_every_error_with_advice(chart):
    text = """feature number = singular|plural
[a numbr=plural <N>]
[a <N number=plurl>]
[a number=N <N number=N>] where M = plural
[a number=N <N number=N>] where N = plura
strat a
start aa
limit none
[a <N>] <V>
[a !<V> <N>]
[a number=N <N>] where N =
lexicon "l.txt"
"""
    found = faults(chart, text, l_txt="\n" * 19 + "file NN number=singlar")
    advice = {
        20: '"singular"', 3: '"number"', 4: '"plural"', 5: "not a variable", 6: '"plural"',
        7: '"start"', 8: '"a"', 9: "whole number", 10: "no context", 11: "look around",
        12: "expected a value",
    }  # fmt: skip
    assert [line for line, _ in found] == list(advice)
    assert all(advice[line] in message for line, message in found)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("[a " + " ".join(f"<N f=V{n}>" for n in range(12)) + "]", "1,000,000,000,000 ways"),
        ("[a " + " ".join(f"<N{n}>?" for n in range(40)) + "]", "over 20,000 parts"),
        ("[b f=V <N f=V>]\n[a <b>{9}]", "too many productions"),
    ],
)
def test_a_template_that_explodes_is_refused(chart, rule, cause):
    [(_, message)] = faults(chart, f"feature f = 1|2|3|4|5|6|7|8|9\n{rule}")
    assert cause in message


def test_check_states_sizes_without_numpy_or_numba(chart, tmp_path):
    chart(PAPER)
    command = [sys.executable, "-X", "importtime", "-m", "grammardsl_tui", "check", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "5:1: note: this template stands for 300 rules." in done.stdout
    assert "numpy" not in done.stderr
    assert "numba" not in done.stderr


@pytest.mark.parametrize(
    ("line", "keywords"),
    [
        ("limit 40", ["limit"]),
        ("feature bar = 0|1", ["feature"]),
        ("[a <b f=V>] where V != 1 or V = 2", ["where", "or"]),
        ("start [np <NN>]", []),
    ],
)
def test_the_statements_are_highlighted(line, keywords):
    tokens = tokenize_line(line)
    assert [line[start:end] for kind, start, end in tokens if kind == "keyword"] == keywords
    assert all(token.kind != "stray" for token in tokens)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("mn", "mnemonic"), ("[s <n", "np"), ("[s <np nu", "number="), ("[s number=p", "plural")],
)
def test_completion_knows_statements_labels_and_features(tmp_path, typed, offered):
    lines = ["match chart", "feature number = singular|plural", "[np <NN>]", typed]
    found = complete(lines, 3, len(typed), tmp_path / "z.scan", None)
    assert [each.text for each in found.suggestions] == [offered]


def test_the_lexicon_gives_features_by_tag_under_a_words_own(chart):
    rules = 'lexicon "l.txt"\nfeature n = one|many\n[s <NN* n=many>]'
    grammar = chart(rules, l_txt="<NNS> n=many\nnews n=one\nfish NNS")
    found = [bool(grammar.parse(each).spans) for each in ("cats/NNS", "news/NNS", "fish/NN")]
    assert found == [True, False, True]
