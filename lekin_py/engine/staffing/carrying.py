"""Carrying a schedule over to a shop with more or fewer workers, machines or shifts."""

from lekin_py.engine.replanning.old_plan import OldPlan, old_plan_of
from lekin_py.engine.replanning.refit import refit_around_locks
from lekin_py.engine.replanning.renumbering import Renumbering
from lekin_py.model.errors import InputError
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.timing.locks import locks_of, with_locks
from lekin_py.model.timing.timetable import Timetable


def carried_over(source: Timetable, target: Problem, spreads: bool = False) -> Timetable:
    """The schedule for a varied shop, with its locks and its now; an `InputError` says why there is none.

    Its sequences stay if all its workers and machines do. Otherwise the others take over, and work may start later.
    With `spreads`, the work that a new machine or worker could do is dealt out anew too.
    """
    old = old_plan_of(source, numbers := Renumbering(source.problem, target))
    locks = locks_of(source)
    for operation, fact in source.problem.past.items():
        if fact.worker != NONE and fact.end > source.problem.now and old.problem.past[operation].worker == NONE:
            label = source.problem.operation_label(operation)
            raise InputError(f"{source.problem.workers[fact.worker]} would leave, but has started {label}")
    orphans = {o for o in old.places if o not in old.problem.past and not old.can_stay(o)}
    if (stuck := min(orphans & locks.keys(), default=NONE)) != NONE:
        problem, is_machine = source.problem, old.places[stuck].machine == NONE
        name = problem.machine_labels[source.machine[stuck]] if is_machine else problem.workers[source.worker[stuck]]
        raise InputError(f"{name} would leave, but is locked to {source.problem.operation_label(stuck)}")
    # All the work of a crew that has shrunk is dealt out anew, so that it stays in time where that is possible.
    crew_of = [NONE if worker == NONE else source.problem.crew_of_worker[worker] for worker in source.worker]
    shrunk = {crew_of[operation] for operation in orphans if old.places[operation].machine != NONE}
    places = {
        o: p._replace(worker=NONE) if crew_of[o] in shrunk and o not in locks else p for o, p in old.places.items()
    }
    if spreads:
        machines = set(range(len(target.machines))).difference(numbers.machines)
        crews = {
            target.crew_of_worker[worker] for worker in set(range(len(target.workers))).difference(numbers.resources)
        }
        for o in places.keys() - locks.keys() - old.problem.past.keys():
            if machines.intersection(target.eligible[o]):
                places[o] = places[o]._replace(machine=NONE)
            if crews.intersection(target.crews[o]):
                places[o] = places[o]._replace(worker=NONE)
    held = with_locks(source.sequences, locks)
    timetable, broken = refit_around_locks(OldPlan(old.problem, places, held.holds, held.locked, old.own_holds))
    if broken:
        raise InputError("no schedule was found that keeps the locks")
    return timetable
