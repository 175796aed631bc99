import csv
import json
from pathlib import Path

import pytest

import grammardsl


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "options", "rule"),
    [
        ("[NP the/DT file/NN] [VP is/VBZ]\n", "", "[NP <DT|PRP$>? "),
        ("[sn el/DET gato/NOUN] come/VERB\n", "", "[sn <DET>? "),
        ("[NX der/ART Hund/N*] bellt/V\n", "", r"[NX <ART> <N\*>]"),
        ("der/ART Hund/N die/ART\n", "", "[run <ART>+]"),
        ("id,a,b\n1,Save the file.,Open it now.\n", "--from csv --text-column b", "[np "),
        ("1 B-X Oslo\n2 O is\n", "--columns _,chunk,word", "[X "),
    ],
)
def test_new_starts_from_a_corpus_and_reads_it_the_same_way(run, text, options, rule):
    write("own.txt", text)
    assert run(f"new mine own.txt {options}").status == 0
    assert rule in Path("mine/phrases.scan").read_text()
    found = json.loads(run("test mine --json").out)
    assert found["passed"]
    assert found["checks"]["test"]["passed"]
    assert found["overall"]["f1"] == found["has_reference"]


def test_new_refuses_to_become_part_of_its_corpus(run):
    assert "part of the corpus" in run("new g/mine g").err


def test_rank_scores_all_alike_and_gives_failures_a_row(run):
    write("=sly/a.scan", "[x <JJ>? <NN*|PRP>]\n[x <VB>]\n")
    write("=sly/grammar.toml", 'scans = ["a.scan"]\ncorpus = "no"\n[labels]\nx = ["np", "vg"]\n')
    write("broken.scan", "[np <NN>\n")
    status, out, _ = run("rank broken.scan =sly g --corpus g/gold.txt --json --csv marks.csv")
    best, sly, broken = json.loads(out)["grammars"]
    assert (status, best["grammar"], sly["rank"], broken["rank"]) == (0, "g", 2, None)
    assert (best["overall"]["correct"], sly["overall"]["correct"]) == (3, 2)
    assert best["interval"]["low"] <= best["overall"]["f1"] <= best["interval"]["high"]
    assert "broken.scan:1" in broken["problem"]
    rows = [*csv.reader(Path("marks.csv").read_text(encoding="utf-8-sig").splitlines())]
    assert [row[1] for row in rows] == ["grammar", "g", "'=sly", "broken.scan"]


def test_rank_takes_labels_and_stops_a_slow_grammar(run):
    assert "100.00" in run("rank g --corpus g/gold.txt --label vg").out
    write("slow.scan", "[np /(a|aa)+b?(a|aa)+c/]\n" + "[np <NN>{900}]\n" * 300)
    assert "stopped after" in run("rank slow.scan --corpus g/gold.txt --timeout 0.001").out


def parts(folder, column):
    how = grammardsl.ReadOptions(text_column=column)
    return {
        p.name: {s.words for s in grammardsl.read_corpus(p, options=how)}
        for p in Path(folder).iterdir()
    }


DOCUMENTS = {
    "a.conll": ("", "-DOCSTART- -X- O O\n\nw{0} NN B-NP B-LOC\nis VBZ B-VP O\n\n"),
    "a.txt": ("", "# newdoc id = d{0}\n[np w{0}/NN]\n# a remark\n[np v{0}/NN]\n"),
    "a.csv": ("id,text,year\n", 'd{0},"Save file {0}.\nThen stop at {0}.",1999\n'),
    "one.txt": ("", "[np w{0}/NN]\n"),
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_split_keeps_every_line_and_holds_as_the_corpus_grows(run, name):
    header, document = DOCUMENTS[name]
    column, option = ("text", "--text-column text") if name == "a.csv" else (None, "")
    for size in (30, 60):
        write(name, header + "".join(map(document.format, range(size))))
        status, _, err = run(f"convert {name} --split 50,25,25 --out s{size} {option}")
        assert (status, "one document" in err) == (0, name == "one.txt")
    small, large = parts("s30", column), parts("s60", column)
    assert all(small[part] < large[part] for part in ("train", "dev", "blind"))
    written = "".join(p.read_text().removeprefix(header) for p in Path("s60").glob(f"*/{name}"))
    assert sorted(written.split("\n")) == sorted(Path(name).read_text()[len(header) :].split("\n"))


@pytest.mark.parametrize("command", ["test g", "check g", "report g --json", "history g --record"])
def test_a_missing_blind_file_is_a_notice(run, append, command):
    append("g/grammar.toml", 'blind = "held.txt"')
    status, out, err = run(command)
    assert status == 0
    assert "the blind corpus is not here" in out + err


def test_a_minimum_with_only_a_missing_blind_file_does_not_pass(run):
    write("g/grammar.toml", 'scans = ["np.scan"]\nblind = "held.txt"\n[minimum]\nf1 = 0.1\n')
    status, out, _ = run("test g")
    assert (status, "cannot be checked" in out) == (2, True)
