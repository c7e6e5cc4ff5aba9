"""What the tooltip of a bar says."""

from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import as_markup
from lekin_py.model.errors import listing
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import duration_text, end_text, moment_text
from lekin_py.model.timing.timetable import Timetable


def bar_tooltip(timetable: Timetable, operation: int) -> str:
    problem = timetable.problem
    job, own = problem.jobs[problem.job_of[operation]], problem.operations[operation]
    rows = "".join(
        f"<tr><td style='color: {theme().faint}'>{name}&nbsp;&nbsp;</td>"
        f"<td style='white-space: pre'>{as_markup(text)}</td></tr>"
        for name, text in _facts(timetable, operation).items()
        if text
    )
    notes = "".join(f"<p>{as_markup(note)}</p>" for note in (job.note, own.note) if note)
    return f"<qt><nobr><b>{as_markup(job.id)}</b> · {as_markup(str(own.id))}</nobr><table>{rows}</table>{notes}</qt>"


def _facts(timetable: Timetable, operation: int) -> dict[str, str]:
    problem, scale = timetable.problem, timetable.problem.shop.time
    job, machine, worker = problem.job_of[operation], timetable.machine[operation], timetable.worker[operation]
    start, setup, end = timetable.start[operation], timetable.setup[operation], timetable.end[operation]
    hours = problem.working_time[machine]
    work = hours.worked(end) - hours.worked(start)

    def length(ticks: int) -> str:
        return duration_text(problem.units(ticks), scale)

    def moment(ticks: int) -> str:
        return moment_text(problem.units(ticks), scale)

    def ending(ticks: int) -> str:
        return end_text(problem.units(ticks), scale)

    mates = [problem.operation_label(mate) for mate in timetable.links.batch[operation] if mate != operation]
    due, hold = problem.due[job], timetable.sequences.holds.get(operation)
    late = 0 if due is None else timetable.completion[job] - due
    state = " (locked)" if operation in timetable.sequences.locked else "" if hold is None else " (held)"
    own, first_lot = problem.jobs[job], timetable.timeline.first_lot[operation]
    passes_lots = first_lot < end and bool(problem.successors[operation])
    is_due = due is not None and not own.maintenance
    missed = f"missed by {length(late)}" if late > 0 else "kept"
    return {
        "Maintenance": f"window {moment(problem.release[job])} – {ending(due or 0)}, {missed}"
        if own.maintenance
        else "",
        "Machine": problem.machine_labels[machine],
        "Worker": "" if worker == NONE else problem.workers[worker],
        "Start": moment(start) + (" (started)" if timetable.sequences.has_started(operation) else state),
        "End": ending(end),
        "Setup": length(setup) if setup else "",
        "Run": length(work - setup),
        "Paused": length(end - start - work) if end - start > work else "",
        "First lot": f"{own.transfer_lot} of {own.quantity} pieces, done at {ending(first_lot)}" if passes_lots else "",
        "Family": problem.operations[operation].family if problem.changeovers[machine] or mates else "",
        "Batch with": listing(mates),
        "Job due": f"{ending(due or 0)}, {f'late by {length(late)}' if late > 0 else 'on time'}" if is_due else "",
    }
