"""An order's life: making it from a part, saving its route as one, splitting it, and clearing it out when finished."""

import math
from collections.abc import Collection, Iterator
from fractions import Fraction

from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.progress import whole_run
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.limits import MOST_WEIGHT_DECIMALS
from lekin_py.model.shop.parts import Job, Number, Operation, Part
from lekin_py.model.shop.revising import changed, named, names_of, numbered_name, rebuilt, swapped, with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import Exact, exact, plain


@checked
def order_part(
    shop: Shop, part: str, quantity: int = 1, due: Number | None = None, *, customer: str = "", name: str = ""
) -> Shop:
    """Add a job that makes a part of the shop's catalogue. The job gets its own copy of the part's route.

    Args:
        shop: The shop, which is not changed.
        part: The id of the `Part`.
        quantity: The number of pieces.
        due: The time by which it should be done.
        customer: Whom it is for.
        name: The id of the new job. By default it is named after the part.

    Returns:
        The shop with one more job, its last.

    Raises:
        InputError: The part is unknown, the name is taken, or a number is out of range.

    Example:
        >>> import lekin_py
        >>> shaft = lekin_py.Part("Shaft", [lekin_py.Operation("Saw", 2)])
        >>> shop = lekin_py.Shop([lekin_py.Workcenter("Saw", ["Saw"])], [], parts=[shaft])
        >>> job = lekin_py.order_part(shop, "Shaft", 40, due=120, name="A-17").jobs[-1]
        >>> job.id, job.part, job.quantity
        ('A-17', 'Shaft', 40)
    """
    route = named(shop.parts, part, "part").operations
    job = Job(_new_name(shop, name, part), route, due=due, quantity=quantity, part=part, customer=customer)
    return rebuilt(shop, jobs=[*shop.jobs, job])


@checked
def save_as_part(shop: Shop, job: str, part: str = "", *, overwrite: bool = False) -> Shop:
    """Put a job's route into the shop's catalogue, without its operations' releases and the jobs that they need.

    Args:
        shop: The shop, which is not changed.
        job: The id of the job. If it names no part yet, it then names this one.
        part: The id of the `Part`. By default the part that the job names, or else the job's id.
        overwrite: Whether a part of that id may get the new route. Its jobs keep theirs.

    Returns:
        The shop with that part.

    Raises:
        InputError: The job is unknown or may go in any order, or the part exists and may not be overwritten.

    Example:
        >>> import lekin_py
        >>> job = lekin_py.Job("A-17", [lekin_py.Operation("Saw", 2, release=8)])
        >>> shop = lekin_py.Shop([lekin_py.Workcenter("Saw", ["Saw"])], [job])
        >>> lekin_py.save_as_part(shop, "A-17", "Shaft").parts
        (Part(id='Shaft', operations=(Operation(workcenter='Saw', time=2, id='1'),)),)
    """
    model = named(shop.jobs, job, "job")
    if model.any_order:
        raise InputError(f"the operations of {job!r} may go in any order, which a part cannot say; duplicate the job")
    part = part or model.part or job
    route = route_alone(model)
    if part not in names_of(shop.parts):
        parts = [*shop.parts, Part(part, route)]
    elif overwrite:
        parts = swapped(shop.parts, changed(named(shop.parts, part, "part"), operations=route))
    else:
        raise InputError(f"there is a part named {part!r} already")
    return changed(shop, parts=parts, jobs=swapped(shop.jobs, changed(model, part=model.part or part)))


@checked
def split_job(shop: Shop, job: str, quantity: int, *, name: str = "") -> Shop:
    """Move some of a job's pieces into a second job, so that two machines can share the work.

    Both have the same route, dates and transfer lot, and each takes the setups and fixed times in full. The weight and
    the sizes in a batch are shared by quantity, the sizes rounded up. What needed the job needs both.

    All progress stays with the old job. The new one takes pieces that are still to be done: it lacks the finished
    operations, and its share of one that is partly done comes off the time that is left of that.

    Args:
        shop: The shop, which is not changed.
        job: The id of the job, which keeps the other pieces.
        quantity: The number of pieces that go into the new job.
        name: The id of the new job. By default it is named after the old one.

    Returns:
        The shop with the new job directly behind the old one.

    Raises:
        InputError: The job is unknown or is maintenance, the name is taken, one of the two would be empty, or
            fewer pieces are left to do.

    Example:
        >>> import lekin_py
        >>> job = lekin_py.Job("Shaft", [lekin_py.Operation("Saw", 2)], quantity=100)
        >>> shop = lekin_py.Shop([lekin_py.Workcenter("Saw", ["Old", "New"])], [job])
        >>> [(job.id, job.quantity, job.weight) for job in lekin_py.split_job(shop, "Shaft", 40).jobs]
        [('Shaft', 60, 0.6), ('Shaft 2', 40, 0.4)]
    """
    whole = named(shop.jobs, job, "job")
    check_divisible(whole)
    if not 0 < quantity < whole.quantity:
        raise InputError(f"from 1 to {whole.quantity - 1:,} pieces of {job!r} can be split off, not {quantity:,}")
    name, weight = _new_name(shop, name, job), exact(whole.weight)
    moved = _share_of_weight(weight, Fraction(quantity, whole.quantity))
    halves = _share(whole, job, whole.quantity - quantity, weight - moved), _share(whole, name, quantity, moved)
    if any(operation.progress for operation in whole.operations):
        halves = _with_less_left(shop, whole, halves[0]), _still_to_do(shop, halves[1])

    def needing_both(operation: Operation) -> Operation:
        return changed(operation, needs=[*operation.needs, name]) if job in operation.needs else operation

    jobs = [new for old in shop.jobs for new in (halves if old is whole else [with_each_operation(old, needing_both)])]
    return changed(shop, jobs=jobs)


@checked
def clear_finished(shop: Shop) -> Shop:
    """Take the finished jobs out of a shop. The times of all other work stay as they are.

    Machines stay set up for the family that they finished last, and nothing needs the cleared jobs any more. A job
    stays for as long as open work depends on it in another way, as when its wait is not over.

    A schedule that was made before a job's progress was reported still names that job. `evaluate` it first, and take
    the `schedule` of the result.

    Args:
        shop: The shop, which is not changed.

    Returns:
        The shop without the jobs of which every operation is reported as finished.

    Raises:
        InputError: The argument is no shop.

    Example:
        >>> import lekin_py
        >>> done = Job("A", [Operation("Saw", 2, progress=Report(start=0, end=3))])
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], [done, Job("B", [Operation("Saw", 2)])], now=3)
        >>> [job.id for job in lekin_py.clear_finished(shop).jobs]
        ['B']
    """
    return without_finished(shop, set(finished_jobs(shop)).difference(jobs_to_keep(shop)))


def finished_jobs(shop: Shop) -> list[str]:
    return [job.id for job in shop.jobs if all(map(_is_finished, job.operations))]


def _is_finished(operation: Operation) -> bool:
    return operation.progress is not None and operation.progress.state == "finished"


def jobs_to_keep(shop: Shop) -> dict[str, str]:
    """The finished jobs on which the times of open work still depend, each with the reason."""
    problem, going, kept = Problem(shop), set(finished_jobs(shop)), dict[str, str]()
    name_of = [job for job, _ in problem.operation_keys]
    is_pending = [True] * len(name_of)
    for o in (o for o in problem.route_order if o in problem.past):
        is_on_its_way = problem.past[o].end + problem.wait[o] > problem.now
        is_pending[o] = is_on_its_way or any(is_pending[earlier] for earlier in problem.route_before[o])

    def reasons() -> Iterator[tuple[str, str]]:
        for later, before in enumerate(problem.route_before):
            for o in (o for o in before if is_pending[o] and name_of[o] in going and name_of[later] not in going):
                yield name_of[o], f"{name_of[later]} is still waiting for it"
        # A machine's own `family` counts only while none of its work is left in the shop.
        last = {fact.machine: o for o, fact in problem.past.items()}
        for machine, o in {fact.machine: o for o, fact in problem.past.items() if name_of[o] not in going}.items():
            if problem.changeovers[machine] and problem.family[o] != problem.first_family[machine]:
                yield name_of[last[machine]], f"{problem.machine_labels[machine]} is still set up for it"

    while found := {name: reason for name, reason in reasons() if name in going}:
        kept |= found
        going -= found.keys()
    return kept


def without_finished(shop: Shop, names: Collection[str]) -> Shop:
    """The shop without some finished jobs, and with its machines set up as those have left them."""
    problem, gone = Problem(shop), set(names)
    last = {fact.machine: o for o, fact in problem.past.items() if problem.operation_keys[o][0] in gone}
    families = {m: problem.operations[o].family for m, o in last.items() if problem.changeovers[m]}
    machines = [changed(each, family=families[m]) if m in families else each for m, each in enumerate(problem.machines)]
    places = zip(shop.workcenters, problem.machines_in, strict=True)

    def freed(operation: Operation) -> Operation:
        needs = [name for name in operation.needs if name not in gone]
        return operation if len(needs) == len(operation.needs) else changed(operation, needs=needs)

    return changed(
        shop,
        workcenters=[changed(center, machines=[machines[m] for m in own]) for center, own in places],
        jobs=[with_each_operation(job, freed) for job in shop.jobs if job.id not in gone],
        parts=[with_each_operation(part, freed) for part in shop.parts],
    )


def route_alone(job: Job) -> list[Operation]:
    """A job's operations without what holds for that order only: progress, releases and needed jobs."""
    return [changed(operation, release=None, needs=(), progress=None) for operation in job.operations]


def order_like(model: Job, name: str, quantity: int) -> Job:
    """A new order that is made as another job is: by its route, and in its transfer lots."""
    if model.maintenance:
        raise InputError(f"{model.id!r} is maintenance, and no order to copy")
    lot = model.transfer_lot if model.transfer_lot and model.transfer_lot < min(model.quantity, quantity) else None
    route = route_alone(model)
    return Job(name, route, quantity=quantity, transfer_lot=lot, part=model.part, any_order=model.any_order)


def part_names(shop: Shop) -> list[str]:
    """The parts that can be ordered: those of the catalogue, and then those that only some job names."""
    named_by_jobs = sorted({job.part for job in shop.jobs if job.part and not job.maintenance})
    return list(dict.fromkeys([*names_of(shop.parts), *named_by_jobs]))


def order_of_part(shop: Shop, part: str, name: str, quantity: int) -> Job:
    """A new order for a part, by the catalogue's route. Where that has none, it is like a job of that part."""
    if part in names_of(shop.parts):
        return Job(name, named(shop.parts, part, "part").operations, quantity=quantity, part=part)
    if not (models := [job for job in shop.jobs if job.part == part and not job.maintenance]):
        hint = suggestion(part, known) if (known := part_names(shop)) else "; the shop has none, so copy a job"
        raise InputError(f"there is no part {part!r}{hint}")
    # A cancelled job has lost some of its route.
    return order_like(max(reversed(models), key=lambda job: len(job.operations)), name, quantity)


def check_divisible(job: Job) -> None:
    """Raise an `InputError` that says why a job cannot be split, if it cannot."""
    if job.maintenance:
        raise InputError(f"{job.id!r} is maintenance, which cannot be split")
    if all(map(_is_finished, job.operations)):
        raise InputError(f"{job.id!r} is finished, so nothing is left to split")
    if job.quantity == 1:
        raise InputError(f"{job.id!r} is a single piece; to split it, give it a quantity and times for one piece")


def _with_less_left(shop: Shop, whole: Job, kept: Job) -> Job:
    """What is kept of a split job, without the time for the other pieces in its work that is partly done."""
    before, after = (Problem(changed(shop, jobs=[_alone(job)], parts=())) for job in (whole, kept))
    route = list(kept.operations)
    for o, operation in enumerate(route):
        if operation.progress and operation.progress.left:
            machine, worker = before.past[o][:2] if o in before.past else (before.eligible[o][0], NONE)
            moved = whole_run(before, o, machine, worker) - whole_run(after, o, machine, worker)
            if (left := before.ticks(operation.progress.left) - moved) <= 0:
                count = whole.quantity - kept.quantity
                raise InputError(f"{before.operation_label(o)} is too far on for {count:,} pieces to be split off")
            route[o] = changed(operation, progress=changed(operation.progress, left=before.units(left)))
    return changed(kept, operations=route)


def _alone(job: Job) -> Job:
    return with_each_operation(job, lambda operation: changed(operation, needs=()))


def _still_to_do(shop: Shop, job: Job) -> Job:
    """A job without its progress and its finished operations. What those were to wait for is passed on."""
    problem, operations = Problem(changed(shop, jobs=[_alone(job)], parts=())), list(job.operations)
    done = {o for o, operation in enumerate(operations) if _is_finished(operation)}
    for o in problem.route_order if done else ():
        after, needs, release = list[str](), list(operations[o].needs), operations[o].release
        for earlier in problem.route_before[o]:
            after += operations[earlier].after or () if earlier in done else [str(operations[earlier].id)]
            if earlier in done:
                needs += operations[earlier].needs
                arrival = problem.units(problem.past[earlier].end + problem.wait[earlier])
                release = max(release or 0, arrival) if arrival > shop.now else release
        after, needs = list(dict.fromkeys(after)), list(dict.fromkeys(needs))
        operations[o] = changed(operations[o], after=after, needs=needs, release=release)
    return changed(job, operations=[changed(each, progress=None) for o, each in enumerate(operations) if o not in done])


def _new_name(shop: Shop, name: str, after: str) -> str:
    """The name asked for, which must be free; without one, a free name like `after`."""
    taken = set(names_of(shop.jobs))
    if name in taken:
        raise InputError(f"there is a job named {name!r} already")
    return name or numbered_name(after, taken)


def _share_of_weight(weight: Exact, share: Fraction) -> Exact:
    """That share of a weight, with two decimals, or as many more as leave some weight to each side."""
    roundings = (round(weight * share, decimals) for decimals in range(2, MOST_WEIGHT_DECIMALS + 1))
    return next((rounded for rounded in roundings if 0 < rounded < weight), 0)


def _share(whole: Job, name: str, quantity: int, weight: Exact) -> Job:
    share = Fraction(quantity, whole.quantity)
    route = [changed(operation, size=math.ceil(operation.size * share)) for operation in whole.operations]
    return changed(whole, id=name, operations=route, quantity=quantity, weight=plain(weight))
