"""Restoring a logged schedule, with those of its shop's changes that the planner picks. The present's facts stay."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from msgspec.structs import replace as relabel

from lekin_py.engine.replanning.old_plan import old_plan_of
from lekin_py.engine.replanning.refit import refit
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.model.errors import InputError
from lekin_py.model.graphs import reachable
from lekin_py.model.problem import Problem
from lekin_py.model.progress import with_machines_named
from lekin_py.model.scenarios.changes import Change, Topic
from lekin_py.model.scenarios.differences import Difference, applied
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences
from lekin_py.workspace.log_book.slots import are_same, fitted_to
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace


class Offer(NamedTuple):
    """A scenario's change that could come along. One that would undo a report from the floor cannot."""

    change: Change
    is_possible: bool
    is_advised: bool


def offers(present: Shop, changes: Sequence[Change]) -> list[Offer]:
    """What may come along from a scenario with these changes, and what the planner most likely wants.

    That is its machines, people, hours and routes, and never the order book or the loss of a down time. Once progress
    or orders have come in, the present's own machines and routes may be news too. Then it is only what the scenario
    adds, and the work that it sends outside.
    """
    begun = _reported(present)
    is_older = any(change.topic in (Topic.PROGRESS, Topic.FEWER_ORDERS) for change in changes)
    inside = {center.id for center in present.workcenters if not center.unlimited}

    def is_wanted(change: Change) -> bool:
        if change.topic is Topic.ROUTES and is_older:
            return any(each.path[-1] == "workcenter" and each.value not in inside for each in change.differences)
        return change.topic is Topic.MORE_CAPACITY or (change.topic in (Topic.RESOURCES, Topic.ROUTES) and not is_older)

    possible = [_is_possible(change, begun) for change in changes]
    wanted = [change for change, can in zip(changes, possible, strict=True) if can and is_wanted(change)]
    advised = set(map(id, _that_fit(present, wanted)))
    return [Offer(change, can, id(change) in advised) for change, can in zip(changes, possible, strict=True)]


def _reported(shop: Shop) -> dict[str, set[str | None]]:
    """By job, the operations that have progress."""
    found = ((job.id, {o.id for o in job.operations if o.progress}) for job in shop.jobs)
    return {job: operations for job, operations in found if operations}


def _is_possible(change: Change, reported: dict[str, set[str | None]]) -> bool:
    def undoes_a_report(difference: Difference) -> bool:
        path = (*difference.path, difference.value) if difference.action == "remove" else difference.path
        if path[0] != "jobs" or len(path) < 2 or path[1] not in reported:
            return False
        return len(path) == 2 or (len(path) > 3 and path[3] in reported[path[1]] and change.topic is Topic.ROUTES)

    return change.topic is not Topic.PROGRESS and not any(map(undoes_a_report, change.differences))


def _that_fit(shop: Shop, changes: Sequence[Change]) -> list[Change]:
    """The changes, less those that make no valid shop without others, such as the loss of a machine that is in use."""
    taken, left = list[Change](), list[Change]()

    def take(some: Sequence[Change]) -> None:
        try:
            brought_along(shop, [*taken, *some])
            taken.extend(some)
        except InputError:
            if len(some) == 1:
                left.extend(some)
            else:
                take(some[: len(some) // 2])
                take(some[len(some) // 2 :])

    take(changes)
    if left and taken:  # a workcenter can go once the routes have left it
        take(left.copy())
    return taken


def brought_along(shop: Shop, changes: Sequence[Change]) -> Shop:
    """The shop with some changes of a scenario. An `InputError` says why they do not go together."""
    reported = _reported(shop)
    if barred := [change for change in changes if not _is_possible(change, reported)]:
        raise InputError(f"what the floor has reported stays, so this cannot come along: {barred[0].text}")
    differences = [difference for change in changes for difference in change.differences]
    try:
        return applied(shop, differences)
    except InputError:  # perhaps a report has left out its machine, and there are two now
        return applied(with_machines_named(shop), differences)


def restored(workspace: Workspace, slot: int, changes: Sequence[Change] = ()) -> State:
    """Make a logged schedule the current one, fitted to the present shop with some of its own shop's `changes`.

    The now line and the past stay as they are. Raises `InputError` if the changes or the schedule do not fit.
    """
    state, plan, problem = workspace.state, workspace.state.log[slot], workspace.problem
    if changes:
        shop, own = brought_along(state.shop, changes), workspace.timetable_of(plan).problem
        problem = own if shop == own.shop else Problem(shop)
        state = workspace.repaired_for(problem)
    plan, current = fitted_to(workspace, plan, problem), state.current
    if current is not None and current.sequences.assumed != plan.sequences.assumed:
        problem = problem.assuming(current.sequences.assumed)
        old = time_sequences(problem, plan.sequences)
        new = _with_now_line_of(problem, old)
        if not are_same(new.sequences, plan.sequences):
            has_changed = (new.start, new.machine, new.worker) != (old.start, old.machine, old.worker)
            plan = Plan(new.sequences, relabel(plan.label, repaired=plan.label.repaired or has_changed))
    return replace(state, current=plan)


def _with_now_line_of(present: Problem, other: Timetable) -> Timetable:
    """The now line and the past of `present`, and then the rest as `other` has it, whose locks stay if they can."""
    if present.assumed is None:
        return with_now(other, None)
    joined = time_sequences(present, refit(old_plan_of(other, problem=present)))
    moved = [o for o in with_route_before(present, joined.sequences.locked) if joined.start[o] != other.start[o]]
    locked = joined.sequences.locked - reachable(moved, present.successors.__getitem__)
    return joined.with_sequences(replace(joined.sequences, locked=locked)).without_idle_holds()
