"""The commands about the methods themselves."""

import click

from lekin_py.cli import tables, terminal
from lekin_py.cli.plugins import plugin_flag
from lekin_py.engine.compiled.cache import kernel_packages
from lekin_py.engine.compiled.compiler import COMPILING, compile_now, is_ready
from lekin_py.engine.plugins.library import load_installed, plugin_folder
from lekin_py.engine.registry import all_methods


@click.command()
@plugin_flag
def methods() -> None:
    """List the methods with their options, and the objectives."""
    for error in load_installed():
        terminal.warn(f"a plug-in could not be loaded: {error}")
    tables.print_methods(all_methods(), plugin_folder())


@click.command("warm-up")
def warm_up() -> None:
    """Compile the search engine into its cache, unless it is there already."""
    if missing := [package for package in kernel_packages() if not is_ready(package)]:
        terminal.say(COMPILING)
        for package in missing:
            compile_now(package)
