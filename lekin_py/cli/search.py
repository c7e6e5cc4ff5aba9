"""The flags that choose and set up a method, and the result that they lead to."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource
from msgspec.structs import replace

from lekin_py.cli import terminal
from lekin_py.cli.flags import PATH, Flags, binding_schedule, option_flag, options_from, solver_flags, together
from lekin_py.cli.remembered import with_remembered
from lekin_py.engine import solve as solving
from lekin_py.engine.plugins.library import load_plugin
from lekin_py.engine.replanning.old_rows import locked_keys
from lekin_py.engine.replanning.outset import as_it_was
from lekin_py.engine.result import Result
from lekin_py.engine.result_file import read_result
from lekin_py.engine.run.interrupts import stop_on_interrupt
from lekin_py.engine.run.options import normal_name
from lekin_py.engine.run.registry import added_methods
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.objectives import RESEQUENCED, default_objective, objective_named
from lekin_py.model.schedule import Document, Optimization, Schedule
from lekin_py.model.shop.parts import Number
from lekin_py.workspace.edits.typed import read_duration, read_moment, read_number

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
replanning_flags = together(
    click.option("--from", "old_plan", type=PATH, metavar="RESULT.json", help="The plan so far, from 'solve --json'."),
    click.option("--at", metavar="TIME", help="Replan at this time or date: what has started by then stays."),
    click.option(
        "--freeze",
        metavar="LENGTH",
        help="What the old plan starts within this time from now, such as 8h, keeps its machine and order.",
    ),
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
    click.option(
        "--keep-improving",
        is_flag=True,
        help="Go on from the file's schedule, or that of --from, until Ctrl-C or any --time-limit.",
    ),
    click.option("--bottleneck", metavar="WORKCENTER[,…]", help="For the method toc. [default: the most loaded]"),
    replanning_flags,
)


def asks_for_a_run(flags: Flags) -> bool:
    """Whether any flag calls for a new schedule, where a stored one would else be taken."""
    names = "method", "objective", "bottleneck", "program", "old_plan", "at", "freeze", "keep_improving"
    return any(flags[name] for name in names)


@contextmanager
def watched(file: Path, objective: str, time_limit: float) -> Iterator[dict[str, Any]]:
    """The arguments that give a search its progress line and its Ctrl-C."""
    progress_line = terminal.live_progress(objective, time_limit)
    with stop_on_interrupt() as stop, progress_line as progress, errors_at(file, MethodError):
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
    if flags["keep_improving"]:
        method = method or DEFAULT_METHOD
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
    given = {name: flags[name] for name in ("time_limit", "threads", "seed")}
    given |= {"tolerance": chosen.tolerance, "options": chosen.options, **old_plans(file, document, flags, objectives)}
    if flags["keep_improving"]:
        given |= _going_on(file, document, flags, given)
    with watched(file, objectives[0], given["time_limit"]) as watching:
        result = solving.solve(document.shop, chosen.method, objectives, **given, **watching)
    return counted_against(document, result)


def _going_on(file: Path, document: Document, flags: Flags, given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `solve` that `--keep-improving` changes: the start, and the time limit unless one is typed."""
    start = document.schedule if flags["old_plan"] is None else given["start"] or given["published"]
    if start is None:
        raise InputError(f"{file}: it holds no schedule to improve; name one with --from RESULT.json")
    has_limit = click.get_current_context().get_parameter_source("time_limit") is not ParameterSource.DEFAULT
    return {"start": start, "time_limit": flags["time_limit"] if has_limit else math.inf}


def old_plans(file: Path, document: Document, flags: Flags, objectives: Sequence[str]) -> dict[str, Any]:
    """The arguments of `solve` that the `replanning_flags` and the document's own plans call for.

    The old plan is that of `--from`, or else the published one, or else the current schedule.
    """
    shop, current, path = document.shop, document.schedule, flags["old_plan"]
    with errors_at("--at"):
        at = None if flags["at"] is None else read_moment(flags["at"], shop.time)
    with errors_at("--freeze"):
        freeze = None if flags["freeze"] is None else read_duration(flags["freeze"], shop.time)
    is_calm = RESEQUENCED in map(objective_named, objectives)
    needs = "--at" if at is not None else "--freeze" if flags["freeze"] else RESEQUENCED.name if is_calm else ""
    if needs and not (path or current or document.published):
        raise InputError(
            f"{file}: it holds no schedule to replan, which {needs} needs; name the plan so far with --from RESULT.json"
        )
    start: Schedule | Result | None
    published: Schedule | Result | None
    if path is None:
        start, published = (
            current if needs or shop.now or document.published else binding_schedule(document),
            document.published,
        )
    elif at is None:
        start, published = binding_schedule(document), read_result(path, shop)
    else:
        start, published = _with_own_locks(document, read_result(path, shop)), None
    return {"start": start, "at": at, "published": published, "freeze": freeze}


def counted_against(document: Document, result: Result) -> Result:
    """The result, which also tells what it has resequenced if it was made without regard to the current schedule."""
    if document.schedule is None or RESEQUENCED.name in result.details:
        return result
    return solving.with_resequenced(document.shop, result, document.schedule)


def _tolerances(text: str) -> list[Number]:
    with errors_at("--tolerance"):
        return [read_number(part.strip().removesuffix("%")) for part in text.split(",")]


def _with_own_locks(document: Document, old: Result) -> Result:
    """An old result, with the work that the document's schedule has locked where that has it."""
    own = None if document.schedule is None else as_it_was(document.shop, document.schedule)
    if own is None or not (locked := set(locked_keys(own.schedule))):
        return old
    rows = [row for row in old.operations if (row.job, row.operation) not in locked]
    rows += [row for row in own.operations if (row.job, row.operation) in locked]
    return replace(old, operations=rows, schedule=own.schedule)
