"""The commands put together as one Typer application."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from grammardsl_tui.commands import COMMANDS
from grammardsl_tui.commands.help_layout import GroupedCommands
from grammardsl_tui.commands.options import add_command
from grammardsl_tui.commands.output import write

# `edit` and `lsp` stand above the other commands, as they start other front ends.
_MODULES = {"edit": "edit", "lsp": "lsp", "import": "commands.importing"}


def application_for(arguments: Sequence[str]) -> typer.Typer:
    """The application with only the command asked for, or with all if none is recognised."""
    application = typer.Typer(
        cls=GroupedCommands,
        add_completion=False,
        pretty_exceptions_enable=False,
        # Help is full of square brackets, which must not be read as Rich's markup.
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    application.callback(invoke_without_command=True)(_bare)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        module = import_module(f"grammardsl_tui.{_MODULES.get(name, f'commands.{name}')}")
        if isinstance(module.command, typer.Typer):
            application.add_typer(module.command, name=name)
        else:
            add_command(application, name, module.command)
    return application


def _bare(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """A workbench for layered grammars: edit a rule, see precision and recall move.

    With no command, it opens the grammar in this folder, or else your own copy of the sample
    "manual".
    """
    if version:
        from importlib import metadata

        write(f"grammardsl {metadata.version('grammardsl')}\n")
        raise typer.Exit
    if context.invoked_subcommand is None:
        from grammardsl.formats.reading import ReadOptions
        from grammardsl_tui import edit

        edit.command(edit.grammar_here(), read_options=ReadOptions())
