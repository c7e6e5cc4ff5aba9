"""How far an operation has got under a schedule, as tables and tooltips tell it."""

from lekin_py.model.timing.timetable import Timetable


def state_text(timetable: Timetable, operation: int) -> str:
    """A word or two on work that has begun or been taken off; nothing for any other."""
    problem = timetable.problem
    if (fact := problem.past.get(operation)) is None:
        return "partly done" if problem.operations[operation].progress else ""
    return problem.state(operation) if fact.is_reported else f"assumed {problem.state(operation)}"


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
