"""Gives each excerpt of a file or a program to the code that it is meant for."""

import json
import tomllib
from pathlib import Path

import pytest

import grammardsl
from grammardsl.checking.examples import run_tests
from grammardsl.grammars.manifest import read_manifest
from grammardsl.scans.shift_reduce import knowledge
from tests.building import grammar_of
from tests.manual.pages import BLOCKS, FENCED, PAGES, loose, shell

CORPORA = ("brackets", "conll", "ptb", "pos", "lancaster", "prolog", "jsonl")
# Each of these has a test below. `text` is for what the tool prints, and for synopses.
SINGLES = {
    ("analysis", "json"),
    ("chart-training", "scan"),
    *(("editors", kind) for kind in ("lua", "toml", "elisp")),
    ("formats", "json"),
    ("formats", "pattern"),
    ("language", "toml"),
    ("python", "python"),
    ("python", "scan"),
    ("python", "toml"),
    ("raw-text", "toml"),
    ("references", "companion"),
    *(("shift-reduce", kind) for kind in ("scan", "log", "concepts", "frames")),
    ("translation", "toml"),
    ("views", "python"),
}


def excerpt(page, kind, file=""):
    (text,) = (b.text for b in BLOCKS if (b.page, b.kind, b.file) == (page, kind, file))
    return text


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return Path(name).resolve()


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_no_example_goes_without_a_test():
    general = {"console", "pycon", "sh", "text", *CORPORA}
    assert {(b.page, b.kind) for b in BLOCKS if not b.file and b.kind not in general} == SINGLES
    for page in PAGES:
        assert "\n\n    " not in FENCED.sub("", page.read_text(encoding="utf-8")), page.name


@pytest.mark.parametrize("block", loose(*CORPORA))
def test_a_corpus_is_detected_as_the_format_that_it_shows(block):
    path = write("corpus", block.text)
    named = grammardsl.read_corpus(path, options=grammardsl.ReadOptions(format=block.kind))
    assert named.has_reference
    assert [*grammardsl.read_corpus(path)] == [*named]


def test_each_editor_is_told_to_start_the_server():
    """tests/server runs Neovim's lines in Neovim."""
    helix = tomllib.loads(excerpt("editors", "toml"))
    (name,) = helix["language"][0]["language-servers"]
    assert helix["language-server"][name] == {"command": "grammardsl", "args": ["lsp"]}
    assert '"grammardsl" "lsp"' in excerpt("editors", "elisp")
    assert '"grammardsl", "lsp"' in excerpt("editors", "lua")


def test_the_dictionary_that_is_shown_loads_without_a_warning():
    (words,) = (b.text for b in BLOCKS if b.page == "translation" and "to select = " in b.text)
    files = {"words.dict": words, "terms.csv": "", "structure.transfer": "", "np.scan": "[n <NN>]"}
    for name, text in files.items():
        write(name, text)
    write("grammar.toml", 'scans = ["np.scan"]\n' + excerpt("translation", "toml"))
    translator = grammardsl.load(".").translator
    assert (len(translator.dictionary), translator.warnings()) == (5, [])


def test_span_json_gives_the_span_that_it_shows():
    (sentence,) = grammardsl.read_corpus(write("corpus", excerpt("formats", "json")))
    assert str(sentence) == "Take [dose 5mg] ."


def test_a_companion_gives_references_to_the_occurrences_that_it_names():
    write("notes.txt.reference", excerpt("references", "companion"))
    notes = write("notes.txt", "Notes/NNS\nsave/VB the/DT file/NN\nNotes/NNS\n")
    assert [len(sentence.spans) for sentence in grammardsl.read_corpus(notes)] == [0, 2, 1]


def test_the_text_section_cuts_as_the_page_says():
    write("doses.scan", "[n /[0-9.]+/]")
    write("grammar.toml", excerpt("raw-text", "toml"))
    assert str(grammardsl.load(".").parse("5mg/day 1.2.3")) == "[n 5] mg \\/ day [n 1.2.3]"


def test_a_case_is_shown_as_find_gives_it():
    write("corpus.txt", "Stop/VB\nSave/VB the/DT file/NN\n")
    found = json.loads(shell("grammardsl find '<DT> <NN>' corpus.txt --json 2>/dev/null").stdout)
    assert json.dumps(json.loads(excerpt("analysis", "json"))) in json.dumps(found)


def test_patterns_and_chart_rules_compile():
    (scan,) = grammar_of(f"[x {excerpt('formats', 'pattern').strip()}]").scans
    assert scan.labels == {"x"}
    rules = "match chart\nfeature form = finite|to\n[_VP form=to @<TO> <PP>]\n" + excerpt(
        "chart-training", "scan"
    )
    assert str(grammar_of("[NP <NN>]", rules).parse("is/VBZ it/NN")) == "[VP is/VBZ [NP it/NN]]"


def test_the_manifest_is_read_whole():
    text = excerpt("language", "toml")
    for name in [*tomllib.loads(text)["scans"], "examples.txt", "held-out.txt"]:
        write(name, "")
    manifest = read_manifest(write("grammar.toml", text).parent)
    assert (len(manifest.scans), len(manifest.off), len(manifest.minimum)) == (3, 1, 2)


def test_a_shift_reduce_scan_learns_from_the_log():
    write("actions.log", excerpt("shift-reduce", "log"))
    write("features.txt", "synt of -1\nsynt of 1\n")
    write("1.scan", "[NP <PRP>]")
    write("2.scan", excerpt("shift-reduce", "scan"))
    assert str(grammardsl.load(".").parse("save/VB it/PRP")) == "[VP save/VB [NP it/PRP]]"


def test_concepts_and_frames_are_read():
    concepts = knowledge.read_concepts(excerpt("shift-reduce", "concepts"), Path("concepts.txt"))
    frames = knowledge.read_frames(excerpt("shift-reduce", "frames"), Path("frames.txt"))
    assert concepts["monday"] == ("weekday",)
    assert len(frames["rose"]) == 3


def test_the_plugin_passes_its_test_line(monkeypatch):
    write("long_words.py", excerpt("python", "python", "long_words.py"))
    points = tomllib.loads(excerpt("python", "toml"))["project"]["entry-points"]
    ((group, entries),) = points.items()
    Path("long_words-1.dist-info").mkdir()
    write("long_words-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: long-words\nVersion: 1")
    lines = [f"[{group}]", *(f"{name} = {target}" for name, target in entries.items())]
    write("long_words-1.dist-info/entry_points.txt", "\n".join(lines))
    monkeypatch.syspath_prepend(Path.cwd())
    assert [each.passed for each in run_tests(grammar_of(excerpt("python", "scan")))] == [True]


def test_the_spacy_pipeline_prints_constructs(monkeypatch, capsys):
    spacy = pytest.importorskip("spacy")
    tagged = spacy.blank("en")
    ruler = tagged.add_pipe("attribute_ruler")
    for word, tag in [("Save", "VB"), ("the", "DT"), ("file", "NN"), (".", ".")]:
        ruler.add([[{"ORTH": word}]], {"TAG": tag})
    monkeypatch.setattr(spacy, "load", lambda _: tagged)
    exec(excerpt("python", "python"), {})
    assert capsys.readouterr().out == "vg Save\nnp the file\nng file\n"


def test_the_new_view_lists_the_labels():
    """In a process of its own, since the workbench binds its keys when it is imported."""
    write("labels.py", excerpt("views", "python"))
    write("drive.py", DRIVE_LABELS)
    done = shell("grammardsl new mine 2>/dev/null && python drive.py")
    assert done.stdout.split() == ["np", "pp", "vg"], done.stdout


DRIVE_LABELS = """
import asyncio
from pathlib import Path
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.feature_list import FEATURES
from labels import FEATURE, Labels

FEATURES.append(FEATURE)
from grammardsl_tui.workbench.app import Workbench

async def drive():
    workspace = Workspace(Path("mine"))
    async with Workbench(workspace).run_test() as pilot, asyncio.timeout(30):
        while not workspace.results:
            await pilot.pause(0.02)
        await pilot.press(*FEATURE.views[0].keys)
        while not (panes := pilot.app.screen.query(Labels)) or not panes[0].has_focus:
            await pilot.pause(0.02)
        await pilot.pause()
        rows = [panes[0].render_line(y).text for y in range(panes[0].size.height)]
    workspace.close()
    print(*rows)

asyncio.run(drive())
"""
