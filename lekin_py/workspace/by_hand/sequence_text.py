"""A machine's sequence as a line of text: commas part the batches, + joins one, and odd names are quoted."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from lekin_py.engine.construction.typed_sequences import SequenceReader, sequences_from_names, short_name
from lekin_py.model.errors import InputError, ScheduleError, listing, suggestion
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Batch
from lekin_py.model.timing.timetable import Timetable, time_sequences
from lekin_py.workspace.by_hand.moves import no_sequence_error, retimed, worker_on
from lekin_py.workspace.edits.basics import name_meant, names_of


def sequence_text(timetable: Timetable, machine: int) -> str:
    """A machine's sequence as the text that `reordered` reads."""
    batches = timetable.sequences.machines[machine]
    return ", ".join(" + ".join(_quoted(short_name(timetable.problem, o)) for o in batch) for batch in batches)


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False) if re.search(r'[,+"\n]|^\s|\s$', name) else name


def reordered(timetable: Timetable, machine: int, text: str) -> Timetable:
    """The timetable with a typed sequence on one machine.

    What is left out follows as it was, and what is named comes over from the other machines.
    """
    reader = SequenceReader(timetable.problem)
    typed, old = _batches_in(text, machine, reader), timetable.sequences.machines
    rest = ([tuple(o for o in batch if o not in reader.machine_of) for batch in batches] for batches in old)
    machines = [[*(typed if number == machine else ()), *filter(None, batches)] for number, batches in enumerate(rest)]
    if timetable.problem.is_unlimited[machine] and machines[machine] != list(old[machine]):
        raise no_sequence_error(timetable.problem, machine)
    return _with_machines(timetable, machines)


def all_reordered(problem: Problem, timetable: Timetable | None, texts: Sequence[str]) -> Timetable:
    """A timetable from a text for each machine, which together name every operation. Locks and the past stay.

    The work of an unlimited machine has no sequence, and need not be named.
    """
    problem = timetable.problem if timetable else problem
    reader, machines = SequenceReader(problem), []
    for machine, text in enumerate(texts):
        try:
            machines.append(_batches_in(text, machine, reader))
        except ScheduleError as error:
            raise ScheduleError(f"on {problem.machine_labels[machine]}, {error}") from None
    absent = []
    for operation in (
        o for o in range(len(problem.operations)) if o not in reader.machine_of and o not in problem.past
    ):
        if problem.is_unlimited[machine := problem.eligible[operation][0]]:
            machines[machine].append((operation,))
        else:
            absent.append(operation)
    if absent:
        missing = (f"{problem.jobs[problem.job_of[o]].id} at {problem.operations[o].workcenter}" for o in absent)
        raise ScheduleError(f"the orders leave out {listing(missing, 4)}")
    timetable = timetable or time_sequences(problem, sequences_from_names(problem, names_of(problem.jobs)))
    return _with_machines(timetable, machines)


def _batches_in(text: str, machine: int, reader: SequenceReader) -> list[Batch]:
    """The batches that a line of text names for a machine."""
    visits = reader.visits(machine)
    names, typed = {_quoted(name): name for name in visits}, list[Batch]()
    for sign, word in re.findall(r'(^|[,+])\s*("(?:[^"\\]|\\.)*"|[^,+]*)', text):
        if word.strip():
            name = _known_name(word.strip(), names)
            if (operation := reader.take(machine, names[name])) is None:
                raise ScheduleError(f"{name} is scheduled {'twice' if len(visits[names[name]]) == 1 else 'too often'}")
            typed += [(*(typed.pop() if sign == "+" and typed else ()), operation)]
    return typed


def _known_name(word: str, names: Collection[str]) -> str:
    """The one of `names` that a typed word means, or a `ScheduleError`."""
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
    """The timetable with other sequences on the machines, which those of the resources follow."""
    problem, old = timetable.problem, timetable.sequences
    resources = _resources_following(timetable, machines) if problem.resources else old.resources
    return retimed(timetable, replace(old, machines=machines, resources=resources))


def _resources_following(timetable: Timetable, machines: list[list[Batch]]) -> Sequence[Sequence[int]]:
    """The resources' sequences: each keeps its operations, as near to their old turns as the machines allow."""
    problem, links = timetable.problem, timetable.links
    later, resources = list(problem.successors), [list[int]() for _ in problem.resources]
    places = {o: (machine, batch) for machine, batches in enumerate(machines) for batch in batches for o in batch}
    for machine, batches in enumerate(machines):
        for earlier, following in () if problem.is_unlimited[machine] else pairwise(batches):
            later[earlier[0]] += following[:1]
    for batch in (batch for batches in machines for batch in batches):
        later[batch[0]] = tuple(places[o][1][0] for member in batch for o in later[member])
    mates = {operation for operation, (_, batch) in places.items() if operation != batch[0]}
    old_turn = {o: turn for turn, leader in enumerate(timetable.by_start) for o in links.batch[leader]}
    in_turn = [
        o
        for leader in TopologicalWalk(later, mates.union(problem.past)).in_order(old_turn.__getitem__)
        for o in places[leader][1]
    ]
    if len(in_turn) < len(places):
        return timetable.sequences.resources  # timing will spell the cycle out
    for operation in in_turn:
        for resource in links.held[operation]:
            if resource == timetable.worker[operation]:
                resource = worker_on(timetable, operation, places[operation][0], timetable.start[operation])
            resources[resource].append(operation)
    return resources
