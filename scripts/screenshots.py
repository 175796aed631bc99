"""Regenerate docs/images/*.svg from the real workbench: `python scripts/screenshots.py`.

The tutorial's pictures come from following its page: each listing is typed in, and each picture is
taken where the page shows it.
"""

from __future__ import annotations

import asyncio
import contextlib
import os
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import AsyncIterator
from dataclasses import dataclass
from pathlib import Path

from textual.pilot import Pilot

from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.app import Workbench
from grammardsl_tui.workbench.textual_internals import shown_rows

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
LISTING_OR_PICTURE = re.compile(
    r"^```\w+ file=(\S+)\n(.*?)^```$|/images/tutorial-(\w+)\.svg\)", re.MULTILINE | re.DOTALL
)

SAMPLE_SHOTS = {
    "workbench": ((132, 38), "textual-dark"),
    "workbench-small": ((80, 24), "textual-light"),
}
SCAN, BEFORE, AFTER = "noun-phrases.scan", "[np phrase]\n", "[np <RB>? phrase]\n"
"""The edit on show in the sample."""


@dataclass(frozen=True)
class Until:
    """Press a key until the screen shows a text."""

    key: str
    text: str


TUTORIAL_SHOTS: dict[str, list[str | Until]] = {
    "errors": ["f3"],
    "why": ["f3", Until("down", "np wrong edge: DT VBN [NN]"), "enter", "enter", "shift+f5"],
    "broken": ["f2"],
    "find": ["f4", *"[x <IN>] <PRP>"],
    "steps": [
        "ctrl+t",
        *"Save/VB the/DT rows/NNS or/CC columns/NNS in/IN a/DT file/NN",
        "f10",
        Until("right", "[pp"),
    ],
    "rules": ["f3", "f3", "a", "end"],
}


@dataclass(frozen=True)
class Session:
    app: Workbench
    pilot: Pilot[None]

    async def settle(self) -> None:
        await self.pilot.pause(0.3)
        while self.app.workspace.busy:
            await self.pilot.pause(0.05)
        await self.pilot.pause(0.2)

    async def press(self, *keys: str | Until) -> None:
        for key in keys:
            if isinstance(key, Until):
                await self._repeat(key)
                continue
            await self.pilot.press(key)
            if len(key) > 1:
                await self.settle()
        await self.settle()

    async def edit(self, name: str, text: str, line: int = 1) -> None:
        workspace = self.app.workspace
        buffer = workspace.sources.buffers[workspace.sources.folder / name]
        workspace.edit(buffer, text)
        await self.settle()
        self.app.bench.go_to(buffer.path, line)

    async def shoot(self, name: str, title: str) -> None:
        self.app.clear_notifications()
        await self.settle()
        picture = small(portable(self.app.export_screenshot(title=title, simplify=True)))
        (IMAGES / f"{name}.svg").write_text(picture, encoding="utf-8")
        print(f"docs/images/{name}.svg")

    async def _repeat(self, until: Until) -> None:
        for _ in range(30):
            if any(until.text in row for row in shown_rows(self.app.screen)):
                return
            await self.pilot.press(until.key)
            await self.pilot.pause(0.05)
        raise SystemExit(f'The screen never showed "{until.text}".')


@contextlib.asynccontextmanager
async def opened(grammar: str, size: tuple[int, int], theme: str) -> AsyncIterator[Session]:
    workspace = Workspace(grammar)
    app = Workbench(workspace)
    try:
        async with app.run_test(size=size) as pilot:
            app.theme = theme
            session = Session(app, pilot)
            await session.settle()
            yield session
    finally:
        workspace.close(discard=True)


async def shoot_sample() -> None:
    for name, (size, theme) in SAMPLE_SHOTS.items():
        async with opened("manual", size, theme) as session:
            sources = session.app.workspace.sources
            text = sources.buffers[sources.folder / SCAN].text
            line = text.count("\n", 0, text.index(BEFORE)) + 1
            await session.edit(SCAN, text.replace(BEFORE, AFTER, 1), line)
            await session.press("f2")
            await session.shoot(name, "grammardsl edit manual")


async def shoot_tutorial() -> None:
    page = (ROOT / "docs" / "start" / "tutorial.md").read_text(encoding="utf-8")
    (manifest, listing, _), *steps = LISTING_OR_PICTURE.findall(page)
    folder = Path(manifest).parent
    folder.mkdir()
    shutil.copy(ROOT / "corpora" / "manual.txt", folder)
    Path(manifest).write_text(listing, encoding="utf-8")
    for path, _, _ in steps:
        if path:
            Path(path).touch()
    async with opened(str(folder), (120, 28), "textual-dark") as session:
        for path, listing, picture in steps:
            if path:
                await session.edit(Path(path).name, listing)
                await session.press("ctrl+s")
            else:
                await session.press(*TUTORIAL_SHOTS[picture])
                await session.shoot(f"tutorial-{picture}", f"grammardsl edit {folder}")
                session.app.workspace.choice.type(None)
                await session.press("escape")


def portable(picture: str) -> str:
    """Use the reader's own fonts, not remote ones, and names that a rerun does not change."""
    picture = re.sub(r"@font-face \{.*?\}\s*", "", picture, flags=re.DOTALL)
    picture = picture.replace("Fira Code", '"DejaVu Sans Mono", Menlo, Consolas')
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
    # At this size those fonts fill a cell exactly, even where `textLength` is ignored.
    picture = picture.replace("font-size: 20px", "font-size: 20.264px")
    return re.sub(r"terminal-\d+", "terminal", picture)


def small(picture: str) -> str:
    """Drop what draws nothing: each row's clip, blank text, and the commonest background."""
    picture = re.sub(r'<clipPath id="terminal-line-.*?</clipPath>', "", picture, flags=re.DOTALL)
    picture = re.sub(r' clip-path="url\(#terminal-line-\d+\)"', "", picture)
    picture = re.sub(r"<text [^>]*>(?:&#160;|\s)*</text>", "", picture)
    cell = r'<rect fill="({})"[^>]*crispEdges"/>'
    [(ground, _)] = Counter(re.findall(cell.format(r"#\w+"), picture)).most_common(1)
    whole = f'<rect fill="{ground}" width="100%" height="100%"/>'
    picture = re.sub(cell.format(ground), "", picture)
    picture = re.sub(r'clip-path="url\(#terminal-clip-terminal\)">', rf"\g<0>{whole}", picture)
    picture = picture.replace("&#160;", "\N{NO-BREAK SPACE}").replace("terminal-r", "r")
    return re.sub(r"\n\s+", "\n", picture)


def main() -> None:
    IMAGES.mkdir(parents=True, exist_ok=True)
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as home, contextlib.chdir(home):
        os.environ["XDG_DATA_HOME"] = os.environ["XDG_STATE_HOME"] = home
        asyncio.run(shoot_tutorial())
        asyncio.run(shoot_sample())


if __name__ == "__main__":
    main()
