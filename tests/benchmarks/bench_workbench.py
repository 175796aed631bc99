"""The real app on the whole corpus: from a key to its echo, and from an edit to its deltas."""

import asyncio
import os
import re
import statistics
import tempfile
import time
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from unittest.mock import patch

from textual.events import Key

from grammardsl.grammars.samples import copy_sample
from grammardsl.workspace.pipeline import TYPING_PAUSE
from grammardsl.workspace.results import Filter
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.app import Workbench
from grammardsl_tui.workbench.features.scores.table import Scores
from grammardsl_tui.workbench.pace import keyboard_first
from tests.benchmarks.measuring import Figure, duration, forget_grammars, speed_up
from tests.benchmarks.peers import nltk_run

FRAME = 1 / 60
ESCAPES = re.compile(r"\x1b\[[\d;]*\w")
RULES = ('[NP "{}"]', '[ADVP "{}"]')
WORDS = ("and", "or", "but")
"""Each edit adds a rule that no run has seen. No chunk holds most of these words, so it fires."""


class Watched(Workbench):
    """Notes when each pane is painted. Without a terminal, it still makes the escape codes."""

    def __init__(self, workspace):
        super().__init__(workspace)
        self.watching = None

    def _display(self, screen, renderable):
        if renderable is not None and self.watching:
            painted = ESCAPES.sub("", renderable.render_segments(self.console))
            shown, moment = self.watching
            if not moment.done() and shown(painted):
                moment.set_result(time.perf_counter())
        super()._display(screen, renderable)

    async def seconds_until(self, key, shown):
        """From a key press to the first paint whose text satisfies `shown`."""
        self.watching = shown, asyncio.get_running_loop().create_future()
        start = time.perf_counter()
        self.post_message(Key(key, key))
        return await asyncio.wait_for(self.watching[1], 60) - start


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as folder:
        homes = {f"XDG_{kind}_HOME": f"{folder}/{kind}" for kind in ("STATE", "DATA")}
        with patch.dict(os.environ, homes):
            yield Path(folder).resolve()


@asynccontextmanager
async def opened(folder, corpus):
    forget_grammars()
    copy_sample("conll2000", folder)
    workspace = Workspace(folder, [corpus])
    try:
        with keyboard_first():
            async with Watched(workspace).run_test(size=(140, 45)) as pilot:
                while not workspace.results:
                    assert not workspace.stale, workspace.problems
                    await asyncio.sleep(0.05)
                await settled(pilot.app)
                yield pilot.app
    finally:
        workspace.close(discard=True)


async def settled(app):
    await asyncio.sleep(0.2)
    while app.workspace.busy:
        assert app.is_running and not app.return_code, "the workbench has stopped"
        await asyncio.sleep(0.05)
    await asyncio.sleep(0.3)  # the last results have still to be painted


async def prepared(app, path, text):
    """The editor, with that text at the end of the scan and the cursor after it."""
    app.bench.go_to(path)
    editor = app.bench.editors.current
    await asyncio.sleep(0.05)
    editor.move_cursor(editor.insert(text, editor.document.end).end_location)
    await settled(app)
    return editor


async def edit_times(folder, corpus):
    """For each scan, the time from the key that completes a new rule to the painted scores."""
    times = {}
    async with opened(folder, corpus) as app:
        workspace, scores = app.workspace, app.bench.query_one(Scores)
        for number, path in enumerate(workspace.sources.scans):
            rule = RULES[number % 2].format(WORDS[number % 3])
            editor = await prepared(app, path, f"\n{rule[:-1]}")
            old = workspace.results

            def drawn(painted, old=old):
                return workspace.results is not old and scores.line(1).plain.strip() in painted

            times[path.stem] = await app.seconds_until("]", drawn) - TYPING_PAUSE
            assert len(workspace.results.sentences(Filter.CHANGED)), f"{rule} changed nothing"
            editor.load_text(editor.buffer.base)
            app.bench.editors.flush()
            await settled(app)
    return times


async def echo_times(folder, corpus):
    """Each key makes a new word of a rule in the first scan, so the scoring starts again."""
    times = []
    async with opened(folder, corpus) as app:
        editor = await prepared(app, app.workspace.sources.scans[0], '\n[NP "and" | "x"]')
        editor.move_cursor_relative(columns=-2)
        word = '"x'
        for key in "abcdefghijklmnopqrstuvwxyz":
            word += key
            busy = app.workspace.evaluating
            seconds = await app.seconds_until(key, lambda painted, word=word: word in painted)
            times += [seconds] * busy
            await asyncio.sleep(0.12)
    return times


def measure(data):
    train = data / "conll2000" / "train.txt"
    with scratch() as folder:
        edits = asyncio.run(edit_times(folder / "edits", train))
        (folder / "ten.txt").write_text(train.read_text() * 10)
        echoes = asyncio.run(echo_times(folder / "echoes", folder / "ten.txt"))
    work, peer = "One edit until its deltas are drawn", ("NLTK, 8 rules", nltk_run(data).seconds)
    median = statistics.median(edits.values())
    yield speed_up(f"{work}: median of {len(edits)} scans", median, *peer, 1000)
    yield speed_up(f"{work}: the slowest scan", max(edits.values()), *peer, 250)
    echo = statistics.median(echoes)
    yield Figure(
        f"A key's echo while ten times the corpus is scored: median of {len(echoes)} keys "
        f"(slowest {duration(max(echoes))})",
        duration(echo),
        f"a frame {duration(FRAME)}",
        f"{echo / FRAME:.1f} frames",
        "1 frame",
        echo <= FRAME,
    )
