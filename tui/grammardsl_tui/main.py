"""The `grammardsl` command: it runs the subcommand, and turns failures into messages."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands.output import BAD_INPUT, say, use_utf8

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # Nothing here multiplies matrices, and starting a pool of threads slows NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Reading a corpus makes many small objects and no cycles, so frequent collection is waste.
    gc.set_threshold(50_000, 10, 10)
    use_utf8()
    try:
        # Imported here, so that an early Ctrl+C is as quiet as a late one.
        from grammardsl_tui.application import application_for

        application_for(arguments)(arguments, prog_name="grammardsl")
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
        if isinstance(error, OSError) and error.strerror:
            say(f"{error.filename or 'grammardsl'}: {error.strerror}.")
            sys.exit(BAD_INPUT)
        say(f"grammardsl has a bug: {type(error).__name__}: {error}")
        say("To see where, run it again with GRAMMARDSL_TRACEBACK=1 in the environment.")
    sys.exit(BAD_INPUT)
