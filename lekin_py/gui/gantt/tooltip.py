"""What the tooltip of a bar says."""

from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import as_markup
from lekin_py.model.analysis.states import run_length, state_text, time_left
from lekin_py.model.errors import listing
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import duration_text, end_text, moment_text
from lekin_py.model.timing.timetable import Timetable

_IN_A_RECORD = ("Part", "Customer", "Machine", "Worker", "Tools", "Start", "End", "Job due")


def bar_tooltip(timetable: Timetable, operation: int, is_record: bool = False) -> str:
    """The facts of an operation. A record of a plan knows no more than where and when."""
    problem = timetable.problem
    job, own = problem.jobs[problem.job_of[operation]], problem.operations[operation]
    rows = "".join(
        f"<tr><td style='color: {theme().faint}'>{name}&nbsp;&nbsp;</td>"
        f"<td style='white-space: pre'>{as_markup(text)}</td></tr>"
        for name, text in _facts(timetable, operation).items()
        if text and (name in _IN_A_RECORD or not is_record)
    )
    notes = "".join(f"<p>{as_markup(note)}</p>" for note in (job.note, own.note) if note)
    return f"<qt><nobr><b>{as_markup(job.id)}</b> · {as_markup(str(own.id))}</nobr><table>{rows}</table>{notes}</qt>"


def _facts(timetable: Timetable, operation: int) -> dict[str, str]:
    problem, scale = timetable.problem, timetable.problem.shop.time
    job, machine, worker = problem.job_of[operation], timetable.machine[operation], timetable.worker[operation]
    start, setup, end = timetable.start[operation], timetable.setup[operation], timetable.end[operation]
    hours, step = problem.work_hours(operation, machine, worker), problem.operations[operation]
    work = setup + hours.run.worked(end) - hours.run.worked(hours.setup.finish(start, setup))

    def length(ticks: int) -> str:
        return duration_text(problem.units(ticks), scale)

    def moment(ticks: int) -> str:
        return moment_text(problem.units(ticks), scale)

    def ending(ticks: int) -> str:
        return end_text(problem.units(ticks), scale)

    mates = [problem.operation_label(mate) for mate in timetable.links.batch[operation] if mate != operation]
    due, hold = problem.due[job], timetable.sequences.holds.get(operation)
    late = 0 if due is None else timetable.completion[job] - due
    state = "" if hold is None else " (held in this schedule only)"
    if operation in timetable.sequences.held_by_program:
        state = " (could start sooner, but nothing would be gained)"
    if operation in timetable.sequences.locked:
        state = " (locked)"
    fact, left = problem.past.get(operation), time_left(timetable, operation)
    if fact and fact.is_reported:
        work = run_length(timetable, operation)
    source = "" if fact is None else ", as reported" if fact.is_reported else "; nobody has reported it"
    own, first_lot = problem.jobs[job], timetable.timeline.first_lot[operation]
    passes_lots = (
        first_lot < end
        and not (fact and fact.is_reported)
        and any(problem.job_of[o] == job for o in problem.successors[operation])
    )
    is_due = due is not None and not own.maintenance
    missed = f"missed by {length(late)}" if late > 0 else "kept"
    held = (problem.resources[resource] for resource in timetable.links.held[operation])
    later = [problem.job_of[successor] for successor in problem.successors[operation]]
    is_ahead = problem.sets_up_ahead[operation] and start < timetable.timeline.arrival(operation, machine)
    return {
        "Maintenance": f"window {moment(problem.release[job])} – {ending(due or 0)}, {missed}"
        if own.maintenance
        else "",
        "Part": own.part,
        "Customer": own.customer,
        "Machine": problem.machine_labels[machine] + " (any number at once)" * problem.is_unlimited[machine],
        "Setter" if problem.has_setter[operation] else "Worker": "" if worker == NONE else problem.workers[worker],
        "Tools": ", ".join(resource.label for resource in held if resource.kind == "tool"),
        "Needs": listing(list(step.needs)),
        "Material date": moment(problem.ticks(step.release)) if step.release else "",
        "State": state_text(timetable, operation) + source,
        "Left": "" if left is None else length(left),
        "Start": moment(start) + state,
        "End": ending(end),
        "Setup": length(setup) + " (ahead of the work)" * is_ahead if setup else "",
        "Run": length(work - setup) + " (may not pause)" * step.unbroken,
        "Paused": length(end - start - work) if end - start > work else "",
        "Then waits": length(problem.wait[operation]) if problem.wait[operation] and later else "",
        "Needed by": listing(list(dict.fromkeys(problem.jobs[other].id for other in later if other != job))),
        "First lot": f"{own.transfer_lot} of {own.quantity} pieces, done at {ending(first_lot)}" if passes_lots else "",
        "Family": problem.operations[operation].family if problem.changeovers[machine] or mates else "",
        "Size": f"{step.size} of {problem.capacity[machine]}" if min(step.size, problem.capacity[machine]) > 1 else "",
        "Batch with": listing(mates),
        "Route": "in any order" if own.any_order else "",
        "Job due": f"{ending(due or 0)}, {f'late by {length(late)}' if late > 0 else 'on time'}" if is_due else "",
    }
