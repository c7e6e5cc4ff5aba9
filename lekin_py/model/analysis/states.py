"""How far an operation has got under a schedule, as tables and tooltips tell it."""

from lekin_py.model.timing.timetable import Timetable


def state_text(timetable: Timetable, operation: int) -> str:
    """A word or two on work that has begun or been taken off; nothing for any other."""
    problem = timetable.problem
    if (fact := problem.past.get(operation)) is None:
        return "partly done" if problem.operations[operation].progress else ""
    is_assumed = not fact.is_reported or (bool(fact.left) and fact.end <= problem.now)
    return f"assumed {problem.state(operation)}" if is_assumed else problem.state(operation)


def is_over(timetable: Timetable, operation: int) -> bool:
    """Whether an operation is reported as finished, so that no list of work needs it."""
    return (fact := timetable.problem.past.get(operation)) is not None and fact.is_reported and not fact.left


def job_state_text(timetable: Timetable, job: int) -> str:
    """Whether a job is finished or under way; nothing if it has not begun."""
    states = {state_text(timetable, operation) for operation in timetable.problem.operations_of[job]}
    if states <= {"finished", "assumed finished"}:
        return min(states)
    return "under way" if any(states) else ""


def time_left(timetable: Timetable, operation: int) -> int | None:
    """The working time that is left at now of work that is running or partly done; None for any other."""
    problem = timetable.problem
    if problem.state(operation) == "running":
        hours = problem.work_hours(operation, timetable.machine[operation], timetable.worker[operation]).run
        fact = problem.past[operation]
        done_since = hours.worked(problem.now) - hours.worked(fact.since)
        return max(fact.left - done_since, 1)
    report = problem.operations[operation].progress
    return problem.ticks(report.left) if report and report.left and operation not in problem.past else None


def run_length(timetable: Timetable, operation: int) -> int:
    """How long an operation runs. For reported work that is the open time from its start to its end."""
    t, problem = timetable, timetable.problem
    if (fact := problem.past.get(operation)) is None or not fact.is_reported:
        return problem.run_time_with(operation, t.machine[operation], t.worker[operation])
    hours = problem.work_hours(operation, fact.machine, fact.worker).run
    return hours.worked(fact.end) - hours.worked(fact.start) or fact.end - fact.start  # all of it in closed time
