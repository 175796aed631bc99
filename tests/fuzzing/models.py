"""Targets for what `learn` writes. Each seed is learned from three trees, so it is small."""

from pathlib import Path

from tests.fuzzing.subjects import TREES, Subject, one_of, run, written

LOG = """\
sentence [vg Copy/VB] [np the/DT file/NN] ./.
details {"heads": [0, 2], "span_features": [{}, {"number": "one"}], "features": [{}, {}, {}, {}]}
  S
  R 1 TO VP AS PRED
  S
  M -1 number plural
  A -1 INTO -2 AS (OBJ PAT)
  E PRO FOR OBJ OF -1
  undo
  S
  R 2 TO S AS PRED DUMMY
  DONE
"""
KNOWLEDGE = {
    "features": "synt of -1 & synt of 1\nword of -1 at thing\nrole of -1 for -2 & last action\n"
    "-2 agrees with -1 & -1 has OBJ\nslot number of obj of -1 & tag before -1 & 1 is thing\n",
    "concepts": "file disk is-a store\nstore is-a thing\n",
    "frames": "copy copies: (SBJ AGENT) (OBJ PAT thing) (to GOAL)\n",
}


def _uses(grammar, more=""):
    return one_of(
        f"parse {grammar} trees.mrg --to ptb {more}",
        f"test {grammar} trees.mrg {more}",
        f"why {grammar} trees.mrg --sentence 2 {more}",
        f"why {grammar} trees.mrg --sentence 1 --span 1:4 --steps {more}",
    )


def _learned(kind, options="", copies=1):
    written("trees.mrg", TREES)
    run(f"learn {kind} {written('train.mrg', TREES * copies)} --out {kind} {options}")
    return Path(kind)


def weights():
    # A label needs many uses before it gets hidden classes.
    (path,) = _learned("chart", "--hidden 2 --models 2", copies=8).glob("*.weights")
    return [Subject(path, _uses("chart"))]


def cases_and_tagger():
    analogy, (model,) = _learned("analogy"), _learned("tagger", "--passes 1").glob("*.model")
    cases = (analogy / "cases.txt").read_text()
    yield Subject(analogy / "cases.txt", _uses("analogy"))
    yield Subject(analogy / "corrections.txt", _uses("analogy"), [cases])
    start = "".join(model.read_text().splitlines(keepends=True)[:8])
    yield Subject(model, _uses("tagger", "--retag"), [start])


def shift_reduce():
    written("trees.mrg", TREES)
    files = [written("actions.log", LOG), *map(written, KNOWLEDGE, KNOWLEDGE.values())]
    settings = "match shift-reduce\n" + "".join(f'{name} "{name}"\n' for name in KNOWLEDGE)
    written("taught.scan", f'{settings}log "actions.log"\n')
    yield from (Subject(path, _uses("taught.scan")) for path in files)
    for structure in ("vote", "hybrid"):
        stored = f'{settings}structure {structure}\nmodel "{structure}.model"\n'
        run("learn shift-reduce", str(written(f"{structure}.scan", f'{stored}log "actions.log"\n')))
        # With no log, the model cannot be found out of date and learned again.
        yield Subject(Path(f"{structure}.model"), _uses(written(f"{structure}.scan", stored)))


TARGETS = {"weights": weights, "cases-tagger": cases_and_tagger, "shift-reduce": shift_reduce}
