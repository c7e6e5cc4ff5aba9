"""The commands and their flags."""

from pathlib import Path
from typing import Any

import click
from msgspec.structs import replace

from lekin_py.cli import exporting, scheduling, tables, terminal
from lekin_py.cli.flags import PATH, binding_schedule, file_argument, json_flag, read_file, reading_flags, solver_flags
from lekin_py.cli.scheduling import scheduling_flags
from lekin_py.cli.staffing import staffing
from lekin_py.engine import explaining, solving
from lekin_py.engine.compiled.cache import kernel_packages
from lekin_py.engine.compiled.compiler import COMPILING, compile_now, is_ready
from lekin_py.engine.registry import all_methods
from lekin_py.engine.result_file import result_record
from lekin_py.engine.settings import DEFAULT_METHOD
from lekin_py.formats import files
from lekin_py.formats.schedule_export import check_export_format, check_not_the_table
from lekin_py.gui import platform
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.schedule import Document, Schedule, all_schedules

_schedule_name = click.option("--schedule", "name", metavar="NAME", help="Take this stored schedule.")


class _Commands(click.Group):
    """Takes a first word that is no command as a file for the window."""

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


@click.group(
    cls=_Commands,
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
@click.pass_context
def window(context: click.Context, file: Path | None) -> None:
    """Open FILE in the window."""
    if platform.has_display():
        platform.check_qt_libraries(windowed=True)
        from lekin_py.gui.application import run_window

        run_window(file)
    elif file is None:
        raise InputError("there is no display to open the window on; 'lekin-py solve FILE' works in the terminal")
    else:
        terminal.say(f"there is no display to open the window on, so {file} is scheduled in the terminal")
        context.invoke(solve, file=file)


@lekin_py.command()
@file_argument
@scheduling_flags
@reading_flags
@click.option(
    "--output",
    type=PATH,
    metavar="FILE",
    help="Export the schedule as .csv, .xlsx or .html, or save the shop with it in another extension's format.",
)
@exporting.csv_flags
@json_flag
def solve(file: Path, output: Path | None, as_json: bool, **flags: Any) -> None:
    """Schedule the shop in FILE. Ctrl-C ends the search with the best schedule so far."""
    if output:
        exporting.check_solve_output(file, output)
    style, document = exporting.csv_style(output, flags), read_file(file, flags)
    result = scheduling.schedule(file, document, flags)
    if as_json:
        terminal.print_json(result_record(result))
    else:
        tables.print_result(document.shop, result)
    if output and exporting.is_export(output):
        exporting.export(file, output, document, result.schedule, style)
    elif output:
        files.write(output, replace(document, schedule=result.schedule), warn=terminal.warn)


@lekin_py.command("trade-offs")
@file_argument
@solver_flags
@reading_flags
@click.option("--output", type=PATH, metavar="FILE", help="Save the shop with these schedules as its log book.")
@json_flag
def trade_offs(file: Path, output: Path | None, as_json: bool, **flags: Any) -> None:
    """Find up to six schedules between the best for each of two objectives, named by --objective A,B."""
    if len(names := (flags.pop("objective") or "").split(",")) != 2:
        raise InputError("a trade-off is between two objectives, such as --objective makespan,total-tardiness")
    if output:
        files.check_writable_format(output)
        check_not_the_table(output, file)
    document, method = read_file(file, flags), flags.pop("method") or DEFAULT_METHOD
    if output and document.log and output.exists() and output.samefile(file):
        raise InputError(f"{output}: the trade-offs would replace its log book; save them under another name")
    with scheduling.watched(file, names[0], flags["time_limit"]) as watching:
        start = binding_schedule(document)
        results = solving.trade_offs(document.shop, names[0], names[1], method=method, start=start, **flags, **watching)
    log = [replace(result.schedule, name=f"Trade-off {place}") for place, result in enumerate(results, 1)]
    if as_json:
        terminal.print_json([{"name": s.name} | result_record(each) for s, each in zip(log, results, strict=True)])
    else:
        tables.print_front(results)
    if output:
        files.write(output, replace(document, log=log), warn=terminal.warn)


@lekin_py.command()
@file_argument
@reading_flags
@json_flag
def evaluate(file: Path, as_json: bool, **flags: Any) -> None:
    """Give the figures of every schedule stored in FILE, or in the .seq beside it."""
    document = read_file(file, flags)
    results = [solving.evaluate(document.shop, schedule) for schedule in all_schedules(document)]
    names = [result.schedule.name or "Current" for result in results]
    if as_json:
        terminal.print_json([{"name": name} | result_record(each) for name, each in zip(names, results, strict=True)])
    elif results:
        tables.print_comparison(results, names)
    else:
        terminal.say(f"{file} holds no schedules; 'lekin-py solve' makes one")


@lekin_py.command()
@click.argument("source", type=PATH, metavar="IN")
@click.argument("target", type=PATH, metavar="OUT")
@reading_flags
def convert(source: Path, target: Path, **flags: Any) -> None:
    """Save IN as OUT, in the format that OUT's extension names."""
    files.check_writable_format(target)
    check_not_the_table(target, source)
    files.write(target, read_file(source, flags), warn=terminal.warn)


@lekin_py.command()
@file_argument
@click.option("--output", type=PATH, required=True, metavar="PICTURE", help="A .png, .svg or .pdf file.")
@_schedule_name
@click.option("--rows", type=click.Choice(["machines", "jobs", "workers"]), default="machines", show_default=True)
@scheduling_flags
@reading_flags
def chart(file: Path, output: Path, name: str | None, rows: str, **flags: Any) -> None:
    """Draw the Gantt chart of FILE's schedule. With --method or --objective, or if FILE has none, make one first."""
    platform.check_picture_format(output)
    platform.check_qt_libraries(windowed=False)
    document = read_file(file, flags)
    anew = scheduling.asks_for_a_run(flags)
    if name is not None and anew:
        raise InputError("--schedule draws a stored schedule, so it does not go with --method or --objective")
    if anew or (name is None and not all_schedules(document)):
        result = scheduling.schedule(file, document, flags)
        schedule, marked = result.schedule, result.details["bottlenecks"] if result.method == "toc" else ()
    else:
        schedule, marked = _stored(file, document, name), ()
    from lekin_py.gui.gantt.bars import Rows
    from lekin_py.gui.gantt.picture import save_chart

    save_chart(output, document.shop, schedule, document.shop.name or files.stem_of(file), Rows[rows.upper()], marked)


@lekin_py.command()
@file_argument
@click.argument("job")
@_schedule_name
@reading_flags
def explain(file: Path, job: str, name: str | None, **flags: Any) -> None:
    """Tell why JOB ends when it does, under the schedule stored in FILE."""
    document = read_file(file, flags)
    tables.print_explanation(document.shop, job, explaining.explain(document.shop, _stored(file, document, name), job))


@lekin_py.command()
@file_argument
@click.option("--output", type=PATH, required=True, metavar="OUT", help="A .csv, .xlsx or .html file.")
@_schedule_name
@exporting.csv_flags
@reading_flags
def export(file: Path, output: Path, name: str | None, **flags: Any) -> None:
    """Write the schedule stored in FILE as a spreadsheet, or as a web page with each machine's list of work."""
    check_export_format(output)
    check_not_the_table(output, file)
    style, document = exporting.csv_style(output, flags), read_file(file, flags)
    exporting.export(file, output, document, _stored(file, document, name), style)


@lekin_py.command()
def methods() -> None:
    """List the methods with their options, and the objectives."""
    tables.print_methods(all_methods())


@lekin_py.command("warm-up")
def warm_up() -> None:
    """Compile the search engine into its cache, unless it is there already."""
    if missing := [package for package in kernel_packages() if not is_ready(package)]:
        terminal.say(COMPILING)
        for package in missing:
            compile_now(package)


def _stored(file: Path, document: Document, name: str | None) -> Schedule:
    """The schedule of that name; without one the current schedule, or else the first in the log book."""
    stored = all_schedules(document)
    names = [schedule.name for schedule in stored]
    if not stored:
        raise InputError(f"{file}: it holds no schedule; 'lekin-py solve FILE --output OUT.lekin.json' saves one")
    if name is not None and name not in names:
        raise InputError(f"{file}: there is no schedule {name!r}{suggestion(name, filter(None, names))}")
    return (document.schedule or stored[0]) if name is None else stored[names.index(name)]


lekin_py.add_command(staffing)
