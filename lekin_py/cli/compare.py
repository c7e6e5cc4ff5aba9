"""The command `compare`: methods against each other, over files and seeds."""

import glob
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from lekin_py.cli import terminal
from lekin_py.cli.flags import (
    PATH,
    Flags,
    binding_schedule,
    companions_flag,
    objective_flag,
    options_from,
    read_file,
    table_flag,
)
from lekin_py.cli.search import plugin_flag, program_flag
from lekin_py.cli.tables import new_table
from lekin_py.cli.terminal import printable
from lekin_py.engine.experiments.comparing import run_experiment
from lekin_py.engine.experiments.planning import plan
from lekin_py.engine.experiments.runs import Run
from lekin_py.engine.experiments.summary import Score, files_without_gaps, scores_of, standings_of
from lekin_py.engine.programs.method import PROGRAM
from lekin_py.engine.run.interrupts import stop_on_interrupt
from lekin_py.engine.run.settings import DEFAULT_TIME_LIMIT
from lekin_py.formats.files import stem_of
from lekin_py.gui import platform
from lekin_py.model.errors import InputError, MethodError, listing
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import count_text, number_text


@click.command()
@click.argument("files", type=PATH, nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--methods", required=True, metavar="A,B,…", help="See 'lekin-py methods'. atcs:k1=2 is atcs with that option."
)
@click.option("--seeds", type=int, default=1, metavar="N", show_default=True, help="Run each with seeds 0 to N-1.")
@objective_flag
@click.option(
    "--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="SECONDS", show_default=True, help="For each run."
)
@click.option("--threads", type=int, default=1, metavar="N", show_default=True, help="For each run.")
@click.option("--parallel", type=int, metavar="N", help="Runs at a time. [default: as many as the cores allow]")
@click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler, such as tcp://10.0.0.5:8786, to do the runs.")
@click.option("--option", "options", multiple=True, metavar="METHOD.NAME=VALUE", help="One of a method's own options.")
@click.option("--output", type=PATH, default="comparison.csv", metavar="RESULTS.csv", show_default=True)
@click.option(
    "--plot", type=PATH, metavar="PICTURE", help="A .png, .svg or .pdf file. [default: a .png beside the CSV]"
)
@plugin_flag
@program_flag
@companions_flag
@table_flag
@click.option(
    "--instance",
    "instances",
    multiple=True,
    metavar="NAME_OR_NUMBER",
    help="Which shop to take from each file that holds several. Repeat it to take more.",
)
def compare(files: Sequence[Path], output: Path, plot: Path | None, **flags: Any) -> None:
    """Compare methods on several files. After an interruption, the same command does only what is missing."""
    if output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the name of the results must end in .csv")
    plot = plot or output.with_suffix(".png")
    platform.check_picture_format(plot)
    if plot.is_dir() or not plot.parent.is_dir():
        cause = "it is a folder" if plot.is_dir() else "its folder does not exist"
        raise InputError(f"{plot}: cannot be saved: {cause}")
    platform.check_qt_libraries(windowed=False)
    methods, options = [name for name in flags["methods"].split(",") if name.strip()], _options(flags["options"])
    if flags["program"] is not None:
        methods += [] if PROGRAM in methods else [PROGRAM]
        options.setdefault(PROGRAM, {})["command"] = flags["program"]
    # The instance is part of the name, or the results of one would be taken for those of another.
    picked = [(file, instance) for file in _distinct(files) for instance in flags["instances"] or [None]]
    shops = {
        f"{file}#{instance}" if instance else str(file): _shop(file, flags | {"instance": instance})
        for file, instance in picked
    }
    assignments = plan(
        shops, methods, flags["objective"], flags["seeds"], flags["time_limit"], flags["threads"], options
    )
    with stop_on_interrupt() as stop, _progress_bar() as progress:
        runs = run_experiment(assignments, flags["parallel"], output, stop, progress, terminal.say, flags["cluster"])
    if stop.is_set():
        terminal.say(f"interrupted with {count_text(len(runs), 'run')} saved in {output}; the same command goes on")
        raise click.Abort
    scores = scores_of(runs)
    _print_scores(scores)
    _print_standings(scores, runs)
    if all(run.value is None for run in runs):
        raise MethodError(f"every run failed; to try again, delete their lines from {output}")
    _draw(plot, scores, flags)
    terminal.console().print(printable(f"The runs are in {output}, and the plot is {plot}."), soft_wrap=True)


def _options(written: Sequence[str]) -> dict[str, dict[str, str]]:
    options: dict[str, dict[str, str]] = {}
    for key, value in options_from(written).items():
        method, _, name = key.rpartition(".")
        if not method:
            raise InputError(f"--option takes METHOD.NAME=VALUE here, such as atcs.k1=2, not {f'{key}={value}'!r}")
        options.setdefault(method, {})[name] = value
    return options


def _distinct(files: Sequence[Path]) -> list[Path]:
    """The files, each once, with patterns expanded, as Windows' shells leave that to the program."""
    found: dict[Path, Path] = {}
    for file in files:
        matches = [] if file.exists() else sorted(glob.glob(str(file)))  # noqa: PTH207  (the pattern may be absolute)
        for match in map(Path, matches or [str(file)]):
            found.setdefault(match.resolve(), match)
    return list(found.values())


def _shop(file: Path, flags: Flags) -> Shop:
    document = read_file(file, dict(flags))
    if binding_schedule(document):
        terminal.warn(f"{file}: its locks and its past are left out, as every run starts from the shop alone")
    return document.shop


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    columns = BarColumn(), MofNCompleteColumn(), "runs", TimeElapsedColumn(), "  Ctrl-C keeps the finished ones"
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    with Progress(*columns, console=terminal.console(errors=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _figure(value: Number | None) -> str:
    return "-" if value is None else number_text(round(value, 3))


def _rounded(value: float | None, unit: str = "") -> str:
    return "-" if value is None else f"{value:,.2f}{unit}"


def _short_name(shop: str) -> str:
    """A file's name without folder and extension, and the instance if one was taken from it."""
    file, _, instance = shop.rpartition("#")
    return f"{stem_of(Path(file))} {instance}" if file and not Path(shop).exists() else stem_of(Path(shop))


def _print_scores(scores: Sequence[Score]) -> None:
    names = {score.file: _short_name(score.file) for score in scores}
    if len(set(names.values())) < len(names):
        names = {file: file for file in names}
    is_mixed = len({score.objective for score in scores}) > 1
    mean = "Mean" if is_mixed else f"Mean {scores[0].objective}"
    table, last = new_table("File", "Method", mean, "Best", "Gap", "Seconds", "Failed", numbers_from=2), ""
    for score in scores:
        file = printable(names[score.file] + f" ({score.objective})" * is_mixed) if score.file != last else ""
        figures = _figure(score.mean), _figure(score.best), _rounded(score.gap, " %"), _rounded(score.seconds)
        style = "bold" if score.wins else None
        table.add_row(file, printable(score.method), *figures, str(score.failures or ""), style=style)
        last = score.file
    terminal.console().print(table, "")


def _print_standings(scores: Sequence[Score], runs: Sequence[Run]) -> None:
    out, table = terminal.console(), new_table("Method", "Mean gap", "Wins", "Seconds", "Failed", numbers_from=1)
    for each in standings_of(scores):
        figures = _rounded(each.gap, " %"), str(each.wins), _rounded(each.seconds), str(each.failures or "")
        table.add_row(printable(each.method), *figures)
    out.print(table, "")
    if zeros := files_without_gaps(scores):
        out.print(printable(f"The best value is 0, so there are wins but no gaps, for {listing(zeros)}."))
    for (method, file, reason), count in Counter((r.method, r.file, r.reason) for r in runs if r.reason).items():
        out.print(printable(f"{method} failed on {file}{f' {count} times' * (count > 1)}: {reason}"), soft_wrap=True)
    for (method, file, notes), count in Counter((r.method, r.file, r.notes) for r in runs if r.notes).items():
        out.print(printable(f"{method} on {file}{f', {count} times' * (count > 1)}: {notes}"), soft_wrap=True)


def _draw(plot: Path, scores: Sequence[Score], flags: Flags) -> None:
    from lekin_py.gui.objectives.experiment import save_experiment

    objectives = " and ".join(dict.fromkeys(score.objective for score in scores)).capitalize()
    files, seeds = count_text(len({score.file for score in scores}), "file"), count_text(flags["seeds"], "seed")
    title = f"{objectives}: {files}, {seeds}, {flags['time_limit']:g} s on {count_text(flags['threads'], 'thread')}"
    caption = "A dot is one file’s mean over the seeds; a bar is the mean of its dots."
    if zeros := files_without_gaps(scores):
        caption += f" Left out, as the best value is 0: {count_text(len(zeros), 'file')}."
    save_experiment(plot, standings_of(scores), title, caption)
