"""The order of a machine as a line of text."""

import json
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from lekin_py.engine.construction.typed_sequences import sequences_from_names
from lekin_py.model.errors import InputError, ScheduleError, listing, suggestion
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch
from lekin_py.model.timing.timetable import Timetable, time_sequences
from lekin_py.workspace.by_hand.moves import retimed
from lekin_py.workspace.edits.basics import name_meant, names_of


def order_text(timetable: Timetable, machine: int) -> str:
    names = _short_names(timetable.problem, machine)
    return ", ".join(
        " + ".join(names[operation] for operation in batch) for batch in timetable.sequences.machines[machine]
    )


def _short_names(problem: Problem, machine: int) -> dict[int, str]:
    """A job's name stands for its operation if it has just one in the workcenter. Names with , + or " are quoted."""
    here = [o for o, center in enumerate(problem.workcenter_of) if center == problem.workcenter_of_machine[machine]]
    visits = Counter(problem.job_of[operation] for operation in here)
    jobs = {o: problem.jobs[problem.job_of[o]].id for o in here}
    names = {o: jobs[o] if visits[problem.job_of[o]] == 1 else problem.operation_label(o) for o in here}
    return {o: json.dumps(n, ensure_ascii=False) if re.search(r'[,+"\n]|^\s|\s$', n) else n for o, n in names.items()}


def reordered(timetable: Timetable, machine: int, text: str) -> Timetable:
    """A machine's order as typed: commas part the batches, + joins one. What is left out follows in its old order,
    and what is named comes over from the other machines."""
    named: set[int] = set()
    typed = _read_order(timetable.problem, machine, text, named)
    old = timetable.sequences.machines
    rest = ([tuple(o for o in batch if o not in named) for batch in batches] for batches in old)
    machines = [[*(typed if number == machine else ()), *filter(None, batches)] for number, batches in enumerate(rest)]
    return _with_machines(timetable, machines)


def all_reordered(problem: Problem, timetable: Timetable | None, texts: Sequence[str]) -> Timetable:
    """From an order for each machine, which together name every operation. Locks and the past of `timetable` stay."""
    named: set[int] = set()
    machines = []
    for machine, text in enumerate(texts):
        try:
            machines.append(_read_order(problem, machine, text, named))
        except ScheduleError as error:
            raise ScheduleError(f"on {problem.machine_labels[machine]}, {error}") from None
    if absent := [o for o in range(len(problem.operations)) if o not in named]:
        missing = (f"{problem.jobs[problem.job_of[o]].id} at {problem.operations[o].workcenter}" for o in absent)
        raise ScheduleError(f"the orders leave out {listing(missing, 4)}")
    timetable = timetable or time_sequences(problem, sequences_from_names(problem, names_of(problem.jobs)))
    return _with_machines(timetable, machines)


def _read_order(problem: Problem, machine: int, text: str, named: set[int]) -> list[Batch]:
    """Adds its operations to `named`. A job that comes to the workcenter again stands for its next visit."""
    names = _short_names(problem, machine)
    visits: dict[str, list[int]] = {}
    for operation in filter(names.__contains__, problem.route_order):
        if names[operation] == problem.operation_label(operation):
            visits.setdefault(problem.jobs[problem.job_of[operation]].id, []).append(operation)
    visits |= {name: [operation] for operation, name in names.items()}
    typed: list[Batch] = []
    for sign, word in re.findall(r'(^|[,+])\s*("(?:[^"\\]|\\.)*"|[^,+]*)', text):
        if word.strip():
            name = _known_name(word.strip(), visits)
            if not (waiting := [operation for operation in visits[name] if operation not in named]):
                raise ScheduleError(f"{name} is scheduled {'twice' if len(visits[name]) == 1 else 'too often'}")
            named.add(waiting[0])
            typed += [(*(typed.pop() if sign == "+" and typed else ()), waiting[0])]
    return typed


def _known_name(word: str, names: Collection[str]) -> str:
    try:
        name = name_meant(word, names)
    except InputError as error:
        raise ScheduleError(str(error)) from None
    if name is None and word.isdecimal():
        raise ScheduleError(f"no job of this workcenter has the number {word}; it runs {listing(names, 4) or 'none'}")
    if name is None:
        raise ScheduleError(f"{word!r} does not run in this workcenter{suggestion(word, names)}")
    return name


def _with_machines(timetable: Timetable, machines: list[list[Batch]]) -> Timetable:
    problem, old = timetable.problem, timetable.sequences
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
        return [list(duties) for duties in timetable.sequences.workers]  # timing will spell the cycle out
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
