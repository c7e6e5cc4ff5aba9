"""What of a shop LEKIN cannot hold, and what changes on the way there."""

from collections import Counter
from collections.abc import Iterator
from string import ascii_uppercase

from lekin_py.formats.lekin.lines import normalized
from lekin_py.model.errors import listing
from lekin_py.model.features import LABELS, Feature, features_of
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule

_HELD = {
    Feature.PARALLEL_MACHINES,
    Feature.CHANGEOVERS,
    Feature.AVAILABILITY,
    Feature.RELEASES,
    Feature.DUE_DATES,
    Feature.WEIGHTS,
    Feature.FIXED_TIMES,
    *LABELS,
}
_LARGEST_NUMBER = 9999
LONGEST_NAME = 40


def family_letters(problem: Problem) -> dict[int, str]:
    """A status letter for each family, as far as the alphabet goes.

    A machine without a first family gets a letter with no changeovers, under the key NONE.
    """
    letters = {number: name for name, number in problem.family_numbers.items() if name in list(ascii_uppercase)}
    free = (letter for letter in ascii_uppercase if letter not in letters.values())
    unlettered = [family for family in _families(problem) if family not in letters]
    return letters | dict(zip(unlettered, free, strict=False))


def _families(problem: Problem) -> list[int]:
    unset = any(f == NONE and table for f, table in zip(problem.first_family, problem.changeovers, strict=True))
    return [*problem.family_numbers.values(), *([NONE] if unset else [])]


def misfits(problem: Problem, schedules: list[Schedule], with_names: bool = True) -> Iterator[str]:
    """Each thing in the shop or its schedules that LEKIN's files cannot hold, in words."""
    shop = problem.shop
    yield from (f"{feature.value} ({place})" for feature, place in features_of(shop).items() if feature not in _HELD)
    counts = (
        (len(_families(problem)), 26, "families"),
        (len(shop.jobs), 3000, "jobs"),
        (len(shop.workcenters), 50, "workcenters"),
        (len(problem.machines), 750, "machines"),
    )
    yield from (f"more than {most:,} {what} ({count:,})" for count, most, what in counts if count > most)
    if not shop.workcenters or not shop.jobs:
        yield "a shop without jobs"
    if fractions := list(_fractions(problem, schedules)):
        yield f"fractions ({listing(fractions, 3)})"
    routes = zip(shop.jobs, problem.operations_of, strict=True)
    if idle := [job.id for job, route in routes if not any(problem.shortest_run[o] for o in route)]:
        yield f"jobs with no work ({listing(idle, 3)})"
    if large := [job.id for job in shop.jobs if max(job.release, job.due or 0, job.weight) > _LARGEST_NUMBER]:
        yield f"a release, due date or weight above {_LARGEST_NUMBER} ({listing(large, 3)})"
    if late := [machine.id for machine in problem.machines if machine.available > _LARGEST_NUMBER]:
        yield f"a machine release above {_LARGEST_NUMBER} ({listing(late, 3)})"
    if with_names:
        yield from _name_misfits([job.id for job in shop.jobs])
        yield from _name_misfits([center.id for center in shop.workcenters])
        for center in shop.workcenters:
            yield from _name_misfits([machine.id for machine in center.machines])


def _fractions(problem: Problem, schedules: list[Schedule]) -> Iterator[str]:
    unit = problem.ticks_per_unit
    for job, route in zip(problem.jobs, problem.operations_of, strict=True):
        if any(number % 1 for number in (job.release, job.due or 0, job.weight)):
            yield f"job {job.id!r}"
        yield from (f"operation {problem.operation_label(o)!r}" for o in route if problem.shortest_run[o] % unit)
    uneven = [any(time % unit for time in problem.changeovers[own[0]].values()) for own in problem.machines_in]
    for machine, label in enumerate(problem.machine_labels):
        if problem.available[machine] % unit or uneven[problem.workcenter_of_machine[machine]]:
            yield f"machine {label!r}"
    for schedule in schedules:
        if any((step.hold or 0) % 1 for order in schedule.machines for step in order.steps):
            yield f"a hold in schedule {schedule.name!r}"


def _name_misfits(names: list[str]) -> Iterator[str]:
    spellings = Counter(normalized(name).lower() for name in names)
    for complaint, wrong in (
        (f"names of over {LONGEST_NAME} characters", [name for name in names if len(name) > LONGEST_NAME]),
        ("names with a semicolon", [name for name in names if ";" in name]),
        ("names with line breaks or outer spaces", [n for n in names if n != n.strip() or not n.isprintable()]),
        ("names that differ only in case", [name for name in names if spellings[normalized(name).lower()] > 1]),
    ):
        if wrong:
            yield f"{complaint} ({listing(map(repr, wrong), 3)})"


def changes(problem: Problem, schedules: list[Schedule]) -> Iterator[str]:
    """Each thing that LEKIN's files hold only in a changed form, in words."""
    shop, letters = problem.shop, family_letters(problem)
    if undated := [job.id for job in shop.jobs if job.due is None]:
        yield f"jobs without a due date become due at 0 ({listing(undated, 3)})"
    if renamed := [f"{name} → {letters[n]}" for name, n in problem.family_numbers.items() if letters[n] != name]:
        yield f"families become letters ({listing(renamed, 26)})"
    if NONE in letters:
        yield f"machines that are set up for no family get the status {letters[NONE]}, which has no changeovers"
    if any(job.quantity != 1 for job in shop.jobs):
        yield "quantities are multiplied into the operations' times"
    features = features_of(shop)
    if Feature.FIXED_TIMES in features:
        yield "fixed times are added to the operations' times"
    if labels := [feature.value for feature in LABELS if feature in features]:
        yield f"the files leave out {', '.join(labels)}"
    steps = ((problem.operations[o], str(at)) for route in problem.routes for at, o in enumerate(route, 1))
    if any(operation.id != position or operation.note for operation, position in steps):
        yield "operations lose their names and notes"
    if shop.time.unit or shop.time.origin:
        yield "times become plain numbers, without their unit and dates"
    if shop.note or shop.calendars or shop.crews or shop.tools:
        yield "the shop's note and its unused calendars, crews and tools are left out"
    if any(step.locked for schedule in schedules for order in schedule.machines for step in order.steps):
        yield "locks become holds"
