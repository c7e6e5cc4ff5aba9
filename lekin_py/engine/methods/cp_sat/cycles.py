"""When times that keep every rule can still give sequences that wait on each other.

Sequences are read off a solution by time. As a rule they have no cycle, since an operation's run begins after that of
all that it waits for; operations of no length on one instant are put in order by a *rank*.

The exception is an operation that a setter sets up ahead. If its run does not follow at once, the setter can go on to
the very work that it is waiting for. No sequences say that, so in such a shop every operation gets a rank, which rises
along each route, machine and resource.
"""

from lekin_py.engine.run.task import Task
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN


def can_hide_a_cycle(task: Task, whole: Problem) -> bool:
    """Whether a setter can be free before the work arrives. In `whole`, started work still has its predecessors.

    The machine may close after the setup, started work may wait on it, or a predecessor may take no time.
    """
    return any(
        operation in task.locks
        or any(whole.working_time[machine] != ALWAYS_OPEN for machine in whole.eligible[operation])
        or any(whole.own_setup[earlier] + whole.shortest_run[earlier] == 0 for earlier in before)
        for operation, before in enumerate(whole.predecessors)
        if before and whole.has_setter[operation] and whole.sets_up_ahead[operation]
    )
