import json
from pathlib import Path

from grammardsl.learning.rules.induction import Learner
from tests.learning.test_induction import LINES


def test_an_interrupted_command_writes_the_best_grammar_so_far(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Learner, "_add_exceptions", interrupt)
    Path("es.txt").write_text("\n".join(LINES))
    outcome = run("learn rules es.txt --out es --json")
    assert outcome.status == 0 and "best grammar so far" in outcome.err
    assert json.loads(outcome.out)["rules"] >= 2 and Path("es/accuracy.svg").exists()
    assert json.loads(run("test es es.txt --json").out)["constructs"]["v"]["f1"] == 1
