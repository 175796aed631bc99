"""The language server, as an editor meets it."""

import shutil
import sys

import pytest

from grammardsl_tui.main import main
from tests.server.client import COMMAND, Client, edited, span

USE = 'use "common.defs"\n'


def changes(edit, path):
    return edit["changes"][path.as_uri()]


def test_an_error_in_unsaved_text_is_placed_in_utf16_and_has_a_quick_fix(client, grammar):
    # The emoji is two units, and the accent is a character of its own: nuon starts at 4 + 5 + 5.
    scan, text = grammar / "np.scan", 'use "common.defs"\r\n[np "😀" "e\u0301" nuon]\r\n'
    client.type(scan, text)
    assert client.problem(scan, '"nuon" is not defined')["range"] == span(1, 14, 18)
    (fix,) = client.actions(scan, 1)
    assert fix["title"] == "Change nuon to noun"
    client.type(scan, edited(text, changes(fix["edit"], scan)))
    assert client.texts[scan] == text.replace("nuon", "noun")
    client.until(lambda: all(p["severity"] > 1 for p in client.problems[scan.as_uri()]))


def test_a_failing_test_line_follows_an_unsaved_list(client, grammar):
    scan = grammar / "np.scan"
    client.type(scan, scan.read_text() + "test [np Ann/NNP]\n")
    assert client.problem(scan, "test failed")["range"] == span(3, 0, 17)
    client.type(grammar / "names.txt", "Ann\n")
    client.until(lambda: not client.problems[scan.as_uri()])


@pytest.mark.parametrize(
    ("name", "right", "slip"),
    [
        ("grammar.toml", "corpus =", "corpsu ="),
        ("grammar.toml", "pp.scan", "pp.scna"),
        ("common.defs", "<NN>", "<NNN>"),
        ("np.scan", "names.txt", "nmaes.txt"),
    ],
)
def test_each_kind_of_file_has_problems_and_fixes(client, grammar, name, right, slip):
    path = grammar / name
    client.type(path, text := path.read_text().replace(right, slip))
    (fix,) = client.actions(path, client.problem(path, "Did you mean")["range"]["start"]["line"])
    assert edited(text, changes(fix["edit"], path)) == path.read_text()


def test_a_missing_corpus_is_reported_in_the_manifest(client, grammar):
    (grammar / "corpus.txt").unlink()
    client.type(grammar / "np.scan")
    assert client.problem(grammar / "grammar.toml", "corpus.txt")["range"]["start"]["line"] == 1


def test_hints_follow_typing_and_saving_and_nothing_is_written(client, grammar):
    scan, files = grammar / "np.scan", set(grammar.iterdir())
    client.type(scan)
    assert client.hints(scan) == {
        0: "F1 66.7 · no change since last save",  # 2 × 3 / (5 + 4)
        1: "3 hits, 67%",
        2: "0 hits",
    }
    client.type(scan, text := USE + "[np <DT> noun+]\n")
    assert client.hints(scan) == {
        0: "F1 88.9 ▲22.2 · 1 fixed, 0 broken since last save",  # 2 × 4 / (5 + 4)
        1: "3 hits, 100% · F1 88.9 ▲22.2",
    }
    client.type(scan, USE + "[np <\n" + text.removeprefix(USE))
    assert client.hints(scan)[0].startswith("stale: F1 88.9")
    assert client.hints(scan)[2] == "3 hits, 100%"
    client.type(scan, text)
    scan.write_text(text)
    client.tell("textDocument/didSave", textDocument={"uri": scan.as_uri()})
    assert client.hints(scan)[0] == "F1 88.9 ▲22.2 · 1 fixed, 0 broken by the last save"
    assert set(grammar.iterdir()) == files


def test_without_a_reference_there_is_no_percentage(client, grammar):
    (grammar / "corpus.txt").write_text("the/DT file/NN\n")
    client.type(scan := grammar / "np.scan")
    assert client.hints(scan) == {0: "no change since last save", 1: "1 hit", 2: "0 hits"}


def test_a_change_on_disk_is_noticed_and_other_grammars_are_not_touched(client, grammar):
    other = shutil.copytree(grammar, grammar.with_name("other")) / "np.scan"
    client.type(scan := grammar / "np.scan")
    client.type(other)
    assert client.hints(scan) == client.hints(other)
    client.heard.clear()
    (grammar / "common.defs").write_text("noun = <NN>+\n")
    client.until(lambda: client.heard and client.hints(scan)[1] == "3 hits, 100%")
    assert client.hints(other)[1] == "3 hits, 67%"


def test_a_scan_on_its_own_is_checked_until_the_manifest_takes_it_in(client, grammar, tmp_path):
    for lone in (tmp_path / "lone.scan", grammar / "new.scan"):  # neither is on disk
        client.type(lone, "[vg <VBZ>]\ntest [vg go/VB]\n")
        assert client.problem(lone, "test failed")
    assert client.hints(lone) == {0: "not among the scans of grammar.toml, so not scored"}
    manifest = grammar / "grammar.toml"
    client.type(manifest, manifest.read_text().replace('"]', '", "new.scan"]'))
    assert client.hints(lone)[0].startswith("3 hits")


def test_hovers_show_matches_that_cannot_end_their_fence(client, grammar):
    client.type(scan := grammar / "np.scan")
    rule = client.about("hover", scan, 1, 1)["contents"]["value"].split("\n")
    assert (rule[0], rule[1], rule[-1]) == ("````text", "3 hits, 67% right", "````")
    assert rule[2].split() == ["✗", "[the", "menu]", "bar", "ends"]
    name = client.about("hover", scan, 1, 10)["contents"]["value"]
    assert "noun = <NN>\n\n5 matches in the input of np.scan" in name
    assert "the menu [bar] ends" in name


def test_completion_replaces_what_was_typed(client, grammar):
    client.type(scan := grammar / "np.scan")
    client.hints(scan)
    client.type(scan, USE + '[np "😀" no]\n[np <J]\n')
    (name,) = client.about("completion", scan, 1, 11)["items"]
    assert name["textEdit"] == {"range": span(1, 9, 11), "newText": "noun"}
    assert [tag["label"] for tag in client.about("completion", scan, 2, 6)["items"]] == ["JJ"]


def test_names_are_found_and_renamed_across_files(client, grammar):
    scan, shared = grammar / "np.scan", grammar / "common.defs"
    client.type(scan, text := USE + '[np "😀"? noun]\n')
    definition = {"uri": shared.as_uri(), "range": span(0, 0, 4)}
    assert client.about("definition", scan, 1, 11) == [definition]
    uses = client.about("references", scan, 1, 1, context={"includeDeclaration": False})
    assert uses == [{"uri": (grammar / "pp.scan").as_uri(), "range": span(1, 10, 12)}]
    assert [each["name"] for each in client.about("documentSymbol", scan)] == ["np"]
    assert [each["location"] for each in client.ask("workspace/symbol", query="NOU")] == [
        definition
    ]
    assert client.about("prepareRename", scan, 1, 11) == span(1, 10, 14)
    assert client.about("prepareRename", scan, 1, 5) is None
    edit = client.about("rename", scan, 1, 11, newName="head")
    assert edited(text, changes(edit, scan)) == text.replace("noun", "head")
    assert edited(shared.read_text(), changes(edit, shared)) == "head = <NN>\n"
    place = {"textDocument": {"uri": scan.as_uri()}, "position": span(1, 11, 11)["start"]}
    refusal = client.reply(client.send("textDocument/rename", **place, newName="1"))
    assert "cannot be a name" in refusal["error"]["message"]


def test_a_renamed_label_keeps_its_score(client, grammar):
    client.type(scan := grammar / "pp.scan")
    edit = client.about("rename", scan, 1, 1, newName="prep")
    for path in (scan, grammar / "grammar.toml"):
        client.type(path, edited(path.read_text(), changes(edit, path)))
    assert "[prep" in client.texts[scan]
    assert client.hints(scan)[0].startswith("F1 66.7 ·")


def test_semantic_tokens_do_not_overlap(client, grammar):
    client.type(scan := grammar / "np.scan", '\n<IN "😀"> # so\n')
    data = client.about("semanticTokens/full", scan)["data"]
    kinds = client.offers["semanticTokensProvider"]["legend"]["tokenTypes"]
    tokens = [(*data[n : n + 3], kinds[data[n + 3]]) for n in range(0, len(data), 5)]
    assert tokens == [
        (1, 0, 4, "type"),
        (0, 4, 4, "string"),
        (0, 4, 1, "type"),
        (0, 2, 4, "comment"),
    ]


def test_a_suggestion_is_searched_for_only_on_request_and_does_what_it_says(client, grammar):
    nouns = ["file", "menu", "key", "page", "line", "word"]
    lines = (f"[np the/DT {a}/NN {b}/NN] is/VBZ [np a/DT {a}/NN]\n" for a in nouns for b in nouns)
    (grammar / "corpus.txt").write_text("".join(lines))
    client.type(scan := grammar / "np.scan", text := "[np <DT> <NN>]")
    assert client.actions(scan, 0, triggerKind=2) == []
    best = client.until(lambda: client.actions(scan, 0))[0]
    assert best["title"].startswith("ΔF1 +50.00, 36 fixed, 0 broken: ")
    client.type(scan, edited(text, changes(best["edit"], scan)))
    assert "F1 100.0" in client.hints(scan)[0]


BLOCKED = """
import sys, threading
from grammardsl.workspace.evaluator import Evaluator
from grammardsl_tui.main import main
Evaluator.evaluate = lambda *_: print("noise", flush=True) or threading.Event().wait()
main(["lsp"])
"""


def test_while_scoring_never_ends_it_answers_cancels_and_keeps_its_output_clean(grammar):
    utf8 = {"general": {"positionEncodings": ["utf-8"]}}
    client = Client(utf8, [sys.executable, "-c", BLOCKED])
    client.type(scan := grammar / "np.scan", USE + '[np "😀" noun]\n')
    file = {"uri": scan.as_uri()}
    waiting = client.send("textDocument/inlayHint", textDocument=file, range=span(0, 0, 0, 9))
    assert client.offers["positionEncoding"] == "utf-8"
    assert client.about("prepareRename", scan, 1, 12) == span(1, 11, 15)
    assert "noun = " not in str(client.about("hover", scan, 1, 12))  # it gives up waiting
    client.tell("$/cancelRequest", id=waiting)
    assert client.reply(waiting)["error"]["code"] == -32800
    assert client.end() == 0


def test_without_pygls_it_names_the_install_command(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pygls", None)
    with pytest.raises(SystemExit, match="2"):
        main(COMMAND[-1:])
    assert 'pip install "grammardsl[lsp]"' in capsys.readouterr().err
