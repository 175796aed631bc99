"""`grammardsl learn KIND`: write a grammar from a corpus. Each kind is a module with a `command`.

A kind takes `folder.Out`, calls `folder.check_free` before its work and `folder.write_grammar`
after it, and reports to `commands.progress.progress_bar` in between.
"""

from __future__ import annotations

from importlib import import_module

import typer

from grammardsl_tui.commands.options import add_command

KINDS = {
    "rules": "rules",
    "tagger": "tagger",
    "analogy": "analogy",
    "chart": "chart",
    "shift-reduce": "shift_reduce",
    "translation": "translation",
}
"""Each kind and its module, in the order in which the help lists them."""

command = typer.Typer(
    help="Learn a grammar from a corpus.\n\nThe grammar runs as it is. Nothing is overwritten.",
    no_args_is_help=True,
    rich_markup_mode=None,
    subcommand_metavar="KIND CORPUS... --out DIR",
)
for _kind, _module in KINDS.items():
    add_command(command, _kind, import_module(f"{__name__}.{_module}").command)
