from math import inf

import pytest

from grammardsl.model.tree import constructs
from grammardsl.scans.analogy import joining
from grammardsl.scans.analogy.cases import CaseBase
from grammardsl.scans.common.treebank import forest
from tests.scans.analogy.test_analogy import TREES, trees

BEAMS = ("_SENTENCE_BEAM", "_EARLY_BEAM")
# Until it ends, this looks far more like the start of a common X than of the rare Y.
COMMON, RARE = "[X a/P b/Q [B c/R e/U] d/T]", "[Y a/P [C b/Q c/R] e/U]"


def joined(cases, tree, guide=None):
    stages = CaseBase.of(dict(enumerate(cases))).stages
    items = joining.join(forest(tree.bare()), stages, guide)
    return [(node.label, node.start, node.end) for node in constructs(items)]


@pytest.mark.parametrize("beam", BEAMS)
def test_a_beam_drops_a_reading_that_trails_unless_a_case_guides_it(monkeypatch, beam):
    common, rare = trees(COMMON, RARE)
    cases, wanted = [common] * 30 + [rare], list(rare.brackets)
    assert joined(cases, rare) == wanted
    monkeypatch.setattr(joining, beam, 1.0)
    assert joined(cases, rare) != wanted
    assert joined(cases, common) == list(common.brackets)
    assert joined(cases, rare, lambda *_: 0) == wanted


def test_the_beams_keep_what_the_full_search_finds(monkeypatch):
    cases = trees(*TREES)
    pruned = [joined(cases, tree) for tree in cases]
    for beam in BEAMS:
        monkeypatch.setattr(joining, beam, inf)
    assert pruned == [joined(cases, tree) for tree in cases]
