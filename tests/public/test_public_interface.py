"""What docs/python.md promises. A name or an argument here may be added to, and never changed."""

import inspect

import pytest

import grammardsl
import grammardsl.nltk
from grammardsl import Construct, Corpus, CorpusError, Word, evaluate
from grammardsl.formats.brackets import parse_brackets
from tests.building import grammar_of

ARGUMENTS = {
    "load": "target",
    "read_corpus": "sources * options",
    "evaluate": "grammar corpus * retag",
    "Grammar.parse": "self tokens * retag",
    "Grammar.parse_all": "self sentences * retag",
    "Grammar.parse_text": "self text * markdown",
    "Grammar.translate": "self text",
    "Grammar.extract": "self source * labels markdown options",
    "Grammar.trace": "self tokens",
    "Corpus.from_sentences": "sentences",
    "ReadOptions": "format * columns on_malformed tags base_chunks",
    "Sentence": "words tags spans",
    "Sentence.text": "self start end",
    "Span": "label start end head features",
    "Scan": "name path",
    "Scan.apply": "self sentence",
    "Scan.why": "self question span",
    "Scan.why_not": "self question span",
    "ScanFile.settings": "self names",
    "ScanFile.read": "self setting",
    "ScanFile.locate": "self setting",
    "Explanation": "kind message label start end",
    "nltk.to_tree": "sentence root",
    "nltk.from_tree": "tree keep_root",
}
MEMBERS = {
    "Grammar": "name read_options",
    "Corpus": "documents",
    "Sentence": "brackets items offsets",
    "Span": "head_position",
    "Construct": "label span children",
    "Word": "text tag position features",
    "Evaluation": "overall constructs helpers sentence sentence_constructs to_json",
    "Scan": "labels tags",
    "ScanFile": "name path text",
    "Question": "before after",
    "GrammarDslError": "",
    "GrammarError": "",
    "CorpusError": "",
}
NP = "[np <DT>? [ng <NN>+]]"


def named(name):
    found = grammardsl
    for part in name.split("."):
        found = getattr(found, part)
    return found


def test_only_promised_names_are_exported():
    promised = {name.split(".")[0] for name in (*ARGUMENTS, *MEMBERS)} - {"nltk"}
    assert set(grammardsl.__all__) == promised


@pytest.mark.parametrize("name", ARGUMENTS)
def test_promised_arguments_keep_their_names_and_order(name):
    ordered, _, keywords = (part.split() for part in ARGUMENTS[name].partition("*"))
    parameters = inspect.signature(named(name)).parameters
    assert list(parameters)[: len(ordered)] == ordered
    assert set(keywords) <= set(parameters)
    others = [each for key, each in parameters.items() if key not in ordered]
    assert all(each.default is not each.empty for each in others)


@pytest.mark.parametrize("name", MEMBERS)
def test_promised_members_are_there(name):
    kind = named(name)
    assert set(MEMBERS[name].split()) <= {*dir(kind), *inspect.get_annotations(kind)}


def test_parse_all_takes_what_parse_takes_and_agrees_with_it():
    grammar = grammar_of(NP)
    inputs = [[("a", "DT"), ("file", "NN")], "[x go/VB] home/NN", [], ["the", "disk"]]
    outputs = [str(each) for each in grammar.parse_all(iter(inputs))]
    assert outputs[:3] == ["[np a/DT [ng file/NN]]", "go/VB [np [ng home/NN]]", ""]
    assert outputs == [str(grammar.parse(each)) for each in inputs]
    assert [str(each) for each in grammar.parse_all(inputs * 50)] == outputs * 50
    assert list(grammar.parse_all([])) == []


def test_a_tag_of_none_is_no_tag():
    assert grammar_of(NP).parse([("a", None), ("file", "NN")]).tags == ("", "NN")


@pytest.mark.parametrize("tokens", [[("a", "DT", "B-NP")], [("a", 1)], [3], [("", "NN")]])
def test_tokens_of_the_wrong_shape_are_refused(tokens):
    with pytest.raises(CorpusError):
        grammar_of(NP).parse(tokens)


def test_parse_all_does_not_take_a_string_for_its_letters():
    with pytest.raises(CorpusError, match="parse_text"):
        grammar_of(NP).parse_all("Save the file.")


def test_a_slice_of_a_corpus_keeps_its_reference():
    lines = ["[np a/DT] file/NN", "[np a/DT file/NN]", "go/VB [np home/NN]"]
    corpus, grammar = Corpus.from_sentences(map(parse_brackets, lines)), grammar_of(NP)
    assert [str(each) for each in corpus[1:]] == lines[1:]
    assert [evaluate(grammar, part).overall.f1 for part in (corpus[:1], corpus[1:])] == [0, 1]


def test_items_are_words_and_constructs():
    go, phrase = grammar_of(NP).parse("go/VB home/NN").items
    assert go == Word("go", "VB", 0)
    assert isinstance(phrase, Construct)
    assert [child.label for child in phrase.children] == ["ng"]


def test_read_options_are_those_of_the_manifest():
    files = {"grammar.toml": 'scans = ["1.scan"]\ntags = "xpos"\nbase_chunks = true'}
    options = grammar_of(NP, files=files).read_options
    assert (options.tags, options.base_chunks) == ("xpos", True)


def test_evaluate_takes_a_path_or_sentences(tmp_path):
    # Two np are built, and one of them is the reference's only one: P = 1/2, R = 1.
    line, path = "[np a/DT file/NN] saves/VBZ time/NN", tmp_path / "dev.txt"
    path.write_text(line)
    for corpus in (path, str(path), [parse_brackets(line)], map(parse_brackets, [line])):
        assert evaluate(grammar_of(NP), corpus).overall.f1 == pytest.approx(2 / 3)


def test_evaluate_reads_a_path_with_the_grammars_options(tmp_path):
    (tmp_path / "dev.mrg").write_text("(S (NP (NN time)) (VP (VBZ flies)))")
    files = {"grammar.toml": 'scans = ["1.scan"]\nbase_chunks = true'}
    scores = evaluate(grammar_of("[NP <NN>]", files=files), tmp_path / "dev.mrg")
    assert "S" not in scores.constructs


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda g: evaluate("mine", []), "grammardsl.load"),
        (lambda g: evaluate(g, None), "iterable of Sentences"),
        (lambda g: evaluate(g, ["a.txt", "b.txt"]), "read_corpus"),
        (lambda g: grammardsl.load(g), "one path.*given Grammar"),
        (lambda g: grammardsl.read_corpus(["a.txt"]), "one to an argument.*given list"),
        (lambda g: grammardsl.read_corpus("a.txt", options={}), "ReadOptions"),
        (lambda g: g.parse(None), "pairs"),
        (lambda g: g.trace(3), "pairs"),
        (lambda g: g.parse_all(g.parse("a/DT")), "list of sentences"),
        (lambda g: g.parse_text(["a"]), "one string"),
        (lambda g: grammardsl.nltk.to_tree([g.parse("a/DT")]), "one Sentence"),
        (lambda g: grammardsl.nltk.from_tree("(S a)"), "nltk.Tree"),
    ],
)
def test_a_wrong_type_is_told_what_to_pass(call, advice):
    with pytest.raises(TypeError, match=advice):
        call(grammar_of(NP))


def test_a_string_with_no_tags_is_one_sentence_of_raw_text():
    grammar = grammar_of(NP)
    assert grammar.parse("The dog barked.").words == ("The", "dog", "barked", ".")
    assert grammar.parse("Use a disk and/or a tape.").words[3] == "and/or"
    assert grammar.parse("Use TCP/IP now").words[1] == "TCP/IP"
    assert grammar.parse("The/DT file").tags == ("DT", "")
    assert grammar.parse("the/MINE old file").tags == ("MINE", "", "")
    assert grammar.parse("[np the file]").words == ("the", "file")
    with pytest.raises(CorpusError, match=r"2 sentences.*parse_text"):
        grammar.parse("The dog barked. It ran.")
