from grammardsl import read_corpus
from grammardsl.grammars.cascade import Cascade
from grammardsl.scans.common.protocol import Trait
from grammardsl.scans.rules.scan import RuleScan
from tests.building import grammar_of


def test_a_scan_that_looks_across_a_document_is_run_again_on_all_of_it(tmp_path, monkeypatch):
    documents = ["a/DT\nb/NN\n", "a/DT\nc/VB\nd/NN\n", "e/NN\n" * 9]
    (tmp_path / "in").write_text("# newdoc\n".join(documents))
    cascade, seen, run = Cascade(read_corpus(tmp_path / "in")), [], RuleScan.run

    def watched(scan, layer, checkpoint):
        seen.append([*map(len, layer.corpus.documents)])
        return run(scan, layer, checkpoint)

    wide = property(lambda scan: Trait.NEEDS_DOCUMENTS if "s" in scan.labels else Trait.NONE)
    monkeypatch.setattr(RuleScan, "traits", wide)
    monkeypatch.setattr(RuleScan, "run", watched)
    cascade.run(grammar_of("[np <NN>]", "[s <vg>]").scans)
    layers = cascade.run(grammar_of("[np <NN>]\n[vg <VB>]", "[s <vg>]").scans)
    assert seen[-1] == [3]
    assert str(layers[-1].sentence(3)) == "[s [vg c/VB]]"
