import json
import random
from collections import Counter

import pytest

from grammardsl import load, read_corpus
from grammardsl.analysis.why import Trace
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.learning.analogy import grammar_files, usable
from grammardsl.learning.analogy_folds import cross_validate
from grammardsl.scans.analogy.case_file import HEADER, case_line, cases_text, read_cases
from grammardsl.scans.analogy.measures import AnalogyTally
from grammardsl.scans.analogy.phrases import reference_phrases
from grammardsl.scans.common.treebank import forest
from grammardsl.workspace.references.session import ReferenceSession
from grammardsl_tui.main import main
from tests.workspace.references.test_pinning import run_of

TREES = [
    "[S [NP=SBJ the/DT dog/NN] [VP saw/VBD [NP a/DT cat/NN]] ./.]",
    "[S [NP=SBJ it/PRP] [VP is/VBZ [NP=PRD a/DT cat/NN]] ./.]",
    "[S [NP=SBJ we/PRP] [VP slept/VBD [PP=LOC in/IN [NP the/DT barn/NN]]] ./.]",
    "[S [NP=SBJ we/PRP] [VP will/MD [VP see/VB [NP [NP the/DT top/NN] "
    "[PP of/IN [NP it/PRP]]]]] ./.]",
    "[S [NP=SBJ we/PRP] [VP said/VBD [SBAR that/IN [S [NP=SBJ it/PRP] [VP slept/VBD]]]] ./.]",
    "[S [NP=SBJ it/PRP] [VP said/VBD [SBAR that/IN "
    "[S [NP=SBJ we/PRP] [VP saw/VBD [NP it/PRP]]]]] ./.]",
    "[S [SBAR=ADV if/IN [S [NP=SBJ it/PRP] [VP slept/VBD]]] ,/, "
    "[NP=SBJ we/PRP] [VP slept/VBD] ./.]",
]
QUESTION = "[SQ is/VBZ [NP it/PRP] [NP a/DT cat/NN] ?/.]"


def trees(*lines):
    return read_cases("\n".join([HEADER, *lines]), None)


@pytest.fixture
def folder(tmp_path):
    files = grammar_files(trees(*TREES))
    scans = json.dumps([name for name in files if name.endswith(".scan")])
    for name, text in (files | {"grammar.toml": f"scans = {scans}"}).items():
        (tmp_path / name).write_text(text)
    return tmp_path


def mode_of(grammar, text):
    return grammar.scans[-1].analysis(grammar.trace(text)[-2]).mode


def test_phrases_stop_at_their_heads_and_a_prepositional_phrase_is_whole():
    found = reference_phrases(forest(trees(TREES[3])[0]))
    assert [(each.label, each.start, each.end) for each in found] == [
        ("NP", 0, 1), ("VP", 1, 3), ("NP", 3, 5), ("PP", 5, 7), (".", 7, 8),
    ]  # fmt: skip


def test_a_rule_that_is_mostly_wrong_is_dropped():
    right = "[S [NP it/PRP] [VP gave/VBD [NP us/PRP] [NP that/DT]]]"
    wrong = "[S [NP it/PRP] [VP saw/VBD [PRT all/DT]]]"
    assert "[NP <DT>]" in grammar_files(trees(right))["phrases.scan"]
    assert "<DT>" not in grammar_files(trees(right, wrong))["phrases.scan"]


def test_a_dropped_rule_is_kept_for_the_words_that_it_suits():
    lines = ["[S [NP it/PRP] [ADVP also/RB]]", "[S [NP it/PRP] not/RB]"] * 2
    text = grammar_files(trees(*lines))["phrases.scan"]
    assert '[ADVP <RB "also">]' in text
    assert "adverb+" not in text


@pytest.mark.parametrize(
    ("mode", "tree"),
    [
        ("exact", "[S [NP=SBJ a/DT farm/NN dog/NN] [VP will/MD [VP see/VB [NP us/PRP]]] ./.]"),
        ("exact", "[S [NP=SBJ the/DT pet/NN] [VP was/VBD [NP=PRD a/DT dog/NN]] ./.]"),
        (
            "fallback",
            "[S [NP the/DT dog/NN] [VP is/VBZ [NP a/DT pet/NN] [PP in/IN [NP it/PRP]]] ./.]",
        ),
        (
            "clauses",
            "[S [NP=SBJ we/PRP] [VP said/VBD [SBAR that/IN "
            "[S [NP=SBJ it/PRP] [VP is/VBZ [NP=PRD a/DT dog/NN]]]]] ./.]",
        ),
        (
            "clauses",
            "[S [SBAR=ADV if/IN [S [NP=SBJ it/PRP] [VP slept/VBD]]] ,/, "
            "[NP=SBJ we/PRP] [VP saw/VBD [NP it/PRP]] ./.]",
        ),
    ],
)
def test_each_mode_builds_the_whole_tree(folder, mode, tree):
    grammar, wanted = load(folder), trees(tree)[0]
    output = grammar.parse(wanted)
    assert (mode_of(grammar, wanted), output.brackets) == (mode, wanted.brackets)
    if mode == "exact":
        assert case_line(output) == tree


def test_a_sentence_that_no_case_covers_stays_in_pieces_with_guessed_functions(folder):
    grammar, text = load(folder), "we/PRP oh/UH see/VB the/DT top/NN of/IN it/PRP"
    assert mode_of(grammar, text) == "partial"
    assert case_line(grammar.parse(text)) == (
        "[NP=SBJ we/PRP] oh/UH [VP see/VB [NP [NP the/DT top/NN] [PP of/IN [NP it/PRP]]]]"
    )


def narrow(folder):
    """As a grammar that was learned before there was a `keys` setting."""
    path = folder / "clauses.scan"
    return load(folder, {path: path.read_text().replace("keys broad", "")})


def test_broad_keys_count_a_phrase_that_no_rule_built(folder):
    path = folder / "phrases.scan"
    path.write_text(path.read_text().replace("[NP <PRP>]", "#"))
    wanted = "[S [NP we/PRP] [VP saw/VBD [NP a/DT cat/NN]] ./.]"
    text = parse_brackets(wanted).bare()
    assert (mode_of(load(folder), text), str(load(folder).parse(text))) == ("exact", wanted)
    assert mode_of(narrow(folder), text) == "partial"


def test_broad_keys_take_a_particle_for_an_adverb_phrase(folder):
    text = "we/PRP saw/VBD off/RP a/DT cat/NN ./."
    assert (mode_of(load(folder), text), mode_of(narrow(folder), text)) == ("fallback", "partial")


def test_constructs_have_heads_and_verb_phrases_their_features(folder):
    output = load(folder).parse(trees(TREES[3])[0])
    heads = [output.words[span.head] for span in output.spans]
    assert heads == ["see", "we", "see", "see", "top", "top", "of", "it"]
    assert dict(output.spans[2].features) == {"verb": "tr", "form": "fin"}


def test_why_names_the_mode_and_leads_to_the_training_sentence(folder):
    trace = Trace.of_sentence(load(folder), parse_brackets("he/PRP was/VBD a/DT dog/NN ./."))
    [found] = trace.explain(1, 4, "VP")
    assert "exact mode" in found.message
    assert "NP VP:cop NP" in found.message
    assert found.notes == ("The model: it is a cat .",)
    assert found.path.read_text().split("\n")[found.line - 1] == TREES[1]


@pytest.mark.parametrize(
    ("text", "span", "kind", "said"),
    [
        (QUESTION, ("S", 0, 5), "no-case", "no case or sub-case"),
        (TREES[0], ("S", 0, 3), "not-chosen", 'VP on "saw a cat" won'),
        (TREES[0], ("S", 1, 5), "taken", 'took "the dog" as NP'),
    ],
)
def test_why_not_gives_the_cause(folder, text, span, kind, said):
    found = Trace.of_sentence(load(folder), trees(text)[0]).why_not(*span)
    assert found.kind == kind
    assert said in found.message


def test_a_saved_reference_is_learned_at_once_and_undo_forgets_it(folder):
    similar = "was/VBD the/DT dog/NN a/DT farm/NN pet/NN ?/."
    wanted = "[SQ was/VBD [NP the/DT dog/NN] [NP a/DT farm/NN pet/NN] ?/.]"
    corpus = folder / "corpus.txt"
    corpus.write_text(f"is/VBZ it/PRP a/DT cat/NN ?/.\n{similar}\n")
    session = ReferenceSession(run_of(load(folder), read_corpus(corpus)), 0)
    session.change(parse_brackets(QUESTION.replace("SQ", "S")))
    session.save()
    session.change(parse_brackets(QUESTION))
    session.save()
    assert (folder / "corrections.txt").read_text() == f"{HEADER}\n{QUESTION}\n"
    session.go(1)
    assert str(session.output) == str(load(folder).parse(similar)) == wanted
    session.undo()
    session.undo()
    assert (folder / "corrections.txt").read_text() == f"{HEADER}\n"
    assert mode_of(load(folder), similar) == "partial"


def test_a_correction_overrules_the_phrase_rules_for_the_same_tags(folder):
    tree = "[S [NP a/DT dog/NN] [NP today/NN] [VP slept/VBD]]"
    (folder / "corrections.txt").write_text(f"{HEADER}\n{tree}\n")
    output = load(folder).parse("the/DT cat/NN tonight/NN ran/VBD")
    assert output.brackets == parse_brackets(tree).brackets


def test_awkward_words_survive_the_case_file():
    cases = trees(r" #/# [NP=A-B \[/-LRB- 1\\/2/CD a=b/NN]")
    assert read_cases(cases_text([("a\nnote", cases[0])]), None) == cases


@pytest.mark.parametrize(
    ("text", "said"), [("# version 2\n", r"cases.txt:1.*version 1"), (f"{HEADER}\n[S a/DT", ":2:")]
)
def test_a_bad_case_file_is_reported_with_its_line(folder, text, said):
    (folder / "cases.txt").write_text(text)
    with pytest.raises(GrammarDslError, match=said):
        load(folder)


def test_text_without_trees_is_refused():
    with pytest.raises(GrammarDslError, match="no trees"):
        usable([parse_brackets("a/DT dog/NN")])


def test_label_precision_follows_table_6_of_the_paper():
    tally = AnalogyTally()
    tally.counts = Counter(reference=4597, correct=4142, wrong=272, deleted=183, inserted=147)
    shown = {each.name: each.shown for each in tally.measures()}
    assert (shown["label_precision"], shown["overall_label_precision"]) == ("90.1%", "86.9%")


def test_a_relabelled_construct_is_wrong_and_neither_deleted_nor_inserted():
    tally = AnalogyTally()
    tally.add_parse("exact", *trees("[S [X a b] [Y c] d]", "[S [NP a b] c [Z d]]"))
    counts = [tally.counts[name] for name in ("correct", "wrong", "deleted", "inserted", "right")]
    assert counts == [1, 1, 1, 1, 0]


def test_a_fold_is_never_in_its_own_training_data():
    found = cross_validate(trees(TREES[0], TREES[0], TREES[1]), 3)
    assert found.measures.get("exact").value == pytest.approx(2 / 3)
    # With one part to learn from, only the first sentence has its twin, which is the next part.
    assert found.plots["clause-coverage"].series[0].points == [(1, 33.33), (2, 66.67)]


def test_the_command_writes_a_grammar_that_scores_and_its_plots(tmp_path, capsys):
    corpus, out = tmp_path / "trees.txt", tmp_path / "g"
    corpus.write_text("".join(f"{tree}\n" for tree in trees(*TREES)))
    for line in (
        ["learn", "analogy", corpus, "--out", out, "--folds", 2],
        ["test", out, corpus, "--json"],
    ):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, line)))
        assert not stop.value.code
    scores = json.loads(capsys.readouterr().out)
    assert scores["overall"]["f1"] == scores["measures"]["clauses"]["vp_rule_coverage"] == 1
    assert "<svg" in (out / "rule-coverage.svg").read_text()


def test_any_tags_give_a_well_nested_output_that_can_be_explained(folder):
    grammar, chance = load(folder), random.Random(1)
    words = [pair for tree in trees(*TREES) for pair in zip(tree.words, tree.tags, strict=True)]
    for _ in range(100):
        pairs = chance.choices([*words, ("odd", "?"), ("so", "RB")], k=chance.randrange(7))
        output = grammar.parse(pairs)
        assert list(zip(output.words, output.tags, strict=True)) == pairs
        assert parse_brackets(str(output)).brackets == output.brackets
        trace = Trace.of_sentence(grammar, output)
        assert all(trace.why(span).message for span in output.spans)
