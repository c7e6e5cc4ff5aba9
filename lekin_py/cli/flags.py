"""The flags that several commands share, and what they ask for."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from lekin_py.cli import terminal
from lekin_py.engine.documents import read_document
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from lekin_py.formats.benchmark.instances import InstanceChoiceError
from lekin_py.formats.lekin.reader import CompanionChoiceError
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Document, Schedule
from lekin_py.workspace.replanning.lost_in_edit import unanswered_warning

Command = TypeVar("Command", bound=Callable[..., Any])
Flags = dict[str, Any]
PATH = click.Path(path_type=Path, readable=False)


def together(*flags: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Several flags as one decorator, listed in this order by `--help`."""

    def decorate(command: Command) -> Command:
        for flag in reversed(flags):
            command = flag(command)
        return command

    return decorate


repeatable_flag = partial(click.option, multiple=True)
file_argument = click.argument("file", type=PATH)
json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
table_flag = repeatable_flag(
    "--table",
    metavar="NAME=VALUE",
    help="Settles what a spreadsheet leaves open, such as dates=dmy, unit=minute or 'column:Wanted by=due'.",
)
instance_flag = click.option(
    "--instance", metavar="NAME_OR_NUMBER", help="Which shop to take from a file that holds several, counting from 1."
)
companions_flag = repeatable_flag(
    "--with",
    "companions",
    type=PATH,
    metavar="FILE",
    help="A further spreadsheet, or a LEKIN file, that goes with FILE.",
)
reading_flags = together(companions_flag, table_flag, instance_flag)
objective_flag = click.option(
    "--objective",
    metavar="O",
    help="A name, or a blend such as 'total-tardiness + 0.5*total-setup'. "
    "[default: weighted-tardiness if a job has a due date, else makespan]",
)
solver_flags = together(
    click.option("--method", metavar="M", help=f"See 'lekin-py methods'. [default: {DEFAULT_METHOD}]"),
    objective_flag,
    click.option("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS", show_default=True),
    click.option("--threads", type=int, metavar="N", help="[default: all cores]"),
    click.option("--seed", type=int, default=0, metavar="K", show_default=True),
)
option_flag = repeatable_flag("--option", "options", metavar="NAME=VALUE", help="One of the method's own options.")


def read_file(file: Path, flags: Flags) -> Document:
    """The document in a file, read as the `reading_flags` ask. They are taken out of `flags`."""
    try:
        companions, table, instance = flags.pop("companions"), table_choices(flags.pop("table")), flags.pop("instance")
        return read_document(
            file, companions=companions, table=table, warn=terminal.warn, instance=instance, tell=terminal.say
        )
    except InstanceChoiceError as error:
        raise InputError(f"{error}; choose one with --instance NAME_OR_NUMBER") from None
    except CompanionChoiceError as error:
        raise InputError(f"{error}; choose one with --with FILE") from None


def read_plan_file(file: Path, flags: Flags) -> Document:
    """As `read_file`, for a command that makes a plan or hands one out. It warns of progress that lacks an answer."""
    document = read_file(file, flags)
    for warning in unanswered_warning(document.unanswered):
        terminal.warn(f"{file}: {warning}")
    return document


def table_choices(written: Sequence[str]) -> dict[str, str]:
    """The values of `--table NAME=VALUE` by name."""
    if wrong := [choice for choice in written if "=" not in choice]:
        raise InputError(f"--table takes NAME=VALUE, not {wrong[0]!r}")
    # A header may hold "=", and a role never does.
    return dict(
        c.rsplit("=", 1)
        if c.startswith(("column:", "layout:", "status:", "shift:", "unit:", "outside:", "priority:", "dates:"))
        else c.split("=", 1)
        for c in written
    )


def options_from(written: Sequence[str]) -> dict[str, str]:
    """The values of `--option NAME=VALUE` by name."""
    if wrong := next((option for option in written if "=" not in option), None):
        raise InputError(f"--option takes NAME=VALUE, not {wrong!r}")
    names = [option.partition("=")[0] for option in written]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"--option {twice} is given twice")
    return dict(option.split("=", 1) for option in written)


def binding_schedule(document: Document) -> Schedule | None:
    """The file's current schedule, if it has locks or a past that a new one must keep."""
    current = document.schedule
    binds = current and (current.now or any(step.locked for order in current.machines for step in order.steps))
    return current if binds else None
