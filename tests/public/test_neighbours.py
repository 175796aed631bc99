"""The spaCy component and the pytest plugin, in the real libraries."""

import os
import subprocess
import sys
import warnings

import pytest

SPAWN = """
import multiprocessing
import spacy
import grammardsl.spacy
from grammardsl.grammars.samples import sample_names

def found(docs):
    return [{key: [(s.label_, s.text) for s in d.spans[key]] for key in d.spans} for d in docs]

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    nlp = spacy.blank("en")
    ruler = nlp.add_pipe("attribute_ruler")
    for word, tag, pos in [("Save", "VB", "VERB"), ("the", "DT", "DET"), ("file", "NN", "NOUN")]:
        ruler.add([[{"ORTH": word}]], {"TAG": tag, "POS": pos})
    for name in sample_names():
        nlp.add_pipe("grammardsl", name, config={"grammar": name, "spans_key": name})
    texts = ["Save the file", "the file", "5 kg today"]
    apart = found(nlp.pipe(texts, n_process=2, batch_size=1))
    assert apart == found(nlp.pipe(texts))
    assert all(apart[0][name] or apart[2][name] for name in sample_names()), apart
"""


@pytest.fixture
def chunks():
    spacy = pytest.importorskip("spacy")
    pytest.importorskip("grammardsl.spacy")

    def chunks(grammar, setting=None, **annotation):
        nlp = spacy.blank("en")
        config = {"grammar": str(grammar)} | ({"tags": setting} if setting else {})
        nlp.add_pipe("grammardsl", config=config)
        doc = nlp(spacy.tokens.Doc(nlp.vocab, words=["the", "file"], **annotation))
        return [(span.label_, span.text) for span in doc.spans["grammardsl"]]

    return chunks


def test_every_sample_runs_in_spawned_processes(tmp_path):
    pytest.importorskip("spacy")
    (tmp_path / "piped.py").write_text(SPAWN)
    done = subprocess.run(
        [sys.executable, tmp_path / "piped.py"], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr


def test_a_grammar_gets_the_tags_that_it_tests(chunks, tmp_path):
    (tmp_path / "penn.scan").write_text("[np <DT> <NN>]")
    (tmp_path / "words.scan").write_text('[np "the" "file"]')
    (tmp_path / "chart.scan").write_text("match chart\n[np <DET> <NOUN>]")
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert chunks("universal", tags=["DT", "NN"], pos=["DET", "NOUN"]) == [("np", "the file")]
        assert chunks("universal", tags=["DET", "NOUN"]) == [("np", "the file")]
        assert chunks(tmp_path / "chart.scan", pos=["DET", "NOUN"]) == [("np", "the file")]
        assert chunks(tmp_path / "penn.scan") == [("np", "the file")]
        assert chunks(tmp_path / "words.scan") == [("np", "the file")]


def test_missing_or_foreign_tags_are_warned_of(chunks, tmp_path):
    (tmp_path / "german.scan").write_text("[np <ART> <NE>]")
    for grammar in ("universal", tmp_path / "german.scan"):
        with pytest.warns(UserWarning, match="is empty"):
            chunks(grammar)
    with pytest.warns(UserWarning, match="tests universal tags"):
        chunks("universal", "tag", tags=["DT", "NN"], pos=["DET", "NOUN"])
    with pytest.warns(UserWarning, match="tests Penn tags"):
        chunks("manual", "pos", pos=["DET", "NOUN"])


def run_pytest(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "grammardsl.pytest_plugin"],
        cwd=folder,
        env={**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )


def test_other_programs_scan_files_are_left_alone(tmp_path):
    files = {
        "a/ports.scan": "Starting at 10:02\ntest 22/tcp open\n",
        "b/only.scan": "test src/main.c\n",
        "c/log.scan": '[INFO] begun\n[WARN x] "y"\ntest [1/3] ok\nhost = "a"\n',
        "d/np.scan": "[np <NN>]\ntest [np a/NN]\n",
        "d/ports.scan": "Starting (\ntest 22/tcp open\n",
        "e/any.scan": "thing = .\n[x thing]\ntest [x a]\n",
    }
    done = run_pytest(tmp_path, files)
    assert (done.returncode, "2 passed" in done.stdout) == (0, True), done.stdout


def test_a_faulty_grammar_still_fails_the_run(tmp_path):
    files = {
        "a/np.scan": "[np <NN>\ntest [np a/NN]\n",
        "b/np.scan": "[np nuon]\ntest [np a/NN]\n",
        "c/np.scan": "what is this\ntest a/b\n",
        "c/grammar.toml": 'scans = ["np.scan"]\n',
    }
    assert "3 errors" in run_pytest(tmp_path, files).stdout
