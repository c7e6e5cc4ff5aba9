"""The list that hangs at each machine, as a web page with a printed page for each."""

from html import escape

from lekin_py.model.problem import NONE
from lekin_py.model.timing import Timetable
from lekin_py.model.wording import moment_text, number_text


def dispatch_list_html(timetable: Timetable, title: str) -> str:
    used = [machine for machine, batches in enumerate(timetable.orders.machines) if batches]
    pages = "\n".join(_page(timetable, machine, title, machine == used[0]) for machine in used)
    head = f'<head><meta charset="utf-8"><title>{escape(title)}</title></head>'
    return f"<!DOCTYPE html>\n<html>{head}<body>\n{pages}\n</body></html>\n"


def _page(timetable: Timetable, machine: int, title: str, is_first: bool) -> str:
    batches = timetable.orders.machines[machine]
    rows = [_row(timetable, place, operation) for place, batch in enumerate(batches, 1) for operation in batch]
    columns = [column for column in rows[0] if any(row[column] for row in rows)]
    head = "".join(f'<th align="left">{column}</th>' for column in columns)
    body = "\n".join(
        "<tr>" + "".join(f"<td>{escape(row[column])}</td>" for column in columns) + "</tr>" for row in rows
    )
    return (
        f'<h2 style="page-break-before: {"auto" if is_first else "always"}">'
        f"{escape(timetable.problem.machine_labels[machine])}</h2>"
        f"<p>{escape(title)}</p>\n"
        '<table width="100%" border="1" cellspacing="0" cellpadding="4" style="border-collapse: collapse">'
        f"<thead><tr>{head}</tr></thead>\n{body}</table>"
    )


def _row(timetable: Timetable, place: int, operation: int) -> dict[str, str]:
    problem, scale = timetable.problem, timetable.problem.shop.time
    job, own, worker = (
        problem.jobs[problem.job_of[operation]],
        problem.operations[operation],
        timetable.worker[operation],
    )
    machine, setup = timetable.machine[operation], timetable.setup[operation]
    return {
        "Batch" if problem.capacity[machine] > 1 else "No.": str(place),
        "Job": job.id,
        "Operation": str(own.id),
        "Pieces": number_text(job.quantity) if job.quantity > 1 else "",
        "Family": own.family if problem.changeovers[machine] else "",
        "Worker": "" if worker == NONE else problem.workers[worker],
        "Start": moment_text(problem.units(timetable.start[operation]), scale),
        "Setup": number_text(problem.units(setup)) if setup else "",
        "End": moment_text(problem.units(timetable.end[operation]), scale),
        "Due": "" if job.due is None else moment_text(job.due, scale),
        "Note": " ".join(filter(None, (job.note, own.note))),
    }
