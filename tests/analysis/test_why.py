import pytest

from grammardsl.analysis.why import Trace
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.brackets import parse_brackets
from tests.building import grammar_of


def trace(scans, sentence, files=None):
    return Trace.of_sentence(grammar_of(*scans, files=files), parse_brackets(sentence))


def cause(scans, sentence):
    """The cause for the reference's first construct."""
    found = trace(scans, sentence)
    return found.why_not(*found.reference.spans[0][:3])


def test_why_names_the_rule_and_the_part_that_took_each_word():
    scans = ["noun = <NN*>\n[x <VB>]\n[np <DT>? [ng noun+]]"]
    (found,) = trace(scans, "the/DT file/NN names/NNS").explain(1, 3)
    assert (found.kind, found.scan, found.line) == ("built", "1", 3)
    assert found.parts == (("<DT>", 0, 1, ()), ("<NN*>", 1, 3, ("noun",)))


@pytest.mark.parametrize(
    ("scans", "sentence", "kind", "message"),
    [
        (
            ["noun = <NN*>\n[np <DT>? <JJ>* noun+]\n[np <DT> <CD>]"],
            "[np the/DT selected/VBN text/NN]",
            "stopped",
            'Line 2 of 1 matched "the", then wanted <JJ> or noun (<NN*>) and met VBN "selected".',
        ),
        (
            ["[np <DT> <NN>]"],
            "[np the/DT file/NN name/NN]",
            "stopped",
            'Line 1 of 1 matched "the file", then has no part left to take NN "name".',
        ),
        (
            ['[p "in"]\n[p "in front of"]'],
            "[p in/IN front/NN of/IN]",
            "outranked",
            'Line 2 of 1 matches, but line 1 comes first, and built p on "in".',
        ),
        (
            ["match longest\n[x <A>]\n[y <A> <B>]"],
            "[x a/A] b/B",
            "outranked",
            'Line 2 of 1 matches, but line 3 is longer, and built y on "a b".',
        ),
        (
            ["[y <B> <C>]\n[x <A> <B>]"],
            "a/A [y b/B c/C]",
            "overlapped",
            'Line 1 of 1 matches, but further left line 2 built x on "a b".',
        ),
        (
            ["[np <NN>+]"],
            "[np a/NN] b/NN",
            "preferred",
            "Line 1 of 1 could match these words, but it takes more if it can: "
            'it built np on "a b".',
        ),
        (
            ["\n[pp <RP> <NN>]", "[vg <VB> <RP>]"],
            "[vg take/VB off/RP] covers/NN",
            "taken",
            'Before that could match, line 2 of 1 took "off covers" as pp.',
        ),
        (
            ["[vg <VBN>]", "[np <DT> <VBN> <NN>]"],
            "[np the/DT selected/VBN text/NN]",
            "taken",
            'Before that could match, line 1 of 1 took "selected" as vg.',
        ),
        (
            ["<TO> [vg <VB>]"],
            "will/MD [vg go/VB]",
            "context",
            'Line 1 of 1 matches "go", but its context <TO> fails after MD "will".',
        ),
        (
            ["[vg <VB>] !<IN>"],
            "[vg look/VB] at/IN",
            "context",
            'Line 1 of 1 matches "look", but its context !<IN> fails at IN "at".',
        ),
        (
            ["[q <Q>]", "within <q>\n[np <NN>]"],
            "[np a/NN]",
            "context",
            "2 runs only within <q>, and these words are in none.",
        ),
        (
            ["lead = <A> | <B> | <C> | <D> | <E> | <F> | <G>\n[np lead? <NN>]"],
            "[np x/X]",
            "stopped",
            'Line 2 of 1 wanted lead or <NN> and met X "x".',
        ),
        (
            ["lone = <NN> !<POS> | <A> <B> <C> <D> <E> <F>\n[np lone]"],
            "[np x/NN] 's/POS",
            "context",
            """Line 2 of 1 matches "x", but its condition !<POS>, in lone, fails at POS "'s".""",
        ),
        (["[vg <VB>]"], "[adjp big/JJ]", "no-rule", "No rule builds adjp."),
        (
            ["n = [n <L> n? <R>]\nn"],
            "[n l/L l/L r/R x/X]",
            "stopped",
            'Line 2 of 1 matched "l l r", then wanted <R> and met X "x".',
        ),
    ],
)
def test_each_cause_is_one_plain_sentence(scans, sentence, kind, message):
    found = cause(scans, sentence)
    assert (found.kind, found.message) == (kind, message)


def test_each_line_is_told_by_its_own_tests_and_names():
    scan = "adverb = <RB>\nlead = adverb* <MD>?\ncore = lead <VB>\n[vg core]"
    found = cause([scan], "[vg x/X]")
    assert found.message == 'Line 4 of 1 wanted lead or <VB>, in core, and met X "x".'
    assert [(each.name, each.line, each.wanted) for each in found.definitions] == [
        ("core", 3, "lead or <VB>"),
        ("lead", 2, "adverb (<RB>) or <MD>"),
        ("adverb", 1, "<RB>"),
    ]
    assert [each["line"] for each in found.to_json()["definitions"]] == [3, 2, 1]


def test_a_missing_part_is_followed_down_to_its_own_cause():
    found = cause(["[np <DT> <NN>]", "[pp <IN> <np>]"], "[pp in/IN [np a/DT new/JJ file/NN]]")
    assert [(link.kind, link.scan) for link in found.chain()] == [("needs", "2"), ("stopped", "1")]
    assert found.root.scan == "1"


def test_a_part_that_is_built_too_late_is_said_to_be():
    found = cause(["[pp <IN> <np>]", "[np <NN>]"], "[pp in/IN [np files/NN]]")
    assert found.because.message == "np is first built by 2, which does not run before it."


def test_a_retag_that_stopped_a_rule_is_shown_behind_it():
    found = cause(["^ [/VB <NN>]", "[np <NN>]"], "[np file/NN]")
    assert found.because.message == 'Line 1 of 1 retagged "file" from NN to VB.'


def test_a_reference_label_is_asked_of_the_labels_that_map_to_it():
    files = {"grammar.toml": 'scans = ["1.scan"]\n[labels]\ncnp = "np"'}
    found = trace(["[cnp <DT> <NN>]"], "[np a/DT b/NN] [np c/DT d/JJ]", files)
    assert [each.kind for each in found.explain(0, 2) + found.explain(2, 4)] == ["built", "stopped"]


def test_any_span_gets_the_nearest_miss_of_any_label():
    (found,) = trace(["[vg <VB>]\n[np <DT> <NN>]"], "a/DT b/JJ").explain(0, 2)
    assert (found.label, found.line) == ("np", 2)


def test_a_span_outside_the_sentence_is_refused():
    with pytest.raises(GrammarDslError, match="the whole sentence is 0:1"):
        trace(["[x <A>]"], "a/A").explain(0, 2)


def test_steps_go_match_by_match_from_the_input_to_the_output():
    steps = trace(["[x <A>]", "[z <Z>]", "repeat\n[y <x|y> <B>]"], "a/A a/A b/B b/B").steps()
    assert [(step.scan, str(step.move.output)) for step in steps] == [
        (-1, "a/A a/A b/B b/B"),
        (0, "[x a/A] a/A b/B b/B"),
        (0, "[x a/A] [x a/A] b/B b/B"),
        (2, "[x a/A] [y [x a/A] b/B] b/B"),
        (2, "[x a/A] [y [y [x a/A] b/B] b/B]"),
    ]


def test_a_spelling_is_suggested_only_for_a_label_that_the_user_typed():
    found = trace(["[VP <VB>]\n[np <NN>]"], "[ADVP now/RB] [NP it/PRP]")
    assert found.why_not("ADVP", 0, 1).message == "No rule builds ADVP."
    assert found.why_not("NP", 1, 2).message.endswith('put np = "NP" under [labels].')
    assert found.explain(0, 1, "VPP")[0].message.endswith('Did you mean "VP"?')
