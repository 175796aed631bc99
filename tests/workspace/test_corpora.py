from grammardsl.formats.companions import HEADER
from grammardsl.formats.reading import ReadOptions
from grammardsl.workspace.corpora import KeptCorpus


def test_a_corpus_is_read_again_when_its_companion_appears_or_goes(tmp_path):
    source, companion = tmp_path / "guide.md", tmp_path / "guide.md.reference"
    source.write_text("Save the file.\n")
    kept = KeptCorpus(ReadOptions())
    assert not kept.read([source]).corpus.has_reference
    companion.write_text(f"{HEADER}\nSave/VB [np the/DT file/NN] ./.\n")
    assert kept.read([source]).corpus.has_reference
    companion.unlink()
    assert not kept.read([source]).corpus.has_reference


def test_a_change_to_brat_annotations_is_read(tmp_path):
    (text := tmp_path / "a.txt").write_text("Oslo grows.\n")
    kept = KeptCorpus(ReadOptions())
    for label in ("LOC", "CITY"):
        (annotations := tmp_path / "a.ann").write_text(f"T1\t{label} 0 4\tOslo\n")
        loaded = kept.read([text])
        assert [span.label for each in loaded.corpus for span in each.spans] == [label]
        assert annotations in loaded.files
