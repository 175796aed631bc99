import pytest

spacy = pytest.importorskip("spacy")
pytest.importorskip("grammardsl.spacy")


def pipeline(folder, *scans, **config):
    for number, rules in enumerate(scans):
        (folder / f"{number}.scan").write_text(rules)
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("grammardsl", config={"grammar": str(folder), **config})
    return nlp


def test_entities_have_fields_and_replace_only_those_that_they_overlap(tmp_path):
    nlp = pipeline(tmp_path, '[dose value={number(n)} [n "five"] [unit "mg"]+]', ents=True)
    doc = nlp.make_doc("Ann is ill. Take  five mg mg now.")
    doc.ents = [doc.char_span(0, 3, "PERSON"), doc.char_span(26, 32, "TIME")]
    doc = spacy.tokens.Doc(nlp.vocab).from_bytes(nlp(doc).to_bytes())
    assert [(each.label_, each.text, each._.fields) for each in doc.ents] == [
        ("PERSON", "Ann", {}),
        ("dose", "five mg mg", {"n": "five", "unit": ["mg", "mg"], "value": "5"}),
    ]
    assert doc.spans["grammardsl"][1]._.fields == {}


def test_rules_see_spacing_and_lines(tmp_path):
    nlp = pipeline(tmp_path, '[share /\\d+/ <"%" space=no>]\n[opening <line=first>]')
    doc = nlp("Up 5% or 6 %. Then\ndown.")
    assert [each.text for each in doc.spans["grammardsl"]] == ["Up", "5%", "down"]
    assert not doc.ents


def test_rules_see_spacys_lemmas(tmp_path):
    nlp = pipeline(tmp_path, "[it <lemma=haus>]")
    doc = nlp.make_doc("Zwei Häuser")
    doc[1].lemma_ = "haus"
    assert [each.text for each in nlp(doc).spans["grammardsl"]] == ["Häuser"]


def test_a_doc_is_one_document(tmp_path):
    nlp = pipeline(tmp_path, '"(" [short /\\w+/] ")"', "[use ==words([short])]")
    docs = nlp.pipe(["We met the union (EU). Then EU left.", "EU again."])
    uses = [[s.start_char for s in doc.spans["grammardsl"] if s.label_ == "use"] for doc in docs]
    assert (uses[0][-1], uses[1]) == (28, [])
