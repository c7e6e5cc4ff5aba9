"""New shops of the usual kinds: a frame to fill in, or filled with seeded random numbers."""

from dataclasses import dataclass
from enum import Enum
from random import Random

from lekin_py.model.shop.parts import Job, Machine, Operation, TimeScale, Unit, Workcenter
from lekin_py.model.shop.revising import changed
from lekin_py.model.shop.shop import Shop


class Kind(Enum):
    """The textbook's kinds of shop."""

    SINGLE_MACHINE = "Single machine"
    PARALLEL_MACHINES = "Parallel machines"
    FLOW_SHOP = "Flow shop"
    FLEXIBLE_FLOW_SHOP = "Flexible flow shop"
    JOB_SHOP = "Job shop"
    FLEXIBLE_JOB_SHOP = "Flexible job shop"
    OPEN_SHOP = "Open shop"
    ASSEMBLY_SHOP = "Assembly shop"

    @property
    def has_several_workcenters(self) -> bool:
        return self not in (Kind.SINGLE_MACHINE, Kind.PARALLEL_MACHINES)

    @property
    def has_parallel_machines(self) -> bool:
        return self not in (Kind.SINGLE_MACHINE, Kind.FLOW_SHOP, Kind.JOB_SHOP, Kind.OPEN_SHOP)


@dataclass(frozen=True)
class Recipe:
    """The kind and size of a new shop."""

    kind: Kind
    jobs: int = 5
    workcenters: int = 3
    machines: int = 2
    """In each workcenter, for the kinds with parallel machines."""
    seed: int | None = None
    """None leaves every time at 1, and the jobs without dates."""
    longest_time: int = 20
    name: str = ""
    unit: Unit | None = None


def new_shop(recipe: Recipe) -> Shop:
    """The shop that a recipe describes."""
    count = recipe.workcenters if recipe.kind.has_several_workcenters else 1
    size = recipe.machines if recipe.kind.has_parallel_machines else 1
    centers = [_workcenter(number, size) for number in range(1, count + 1)]
    rng = None if recipe.seed is None else Random(recipe.seed)
    jobs = [_job(recipe, number, [center.id for center in centers], size, rng) for number in range(recipe.jobs)]
    return Shop(centers, jobs, recipe.name, TimeScale(recipe.unit))


def _workcenter(number: int, size: int) -> Workcenter:
    name = f"Workcenter {number}"
    machines = [name] if size == 1 else [f"Machine {number}.{place}" for place in range(1, size + 1)]
    return Workcenter(name, [Machine(machine) for machine in machines])


def _job(recipe: Recipe, number: int, route: list[str], size: int, rng: Random | None) -> Job:
    """One job of the recipe's kind, through the workcenters of `route`, which have `size` machines each."""
    if recipe.kind in (Kind.JOB_SHOP, Kind.FLEXIBLE_JOB_SHOP):
        turn = number % len(route)
        route = rng.sample(route, len(route)) if rng else route[turn:] + route[:turn]
    links: list[list[str] | None] = [None] * len(route)
    if recipe.kind is Kind.ASSEMBLY_SHOP:
        # Two parts are made side by side, and joined at the last workcenter.
        parts = route[:-1] if len(route) > 2 else route[:1] * 2
        route = [*(rng.sample(parts, len(parts)) if rng else parts), route[-1]]
        half = len(parts) // 2
        links = [None] * len(route)
        links[half], links[-1] = [], [str(half), str(len(parts))]
    times = [rng.randint(1, recipe.longest_time) if rng else 1 for _ in route]
    operations = [Operation(center, time, after=after) for center, time, after in zip(route, times, links, strict=True)]
    job = Job(f"Job {number + 1}", operations, any_order=recipe.kind is Kind.OPEN_SHOP)
    if rng is None:
        return job
    load = recipe.jobs * (recipe.longest_time + 1) // (2 * size)
    return changed(job, due=sum(times) + rng.randint(0, load), weight=rng.randint(1, 3))
