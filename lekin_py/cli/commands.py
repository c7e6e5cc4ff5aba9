"""The list of commands, the two about the methods themselves, and the window, which opens without one."""

from pathlib import Path

import click

from lekin_py.cli import tables, terminal
from lekin_py.cli.compare import compare
from lekin_py.cli.daily.progress import progress
from lekin_py.cli.daily.promise import promise
from lekin_py.cli.daily.update import update
from lekin_py.cli.flags import PATH, instance_flag
from lekin_py.cli.search import plugin_flag
from lekin_py.cli.solve import solve, trade_offs
from lekin_py.cli.staffing import staffing
from lekin_py.cli.stored import chart, convert, evaluate, explain, export
from lekin_py.engine.plugins.library import load_installed, plugin_folder
from lekin_py.engine.run.registry import all_methods
from lekin_py.engine.runtime.compiling.cache import kernel_packages
from lekin_py.engine.runtime.compiling.compiler import COMPILING, are_ready, compile_now
from lekin_py.gui import platform
from lekin_py.model.errors import InputError, suggestion


class _Commands(click.Group):
    """The group of commands, which takes a first word that is no command as a file for the window."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] in self.commands:
            return super().resolve_command(ctx, args)
        if args[0].replace("-", "").isalpha() and not Path(args[0]).exists():
            raise InputError(f"there is no command or file {args[0]!r}{suggestion(args[0], self.commands)}")
        return "", window, args

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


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


@click.group(
    cls=_Commands,
    commands=[
        solve,
        trade_offs,
        promise,
        progress,
        staffing,
        compare,
        evaluate,
        explain,
        chart,
        export,
        convert,
        update,
        methods,
        warm_up,
    ],
    invoke_without_command=True,
    subcommand_metavar="[FILE | COMMAND [ARGS]...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="lekin-py", prog_name="lekin-py")
@click.pass_context
def lekin_py(context: click.Context) -> None:
    """An open scheduler for machine shops. Without a command it opens the window, with FILE if one is given."""
    if context.invoked_subcommand is None:
        context.invoke(window, file=None)


@click.command()
@click.argument("file", type=PATH, required=False)
@instance_flag
@click.pass_context
def window(context: click.Context, file: Path | None, instance: str | None) -> None:
    """Open FILE in the window."""
    if platform.has_display():
        platform.check_qt_libraries(windowed=True)
        from lekin_py.gui.application import run_window

        run_window(file, instance)
    elif file is None:
        raise InputError("there is no display to open the window on; 'lekin-py solve FILE' works in the terminal")
    else:
        terminal.say(f"there is no display to open the window on, so {file} is scheduled in the terminal")
        context.invoke(solve, file=file, instance=instance)
