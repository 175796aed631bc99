import pytest

import grammardsl


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "b.scan").write_text("[pp <IN> <np>]")
    (tmp_path / "a.scan").write_text("[np <NN>]")
    return tmp_path


def names(target):
    return [scan.name for scan in grammardsl.load(target).scans]


def test_a_folder_runs_its_scans_in_name_order_and_a_file_is_a_grammar(folder):
    assert names(folder) == ["a", "b"]
    assert names(folder / "b.scan") == ["b"]


def test_the_manifest_sets_the_order_and_switches_scans_off(folder):
    (folder / "grammar.toml").write_text('scans = ["b.scan", "a.scan"]')
    assert names(folder) == ["b", "a"]
    (folder / "grammar.toml").write_text('scans = ["b.scan", "a.scan"]\noff = ["b.scan"]')
    assert names(folder) == ["a"]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ('scan = ["a.scan"]', r':1:1: "scan" is not a key .* Did you mean "scans"'),
        ('scans = ["aa.scan"]', r':1:11: there is no file "aa.scan". Did you mean "a.scan"'),
        ('scans = ["a.scan"', r":1:\d+: this is not valid TOML"),
        ('scans = ["a.scan"]\n[minimum]\nf1 = 90', r":3:1: .* Did you mean 0.9\?"),
        ('scans = ["a.scan"]\n[minimum]\nnp.recal = 0.9', r':3:4: .* Did you mean "recall"'),
    ],
)
def test_a_fault_in_the_manifest_is_placed(folder, text, wanted):
    (folder / "grammar.toml").write_text(text)
    with pytest.raises(grammardsl.GrammarError, match=wanted):
        grammardsl.load(folder)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_file_of_a_grammar_is_read_however_it_was_saved(tmp_path, encoding):
    files = {
        "grammar.toml": '# café\r\nscans = ["a.scan"]',
        "a.scan": '\r\n[x words("w.txt")\r\n  "thé"?]  ',
        "w.txt": "café \r\n\r\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode(encoding))
    assert str(grammardsl.load(tmp_path).parse(["cafe\u0301", "thé"])) == "[x café thé]"
