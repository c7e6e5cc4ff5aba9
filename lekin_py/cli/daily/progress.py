"""The `progress` command."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from lekin_py.cli import terminal
from lekin_py.cli.flags import PATH, file_argument, read_file, reading_flags
from lekin_py.cli.output_file import OutputFile
from lekin_py.cli.tables import new_table
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.formats import files
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError
from lekin_py.model.orders import clear_finished, jobs_to_keep
from lekin_py.model.text.formatting import count_text, duration_text, end_text, moment_text
from lekin_py.workspace.edits.typed import read_moment
from lekin_py.workspace.progress.review import Review
from lekin_py.workspace.updating.update import still_open_warning
from lekin_py.workspace.workspace import Workspace


@click.command()
@file_argument
@click.option("--at", metavar="TIME", help="The present, as a time or a date. [default: the file's now line]")
@click.option("--as-planned", is_flag=True, help="Report that all of it has gone as planned.")
@click.option("--clear-finished", "clears", is_flag=True, help="Take the finished jobs out of the shop.")
@click.option("--output", type=PATH, metavar="FILE", help="Where to save the changed shop file. It may be FILE itself.")
@reading_flags
def progress(file: Path, at: str | None, as_planned: bool, clears: bool, output: Path | None, **flags: Any) -> None:
    """List what should have happened in FILE since the last report, confirm it, or clear out finished jobs."""
    if (as_planned or clears) != (output is not None):
        raise InputError("--output goes with --as-planned or --clear-finished, and they need it")
    if output and output.suffix.lower() != ".json":
        raise InputError(f"{output}: progress is saved in a .lekin.json file")
    target, workspace = OutputFile(output) if output else None, Workspace(read_file(file, flags))
    if at is not None:
        _move_now(file, workspace, at)
    if target is None:
        _print_due(Review(workspace))
        return
    if as_planned:
        _confirm(workspace)
    if clears:
        _clear(workspace)
    target.save(lambda path: files.write(path, workspace.document(), warn=terminal.warn))


def _move_now(file: Path, workspace: Workspace, at: str) -> None:
    state, timetable = workspace.state, workspace.timetable
    if state.current is None or timetable is None:
        raise InputError(f"{file}: it holds no schedule, so nothing was to happen by --at")
    with errors_at("--at"):
        moved = with_now(timetable, workspace.problem.ticks(read_moment(at, state.shop.time)))
    workspace.change("Move now", replace(state, current=replace(state.current, sequences=moved.sequences)), moved)


def _confirm(workspace: Workspace) -> None:
    review = Review(workspace)
    workspace.change("Confirm", review.answered(answers := review.rest_as_planned()))
    terminal.say(f"{count_text(len(answers), 'operation')} reported as planned, up to {_now_text(review)}")
    for operation, reason in review.doubts.items():
        terminal.warn(f"{review.problem.operation_label(operation)} cannot have gone as planned, as {reason}")


def _clear(workspace: Workspace) -> None:
    shop = workspace.state.shop
    workspace.edit_shop("Clear out", clear_finished(shop))
    cleared = {job.id for job in shop.jobs} - {job.id for job in workspace.state.shop.jobs}
    terminal.say(f"{count_text(len(cleared), 'finished job')} cleared out")
    for warning in still_open_warning(workspace.state.source, cleared):
        terminal.warn(warning)
    for name, reason in jobs_to_keep(shop).items():
        terminal.say(f"{name} stays for now, as {reason}")


def _now_text(review: Review) -> str:
    return moment_text(review.now, review.problem.shop.time)


def _print_due(review: Review) -> None:
    problem, scale, out = review.problem, review.problem.shop.time, terminal.console()
    table = new_table("Machine", "Job", "Operation", "Should be", "Start", "End", "Left", numbers_from=4)
    for operation in sorted(review.unanswered, key=lambda o: (*review.planned[o][::2], o)):
        report, machine = review.as_planned(operation), problem.machine_labels[review.planned[operation].machine]
        table.add_row(
            *map(terminal.printable, (machine, *problem.operation_keys[operation])),
            report.state,
            moment_text(report.start or 0, scale),
            "" if report.end is None else end_text(report.end, scale),
            "" if report.left is None else duration_text(report.left, scale),
        )
    if review.unanswered:
        out.print(table, "")
    out.print(f"{count_text(len(review.unanswered), 'operation')} to answer for, up to {_now_text(review)}")
