"""A decorated function as a method that runs in this process."""

import inspect
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from lekin_py.engine.methods.rules.dispatcher import dispatch
from lekin_py.engine.methods.rules.indexes import NonDelay
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.methods.shifting_bottleneck.method import shift_bottlenecks
from lekin_py.engine.plugins.decorators import Kind, mark_of
from lekin_py.engine.plugins.search import Search
from lekin_py.engine.plugins.subproblem import PluginSolver
from lekin_py.engine.plugins.waiting import PluginRule
from lekin_py.engine.run.options import options_of
from lekin_py.engine.run.registry import Group, Method, method_named, summary_of
from lekin_py.engine.run.stage import Stage
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import InputError, ScheduleError

Plugin = Callable[..., Any]


def method_from(given: str | Plugin) -> Method:
    """The method of that name, or the one made of a decorated function."""
    return method_named(given) if isinstance(given, str) else method_of(given)


def method_of(function: Plugin) -> Method:
    """Make a method of a decorated function, with its summary and its options."""
    if (mark := mark_of(function)) is None:
        raise InputError(
            f"a method is a name, or a function with @rule, @method or @subproblem_solver, not {function!r}"
        )
    if not inspect.signature(function).parameters:
        raise InputError(f"a {mark.kind.value} needs a first parameter, for what it is to work on")
    run = partial(_RUNS[mark.kind], function)
    own = options_of(function)
    options = (*own, *options_of(run))
    if len({option.name for option in options}) < len(options):
        raise InputError("every rule has the option non-delay already")
    summary = summary_of(function) or f"A {mark.kind.value} without a docstring."
    return Method(mark.name, summary, Group.PLUGIN_RULE if mark.kind is Kind.RULE else Group.PLUGIN, run, options)


def fingerprint_of(run: Callable[..., None]) -> object:
    """For a plug-in's `Method.function`, something that changes whenever its file does."""
    if isinstance(run, partial) and run.func in _RUNS.values():
        file = Path(inspect.unwrap(run.args[0]).__code__.co_filename)
        return file.read_bytes() if file.is_file() else uuid4()
    return getattr(run, "fingerprint", None)


def _run_rule(function: Plugin, task: Task, /, *, non_delay: NonDelay = False, **options: Any) -> None:
    dispatch(task, PluginRule(partial(function, **options)), non_delay)


def _run_method(function: Plugin, task: Task, /, **options: Any) -> None:
    search = Search(task)
    if (order := function(search, **options)) is not None:
        search.offer(order)
    if task.best is None:
        lack = "it gave no order that keeps the locks" if task.locks else "it returned no order, and offered none"
        raise ScheduleError(task.last_failure or lack)


def _run_solver(function: Plugin, task: Task, /, **options: Any) -> None:
    """Run the shifting bottleneck method with a plug-in's solver.

    Unlike the built-in method it has no rule to fall back on, since the result must be the solver's own.
    """
    with Stage(task, "", task.objective, task.seconds_left) as first:
        first.offer_start()
        offer_rules(first, until=0)
    if first.best is None:
        raise ScheduleError(f"there is no schedule to begin from: {first.last_failure}")
    shift_bottlenecks(task, first.best, PluginSolver(partial(function, **options), Search(task)))
    if task.best is None:
        raise ScheduleError(
            task.last_failure
            or "it gave no schedule: the time was too short, a lock was broken, or every workcenter is too large"
        )


_RUNS: dict[Kind, Callable[..., None]] = {
    Kind.RULE: _run_rule,
    Kind.METHOD: _run_method,
    Kind.SUBPROBLEM_SOLVER: _run_solver,
}
