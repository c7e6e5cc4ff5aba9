"""The commands that search for schedules and print them."""

from pathlib import Path
from typing import Any

import click
from msgspec.structs import replace

from lekin_py.cli import exports, search, tables, terminal
from lekin_py.cli.flags import PATH, file_argument, json_flag, read_plan_file, reading_flags, solver_flags
from lekin_py.cli.output_file import OutputFile
from lekin_py.cli.search import scheduling_flags
from lekin_py.engine import solve as solving
from lekin_py.engine.result_file import result_record
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.formats import files
from lekin_py.formats.exports.schedule import check_not_the_table
from lekin_py.model.errors import InputError

_OUTPUT_HELP = "Export the schedule as .csv, .xlsx or .html, or save the shop with it in another extension's format."


@click.command()
@file_argument
@scheduling_flags
@reading_flags
@click.option("--output", type=PATH, metavar="FILE", help=_OUTPUT_HELP)
@click.option("--publish", is_flag=True, help="In the shop file of --output, make it the published plan too.")
@exports.csv_flags
@json_flag
def solve(file: Path, output: Path | None, publish: bool, as_json: bool, **flags: Any) -> None:
    """Schedule the shop in FILE. Ctrl-C ends the search with the best schedule so far."""
    if publish and (output is None or output.suffix.lower() != ".json"):
        raise InputError("--publish needs --output with a shop file, such as plan.lekin.json")
    if output:
        exports.check_solve_output(output, file, *flags["companions"])
    target = OutputFile(output) if output else None
    style, document = exports.csv_style(output, flags), read_plan_file(file, flags)
    result = search.schedule(file, document, flags)

    def write(path: Path) -> None:
        if exports.is_export(path):
            exports.export(file, path, document, result.schedule, style)
        else:
            published = result.schedule if publish else document.published
            files.write(path, replace(document, schedule=result.schedule, published=published), warn=terminal.warn)

    try:
        if as_json:
            terminal.print_json(result_record(result))
        else:
            tables.print_result(document.shop, result)
    finally:  # a closed pipe must not cost the result
        if target:
            target.save(write)


@click.command("trade-offs")
@file_argument
@solver_flags
@search.replanning_flags
@reading_flags
@click.option("--output", type=PATH, metavar="FILE", help="Save the shop with these schedules as its log book.")
@json_flag
def trade_offs(file: Path, output: Path | None, as_json: bool, **flags: Any) -> None:
    """Find up to six schedules between the best for each of two objectives, named by --objective A,B."""
    if len(names := (flags.pop("objective") or "").split(",")) != 2:
        raise InputError("a trade-off is between two objectives, such as --objective makespan,total-tardiness")
    if output:
        files.check_writable_format(output)
        check_not_the_table(output, file, *flags["companions"])
    target = OutputFile(output) if output else None
    document, method = read_plan_file(file, flags), flags.pop("method") or DEFAULT_METHOD
    if output and document.log and output.exists() and output.samefile(file):
        raise InputError(f"{output}: the trade-offs would replace its log book; save them under another name")
    given = {name: flags[name] for name in ("time_limit", "threads", "seed")} | search.old_plans(
        file, document, flags, names
    )
    with search.watched(file, names[0], flags["time_limit"]) as watching:
        results = solving.trade_offs(document.shop, names[0], names[1], method=method, **given, **watching)
    results = [search.counted_against(document, result) for result in results]
    log = [replace(result.schedule, name=f"Trade-off {place}") for place, result in enumerate(results, 1)]
    try:
        if as_json:
            terminal.print_json([{"name": s.name} | result_record(each) for s, each in zip(log, results, strict=True)])
        else:
            tables.print_front(results)
    finally:
        if target:
            target.save(lambda path: files.write(path, replace(document, log=log), warn=terminal.warn))
