"""The `cp-sat` method."""

from lekin_py.engine.methods.first_solution import find_first_solution
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Task


@method("cp-sat", takes_limits=True, counts_resequenced=True)
def cp_sat(task: Task) -> None:
    """Exact search. It proves the optimum of small shops, and gives a lower bound for larger ones."""
    find_first_solution(task)
    if task.best is None or task.is_over():
        return
    from lekin_py.engine.methods.cp_sat.search import search  # OR-Tools takes half a second to import

    if not search(task, task.best, explains=True) and not task.stopped and not task.proven:
        task.note(
            "The shop is too large for CP-SAT in this time, so this is the schedule that it would have started from."
        )
