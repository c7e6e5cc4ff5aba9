"""When times that keep every rule can still give sequences that wait on each other.

Sequences are read off a solution by time. As a rule they have no cycle, since an operation's run begins after that of
all that it waits for; operations of no length on one instant are put in order by a *rank*.

The exception is an operation that a setter sets up ahead. If its run does not follow at once, the setter can go on to
the very work that it is waiting for. No sequences say that, so in such a shop every operation gets a rank, which rises
along each route, machine and resource.
"""

from lekin_py.engine.run.task import Task
from lekin_py.model.shop.working_time import ALWAYS_OPEN


def can_hide_a_cycle(task: Task) -> bool:
    """Whether a setter can be free before the work arrives.

    The machine may close after the setup, a lock may keep the setup early, or a predecessor may take no time.
    """
    problem = task.problem
    return any(
        operation in task.locks
        or any(problem.working_time[machine] != ALWAYS_OPEN for machine in problem.eligible[operation])
        or any(problem.own_setup[earlier] + problem.shortest_run[earlier] == 0 for earlier in before)
        for operation, before in enumerate(problem.predecessors)
        if before and problem.has_setter[operation] and problem.sets_up_ahead[operation]
    )
