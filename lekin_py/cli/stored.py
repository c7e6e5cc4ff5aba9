"""The commands that show or convert what a file holds."""

from pathlib import Path
from typing import Any

import click

from lekin_py.charts import ROWS, export_chart
from lekin_py.cli import exports, search, tables, terminal
from lekin_py.cli.flags import PATH, file_argument, json_flag, read_file, read_plan_file, reading_flags
from lekin_py.cli.search import scheduling_flags
from lekin_py.engine import explain as explaining
from lekin_py.engine import solve as solving
from lekin_py.engine.result_file import result_record
from lekin_py.formats import files
from lekin_py.formats.exports.schedule import check_export_format, check_not_the_table
from lekin_py.gui import platform
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.scenarios.changes import changes_between, differences, figures_caveat, summary
from lekin_py.model.schedule import Document, Schedule, all_schedules, present_schedule, shop_of

_schedule_name = click.option("--schedule", "name", metavar="NAME", help="Take this stored schedule.")


@click.command()
@file_argument
@reading_flags
@json_flag
def evaluate(file: Path, as_json: bool, **flags: Any) -> None:
    """Give the figures of every schedule stored in FILE, or in the .seq beside it."""
    document = read_file(file, flags)
    results = [solving.evaluate(document.shop, schedule) for schedule in all_schedules(document)]
    names = [result.schedule.name or "Current" for result in results]
    if as_json:
        named = zip(names, results, strict=True)
        terminal.print_json([{"name": name} | _scenario(document, r.schedule) | result_record(r) for name, r in named])
    elif results:
        tables.print_comparison(document.shop, results, names)
    else:
        terminal.say(f"{file} holds no schedules; 'lekin-py solve' makes one")


def _scenario(document: Document, schedule: Schedule) -> dict[str, Any]:
    """The fields that a schedule's record has if it is kept with its shop."""
    if schedule.shop is None:
        return {}
    is_comparable = not figures_caveat(document.shop, schedule.shop)
    return {"differences": differences(document.shop, schedule.shop), "comparable": is_comparable}


@click.command()
@click.argument("source", type=PATH, metavar="IN")
@click.argument("target", type=PATH, metavar="OUT")
@reading_flags
def convert(source: Path, target: Path, **flags: Any) -> None:
    """Save IN as OUT, in the format that OUT's extension names."""
    files.check_writable_format(target)
    check_not_the_table(target, source, *flags["companions"])
    files.write(target, read_file(source, flags), warn=terminal.warn)


@click.command()
@file_argument
@click.option("--output", type=PATH, required=True, metavar="PICTURE", help="A .png, .svg or .pdf file.")
@_schedule_name
@click.option("--rows", type=click.Choice(ROWS), default="machines", show_default=True)
@scheduling_flags
@reading_flags
def chart(file: Path, output: Path, name: str | None, rows: Any, **flags: Any) -> None:
    """Draw the Gantt chart of FILE's schedule. With --method or --objective, or if FILE has none, make one first."""
    platform.check_picture_format(output)
    platform.check_qt_libraries(windowed=False)
    document = read_plan_file(file, flags)
    anew = search.asks_for_a_run(flags)
    if name is not None and anew:
        raise InputError("--schedule draws a stored schedule, so it does not go with --method or --objective")
    is_new = anew or (name is None and not all_schedules(document))
    schedule = search.schedule(file, document, flags) if is_new else _stored(file, document, name)
    export_chart(output, document.shop, schedule, rows=rows, title=document.shop.name or files.stem_of(file))


@click.command()
@file_argument
@click.argument("job")
@_schedule_name
@reading_flags
def explain(file: Path, job: str, name: str | None, **flags: Any) -> None:
    """Tell why JOB ends when it does, under the schedule stored in FILE."""
    document = read_file(file, flags)
    schedule = _stored(file, document, name)
    shop = shop_of(schedule, document.shop)
    tables.print_explanation(shop, job, explaining.explain(shop, schedule, job))


@click.command()
@file_argument
@click.option("--output", type=PATH, required=True, metavar="OUT", help="A .csv, .xlsx or .html file.")
@_schedule_name
@exports.csv_flags
@reading_flags
def export(file: Path, output: Path, name: str | None, **flags: Any) -> None:
    """Write the schedule stored in FILE as a spreadsheet, or as a web page with each machine's list of work."""
    check_export_format(output)
    check_not_the_table(output, file, *flags["companions"])
    style, document = exports.csv_style(output, flags), read_plan_file(file, flags)
    exports.export(file, output, document, _stored(file, document, name), style)


def _stored(file: Path, document: Document, name: str | None) -> Schedule:
    """The schedule of that name; without one the current schedule, or else the first in the log book."""
    stored = all_schedules(document)
    names = [schedule.name for schedule in stored]
    if not stored:
        raise InputError(f"{file}: it holds no schedule; 'lekin-py solve FILE --output OUT.lekin.json' saves one")
    if name is not None and name not in names:
        raise InputError(f"{file}: there is no schedule {name!r}{suggestion(name, filter(None, names))}")
    schedule = (present_schedule(document) or stored[0]) if name is None else stored[names.index(name)]
    if changes := summary(changes_between(document.shop, shop_of(schedule, document.shop))):
        terminal.warn(f"{file}: the schedule {schedule.name!r} is kept with another shop: {'; '.join(changes)}")
    return schedule
