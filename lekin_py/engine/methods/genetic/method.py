"""The `genetic` method."""

from typing import Annotated

from lekin_py.engine.methods.first_solution import find_first_solution
from lekin_py.engine.methods.genetic.tuning import Breeding
from lekin_py.engine.methods.search_support.threads import run_search
from lekin_py.engine.run.options import Between
from lekin_py.engine.run.registry import method
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.compiler import wait_for_kernels

_USUAL = Breeding()
_RATE = Between(0, 1)


@method("genetic")
def genetic(
    task: Task,
    *,
    population: Annotated[
        int, "individuals on each thread, 2 at least; 0 goes by the size of the shop", Between(0, 10_000)
    ] = _USUAL.population,
    crossover_rate: Annotated[float, "share of children that have two parents", _RATE] = _USUAL.crossover_rate,
    mutation_rate: Annotated[float, "share of children whose order mutates", _RATE] = _USUAL.mutation_rate,
    inner_population: Annotated[
        int, "sets of machine choices bred for each child", Between(1, 1000)
    ] = _USUAL.inner_population,
    inner_generations: Annotated[
        int, "generations of machine choices for each child", Between(0, 10_000)
    ] = _USUAL.inner_generations,
    inner_crossover_rate: Annotated[
        float, "share of machine choices that have two parents", _RATE
    ] = _USUAL.inner_crossover_rate,
    inner_mutation_rate: Annotated[float, "share of machine choices that mutate", _RATE] = _USUAL.inner_mutation_rate,
    generations: Annotated[
        int, "stop after so many generations; on one thread a seed then repeats its schedule", Between(0, 1e15)
    ] = 0,
) -> None:
    """A genetic algorithm on two levels: the outer breeds the order of operations, the inner their machines."""
    find_first_solution(task, repeatable=generations > 0)
    if task.proven or not wait_for_kernels(task, "genetic") or task.is_over() or task.best is None:
        return
    from lekin_py.engine.methods.genetic.islands import Islands  # numba is slow to import

    breeding = Breeding(
        population,
        crossover_rate,
        mutation_rate,
        inner_population,
        inner_generations,
        inner_crossover_rate,
        inner_mutation_rate,
    )
    if not task.is_over():
        islands = Islands(task, task.best, breeding)
        run_search(task, islands, task.threads, task.seconds + task.seconds_left, generations)
