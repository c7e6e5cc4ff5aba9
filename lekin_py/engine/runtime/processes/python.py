"""Starting a module of this package in a Python process of its own."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from lekin_py.model.shop.parts import NOTHING

PACKAGE_FOLDER = Path(__file__).resolve().parents[4]
APART: dict[str, Any] = {"start_new_session": True, "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0)}
"""For `Popen`: Ctrl-C is the parent's to handle, and on Windows no console may pop up."""


def start_module(
    module: str, *arguments: str, stdout: int, stderr: int | IO[bytes], env: Mapping[str, str] = NOTHING
) -> "subprocess.Popen[bytes]":
    """Run `python -m module` with these arguments.

    Its standard input is a pipe, whose end tells it that this process has gone.
    """
    search_path = [str(PACKAGE_FOLDER), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        env=os.environ | {**env, "PYTHONPATH": os.pathsep.join(search_path)},
        **APART,
    )
