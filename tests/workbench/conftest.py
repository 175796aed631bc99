import asyncio
import time
from contextlib import asynccontextmanager

import pytest
from textual.events import Key
from textual.widgets import Input, TextArea

from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.app import Workbench
from grammardsl_tui.workbench.textual_internals import shown_rows
from tests.workspace.project import shorten_pauses, write_project


class Driver:
    """The real app, seen as a user sees it."""

    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.workspace, self.bench = self.app.workspace, self.app.bench

    @property
    def screen(self):
        return "\n".join(shown_rows(self.app.screen))

    async def press(self, *keys):
        for key in keys:
            if len(key) == 1 and isinstance(self.app.focused, TextArea | Input):
                self.app.post_message(Key(key, key))  # Pilot would idle after every letter
            else:
                await self.pilot.pause(0)
                await self.pilot.press(key)
                while not self.app.ready:
                    await asyncio.sleep(0.005)
                await self.until(lambda: self.app.ready)
        await self.pilot.pause(0)
        await self.until(lambda: not self.workspace.busy)

    async def burst(self, *keys):
        """Keys that arrive all at once, as they do over a slow link."""
        for key in keys:
            self.app.post_message(Key(key, key if len(key) == 1 else None))
        obeyed = asyncio.Event()
        self.app.call_later(obeyed.set)
        await obeyed.wait()
        await self.until(lambda: self.app.ready)

    async def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, self.screen
            await asyncio.sleep(0.02)
        await self.pilot.pause()

    async def sees(self, text):
        await self.until(lambda: text in self.screen)

    async def click(self, text):
        await self.sees(text)
        row, line = next((y, s) for y, s in enumerate(self.screen.split("\n")) if text in s)
        await self.pilot.click(offset=(line.index(text), row))
        await self.press()


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path / "project")


@pytest.fixture
def workbench(monkeypatch):
    shorten_pauses(monkeypatch)

    @asynccontextmanager
    async def running(*arguments, size=(80, 24)):
        workspace = Workspace(*arguments)
        try:
            async with Workbench(workspace).run_test(size=size, notifications=True) as pilot:
                driver = Driver(pilot)
                await driver.until(lambda: workspace.results or workspace.stale)
                await driver.press()
                yield driver
        finally:
            workspace.close()

    return running
