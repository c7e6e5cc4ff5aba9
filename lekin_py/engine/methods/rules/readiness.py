"""When an operation counts as ready for the dispatcher."""

from lekin_py.engine.construction.builder import Builder
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN


class Readiness:
    """Tells when the operations can start, as far as that is known when they join a queue."""

    def __init__(self, builder: Builder) -> None:
        self._builder, self._problem = builder, builder.problem
        self.lead = _leads(builder.problem)
        """For each operation that is set up ahead, the longest setup that it may need."""
        self.uncertain = _uncertain(builder.problem).union(self.lead)
        """The operations for which only a look at the machine tells whether they can start by then."""

    def ready(self, operation: int) -> int:
        """When its work arrives, less the setup that can be done ahead; and no sooner than its tools are free."""
        time = self._builder.timeline.first_arrival[operation]
        if operation not in self.uncertain:
            return time
        time -= self.lead.get(operation, 0)
        return max(time, self._problem.earliest[operation], self._builder.tools_free(operation))


def _leads(problem: Problem) -> dict[int, int]:
    if not any(problem.sets_up_ahead):
        return {}
    longest: dict[tuple[int, int], int] = {}
    for center, table in set(zip(problem.workcenter_of_machine, problem.changeovers, strict=True)):
        for (_, family), time in table.items():
            longest[center, family] = max(longest.get((center, family), 0), time)
    return {
        o: problem.own_setup[o] + longest.get((problem.workcenter_of[o], problem.family[o]), 0)
        for o, is_ahead in enumerate(problem.sets_up_ahead)
        if is_ahead and problem.shortest_run[o]
    }


def _uncertain(problem: Problem) -> frozenset[int]:
    """The operations that may wait for a tool, a setter, their workers' hours or enough open time."""
    if not problem.resources:
        return problem.may_strand
    with_hours = {
        c for c, hours in zip(problem.crew_of_worker, problem.worker_time, strict=True) if hours is not ALWAYS_OPEN
    }
    return problem.may_strand.union(
        o
        for o, crews in enumerate(problem.crews)
        if problem.tools[o] or problem.has_setter[o] or not with_hours.isdisjoint(crews)
    )
