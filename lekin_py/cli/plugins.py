"""The flag that loads plug-ins."""

from collections.abc import Sequence
from pathlib import Path

import click

from lekin_py.cli.flags import PATH, repeatable_flag
from lekin_py.engine.plugins.library import load_plugin


def _load(_context: click.Context, _flag: click.Parameter, paths: Sequence[Path]) -> None:
    for path in paths:
        load_plugin(path)


plugin_flag = repeatable_flag(
    "--plugin",
    type=PATH,
    callback=_load,
    expose_value=False,
    metavar="FILE.py",
    help="Load your own rules and methods; choose one with --method.",
)
