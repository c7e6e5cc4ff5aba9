"""Trying the rules one after another, the most promising first."""

from collections.abc import Iterator
from itertools import islice

from lekin_py.engine.methods.rules.indexes import RULES
from lekin_py.engine.methods.rules.running import offer_rule
from lekin_py.engine.methods.rules.tuning import FAVOURITES
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Objective


def offer_rules(task: Task, until: float, skip: int = 0, most: int | None = None) -> None:
    """Offer the rules' schedules, with and without delay, until the task has one and `until` seconds are over.

    Only `most` are tried, not counting those that leave work without open time.
    """

    def late() -> bool:
        return task.seconds >= until

    offered = 0
    for name, non_delay in islice(_in_order(task.objective), skip, None):
        if offered == most or (task.best is not None and (late() or task.is_over())):
            return
        if offer_rule(task, RULES[name], non_delay, late) or task.best is not None:
            offered += 1
        elif task.is_over():
            return


def _in_order(objective: Objective) -> Iterator[tuple[str, bool]]:
    """Each rule's name, with and without `non_delay`, beginning with the objective's favourites."""
    favourites = FAVOURITES.get(objective.name) or FAVOURITES[objective.measure]
    for names in (favourites, [name for name in RULES if name not in favourites]):
        for non_delay in (True, False):
            yield from ((name, non_delay) for name in names)
