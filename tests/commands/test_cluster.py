"""`--scheduler`, on one small cluster that these tests start on loopback."""

import shutil
import sys
from pathlib import Path

import psutil
import pytest

from grammardsl.formats import stretches
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.batch import layers
from grammardsl.grammars.batch.cluster import cluster_at
from grammardsl.grammars.batch.parsing import Batch
from grammardsl.grammars.grammar import load


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path_factory.mktemp("dask"),
    ) as cluster:
        yield cluster


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK_CHARACTERS", 1)
    monkeypatch.setattr(layers, "_BLOCK_WORDS", 4)


def test_a_cluster_gives_the_local_results(run, cluster):
    Path("in").write_text("it/PRP\n" * 200 + "[np a/NN\n")
    Path("tree").write_text("(S (NP (PRP it)) (VP (VB go)))\n")
    run("test g --save-baseline local.json")
    for line in (
        "parse g tree g/gold.txt in --to jsonl",
        "extract g tree in --to jsonl",
        "test g --json --baseline local.json",
    ):
        assert run(f"{line} --scheduler {cluster.scheduler_address}") == run(line)


def test_the_run_survives_a_worker_and_needs_none_of_our_files(run, cluster):
    Path("in").write_text("".join(f"w{n}/NN\n" for n in range(1500)))
    Path("g/vg.scan").write_text('[s &words("list.txt") <np>]\n[s <np>]\n')
    Path("g/list.txt").write_text("w1\n")
    grammar = load("g")
    shutil.rmtree("g")
    with cluster_at(cluster.scheduler_address) as workers:
        texts = Batch(grammar, [Path("in")], ReadOptions(), workers).texts()
        first = next(texts)
        Path("in").unlink()
        psutil.Process(cluster.workers[0].pid).kill()
        assert first + "".join(texts) == "".join(f"[s [np w{n}/NN]]\n" for n in range(1500))


def test_without_dask_the_message_names_the_install_command(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    for command in ("parse", "test"):
        status, _, err = run(f"{command} g g/gold.txt --scheduler unused")
        assert status == 2
        assert 'pip install "grammardsl[dask]"' in err


def test_a_cluster_says_that_it_leaves_out_the_scans_own_measures(run, cluster):
    line = f"test g --scheduler {cluster.scheduler_address}"
    assert "measures" not in run(line).err
    Path("g/vg.scan").write_text("match chart\n[vg <VB>]\n")
    assert "own measures are left out" in run(line).err
    assert "measures" not in run("test g").err
