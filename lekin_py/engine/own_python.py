"""Starting a module of this package in a Python process of its own."""

import os
import subprocess
import sys
from pathlib import Path
from typing import IO

_ROOT = Path(__file__).resolve().parent.parent.parent


def start_module(module: str, *arguments: str, stdout: int, stderr: int | IO[bytes]) -> "subprocess.Popen[bytes]":
    """Its standard input is a pipe, whose end tells it that this process has gone."""
    search_path = [str(_ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path)},
        start_new_session=True,  # Ctrl-C is the parent's to handle
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
