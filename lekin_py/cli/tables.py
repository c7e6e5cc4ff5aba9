"""Results as tables for people."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from rich import box
from rich.table import Table

from lekin_py.cli.terminal import console, printable
from lekin_py.engine.explain import Explanation
from lekin_py.engine.result import Result, TimedOperation, objective_values
from lekin_py.engine.run.registry import Method
from lekin_py.model.objectives import OBJECTIVES, RESEQUENCED
from lekin_py.model.scenarios.changes import changes_between, figures_caveat, summary
from lekin_py.model.schedule import shop_of
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import exact, plain
from lekin_py.model.text.formatting import count_text, duration_text, end_text, moment_text, number_text, verdict_text
from lekin_py.workspace.solver.report import NOTHING_TO_TRADE, sections_of

_MOST_ROWS = 300


def new_table(*columns: str, numbers_from: int) -> Table:
    """An empty table with these headings, aligned to the right from the column `numbers_from` on."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for position, column in enumerate(columns):
        table.add_column(printable(column), justify="right" if position >= numbers_from else "left", overflow="fold")
    return table


def print_result(shop: Shop, result: Result) -> None:
    """Print a schedule's operations, jobs and objectives, what its method reports, and a verdict."""
    out, reports = console(), {(job.id, o.id): o.progress for job in shop.jobs for o in job.operations if o.progress}
    states = {key: "partly done" if report.state == "open" else report.state for key, report in reports.items()}
    listed = [row for row in result.operations if states.get((row.job, row.operation)) != "finished"]
    if len(listed) <= _MOST_ROWS:
        out.print(_operations(shop, result, listed, states), "")
    if len(shop.jobs) <= _MOST_ROWS:
        out.print(_jobs(shop, result), "")
    out.print(_values([result], ["Value"]), "")
    if len(listed) > _MOST_ROWS:
        out.print(f"{count_text(len(listed), 'operation')} are too many to list; --json or --output has them all.")
    elif finished := len(result.operations) - len(listed):
        out.print(f"Not listed: {count_text(finished, 'finished operation')}.")
    for heading, rows, columns, is_verbatim in sections_of(result.details):
        if is_verbatim:
            out.print(f"{heading}:", *(f"  {printable(line.expandtabs())}" for (line,) in rows), "", sep="\n")
        elif columns:
            table = new_table(heading, *columns[1:], numbers_from=1)
            for row in rows:
                table.add_row(*row)
            out.print(table, "")
        else:
            out.print(printable(f"{heading}: {', '.join(line for (line,) in rows)}"))
    for note in result.notes:
        out.print(printable(note))
    verdict = verdict_text(objective_values(result), result.status == "optimal", result.bound)
    out.print(f"{verdict} ({result.method}, {result.seconds:.2f} s)", style="bold")


def print_front(results: Sequence[Result]) -> None:
    """Print the schedules of a Pareto front, each with its two objectives."""
    out, names = console(), results[0].objective
    table = new_table("Trade-off", *names, "Proven", numbers_from=0)
    for place, result in enumerate(results, 1):
        values = map(number_text, objective_values(result).values())
        table.add_row(str(place), *values, "yes" if result.status == "optimal" else "no")
    out.print(table)
    if len(results) == 1:
        out.print(NOTHING_TO_TRADE)
    for note in results[0].notes:
        out.print(printable(note))


def print_explanation(shop: Shop, job: str, explanation: Explanation) -> None:
    """Print when a job is done, where its time went, and its critical chain."""
    out, table, late = console(), new_table("Its time went into", "Length", numbers_from=1), explanation.lateness
    verdict = "" if late is None else f", late by {duration_text(late, shop.time)}" if late > 0 else ", on time"
    for use, resource, length in explanation.shares:
        table.add_row(printable(f"{use} {resource}"), duration_text(length, shop.time))
    out.print(printable(f"{job} is done at {end_text(explanation.completion, shop.time)}{verdict}"), style="bold")
    out.print(table, "")
    out.print(printable("Critical chain: " + " → ".join(map("/".join, explanation.critical_chain))))


def print_comparison(shop: Shop, results: Sequence[Result], names: Sequence[str]) -> None:
    """Print every objective of several schedules side by side, and how the shops that they are kept with differ."""
    out, shops = console(), [shop_of(result.schedule, shop) for result in results]
    caveats = [figures_caveat(shop, own) for own in shops]
    out.print(_values(results, [f"{name} ≠" if caveat else name for name, caveat in zip(names, caveats, strict=True)]))
    for name, own, caveat in zip(names, shops, caveats, strict=True):
        if changes := summary(changes_between(shop, own)):
            out.print(printable(f"{name!r} is kept with another shop: {'; '.join(changes)}."))
        if caveat:
            out.print(f"  ≠ Its figures are not comparable, as it has {caveat}.")


def _operations(shop: Shop, result: Result, listed: Sequence[TimedOperation], states: Mapping[Any, str]) -> Table:
    under_way = any(state != "finished" for state in states.values())
    held = [name for name, used in (("State", under_way), ("Worker", shop.crews), ("Tools", shop.tools)) if used]
    table = new_table("Machine", "Job", "Operation", *held, "Start", "Setup", "End", numbers_from=3 + len(held))
    for (center, machine), rows in groupby(listed, key=lambda row: (row.workcenter, row.machine)):
        label = machine if machine.startswith(center) else f"{center} / {machine}"
        for row in sorted(rows, key=lambda row: row.start):  # an unlimited workcenter has no sequence
            holds = {"Worker": row.worker or "", "Tools": ", ".join(row.tools)}
            holds["State"] = states.get((row.job, row.operation), "")
            names = [label, row.job, row.operation, *(holds[heading] for heading in held)]
            times = moment_text(row.start, shop.time), number_text(row.setup), end_text(row.end, shop.time)
            table.add_row(*map(printable, names), *times)
            label = ""
    return table


def _jobs(shop: Shop, result: Result) -> Table:
    ends: dict[str, Number] = defaultdict(int)
    for row in result.operations:
        ends[row.job] = max(ends[row.job], row.end)
    labels = [field for field in ("part", "customer") if any(getattr(job, field) for job in shop.jobs)]
    figures = "Weight", "Release", "Due", "Completion", "Late by"
    table = new_table("Job", *map(str.capitalize, labels), *figures, numbers_from=1 + len(labels))
    for job in shop.jobs:
        late = 0 if job.due is None else plain(exact(ends[job.id]) - exact(job.due))
        due = "" if job.due is None else end_text(job.due, shop.time)
        dates = moment_text(job.release, shop.time), due, end_text(ends[job.id], shop.time)
        names = (printable(getattr(job, field)) for field in ("id", *labels))
        table.add_row(*names, number_text(job.weight), *dates, number_text(late) if late > 0 else "")
    return table


def _values(results: Sequence[Result], names: Sequence[str]) -> Table:
    table = new_table("Objective", *names, numbers_from=1)
    for name in OBJECTIVES:
        table.add_row(name, *(number_text(result.values[name]) for result in results))
    return table


def print_methods(methods: Iterable[Method], plugins: Path) -> None:
    """Print the methods by group with their options, the objectives, and the folder of plug-ins."""
    out = console()
    for group, members in groupby(methods, key=lambda method: method.group):
        table = Table(box=None, show_header=False, pad_edge=False)
        table.add_column(min_width=20, no_wrap=True)
        for method in members:
            table.add_row(printable(method.name), printable(method.summary))
            for option in method.options:
                default = str(option.default).lower() if option.kind is bool else option.default
                choices = f" ({', '.join(option.choices)})" if option.choices else ""
                table.add_row(printable(f"  {option.name}={default}"), printable(option.help + choices), style="dim")
        out.print(group.value, style="bold")
        out.print(table, "")
    out.print("Objectives", style="bold")
    out.print(", ".join(OBJECTIVES) + f"; and with an old plan, {RESEQUENCED.name}")
    out.print("Blend them as in 'total-tardiness + 0.5*total-setup', or rank them as in late-jobs,makespan")
    out.print(printable(f"Plug-ins are looked for in {plugins}"), style="dim", soft_wrap=True)
