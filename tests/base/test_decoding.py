import codecs
import gzip
import unicodedata

import pytest

from grammardsl.base import decoding as files
from grammardsl.base.atomic import write_atomically
from grammardsl.base.decoding import read_lines, read_text
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.limits import MAX_LINE_BYTES

CLEAN = "plain\n\ncafé “naïve” €\n"
SAVED_AS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text[:-1].encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "joined": lambda text: b"".join(line.encode("utf-8-sig") for line in text.splitlines(True)),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "words.txt"


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("block_bytes", [1, 7, 1 << 16])
def test_a_file_reads_the_same_however_it_was_saved(path, monkeypatch, form, block_bytes):
    monkeypatch.setattr(files, "_BLOCK_BYTES", block_bytes)
    text = "ascii\n" * 60 + CLEAN * 20
    path.write_bytes(SAVED_AS[form](text))
    assert read_text(path) == text
    assert list(read_lines(path)) == text.splitlines()


@pytest.mark.parametrize("content", [b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE])
def test_an_empty_file_has_no_text(path, content):
    path.write_bytes(content)
    assert read_text(path) == ""


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "txt: is a binary file"),
        (b"PK\x03\x04", "txt: is a zip archive"),
        (gzip.compress(b"text" * 100)[:-9], "txt: is a gzip file that is damaged"),
        ("text".encode("utf-16")[:-1], "txt: starts as UTF-16"),
        ("é\n\n".encode() + "é\n".encode("cp1252"), "txt:3: the byte 0xE9"),
        ("é\n".encode("cp1252") + "é\n".encode(), "txt:2: the file mixes"),
        ("a\nсохранить\n".encode("cp1251"), "txt:2: the text is not UTF-8"),
        (b"a\n" + b"a" * (MAX_LINE_BYTES + 1), "txt:2: this line is longer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_refused_with_its_cause(path, content, message):
    path.write_bytes(content)
    with pytest.raises(GrammarDslError, match=message):
        read_text(path)


def test_a_file_read_whole_has_a_limit(path, monkeypatch):
    monkeypatch.setattr(files, "MAX_TEXT_CHARACTERS", 10)
    path.write_text("word\n" * 3)
    with pytest.raises(GrammarDslError, match="limit of 10 characters"):
        read_text(path)


def test_a_missing_file_and_a_folder_are_explained(path):
    path.write_text("")
    with pytest.raises(GrammarDslError, match=r'does not exist\. Did you mean "words\.txt"'):
        read_text(path.with_name("wrods.txt"))
    with pytest.raises(GrammarDslError, match="is a folder"):
        read_text(path.parent)


def test_writing_keeps_a_link_and_the_mode_and_leaves_no_draft(path):
    path.write_text("old")
    path.chmod(0o640)
    link = path.with_name("link")
    link.symlink_to(path)
    write_atomically(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == (
        "new",
        0o640,
        True,
    )
    assert set(path.parent.iterdir()) == {path, link}


def test_a_failed_write_is_explained_and_leaves_no_draft(path):
    path.mkdir()
    with pytest.raises(GrammarDslError, match="cannot be written"):
        write_atomically(path, "text")
    assert list(path.parent.iterdir()) == [path]
