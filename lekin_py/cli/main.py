"""The entry point: runs a command, and turns its failure into one plain message and an exit status."""

import gc
import io
import os
import sys
import threading
from collections.abc import Sequence

import click

from lekin_py.cli.commands import lekin_py
from lekin_py.cli.terminal import say
from lekin_py.model.errors import InputError, LekinError

DONE, METHOD_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def run(arguments: Sequence[str]) -> int:
    try:
        lekin_py.main(list(arguments), prog_name="lekin-py", standalone_mode=False)
    except click.ClickException as error:
        say(f"{error.format_message()} See --help.")
        return BAD_INPUT
    except click.Abort:
        return INTERRUPTED
    except LekinError as error:
        say(str(error))
        return BAD_INPUT if isinstance(error, InputError) else METHOD_FAILED
    except MemoryError:
        say("there is not enough memory for this shop")
        return METHOD_FAILED
    return DONE


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # A large shop is millions of long-lived objects, which the default threshold would scan over and over.
    gc.set_threshold(200_000, 20, 20)
    status = run(sys.argv[1:])
    if any(thread.name.startswith("cp-sat") for thread in threading.enumerate()):
        # A solver that has been told to stop can take seconds to free a large model.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)
