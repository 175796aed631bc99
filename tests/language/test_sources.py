import os

from grammardsl.language import sources


def test_a_file_is_read_again_only_once_it_has_changed(tmp_path, monkeypatch):
    path, reads, read = tmp_path / "list.txt", [], sources.read_text
    monkeypatch.setattr(sources, "read_text", lambda path: reads.append(path) or read(path))
    for text in ("a\n", "b\n"):  # too new for its times to be trusted
        path.write_text(text)
        assert sources.Sources().read(path) == text
    monkeypatch.setattr(sources, "_SETTLED_SECONDS", -1)
    assert [sources.Sources().read(path) for _ in range(3)] == ["b\n"] * 3
    assert len(reads) == 3
    path.write_text("c\n")
    os.utime(path, (1, 1))
    assert sources.Sources().read(path) == "c\n"
