"""The list that hangs at each machine, as a web page with a printed page for each."""

import re
from collections.abc import Callable
from datetime import datetime
from html import escape

from lekin_py.formats.exports.tables import in_sequence, tools_text
from lekin_py.model.analysis.delays import down_spans
from lekin_py.model.analysis.states import run_length, state_text, time_left
from lekin_py.model.errors import listing
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.text.formatting import UNIT_SYMBOLS, end_text, english_date, moment_text, number_text
from lekin_py.model.timing.timetable import Timetable

_CONTROL_CODES = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")
_LONGEST_NOTE, _MOST_DOWN_TIMES, _LENGTHS_KEPT_WHOLE = 200, 12, range(5, 21)
_DONE = "done"
_ASSUMED = {"assumed finished": _DONE, "assumed running": "started"}


def dispatch_list_html(timetable: Timetable, title: str, printed: datetime | None = None) -> str:
    """A web page with the list of each machine that has work left. It shows the date `printed`, by default now."""
    printed = printed or datetime.now()
    facts = [title, f"Printed {english_date(printed, '%e %b %Y %H:%M')}"]
    if timetable.problem.has_now:
        facts.append(f"State at {_time(moment_text, timetable.problem, timetable.problem.now)}")
    caption = " · ".join(filter(None, facts))
    used = [machine for machine in range(len(timetable.on_machines)) if any(in_sequence(timetable, machine))]
    pages = "\n".join(_page(timetable, machine, caption, machine == used[0]) for machine in used)
    head = f'<head><meta charset="utf-8"><title>{_markup(title)}</title></head>'
    return f"<!DOCTYPE html>\n<html>{head}<body>\n{pages}\n</body></html>\n"


def _markup(text: str) -> str:
    return escape(_CONTROL_CODES.sub(" ", text))


def _kept_whole(text: str) -> str:
    """The attribute that keeps a single word on one line. A narrow column on paper would cut an order number."""
    return ' style="white-space: nowrap"' if len(text) in _LENGTHS_KEPT_WHOLE and " " not in text else ""


def _time(wording: Callable[..., str], problem: Problem, ticks: int) -> str:
    return wording(problem.units(ticks), problem.shop.time, to_the_minute=problem.shop.time.unit != "second")


def _page(timetable: Timetable, machine: int, caption: str, is_first: bool) -> str:
    rows = [_row(timetable, place, operation) for place, operation in in_sequence(timetable, machine)]
    columns = [column for column in rows[0] if any(row[column] for row in rows)]
    head = "".join(f'<th align="left"{_kept_whole(column)}>{column}</th>' for column in columns)
    body = "\n".join(
        ('<tr style="color: #626c79">' if row["State"] == _DONE else "<tr>")
        + "".join(f"<td{_kept_whole(row[column])}>{_markup(row[column])}</td>" for column in columns)
        + "</tr>"
        for row in rows
    )
    return (
        f'<h2 style="page-break-before: {"auto" if is_first else "always"}">'
        f"{_markup(timetable.problem.machine_labels[machine])}</h2>"
        f"<p>{_markup(caption)}</p>{_down_times(timetable, machine)}\n"
        '<table width="100%" border="1" cellspacing="0" cellpadding="4" style="border-collapse: collapse">'
        f"<thead><tr>{head}</tr></thead>\n{body}</table>"
    )


def _down_times(timetable: Timetable, machine: int) -> str:
    problem = timetable.problem
    spans = [
        f"{_time(moment_text, problem, start)} – {_time(end_text, problem, end)}"
        for start, end in down_spans(problem, machine)
        if end > timetable.problem.now
    ]
    return f"<p><b>Down:</b> {listing(spans, _MOST_DOWN_TIMES)}</p>" if spans else ""


def _state(timetable: Timetable, operation: int) -> str:
    state = state_text(timetable, operation)
    return _ASSUMED.get(state, state)


def _cut(note: str) -> str:
    line = " ".join(_CONTROL_CODES.sub(" ", note).split())
    return line if len(line) <= _LONGEST_NOTE else f"{line[:_LONGEST_NOTE]}…"


def _row(timetable: Timetable, place: int, operation: int) -> dict[str, str]:
    problem, scale = timetable.problem, timetable.problem.shop.time
    job, own = problem.jobs[problem.job_of[operation]], problem.operations[operation]
    machine, setup, worker = timetable.machine[operation], timetable.setup[operation], timetable.worker[operation]
    start, end, due = timetable.start[operation], timetable.end[operation], problem.due[problem.job_of[operation]]
    run = max(run_length(timetable, member) for member in timetable.links.batch[operation])
    left = time_left(timetable, operation)
    unit = f" ({UNIT_SYMBOLS[scale.unit]})" if scale.unit else ""
    return {
        "Batch" if problem.capacity[machine] > 1 else "No.": str(place),
        "State": _state(timetable, operation),
        "Job": job.id,
        "Part": _cut(job.part),
        "Customer": _cut(job.customer),
        "Operation": str(own.id),
        "Pieces": number_text(job.quantity) if job.quantity > 1 else "",
        "Family": own.family if problem.changeovers[machine] else "",
        "Worker": "" if worker == NONE else problem.workers[worker],
        "Tools": tools_text(timetable, operation),
        "Start": _time(moment_text, problem, start),
        f"Setup{unit}": number_text(problem.units(setup)) if setup else "",
        f"Run{unit}": number_text(problem.units(run)),
        f"Left{unit}": "" if left is None else number_text(problem.units(left)),
        "End": _time(end_text, problem, end),
        "Due": "" if due is None else _time(end_text, problem, due),
        "Note": " ".join(filter(None, map(_cut, (job.note, own.note)))),
    }
