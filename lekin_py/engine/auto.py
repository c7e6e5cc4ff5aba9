"""The `auto` method, behind the Optimize button."""

from lekin_py.engine.cp_sat.method import cp_sat
from lekin_py.engine.registry import method
from lekin_py.engine.rules.portfolio import offer_rules
from lekin_py.engine.task import Task
from lekin_py.model.errors import MethodError


@method("auto")
def auto(task: Task) -> None:
    """The best rule at once, then exact search."""
    task.offer_start()
    offer_rules(task, until=task.time_limit / 3)
    try:
        cp_sat(task)
    except MethodError as error:
        task.note(str(error))
