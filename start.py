#!/usr/bin/env python3
"""Run grammardsl from a checkout, with nothing installed but Python.

    python3 start.py                  open the workbench
    python3 start.py test manual      run any grammardsl command
    python3 start.py --tests [...]    run the project's tests; the rest goes to pytest
    python3 start.py --lint           run ruff, mypy and import-linter

It installs what is needed into .venv beside this file, and again when pyproject.toml changes.
"""

import sys

try:
    import hashlib
    import json
    import os
    import shlex
    import signal
    import subprocess
    from pathlib import Path
except KeyboardInterrupt:
    sys.exit(130)

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RECORD = VENV / "grammardsl-install.json"
OLDEST_PYTHON = (3, 11)


def main(arguments):
    if arguments[:1] == ["--tests"]:
        install({"test"})
        return run(
            "pytest",
            *(arguments[1:] or ["-q", "-n", "auto", "--maxprocesses=4", "--dist=worksteal"]),
        )
    if arguments == ["--lint"]:
        install({"lint"})
        layers = subprocess.call([str(PYTHON.with_name("lint-imports")), "--no-cache"], cwd=ROOT)
        return max(layers, run("ruff", "check"), run("ruff", "format", "--check"), run("mypy"))
    install(set())
    # -P keeps the user's working folder off the import path.
    command = [str(PYTHON), "-P", "-m", "grammardsl_tui", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the command to handle
    return subprocess.call(command)


def run(*module_and_arguments):
    return subprocess.call([str(PYTHON), "-m", *module_and_arguments], cwd=ROOT)


def install(extras):
    """Install the project with those extras, unless that has been done for this pyproject.toml."""
    # An editable install points at this folder, so moving the folder outdates it too.
    digest = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    installed = installed_extras(digest)
    if installed is not None and extras <= installed:
        return
    print(f"Installing grammardsl into {VENV}, once. It takes about a minute.", file=sys.stderr)
    if not PYTHON.exists():
        create_environment()
    target = f".[{','.join(sorted(extras))}]" if extras else "."
    # Python compiles the few modules that get used, which is quicker than pip compiling them all.
    quick = [] if sys.dont_write_bytecode else ["--no-compile"]
    command = [*pip(), "install", "--quiet", "--disable-pip-version-check", *quick, "-e", target]
    outcome = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True)
    if outcome.returncode:
        sys.stderr.write((outcome.stdout + outcome.stderr).decode(errors="replace"))
        stop("The install failed, as pip says above. To start afresh, delete .venv.")
    if sys.dont_write_bytecode:  # pip does not compile an editable project's own modules
        run("compileall", "-qq", "grammardsl", "tui")
    extras = sorted(extras.union(installed or ()))
    RECORD.write_text(json.dumps({"version": 1, "digest": digest, "extras": extras}))
    if installed is None:
        print(how_to_run(), file=sys.stderr)


def how_to_run():
    """Messages and the manual say `grammardsl`, which this install leaves off the PATH."""
    if os.name == "nt":
        python, activate, quote = "py", [PYTHON.with_name("activate")], subprocess.list2cmdline
    else:
        python, activate, quote = "python3", [".", PYTHON.with_name("activate")], shlex.join
    script = "start.py" if Path.cwd() == ROOT else str(ROOT / "start.py")
    return (
        f'Installed. Where a message says "grammardsl", type: {quote([python, script])}\n'
        f'To have that command, and "import grammardsl", in this shell: {quote(map(str, activate))}'
    )


def installed_extras(digest):
    """None if there is no install, or it is out of date."""
    try:
        record = json.loads(RECORD.read_text())
        return set(record["extras"]) if record["digest"] == digest and PYTHON.exists() else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def create_environment():
    if sys.version_info < OLDEST_PYTHON:
        found = sys.version.split()[0]
        stop(f"grammardsl needs Python 3.11 or later, and this is {found}.")
    import venv

    # An environment without its Python is what a system upgrade leaves behind.
    venv.create(VENV, clear=(VENV / "pyvenv.cfg").exists(), symlinks=os.name != "nt")


def pip():
    """The command for pip. Debian and Ubuntu leave ensurepip out of their plain Python."""
    own = [str(PYTHON), "-m", "pip"]
    if works([*own, "--version"]) or works([str(PYTHON), "-m", "ensurepip", "--default-pip"]):
        return own
    borrowed = [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    if works([*borrowed, "--version"]):
        return borrowed
    stop("This Python has no pip. On Debian or Ubuntu, run: sudo apt install python3-venv")


def works(command):
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0


def stop(message):
    print(message, file=sys.stderr)
    sys.exit(2)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except OSError as error:
        stop(f"grammardsl cannot be set up: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
