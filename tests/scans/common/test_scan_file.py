from pathlib import Path

import pytest

from grammardsl.base.diagnostics import GrammarError
from grammardsl.language.sources import Sources
from grammardsl.scans.common.scan_file import ScanFile


def scan_file(text, tmp_path):
    return ScanFile("s", tmp_path / "s.scan", Sources({tmp_path / "s.scan": text}))


def test_settings_and_test_lines_are_read_and_named_files_are_remembered(tmp_path):
    (tmp_path / "my model.txt").write_text("weights\n")
    file = scan_file('match x\nwindow 20  # near\nmodel "my model.txt"\ntest [np a/N]', tmp_path)
    settings = file.settings("window", "model")
    assert (settings["window"].number(), file.read(settings["model"])) == (20, "weights\n")
    assert [each.expected.brackets for each in file.examples] == [[("np", 0, 1)]]
    assert Path(tmp_path / "my model.txt") in file.sources.seen


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("windw 2", r's\.scan:1:1: .* Did you mean "window"\?'),
        ("window 2\nwindow 3", r"s\.scan:2:1: line 1 has already set this"),
        ("\nwindow two", r"s\.scan:2:1: .* whole number"),
    ],
)
def test_a_bad_setting_is_placed(text, wanted, tmp_path):
    with pytest.raises(GrammarError, match=wanted):
        scan_file(text, tmp_path).settings("window")["window"].number()
