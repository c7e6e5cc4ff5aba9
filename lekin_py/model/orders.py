"""Making an order from a part or like another job, saving a job's route as a part, and splitting an order in two."""

import math
from fractions import Fraction

from lekin_py.model.errors import InputError, suggestion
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

    Args:
        shop: The shop, which is not changed.
        job: The id of the job, which keeps the other pieces.
        quantity: The number of pieces that go into the new job.
        name: The id of the new job. By default it is named after the old one.

    Returns:
        The shop with the new job directly behind the old one.

    Raises:
        InputError: The job is unknown or is maintenance, the name is taken, or one of the two would be empty.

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

    def needing_both(operation: Operation) -> Operation:
        return changed(operation, needs=[*operation.needs, name]) if job in operation.needs else operation

    jobs = [new for old in shop.jobs for new in (halves if old is whole else [with_each_operation(old, needing_both)])]
    return changed(shop, jobs=jobs)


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
    if job.quantity == 1:
        raise InputError(f"{job.id!r} is a single piece; to split it, give it a quantity and times for one piece")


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
