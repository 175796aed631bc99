"""A real client, set up with the manual's own lines."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.server.client import COMMAND

PAGE = Path(__file__).parents[2] / "docs/guides/editors.md"
SESSION = """
local seen = {}
local function await(find) assert(vim.wait(60000, find, 20)) return find() end
local function hint(words)
  return await(function()
    for _, each in ipairs(vim.lsp.inlay_hint.get({ bufnr = 0 })) do
      if each.inlay_hint.label:find(words, 1, true) then return each.inlay_hint.label end
    end
  end)
end
vim.cmd.edit("np.scan")
seen.before = hint("F1")
vim.api.nvim_buf_set_lines(0, 1, 2, true, { '[np "😀"? <DT> nuon+]' })
local problem = await(function() return vim.diagnostic.get(0, { severity = 1 })[1] end)
seen.marked = vim.fn.getline(2):sub(problem.col + 1, problem.end_col)
vim.api.nvim_win_set_cursor(0, { 2, problem.col })
vim.lsp.buf.code_action({ apply = true })
seen.after = hint("fixed")
vim.lsp.buf.rename("head")
await(function() return vim.fn.getline(2):find("head") end)
vim.cmd("silent wall")
io.stdout:write(vim.json.encode(seen))
"""


def neovim_is_recent():
    probe = ["nvim", "--clean", "--headless", "+if has('nvim-0.11') | quit | else | cquit | endif"]
    return shutil.which("nvim") and subprocess.run(probe, capture_output=True).returncode == 0


@pytest.mark.skipif(not neovim_is_recent(), reason="needs nvim 0.11 or later, as on conda-forge")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_neovim_fixes_scores_and_renames_on_a_line_with_an_emoji(grammar, tmp_path, encoding):
    setup = re.search(r"```lua\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]
    command = ", ".join(map(json.dumps, COMMAND))
    setup += f"""vim.lsp.config("grammardsl", {{ cmd = {{ {command} }},
        capabilities = {{ general = {{ positionEncodings = {{ "{encoding}" }} }} }} }})"""
    (script := tmp_path / "session.lua").write_text(setup + SESSION, encoding="utf-8")
    folders = dict.fromkeys(("XDG_STATE_HOME", "XDG_CACHE_HOME"), str(tmp_path))
    done = subprocess.run(
        ["nvim", "--clean", "--headless", "-n", "-l", script],
        cwd=grammar,
        env=os.environ | folders | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        capture_output=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "before": "◂ F1 66.7 · no change since last save",
        "marked": "nuon",
        "after": "◂ F1 88.9 ▲22.2 · 1 fixed, 0 broken since last save",
    }
    assert '[np "😀"? <DT> head+]' in (grammar / "np.scan").read_text(encoding="utf-8")
    assert (grammar / "common.defs").read_text() == "head = <NN>\n"
