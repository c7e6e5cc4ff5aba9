#!/usr/bin/env python3
"""Run lekin-py from a checkout, setting it up on first use.

python3 run.py [ARGUMENTS]        the same as lekin-py [ARGUMENTS]
python3 run.py test [ARGUMENTS]   the tests; the arguments go to pytest
"""

import hashlib
import os
import runpy
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed.txt"


def say(message: str) -> None:
    print("run.py: " + message, file=sys.stderr, flush=True)


def succeeds(*command: object) -> bool:
    """Set-up talks on standard error only, so that standard output stays the product's."""
    return subprocess.call([str(word) for word in command], stdin=subprocess.DEVNULL, stdout=sys.stderr) == 0


def install_project(for_tests: bool) -> None:
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    installed = STAMP.read_text().split() if STAMP.exists() and PYTHON.exists() else []
    if state in installed and ("dev" in installed or not for_tests):
        return
    say("installing into .venv; this takes a minute or two, once")
    if not installed and not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
        sys.exit("run.py: could not make .venv; on Debian and Ubuntu, first run: sudo apt-get install python3-venv")
    for_tests = for_tests or "dev" in installed
    project = str(ROOT) + ("[dev]" if for_tests else "")
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", project):
        sys.exit("run.py: the installation failed; pip's message is above")
    STAMP.write_text(state + (" dev" if for_tests else ""))


def install_qt_libraries(draws_only: bool) -> None:
    platform = runpy.run_path(str(ROOT / "lekin_py" / "gui" / "platform.py"))
    if not draws_only and not platform["has_display"]():
        return
    missing = platform["missing_libraries"](windowed=not draws_only)
    command = platform["install_command"](missing) if missing else None
    if command and sys.platform == "linux":
        prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
        if not prefix or (
            shutil.which("sudo") and subprocess.run([*prefix, "true"], capture_output=True).returncode == 0
        ):
            say("installing the system libraries that Qt needs: " + " ".join(command))
            if command[0] == "apt-get":
                succeeds(*prefix, "apt-get", "update", "-qq")
            if succeeds(*prefix, *command):
                return
    if missing:
        sys.exit("run.py: " + platform["advice"](missing))


def main(arguments: list) -> None:  # type: ignore[type-arg]  # an old Python must get as far as the message below
    if not (3, 11) <= sys.version_info < (3, 15):
        sys.exit("run.py: lekin-py needs Python 3.11 to 3.14, and this is " + sys.version.split()[0])
    first = arguments[0] if arguments else ""
    install_project(for_tests=first == "test")
    if first in ("test", "chart") or not first or Path(first).is_file():
        install_qt_libraries(draws_only=first in ("test", "chart"))
    command = [str(PYTHON), "-P", "-m", "lekin_py", *arguments]
    if first == "test":
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *(arguments[1:] or ["--numprocesses", "auto", "--maxprocesses", "4"])]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child, which gets it too
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main(sys.argv[1:])
