"""The commands about the methods themselves."""

import click

from lekin_py.cli import tables, terminal
from lekin_py.cli.plugins import plugin_flag
from lekin_py.engine.plugins.library import load_installed, plugin_folder
from lekin_py.engine.run.registry import all_methods
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import COMPILING, are_ready, compile_now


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
    if not are_ready(*kernel_packages()):
        terminal.say(COMPILING)
        compile_now(*kernel_packages())
