"""The `grammardsl` command: it runs the subcommand, and turns failures into messages."""

# Nothing is imported until `main` can catch Ctrl+C, so that an early one is as quiet as a late one.
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import NoReturn

_INTERRUPTED = 130


def main(arguments: "Sequence[str] | None" = None) -> "NoReturn":
    try:
        _run(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def _run(arguments: list[str]) -> "NoReturn":
    import os

    from grammardsl.base.diagnostics import GrammarDslError
    from grammardsl.base.interrupts import uninterrupted
    from grammardsl.base.tuning import tune_process
    from grammardsl_tui.commands.output import BAD_INPUT, say, use_utf8

    tune_process()
    use_utf8()
    try:
        with uninterrupted():  # an import can swallow Ctrl+C, or turn it into another error
            from grammardsl_tui.application import application_for

            application = application_for(arguments)
        application(arguments, prog_name="grammardsl")
    except GrammarDslError as error:
        for problem in error.diagnostics:
            say(problem)
    except MemoryError:
        say("There is not enough memory. Try a smaller corpus.")
    except Exception as error:
        if isinstance(error.__cause__, KeyboardInterrupt):  # it came while a class was being made
            raise KeyboardInterrupt from None
        if os.environ.get("GRAMMARDSL_TRACEBACK"):
            raise
        if isinstance(error, OSError) and error.strerror:
            say(f"{error.filename or 'grammardsl'}: {error.strerror}.")
            sys.exit(BAD_INPUT)
        say(f"grammardsl has a bug: {type(error).__name__}: {error}")
        say("To see where, run it again with GRAMMARDSL_TRACEBACK=1 in the environment.")
    sys.exit(BAD_INPUT)
