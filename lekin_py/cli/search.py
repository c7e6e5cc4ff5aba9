"""The flags that choose and set up a method, and the result that they lead to."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from msgspec.structs import replace

from lekin_py.cli import terminal
from lekin_py.cli.flags import PATH, Flags, binding_schedule, option_flag, options_from, solver_flags, together
from lekin_py.cli.remembered import with_remembered
from lekin_py.engine import solve as solving
from lekin_py.engine.plugins.library import load_plugin
from lekin_py.engine.replanning.old_rows import locked_keys
from lekin_py.engine.result import Result
from lekin_py.engine.result_file import read_result
from lekin_py.engine.run.options import normal_name
from lekin_py.engine.run.registry import added_methods
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.objectives import default_objective
from lekin_py.model.schedule import Document, Optimization
from lekin_py.model.shop.parts import Number
from lekin_py.workspace.edits.typed import read_moment, read_number

_FLAGS_OF_ONE_METHOD = {"bottleneck": ("toc", "bottleneck"), "program": ("program", "command")}


def _load(_context: click.Context, _flag: click.Parameter, paths: Sequence[Path]) -> None:
    for path in paths:
        load_plugin(path)


_PLUGIN_HELP = "Load your own rules and methods; choose one with --method."
plugin_flag = click.option(
    "--plugin", type=PATH, multiple=True, callback=_load, expose_value=False, metavar="FILE.py", help=_PLUGIN_HELP
)
program_flag = click.option(
    "--program", metavar="'COMMAND'", help="An external program that speaks LEKIN's protocol, for the method program."
)
scheduling_flags = together(
    solver_flags,
    plugin_flag,
    option_flag,
    program_flag,
    click.option(
        "--tolerance",
        metavar="PERCENT[,…]",
        help="With ranked objectives (--objective A,B,…), how far each may end above its best. [default: 0]",
    ),
    click.option("--bottleneck", metavar="WORKCENTER[,…]", help="For the method toc. [default: the most loaded]"),
    click.option("--from", "old_plan", type=PATH, metavar="RESULT.json", help="The plan so far, from 'solve --json'."),
    click.option("--at", metavar="TIME", help="Replan at this time or date: what has started by then stays."),
)


def asks_for_a_run(flags: Flags) -> bool:
    """Whether any flag calls for a new schedule, where a stored one would else be taken."""
    return any(flags[name] for name in ("method", "objective", "bottleneck", "program", "old_plan", "at"))


@contextmanager
def watched(file: Path, objective: str, time_limit: float) -> Iterator[dict[str, Any]]:
    """The arguments that give a search its progress line and its Ctrl-C."""
    progress_line = terminal.live_progress(objective, time_limit)
    with terminal.stop_on_interrupt() as stop, progress_line as progress, errors_at(file, MethodError):
        yield {"progress": progress, "stop": stop}


def _optimization(file: Path, document: Document, flags: Flags) -> Optimization:
    """The method and the objectives that the flags ask for, or else the file."""
    method, options = flags["method"], options_from(flags["options"])
    for flag, (owner, option) in _FLAGS_OF_ONE_METHOD.items():
        if flags[flag] is not None:
            method = method or owner
            if normal_name(method) != owner:
                raise InputError(f"--{flag} is for the method {owner}, not for {method}")
            options[option] = flags[flag]
    objectives = flags["objective"].split(",") if flags["objective"] else None
    flagged = Optimization(method or DEFAULT_METHOD, objectives, _tolerances(flags["tolerance"] or "0"), options)
    chosen = with_remembered(file, document.optimization, flagged, bool(method), flags["tolerance"] is not None)
    if not method and (loaded := [each.name for each in added_methods()]) and chosen.method not in loaded:
        terminal.warn(f"{chosen.method} runs, and not your plug-in; add --method {loaded[0]}")
    if flags["tolerance"] is not None and len(chosen.objective or ()) < 2:
        raise InputError("--tolerance is for ranked objectives, such as --objective late-jobs,makespan")
    return chosen


def schedule(file: Path, document: Document, flags: Flags) -> Result:
    """Schedule the shop of a document as the `scheduling_flags` ask, keeping its locks and its past."""
    chosen = _optimization(file, document, flags)
    objectives = chosen.objective or [default_objective(document.shop).name]
    with errors_at("--at"):
        at = None if flags["at"] is None else read_moment(flags["at"], document.shop.time)
    if at is None and flags["old_plan"]:
        raise InputError("--from needs --at TIME, the moment from which to plan anew")
    start = binding_schedule(document) if at is None else _old_plan(file, document, flags["old_plan"])
    given = {name: flags[name] for name in ("time_limit", "threads", "seed")}
    given |= {"tolerance": chosen.tolerance, "options": chosen.options, "start": start, "at": at}
    with watched(file, objectives[0], flags["time_limit"]) as watching:
        return solving.solve(document.shop, chosen.method, objectives, **given, **watching)


def _tolerances(text: str) -> list[Number]:
    with errors_at("--tolerance"):
        return [read_number(part.strip().removesuffix("%")) for part in text.split(",")]


def _old_plan(file: Path, document: Document, path: Path | None) -> Result:
    """The plan to replan from: the result file at `path` with the document's locks, or else the document's schedule."""
    own = None if document.schedule is None else solving.as_it_was(document.shop, document.schedule)
    if path is None:
        if own is None:
            raise InputError(f"{file}: it holds no schedule to replan; name the plan so far with --from RESULT.json")
        return own
    old = read_result(path, document.shop)
    if own is None or not (locked := set(locked_keys(own.schedule))):
        return old
    rows = [row for row in old.operations if (row.job, row.operation) not in locked]
    rows += [row for row in own.operations if (row.job, row.operation) in locked]
    return replace(old, operations=rows, schedule=own.schedule)
