"""The commands and their flags."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click
from msgspec.structs import replace

from lekin_py.cli import tables, terminal
from lekin_py.engine import explaining, solving
from lekin_py.engine.compiled.cache import kernel_packages
from lekin_py.engine.compiled.compiler import COMPILING, compile_now, is_ready
from lekin_py.engine.registry import all_methods
from lekin_py.engine.result import Result, result_record
from lekin_py.engine.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from lekin_py.formats import files
from lekin_py.formats.disk import write_atomically
from lekin_py.formats.dispatch_list import dispatch_list_html
from lekin_py.formats.lekin.reading import CompanionChoiceError
from lekin_py.gui import platform
from lekin_py.model.errors import InputError, MethodError, suggestion
from lekin_py.model.objectives import default_objective
from lekin_py.model.orders import orders_of
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Document, Schedule, all_schedules
from lekin_py.model.timing import time_orders

Command = TypeVar("Command", bound=Callable[..., Any])
_PATH = click.Path(path_type=Path, readable=False)
_file = click.argument("file", type=_PATH)
_schedule_name = click.option("--schedule", "name", metavar="NAME", help="Take this stored schedule.")
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
_companions = click.option(
    "--with",
    "companions",
    type=_PATH,
    multiple=True,
    metavar="FILE",
    help="A LEKIN file that goes with FILE under another name.",
)


def _solver_flags(command: Command) -> Command:
    flags = (
        click.option("--method", metavar="M", help="See 'lekin-py methods'. [default: auto]"),
        click.option(
            "--objective", metavar="O", help="[default: weighted-tardiness if a job has a due date, else makespan]"
        ),
        click.option("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS", show_default=True),
        click.option("--threads", type=int, metavar="N", help="[default: all cores]"),
        click.option("--seed", type=int, default=0, metavar="K", show_default=True),
        click.option(
            "--option", "options", multiple=True, metavar="NAME=VALUE", help="One of the method's own options."
        ),
    )
    for flag in reversed(flags):
        command = flag(command)
    return command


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
@click.argument("file", type=_PATH, required=False)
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
@_file
@_solver_flags
@_companions
@click.option(
    "--output", type=_PATH, metavar="FILE", help="Save the shop with this schedule; the extension names the format."
)
@_json
def solve(file: Path, companions: Sequence[Path], output: Path | None, as_json: bool, **flags: Any) -> None:
    """Schedule the shop in FILE. Ctrl-C ends the search with the best schedule so far."""
    if output:
        files.check_writable_format(output)
    document = _read(file, companions)
    result = _solve(file, document, **flags)
    if as_json:
        terminal.print_json(result_record(result))
    else:
        tables.print_result(document.shop, result)
    if output:
        files.write(output, replace(document, schedule=result.schedule), warn=terminal.warn)


@lekin_py.command()
@_file
@_companions
@_json
def evaluate(file: Path, companions: Sequence[Path], as_json: bool) -> None:
    """Give the figures of every schedule stored in FILE, or in the .seq beside it."""
    document = _read(file, companions)
    results = [solving.evaluate(document.shop, schedule) for schedule in all_schedules(document)]
    names = [result.schedule.name or "Current" for result in results]
    if as_json:
        terminal.print_json([{"name": name} | result_record(each) for name, each in zip(names, results, strict=True)])
    elif results:
        tables.print_comparison(results, names)
    else:
        terminal.say(f"{file} holds no schedules; 'lekin-py solve' makes one")


@lekin_py.command()
@click.argument("source", type=_PATH, metavar="IN")
@click.argument("target", type=_PATH, metavar="OUT")
@_companions
def convert(source: Path, target: Path, companions: Sequence[Path]) -> None:
    """Save IN as OUT, in the format that OUT's extension names."""
    files.check_writable_format(target)
    files.write(target, _read(source, companions), warn=terminal.warn)


@lekin_py.command()
@_file
@click.option("--output", type=_PATH, required=True, metavar="PICTURE", help="A .png, .svg or .pdf file.")
@_schedule_name
@click.option("--rows", type=click.Choice(["machines", "jobs", "workers"]), default="machines", show_default=True)
@_solver_flags
@_companions
def chart(file: Path, output: Path, name: str | None, rows: str, companions: Sequence[Path], **flags: Any) -> None:
    """Draw the Gantt chart of FILE's schedule. With --method or --objective, or if FILE has none, make one first."""
    platform.check_picture_format(output)
    platform.check_qt_libraries(windowed=False)
    document = _read(file, companions)
    anew = bool(flags["method"] or flags["objective"])
    if name is not None and anew:
        raise InputError("--schedule draws a stored schedule, so it does not go with --method or --objective")
    if anew or (name is None and not all_schedules(document)):
        schedule = _solve(file, document, **flags).schedule
    else:
        schedule = _stored(file, document, name)
    from lekin_py.gui.gantt.bars import Rows
    from lekin_py.gui.gantt.picture import save_chart

    save_chart(output, document.shop, schedule, document.shop.name or files.stem_of(file), Rows[rows.upper()])


@lekin_py.command()
@_file
@click.argument("job")
@_schedule_name
@_companions
def explain(file: Path, job: str, name: str | None, companions: Sequence[Path]) -> None:
    """Tell why JOB ends when it does, under the schedule stored in FILE."""
    document = _read(file, companions)
    tables.print_explanation(document.shop, job, explaining.explain(document.shop, _stored(file, document, name), job))


@lekin_py.command("dispatch-list")
@_file
@click.option("--output", type=_PATH, required=True, metavar="PAGE.html")
@_schedule_name
@_companions
def dispatch_list(file: Path, output: Path, name: str | None, companions: Sequence[Path]) -> None:
    """Write each machine's list of work, under the schedule stored in FILE, as a web page to print."""
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{output}: a dispatch list's name must end in .html")
    document = _read(file, companions)
    problem = Problem(document.shop)
    timetable = time_orders(problem, orders_of(problem, _stored(file, document, name)))
    page = dispatch_list_html(timetable, document.shop.name or files.stem_of(file))
    write_atomically({output: page.encode(errors="replace")})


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


def _read(file: Path, companions: Sequence[Path]) -> Document:
    try:
        return files.read_document(file, companions=companions, warn=terminal.warn)
    except CompanionChoiceError as error:
        raise InputError(f"{error}; choose one with --with FILE") from None


def _solve(
    file: Path, document: Document, method: str | None, objective: str | None, options: Sequence[str], **settings: Any
) -> Result:
    if wrong := next((option for option in options if "=" not in option), None):
        raise InputError(f"--option takes NAME=VALUE, not {wrong!r}")
    objective = objective or default_objective(document.shop).name
    current = document.schedule
    locked = current is not None and any(step.locked for order in current.machines for step in order.steps)
    with terminal.stop_on_interrupt() as stop, terminal.live_progress(objective, settings["time_limit"]) as progress:
        try:
            return solving.solve(
                document.shop,
                method or DEFAULT_METHOD,
                objective,
                options=dict(option.split("=", 1) for option in options),
                start=current if locked else None,
                progress=progress,
                stop=stop,
                **settings,
            )
        except MethodError as error:
            raise MethodError(f"{file}: {error}") from None
