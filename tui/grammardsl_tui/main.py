"""The `grammardsl` command: it finds the subcommand, and turns failures into messages."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from grammardsl.diagnostics import GrammarDslError
from grammardsl_tui.commands import COMMANDS
from grammardsl_tui.commands.help_layout import GroupedCommands
from grammardsl_tui.commands.options import add_command
from grammardsl_tui.commands.output import BAD_INPUT, say, use_utf8, write

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # Nothing here multiplies matrices, and starting a pool of threads slows NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Reading a corpus makes many small objects and no cycles, so frequent collection is waste.
    gc.set_threshold(50_000, 10, 10)
    use_utf8()
    try:
        _application(arguments)(arguments, prog_name="grammardsl")
    except GrammarDslError as error:
        for problem in error.diagnostics:
            say(problem)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except MemoryError:
        say("There is not enough memory. Try a smaller corpus.")
    except Exception as error:
        if os.environ.get("GRAMMARDSL_TRACEBACK"):
            raise
        say(f"grammardsl has a bug: {type(error).__name__}: {error}")
        say("To see where, run it again with GRAMMARDSL_TRACEBACK=1 in the environment.")
    sys.exit(BAD_INPUT)


def _application(arguments: Sequence[str]) -> typer.Typer:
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
        module = import_module(f"grammardsl_tui.commands.{COMMANDS[name]}")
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
        from grammardsl.formats import ReadOptions
        from grammardsl_tui.commands import edit

        edit.command(edit.grammar_here(), read_options=ReadOptions())
