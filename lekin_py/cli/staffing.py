"""The `staffing` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from lekin_py.cli import terminal
from lekin_py.cli.flags import file_argument, json_flag, read_file, reading_flags, solver_flags
from lekin_py.cli.search import plugin_flag
from lekin_py.cli.tables import new_table
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.engine.staffing import what_if as engine
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.text.formatting import number_text

_CASES = {"one_fewer": "One fewer", "as_is": "As it is", "one_more": "One more"}


@click.command()
@file_argument
@solver_flags
@plugin_flag
@reading_flags
@json_flag
def staffing(file: Path, method: str | None, as_json: bool, **flags: Any) -> None:
    """Give each crew's utilisation, and the objective with one worker fewer or more. All runs share the time limit."""
    document = read_file(file, flags)
    if not document.shop.crews:
        raise InputError(f"{file}: the shop has no crews")
    with terminal.stop_on_interrupt() as stop, errors_at(file, MethodError):
        method = method or DEFAULT_METHOD
        crews = engine.staffing(document.shop, method=method, start=document.schedule, stop=stop, **flags)
    if as_json:
        terminal.print_json(list(map(_record, crews)))
    else:
        _print_table(crews, any(job.maintenance for job in document.shop.jobs))


def _record(crew: engine.Staffing) -> dict[str, Any]:
    cases = {name: {key: getattr(getattr(crew, name), key) for key in ("value", "proven", "reason")} for name in _CASES}
    return {key: getattr(crew, key) for key in ("crew", "size", "utilisation", "objective")} | cases


def _print_table(crews: Sequence[engine.Staffing], has_maintenance: bool) -> None:
    out, reasons = terminal.console(), []
    table = new_table("Crew", "Workers", "Utilisation", *_CASES.values(), numbers_from=1)
    for crew in crews:
        cases: list[engine.StaffingCase] = [getattr(crew, name) for name in _CASES]
        figures = ("-  " if c.value is None else number_text(c.value) + (" *" if c.proven else "  ") for c in cases)
        table.add_row(terminal.printable(crew.crew), number_text(crew.size), f"{crew.utilisation:.0%}", *figures)
        titled = zip(_CASES.values(), cases, strict=True)
        reasons += [f"{title} in {crew.crew}: {case.reason}." for title, case in titled if case.reason]
    out.print(crews[0].objective + " plus maintenance delay" * has_maintenance, style="bold")
    out.print(table, "")
    for line in (*reasons, "* proven optimal; any other figure is the best found in the time."):
        out.print(terminal.printable(line))
