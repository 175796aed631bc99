"""Discourse repair. Most tests hand the scan its input, as any earlier scan might have."""

import random
from dataclasses import replace
from types import SimpleNamespace

import pytest

import grammardsl
from grammardsl.analysis.why import Trace
from grammardsl.base.diagnostics import GrammarError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import measure
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Place
from grammardsl.scans.common.abilities import Workload
from grammardsl.scans.common.explanation import Question
from grammardsl.scans.common.measures import ScanMeasures
from grammardsl.scans.discourse import words
from grammardsl_tui.main import main

HEAD_FIRST = ("VP", "PP")
ON_VERB = "[S [VP wipe/VB [NP it/PRP] [PP with/IN [NP a/DT cloth/NN]]]]"
ON_NOUN = "[S [VP find/VB [NP [NP a/DT lid/NN] [PP with/IN [NP a/DT hole/NN]]]]]"
FILLER = "[S [NP it/PRP] [VP works/VBZ]]"
SIDE = "[S [NP the/DT machine/NN side/NN] [VP opens/VBZ]]"
MISTAGGED = "[VP see/VB [NP the/DT machine/NN]] [VP side/VB]"


def parsed(text, document=0):
    """Penn heads: a verb, a preposition, the first of stacked noun phrases, or else the last."""
    sentence = parse_brackets(text)
    spans = list(sentence.spans)
    for at in reversed(range(len(spans))):
        span = spans[at]
        inner = [s for s in spans[at + 1 :] if s.end <= span.end]
        if span.label in HEAD_FIRST:
            spans[at] = span._replace(head=span.start)
        elif span.label == "NP" and inner:
            spans[at] = span._replace(head=inner[0].head_position)
    return replace(sentence, spans=tuple(spans), place=Place(document=document))


def in_pieces(noun, verb="wipe"):
    return f"[VP {verb}/VB [NP a/DT lid/NN]] [PP with/IN [NP a/DT {noun}/NN]]"


@pytest.fixture
def scan(tmp_path):
    def build(settings=""):
        (tmp_path / "alike.txt").write_text("cloth, rag  # for wiping\n")
        (tmp_path / "d.scan").write_text(f"match discourse\n{settings}\n")
        return grammardsl.load(tmp_path / "d.scan").scans[0]

    return build


def layer_of(*lines):
    sentences = [parsed(line) if isinstance(line, str) else line for line in lines]
    return Layer.of_sentences(Corpus.from_sentences(s.bare() for s in sentences), sentences)


def last(scan, *lines):
    return scan.run(layer_of(*lines), bool).sentence(len(lines) - 1)


def story(scan, *lines):
    layer, index = layer_of(*lines), len(lines) - 1
    question = Question(layer.sentence(index), last(scan, *lines), layer=layer, index=index)
    return " ".join(move.message for move in scan.moves(question))


def on_noun(sentence):
    return ("NP", 1, 6) in sentence.brackets


@pytest.mark.parametrize(("noun", "low"), [("cloth", False), ("hole", True)])
def test_the_same_words_say_where_a_piece_goes(scan, noun, low):
    lines = ON_VERB, ON_NOUN, in_pieces(noun)
    assert on_noun(last(scan(), *lines)) == low
    assert "evidence of the same words" in story(scan(), *lines)


def test_a_listed_synonym_outranks_more_uses_of_the_same_tags(scan):
    lines = ON_VERB, ON_NOUN, ON_NOUN, in_pieces("rag")
    assert on_noun(last(scan(), *lines))
    assert not on_noun(last(scan('synonyms "alike.txt"'), *lines))


def test_wordnet_gives_synonyms_where_it_is_installed(scan, monkeypatch):
    sense = SimpleNamespace(lemma_names=lambda: ["duster", "cloth"])
    wordnet = SimpleNamespace(synsets=lambda *word: [sense] * (word == ("duster", "n")))
    monkeypatch.setattr(words, "installed_wordnet", lambda: wordnet)
    told = story(scan("wordnet on"), ON_VERB, ON_NOUN, in_pieces("duster"))
    words._from_wordnet.cache_clear()
    assert "evidence of a synonym" in told


def test_a_missing_wordnet_is_a_warning(scan, monkeypatch):
    monkeypatch.setattr("grammardsl.scans.discourse.scan.installed_wordnet", lambda: None)
    assert "WordNet is not installed" in str(*scan("wordnet on").doubts(None))


def test_the_same_tags_come_before_the_heuristics(scan):
    assert not on_noun(last(scan(), ON_VERB, ON_VERB, in_pieces("brush", "scrub")))
    assert on_noun(last(scan(), FILLER, in_pieces("brush", "scrub")))


def test_a_lone_noun_phrase_joins_its_verb_phrase_by_the_papers_heuristic(scan):
    pieces = parsed("[NP it/PRP] [VP works/VBZ] ./.")
    assert str(scan().apply(pieces)) == "[S [NP it/PRP] [VP works/VBZ] ./.]"
    assert scan("heuristics off").apply(pieces) == pieces


def test_a_word_takes_the_tag_of_its_other_uses(scan):
    output = last(scan(), SIDE, SIDE, SIDE, MISTAGGED)
    assert str(output) == "[S [VP see/VB [NP the/DT machine/NN side/NN]]]"


@pytest.mark.parametrize(
    ("settings", "others"),
    [("", [SIDE] * 2), ("retag off", [SIDE] * 3), ("", [*[SIDE] * 3, "[S [VP sided/VBD]]"])],
)
def test_a_tag_stays_unless_the_document_is_firm(scan, settings, others):
    assert last(scan(settings), *others, MISTAGGED).tags[-1] == "VB"


def test_a_phrase_moves_to_the_head_that_it_has_elsewhere(scan):
    wrong = "[NP you/PRP] [VP wipe/VBP [NP [NP a/DT lid/NN] [PP with/IN [NP a/DT cloth/NN]]]]"
    assert str(last(scan(), ON_VERB, wrong)) == (
        "[S [NP you/PRP] [VP wipe/VBP [NP a/DT lid/NN] [PP with/IN [NP a/DT cloth/NN]]]]"
    )


@pytest.mark.parametrize(("window", "tag"), [("0", "VB"), ("2", "VB"), ("3", "NN"), ("all", "NN")])
def test_the_window_counts_sentences_on_each_side(scan, window, tag):
    lines = [SIDE, SIDE, FILLER, MISTAGGED]
    built = scan(f"window {window}\nretag 2")
    assert last(built, *lines).tags[-1] == tag
    assert built.run(layer_of(*lines[::-1]), bool).sentence(0).tags[-1] == tag


def test_evidence_never_crosses_documents(scan):
    assert last(scan(), SIDE, SIDE, SIDE, parsed(MISTAGGED, 1)).tags[-1] == "VB"


def test_evidence_never_comes_from_the_reference(scan):
    corpus = Corpus.from_sentences(map(parsed, [SIDE, SIDE, MISTAGGED]))
    given = Layer.of_sentences(corpus, [corpus[0].bare(), corpus[1].bare(), corpus[2]])
    assert scan("retag 1").run(given, bool).sentence(2).tags[-1] == "VB"


def test_random_pieces_keep_their_words_and_nest(scan):
    chance, built = random.Random(8), scan()
    pieces = [
        *("[NP a/DT lid/NN]", "[NP it/PRP]", "[VP wipe/VB]", "[VP side/VBZ]", "side/JJ", "and/CC"),
        *(",/,", "with/IN", "which/WDT", "[PP with/IN [NP a/DT cloth/NN]]", "odd", "[q so/RB]"),
        *(ON_VERB, ON_NOUN, SIDE),
    ]
    lines = [" ".join(chance.choices(pieces, k=chance.randint(1, 6))) for _ in range(200)]
    given = layer_of(*lines)
    for before, after in zip(given.sentences(), built.run(given, bool).sentences(), strict=True):
        assert after.words == before.words
        assert parse_brackets(str(after)).brackets == after.brackets
        assert all(span.start <= span.head_position < span.end for span in after.spans)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("window wide", 'd.scan:2:1: "window" takes a whole number from 0 up, or "all"'),
        ("compare", '"compare" takes a whole number'),
        ("heuristics of", 'Did you mean "off"'),
        ('synonyms "none.txt"', 'there is no file "none.txt"'),
    ],
)
def test_a_bad_setting_says_what_to_write(scan, settings, message):
    with pytest.raises(GrammarError, match=message):
        scan(settings)


@pytest.fixture(scope="module")
def sample():
    grammar = grammardsl.load("discourse")
    return grammar, grammar.layers(Cascade(grammardsl.read_corpus(*grammar.manifest.corpus)))


def test_the_sample_repairs_side_and_cites_its_other_uses(sample):
    trace = Trace.of_layers(*sample, 6)
    assert [stage.tags[7] for stage in trace.stages] == ["NN", "NN", "VB", "VB", "NN"]
    assert trace.output.brackets == trace.reference.brackets
    cited = [note.partition(":")[0] for note in trace.why_tagged(7).notes]
    assert cited == ["Sentence 2", "Sentence 3", "Sentence 4"]


@pytest.mark.parametrize("index", [7, 10], ids=["lamp on the lid", "lamp on the cover"])
def test_the_parse_whose_collocations_recur_is_preferred(sample, index):
    trace = Trace.of_layers(*sample, index)
    assert trace.stages[-2].brackets != trace.output.brackets == trace.reference.brackets
    (built,) = trace.explain(1, 6, "NP")
    assert built.notes == ("Sentence 6: The lamp on the lid blinks .",)


@pytest.mark.parametrize(("settings", "low"), [("", False), ("odds 2", True), ("window 0", True)])
def test_a_much_less_likely_parse_is_not_preferred(scan, settings, low):
    parses = [
        (parsed("[VP wipe/VB [NP [NP a/DT lid/NN] [PP with/IN [NP a/DT cloth/NN]]]]"), -1.0),
        (parsed("[VP wipe/VB [NP a/DT lid/NN] [PP with/IN [NP a/DT cloth/NN]]]"), -2.0),
    ]
    layer = replace(layer_of(ON_VERB, parses[0][0]), rivals=lambda index, _: parses * index)
    assert on_noun(scan(settings).run(layer, bool).sentence(1)) == low


def test_the_table_accounts_for_every_incomplete_parse(sample):
    table = measure(*sample)[-1].to_json()
    alone = table["evidence alone"]
    assert alone["incomplete"] == alone["unified"] + alone["partly"] + alone["unchanged"] == 4
    assert table["window 0"]["points_over_heuristics"] == 0
    assert table["scan"]["points_over_heuristics"] > 0


def test_raw_text_is_parsed_as_one_document():
    text = "The machine side has a lid. " * 3 + "Lift the machine side with care."
    assert grammardsl.load("discourse").parse_text(text)[-1].tags[3] == "NN"


def test_learn_analogy_appends_the_scan(tmp_path):
    (tmp_path / "trees.txt").write_text(f"{SIDE}\n{FILLER}\n")
    out = ["--out", str(tmp_path / "learned")]
    with pytest.raises(SystemExit, match="0"):
        main(["learn", "analogy", str(tmp_path / "trees.txt"), "--discourse", *out])
    assert grammardsl.load(tmp_path / "learned").needs_documents


def repetition(scan, layer):
    found = scan.measures(Workload(layer, scan.run(layer, bool), {}, bool))
    return ScanMeasures("d", found).to_json()["repetition"]


def test_repetition_counts_the_uses_that_another_sentence_in_the_window_has(scan):
    lone = "[S [NP lamp/NN lamp/NN] [VP blinks/VBZ]]"
    table = repetition(scan(), layer_of(SIDE, *[FILLER] * 5, lone, SIDE, parsed(SIDE, 1)))
    # Nouns: two in each SIDE, of which the first two are 7 sentences apart, and "lamp" twice.
    assert [table[size]["nouns"] for size in ("uses", "±5", "±20", "all")] == [8, 0, 0.5, 0.5]
    assert (table["uses"]["verbs"], table["±5"]["verbs"]) == (9, 5 / 9)
    assert (table["uses"]["pairs"], table["all"]["pairs"]) == (8, 0.5)


def test_repetition_counts_phrases_in_doubt_with_a_head_that_recurs(scan):
    low = parsed("[VP wipe/VB [NP [NP a/DT lid/NN] [PP with/IN [NP a/DT cloth/NN]]]]")
    high = parsed("[VP wipe/VB [NP a/DT lid/NN] [PP with/IN [NP a/DT cloth/NN]]]")
    doubtful = replace(layer_of(low, low), rivals=lambda *_: [(low, -1.0), (high, -2.0)])
    table = repetition(scan(), doubtful)
    assert (table["uses"]["doubts"], table["all"]["doubts"], table["all"]["settled"]) == (2, 1, 0)


def doubt(noun, gap, verb="wipe"):
    """Two parses, of which the one that attaches to the noun is `gap` ahead."""
    phrase = f"[PP with/IN [NP a/DT {noun}/NN]]"
    return [
        (parsed(f"[VP {verb}/VB [NP [NP a/DT lid/NN] {phrase}]]"), -1.0),
        (parsed(f"[VP {verb}/VB [NP a/DT lid/NN] {phrase}]"), -1.0 - gap),
    ]


def doubtful_layer(*lines):
    ranked = [[(parsed(line), 0.0)] if isinstance(line, str) else line for line in lines]
    return replace(layer_of(*(own[0][0] for own in ranked)), rivals=lambda at, _: ranked[at])


@pytest.mark.parametrize(
    ("settings", "gap", "low"),
    [
        ("weight 4", 3, False),
        ("weight 1", 3, True),
        ("weight 4", 9, True),
        ("weight off", 9, False),
    ],
)
def test_a_weight_sets_the_evidence_against_the_probabilities(scan, settings, gap, low):
    layer = doubtful_layer(ON_VERB, doubt("cloth", gap))
    assert on_noun(scan(f"{settings}\nodds 100000").run(layer, bool).sentence(1)) == low


def test_with_a_weight_a_likely_attachment_is_evidence_too(scan):
    likely = [
        (each, score) for (each, _), score in zip(doubt("cloth", 0)[::-1], (0, -2), strict=True)
    ]
    layer = doubtful_layer(likely, doubt("cloth", 1))
    assert on_noun(scan().run(layer, bool).sentence(1))
    assert not on_noun(scan("weight 4").run(layer, bool).sentence(1))


@pytest.mark.parametrize(("window", "low"), [("all", False), ("1", True)])
def test_with_a_weight_a_head_draws_the_preposition_that_it_takes_elsewhere(scan, window, low):
    layer = doubtful_layer(ON_VERB, ON_VERB, *[FILLER] * 4, doubt("brush", 0.5))
    assert on_noun(scan(f"weight 4\nwindow {window}").run(layer, bool).sentence(6)) == low


def test_a_weighed_choice_is_explained(scan):
    built, layer = scan("weight 4"), doubtful_layer(ON_VERB, doubt("cloth", 1))
    question = Question(layer.sentence(1), built.run(layer, bool).sentence(1), layer=layer, index=1)
    (move,) = built.moves(question)
    assert 'in parse 2 "with … cloth" modifies "wipe"' in move.message


def test_the_manual_sample_is_the_chart_sample_and_one_more_scan():
    chart, whole = (grammardsl.load(name).scans for name in ("manual-chart", "manual-discourse"))
    assert [each.path.resolve() for each in whole[:-1]] == [each.path.resolve() for each in chart]
