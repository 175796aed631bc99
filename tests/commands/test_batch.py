"""`parse` in blocks gives what reading, parsing and writing each sentence in turn would give."""

import gc
import os
import re
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path

import psutil
import pytest

from grammardsl.formats import stretches
from grammardsl.formats.corpora import Reading, read_corpus, read_sentences
from grammardsl.formats.known import WRITABLE
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.batch import blocks, layers, parsing
from grammardsl.grammars.batch.workers import in_this_process
from grammardsl.grammars.grammar import load
from grammardsl.model import batches
from grammardsl.scans.common.protocol import Trait
from grammardsl.scans.rules.scan import RuleScan

ROWS = "Print VB B-vg\nold JJ B-np\na/b[ NNS I-np\n\n# # O\nit PRP B-np\n. . O\n\n"
LINES = "Print/VB old/JJ a\\ b/NNS\n#/# it/PRP ./.\n"
RECORD = '{"words": ["it", "}"], "tags": ["PRP", "_"], "document": %d}\n'
INPUTS = {
    "conll": ROWS * 9,
    "documents": ("-DOCSTART- -X- O\n\n" + ROWS * 3) * 3,
    "ragged": ROWS * 2 + "\n \n# sent_id = 1\n" + ROWS * 2 + "it  PRP O\n\n" + ROWS + "a NN O",
    "header": "word pos chunk\n" + ROWS * 5,
    "brackets": ("# newdoc\n" + LINES * 3) * 3,
    "jsonl": "".join(RECORD % (n // 3) for n in range(9)),
    "text": "Save it.\r\nIt is (c) here, e.g. now.\r\n\r\n- Open the café. Go!\r\n\r\n" * 9,
    "ptb": "(S (NP (PRP it)) (VP (VB go)))\n" * 9,
}


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK_CHARACTERS", 60)
    monkeypatch.setattr(batches, "_FEW_WORDS", 0)
    monkeypatch.setattr(batches, "_BATCH_WORDS", 5)
    monkeypatch.setattr(layers, "_BLOCK_WORDS", 5)


@pytest.mark.parametrize("kind", INPUTS)
def test_small_blocks_give_the_text_and_losses_of_one_large_block(run, request, kind):
    Path("in").write_text(INPUTS[kind])
    Path("g/vg.scan").write_text("[s [vg <VB>] <np>]\n")
    commands = [f"parse g in g/gold.txt --documents --to {to}" for to in WRITABLE]
    whole = [*map(run, commands)]
    outputs = [*map(load("g").parse, read_sentences(["in", "g/gold.txt"]))]
    assert whole[0][1].replace("# newdoc\n", "") == "".join(f"{each}\n" for each in outputs)
    request.getfixturevalue("small_blocks")
    for (status, out, err), expected in zip(map(run, commands), whole, strict=True):
        assert (status, out) == expected[:2]
        assert sorted(re.findall(r"\w+", err)) == sorted(re.findall(r"\w+", expected.err))


@pytest.mark.parametrize("row", ["it PRP", "it PRP np"])
def test_a_fault_in_a_later_block_keeps_its_line(run, small_blocks, row):
    Path("in").write_text(f"{ROWS * 9}{row}\n\n{ROWS}")
    status, out, err = run("parse g in")
    assert (status, out.count("\n"), err[:7]) == (2, 18, "in:73: ")
    status, out, err = run("parse g in --skip-malformed")
    assert (status, out.count("\n"), err[:7]) == (0, 20, "in:73: ")


def test_jobs_keep_the_order_and_the_place_of_a_fault(run, small_blocks):
    Path("in").write_text("".join(f"w{n}/NN\n" for n in range(99)) + "[np a/NN\nb/NN\n")
    status, out, err = run("parse g in --jobs 2")
    assert (status, out) == (2, "".join(f"[np w{n}/NN]\n" for n in range(99)))
    assert err.startswith("in:100:1: ")
    assert not [child for child in psutil.Process().children() if is_worker(child)]


def test_a_scan_that_needs_documents_gets_them_whole(run, small_blocks, monkeypatch):
    Path("in").write_text(INPUTS["documents"])
    seen, original = [], RuleScan.run

    def watched(scan, layer, checkpoint):
        seen.append([*map(len, layer.corpus.documents)])
        return original(scan, layer, checkpoint)

    monkeypatch.setattr(RuleScan, "traits", Trait.NEEDS_DOCUMENTS)
    monkeypatch.setattr(RuleScan, "run", watched)
    monkeypatch.setattr(batches, "_FEW_WORDS", 200)
    run("parse g/np.scan in")
    list(load("g/np.scan").parse_all(read_sentences(["in"])))
    layers.run_in_blocks(in_this_process, load("g/np.scan"), read_corpus("in"))
    assert seen == [[6]] * 9


def test_memory_does_not_grow_with_the_vocabulary(run, monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK_CHARACTERS", 10_000)
    Path("in").write_text("".join(f"w{n} NN O\nx{n} VB O\n\n" for n in range(15_000)))
    Path("w.scan").write_text('[np /w.*1/]\n[vg "x7"]\n')
    held = []
    tracemalloc.start()
    try:
        for index, _ in enumerate(
            parsing.Batch(load("w.scan"), [Path("in")], ReadOptions()).texts()
        ):
            if index in (5, 25):
                gc.collect()
                held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[1] - held[0] < 200_000  # the 18,000 new words between would take a megabyte


def is_worker(process):
    return not any("resource_tracker" in part for part in process.cmdline())


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("event", "status", "message"),
    [("closed", 0, ""), ("interrupt", 130, "Interrupted"), ("death", 2, "A worker process died")],
)
@pytest.mark.parametrize("forks", [True, False])
def test_a_run_that_is_cut_short_leaves_no_workers(run, event, status, message, forks):
    Path("in").write_text(LINES * 20_000)
    code = (
        "from grammardsl.formats import stretches; stretches.BLOCK_CHARACTERS = 500;"
        "from grammardsl_tui.main import main;"
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); main()"
    )
    if not forks:
        code = f"import threading; t = threading.Timer(99, int); t.daemon = True; t.start(); {code}"
    command = [sys.executable, "-c", code, "parse", "g", "in", "--jobs", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, start_new_session=True) as process:
        process.stdout.readline()
        workers = [*filter(is_worker, psutil.Process(process.pid).children())]
        if event == "closed":
            process.stdout.close()
        elif event == "interrupt":
            os.killpg(process.pid, signal.SIGINT)
        else:
            workers[0].kill()
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count("\n")) == (status, bool(message))
    assert err.startswith(message)
    assert [worker.is_running() for worker in workers] == [False, False]


def test_small_files_share_a_block(run):
    Path("bad").write_text("a/NN\n[np b/NN\n")
    assert len([*blocks.blocks_of([Path("g/gold.txt"), Path("bad")], Reading(), False)]) == 1
    status, out, err = run("parse g g/gold.txt bad g/gold.txt")
    assert (status, out.count("\n"), err[:9]) == (2, 4, "bad:2:1: ")
