import json
from pathlib import Path

import pytest

from grammardsl.base.progress import Cancelled, checkpoint_for
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import measure
from tests import measured_kind
from tests.building import corpus_of, grammar_of


def test_a_scans_measures_see_its_own_input_and_stand_under_its_name(run, monkeypatch):
    assert "measures" not in json.loads(run("test g --json").out)
    measured_kind.install(monkeypatch)
    Path("g/count.scan").write_text("match census\n")
    Path("g/held.txt").write_text("[np it/PRP]\n")
    Path("g/grammar.toml").write_text(
        'scans = ["np.scan", "count.scan", "vg.scan"]\ncorpus = "gold.txt"\nblind = "held.txt"\n'
    )
    found = json.loads(run("test g --json").out)
    assert found["measures"] == {"count": {"built": 4, "np": {"share": 1}, "vg": {"share": 0}}}
    assert found["blind"]["measures"]["count"]["built"] == 1
    rows = [line.split() for line in run("test g").out.splitlines()]
    assert ["share", "100.0%", "0.0%"] in rows


def test_cancelling_a_plugins_measures_is_not_its_fault(monkeypatch):
    measured_kind.install(monkeypatch)
    grammar = grammar_of("match census")
    layers = grammar.layers(Cascade(corpus_of("it/PRP")))
    with pytest.raises(Cancelled):
        measure(grammar, layers, checkpoint_for(lambda: True))


def test_why_lists_the_best_parses_of_a_chart_scan(run):
    assert "--parses needs a scan that ranks" in run("why g --sentence 1 --parses 2").err
    Path("c.scan").write_text("match chart\n[x <x> <x>]\n[x <W>]\n")
    Path("four.txt").write_text("a/W b/W c/W d/W\n")
    found = json.loads(run("why c.scan four.txt --parses 2 --json").out)["parses"]
    assert found["count"] == 5
    assert [parse["share"] for parse in found["best"]] == pytest.approx([0.2, 0.2])
    assert "c has 5 parses" in run("why c.scan four.txt --parses 2 --tree").out
