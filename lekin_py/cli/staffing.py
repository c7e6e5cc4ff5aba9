"""The `staffing` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
from msgspec.structs import asdict, replace

from lekin_py.cli import terminal
from lekin_py.cli.flags import PATH, file_argument, json_flag, read_file, reading_flags, solver_flags
from lekin_py.cli.output_file import OutputFile
from lekin_py.cli.search import plugin_flag
from lekin_py.cli.tables import new_table
from lekin_py.engine.run.interrupts import stop_on_interrupt
from lekin_py.engine.run.registry import method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, settings_of
from lekin_py.engine.staffing import what_if as engine
from lekin_py.engine.staffing.study import USUAL_BUSIEST, Study, advised_seconds, gain_text
from lekin_py.formats import files
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError, MethodError, listing
from lekin_py.model.scenarios.changes import differences
from lekin_py.model.schedule import Document
from lekin_py.model.shop.revising import numbered_name
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import number_text
from lekin_py.workspace.state import LOG_SLOTS

_CASES = {"one_fewer": "One fewer", "as_is": "As it is", "one_more": "One more"}


@click.command()
@file_argument
@solver_flags
@click.option(
    "--busiest",
    type=click.IntRange(0),
    default=USUAL_BUSIEST,
    show_default=True,
    metavar="N",
    help="Try one more machine and one more shift at so many workcenters.",
)
@click.option(
    "--ranking", is_flag=True, help="Give only what would help most. Without it, --json gives only the crews."
)
@click.option(
    "--output", type=PATH, metavar="FILE", help="Save the shop, with what helps as scenarios in its log book."
)
@plugin_flag
@reading_flags
@json_flag
def staffing(file: Path, busiest: int, ranking: bool, output: Path | None, as_json: bool, **flags: Any) -> None:
    """Rank what one more machine, shift or worker would gain, and try each crew with one fewer, in one time limit."""
    if output and output.suffix.lower() != ".json":
        raise InputError(f"{output}: only a shop file holds scenarios; end its name in {files.NATIVE_SUFFIX}")
    target, document = OutputFile(output) if output else None, read_file(file, flags)
    shop, ranks = document.shop, ranking or bool(output) or not as_json
    if as_json and not ranking and not shop.crews:
        raise InputError(f"{file}: the shop has no crews; --ranking gives what one more machine or shift would gain")
    if output and len(document.log) >= LOG_SLOTS:
        raise InputError(f"{file}: its log book has no free slot for a scenario")
    method, objective = flags["method"] or DEFAULT_METHOD, flags["objective"]
    settings = settings_of(flags["time_limit"], flags["threads"], flags["seed"])
    with stop_on_interrupt() as stop, errors_at(file, MethodError):
        study = engine.run_study(
            shop, method, objective, settings, document.schedule, stop, busiest if ranks else None, not ranking
        )
    advised = advised_seconds(study.problem, busiest)
    if (
        ranks
        and 2 * settings.time_limit < advised
        and method_named(method).searches
        and not study.is_proven(study.base)
    ):
        terminal.warn(f"the time is short for a shop of this size, so gains may be missed; try --time-limit {advised}")
    crews, additions = [] if ranking else engine.crews_of(study), engine.additions_of(study) if ranks else []
    try:
        if as_json:
            terminal.print_json([_addition(shop, each) for each in additions] if ranking else [*map(_crew, crews)])
        else:
            _print_tables(study, crews, additions)
    finally:
        if target:
            target.save(lambda path: files.write(path, _with_scenarios(document, additions), warn=terminal.warn))


def _with_scenarios(document: Document, additions: Sequence[engine.Addition]) -> Document:
    """The clear gains take the free slots. If there is room for two, one is for the shop as it is."""
    room, cases = LOG_SLOTS - len(document.log), [each.one_more for each in additions if each.clear]
    if not cases:
        terminal.warn("nothing clearly helps, so no scenario is logged")
    elif room > 1:
        cases.insert(0, additions[0].as_is)
    log = list(document.log)
    for schedule in filter(None, (case.schedule for case in cases[:room])):
        log.append(replace(schedule, name=numbered_name(schedule.name, [each.name for each in log])))
    return replace(document, log=log)


def _case(case: engine.StaffingCase) -> dict[str, Any]:
    return {key: getattr(case, key) for key in ("value", "proven", "reason")}


def _crew(crew: engine.Staffing) -> dict[str, Any]:
    cases = {name: _case(getattr(crew, name)) for name in _CASES}
    return {key: getattr(crew, key) for key in ("crew", "size", "utilisation", "objective")} | cases


def _addition(shop: Shop, addition: engine.Addition) -> dict[str, Any]:
    cases = {"as_is": _case(addition.as_is), "one_more": _case(addition.one_more)}
    return asdict(addition) | cases | {"differences": differences(shop, addition.one_more.shop or shop)}


def _figure(case: engine.StaffingCase) -> str:
    return "-  " if case.value is None else number_text(case.value) + (" *" if case.proven else "  ")


def _print_tables(study: Study, crews: Sequence[engine.Staffing], additions: Sequence[engine.Addition]) -> None:
    out, shop = terminal.console(), study.problem.shop
    out.print(
        study.objective.name + " plus maintenance delay" * any(job.maintenance for job in shop.jobs), style="bold"
    )
    notes = [*(_print_crews(crews) if crews else ()), *(_print_ranking(shop, additions) if additions else ())]
    if not crews and not additions:
        notes.append("There is nothing to try: the shop has no crews, and no workcenter was chosen or has work left.")
    for line in (*notes, "* proven optimal; any other figure is the best found in the time."):
        out.print(terminal.printable(line))


def _print_crews(crews: Sequence[engine.Staffing]) -> list[str]:
    """Print the crews' table, and give its footnotes."""
    table, reasons = new_table("Crew", "Workers", "Utilisation", *_CASES.values(), numbers_from=1), list[str]()
    for crew in crews:
        cases: list[engine.StaffingCase] = [getattr(crew, name) for name in _CASES]
        name, busy = terminal.printable(crew.crew), f"{crew.utilisation:.0%}"
        table.add_row(name, number_text(crew.size), busy, *map(_figure, cases))
        titled = zip(_CASES.values(), cases, strict=True)
        reasons += [f"{title} in {crew.crew}: {case.reason}." for title, case in titled if case.reason]
    terminal.console().print(table, "")
    return reasons


def _print_ranking(shop: Shop, additions: Sequence[engine.Addition]) -> list[str]:
    """Print what would help most, and give its footnotes."""
    table, notes = new_table("What would help", "Busy", "Value", "Gain", "Verdict", numbers_from=1), list[str]()
    table.add_row("The shop as it is", "", _figure(additions[0].as_is))
    for each in additions:
        gain, verdict = number_text(each.gain) if each.gain else "", gain_text(each.gain, each.noise, each.clear)
        table.add_row(terminal.printable(each.title), f"{each.utilisation:.0%}", _figure(each.one_more), gain, verdict)
        if each.one_more.reason:
            notes.append(f"{each.title}: {each.one_more.reason}.")
        elif each.kind == "shift" and each.one_more.shop:
            notes.append(f"{each.title}: {listing(differences(shop, each.one_more.shop), 2)}.")
    terminal.console().print(table, "")
    if noise := additions[0].noise:
        notes.append(f"A gain of up to {number_text(noise)} may be search noise. A longer --time-limit tells more.")
    return notes
