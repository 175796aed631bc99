"""Regenerate docs/images/*.svg from the real workbench: `python scripts/screenshots.py`."""

from __future__ import annotations

import asyncio
import os
import re
import tempfile
from pathlib import Path

from textual.pilot import Pilot

from grammardsl.workspace import Workspace
from grammardsl_tui.workbench.app import Workbench

IMAGES = Path(__file__).parents[1] / "docs" / "images"
SHOTS = {
    "workbench": ((132, 38), "textual-dark", ["f2"]),
    "workbench-small": ((80, 24), "textual-light", ["f2"]),
}
SCAN, BEFORE, AFTER = "noun-phrases.scan", "[np phrase]\n", "[np <RB>? phrase]\n"
"""The edit on show."""


async def settle(pilot: Pilot[None], workspace: Workspace) -> None:
    await pilot.pause(0.2)
    while workspace.busy:
        await pilot.pause(0.05)
    await pilot.pause(0.2)


async def shoot(size: tuple[int, int], theme: str, keys: list[str]) -> str:
    workspace = Workspace("manual")
    app = Workbench(workspace)
    async with app.run_test(size=size) as pilot:
        app.theme = theme
        await settle(pilot, workspace)
        buffer = workspace.sources.buffers[workspace.sources.folder / SCAN]
        line = buffer.text.count("\n", 0, buffer.text.index(BEFORE)) + 1
        app.bench.go_to(buffer.path, line)
        workspace.edit(buffer, buffer.text.replace(BEFORE, AFTER, 1))
        await settle(pilot, workspace)
        await pilot.press(*keys)
        await settle(pilot, workspace)
        picture = app.export_screenshot(title="grammardsl edit manual", simplify=True)
    workspace.close(discard=True)
    return portable(picture)


def portable(picture: str) -> str:
    """Use the reader's own fonts, not remote ones, and names that a rerun does not change."""
    picture = re.sub(r"@font-face \{.*?\}\s*", "", picture, flags=re.DOTALL)
    picture = picture.replace("Fira Code", '"DejaVu Sans Mono", Menlo, Consolas')
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
    # At this size those fonts fill a cell exactly, even where `textLength` is ignored.
    picture = picture.replace("font-size: 20px", "font-size: 20.264px")
    return re.sub(r"terminal-\d+", "terminal", picture)


def main() -> None:
    IMAGES.mkdir(parents=True, exist_ok=True)
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as home:
        os.environ["XDG_DATA_HOME"] = os.environ["XDG_STATE_HOME"] = home
        for name, shot in SHOTS.items():
            (IMAGES / f"{name}.svg").write_text(asyncio.run(shoot(*shot)), encoding="utf-8")
            print(IMAGES / f"{name}.svg")


if __name__ == "__main__":
    main()
