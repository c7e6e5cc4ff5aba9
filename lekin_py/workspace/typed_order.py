"""A machine's order as a line of text."""

import json
import re
from collections import Counter
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from lekin_py.model.errors import ScheduleError, suggestion
from lekin_py.model.orders import Batch
from lekin_py.model.problem import NONE
from lekin_py.model.timing import Timetable
from lekin_py.workspace.moves import retimed


def order_text(timetable: Timetable, machine: int) -> str:
    names = _short_names(timetable, machine)
    return ", ".join(
        " + ".join(names[operation] for operation in batch) for batch in timetable.orders.machines[machine]
    )


def _short_names(timetable: Timetable, machine: int) -> dict[int, str]:
    """A job's name stands for its operation if it has just one in the workcenter. Names with , + or " are quoted."""
    problem = timetable.problem
    here = [o for o, center in enumerate(problem.workcenter_of) if center == problem.workcenter_of_machine[machine]]
    visits = Counter(problem.job_of[operation] for operation in here)
    jobs = {o: problem.jobs[problem.job_of[o]].id for o in here}
    names = {o: jobs[o] if visits[problem.job_of[o]] == 1 else problem.operation_label(o) for o in here}
    return {o: json.dumps(n, ensure_ascii=False) if re.search(r'[,+"\n]|^\s|\s$', n) else n for o, n in names.items()}


def reordered(timetable: Timetable, machine: int, text: str) -> Timetable:
    """A machine's order as typed: commas part the batches, + joins one. What is left out follows in its old order,
    and what is named comes over from the other machines."""
    problem, old = timetable.problem, timetable.orders
    numbers = {name: operation for operation, name in _short_names(timetable, machine).items()}
    typed: list[Batch] = []
    for sign, word in re.findall(r'(^|[,+])\s*("(?:[^"\\]|\\.)*"|[^,+]*)', text):
        if name := word.strip():
            matches = [name] if name in numbers else [known for known in numbers if known.lower() == name.lower()]
            if len(matches) != 1:
                raise ScheduleError(f"{name!r} does not run in this workcenter{suggestion(name, numbers)}")
            typed += [(*(typed.pop() if sign == "+" and typed else ()), numbers[matches[0]])]
    named = {operation for batch in typed for operation in batch}
    rest = ([tuple(o for o in batch if o not in named) for batch in batches] for batches in old.machines)
    machines = [[*(typed if number == machine else ()), *filter(None, batches)] for number, batches in enumerate(rest)]
    workers = _with_workers_following(timetable, machines) if problem.workers else old.workers
    return retimed(timetable, replace(old, machines=machines, workers=workers))


def _with_workers_following(timetable: Timetable, machines: list[list[Batch]]) -> list[list[int]]:
    """Each worker keeps their operations, as near to their old order as the machines' orders allow."""
    problem = timetable.problem
    leader = {operation: batch[0] for batches in machines for batch in batches for operation in batch}
    graph: TopologicalSorter[int] = TopologicalSorter()
    for batches in machines:
        for place, batch in enumerate(batches):
            before = (leader[earlier] for operation in batch for earlier in problem.predecessors[operation])
            graph.add(batch[0], *before, *(batches[place - 1][:1] if place else ()))
    try:
        graph.prepare()
    except CycleError:
        return [list(duties) for duties in timetable.orders.workers]  # timing will spell the cycle out
    workers: list[list[int]] = [[] for _ in problem.workers]
    ready: list[tuple[int, int]] = []
    while graph.is_active():
        for operation in graph.get_ready():
            heappush(ready, (timetable.start[operation], operation))
        _, operation = heappop(ready)
        graph.done(operation)
        if timetable.worker[operation] != NONE:
            workers[timetable.worker[operation]].append(operation)
    return workers
