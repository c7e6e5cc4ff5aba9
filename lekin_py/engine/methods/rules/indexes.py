"""The rules. Each gives an index to a waiting operation, and the lowest index goes first.

These functions also run compiled. So they use only arithmetic and the candidate's attributes, and an index must not
rise as time passes, nor fall as the next queue grows.
"""

import math
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import numpy as np

from lekin_py.engine.methods.rules.candidates import Candidate, Candidates, Floats, where
from lekin_py.engine.methods.rules.dispatcher import Changing, Steady
from lekin_py.engine.methods.rules.running import offer_rule
from lekin_py.engine.run.options import Between, OptionValue, options_of
from lekin_py.engine.run.registry import Group, Method, register, summary_of
from lekin_py.engine.run.task import Task

Index = TypeVar("Index", bound=Callable[..., Any])
RULES: dict[str, Steady | Changing] = {}
"""Every rule, with its default options."""
TINY = 1e-9
"""Stands in for 0 in a divisor."""
_AFTER_ALL_DATED_JOBS = 1e30
"""An index so high that a job without a due date goes after all that have one."""
_LOOK_AHEAD = Between(0, 1e6)
NonDelay = Annotated[bool, "never keep a machine waiting while it has work"]


def rule(name: str, kind: type[Steady] | type[Changing], group: Group = Group.RULE) -> Callable[[Index], Index]:
    """Register an index function as a rule. Users read its docstring, and set its keyword parameters as options."""

    def decorate(index: Index) -> Index:
        def run(task: Task, *, non_delay: NonDelay = False, **options: OptionValue) -> None:
            offer_rule(task, kind(index, options), non_delay)

        RULES[name] = kind(index)
        register(Method(name, summary_of(index), group, run, options_of(index) + options_of(run)))
        return index

    return decorate


@rule("edd", Steady, Group.LEKIN_RULE)
def earliest_due_date(waiting: Candidate) -> float:
    """Earliest due date first."""
    return waiting.due


@rule("ms", Steady, Group.LEKIN_RULE)
def minimum_slack(waiting: Candidate) -> float:
    """Least slack first: the due date less the remaining work."""
    return waiting.due - waiting.remaining


@rule("fcfs", Steady, Group.LEKIN_RULE)
def first_come_first_served(waiting: Candidate) -> float:
    """First come, first served."""
    return waiting.ready


@rule("lpt", Steady, Group.LEKIN_RULE)
def longest_processing_time(waiting: Candidate) -> float:
    """The job with the most remaining work first."""
    return -waiting.remaining


@rule("spt", Steady, Group.LEKIN_RULE)
def shortest_processing_time(waiting: Candidate) -> float:
    """The job with the least remaining work first."""
    return waiting.time_to_finish


@rule("wspt", Steady, Group.LEKIN_RULE)
def weighted_shortest_processing_time(waiting: Candidate) -> float:
    """The least remaining work per unit of weight first."""
    return waiting.time_to_finish / waiting.weight if waiting.weight else math.inf


@rule("cr", Changing, Group.LEKIN_RULE)
def critical_ratio(waiting: Candidates) -> Floats:
    """Critical ratio: the least time to the due date per unit of remaining work first."""
    return (waiting.due - waiting.now) / np.maximum(waiting.time_to_finish, TINY)


@rule("atcs", Changing, Group.LEKIN_RULE)
def apparent_tardiness_cost_with_setups(
    waiting: Candidates,
    *,
    k1: Annotated[float, "how far ahead due dates count, in mean run times", _LOOK_AHEAD] = 1,
    k2: Annotated[float, "how little setups count, in mean changeovers", _LOOK_AHEAD] = 1,
) -> Floats:
    """Apparent tardiness cost with setups: weighs weight, slack and changeover."""
    needed, mean_run, mean_changeover = waiting.time_to_finish, waiting.mean_run, waiting.mean_changeover
    discount = np.maximum(waiting.due - needed - np.maximum(waiting.ready, waiting.now), 0) / max(k1 * mean_run, TINY)
    if mean_changeover:
        discount += waiting.setup / max(k2 * mean_changeover, TINY)
    return discounted(waiting.weight, needed, discount)


def discounted(weight: Floats, work: Floats, discount: Floats) -> Floats:
    """Ranks as −(weight ÷ work) · exp(−discount) does, but in logarithms, where far due dates do not all round to 0."""
    work_per_weight = np.maximum(work, TINY) / np.maximum(weight, TINY**10)
    undated = _AFTER_ALL_DATED_JOBS * (1 + work_per_weight)
    return where(weight == 0, math.inf, where(discount == math.inf, undated, np.log(work_per_weight) + discount))


@rule("edd-o", Steady)
def earliest_operation_due_date(waiting: Candidate) -> float:
    """Earliest operation due date first: the job's, less the work that follows."""
    return waiting.due - waiting.work_after


@rule("spt-o", Steady)
def shortest_operation(waiting: Candidate) -> float:
    """Shortest operation first."""
    return waiting.run


@rule("lpt-o", Steady)
def longest_operation(waiting: Candidate) -> float:
    """Longest operation first."""
    return -waiting.run


@rule("atc", Changing)
def apparent_tardiness_cost(
    waiting: Candidates, *, k: Annotated[float, "how far ahead due dates count, in mean run times", _LOOK_AHEAD] = 1
) -> Floats:
    """Apparent tardiness cost: weight per unit of run time, discounted by slack."""
    slack = np.maximum(waiting.due - waiting.remaining - waiting.now, 0)
    return discounted(waiting.weight, waiting.run, slack / max(k * waiting.mean_run, TINY))


@rule("sst", Steady)
def shortest_setup_time(waiting: Candidate) -> float:
    """Shortest setup first."""
    return waiting.setup


@rule("erd", Steady)
def earliest_release_date(waiting: Candidate) -> float:
    """The job that was released first goes first."""
    return waiting.release


@rule("lns", Steady)
def largest_number_of_successors(waiting: Candidate) -> float:
    """The operation with the most operations after it first."""
    return -waiting.successors


@rule("lfj", Steady)
def least_flexible_job(waiting: Candidate) -> float:
    """The operation with the fewest eligible machines first."""
    return waiting.machines


@rule("sqno", Changing)
def shortest_queue_at_next_operation(waiting: Candidates) -> Floats:
    """The operation whose next workcenter has the shortest queue first."""
    return waiting.next_queue


@rule("siro", Steady)
def service_in_random_order(waiting: Candidate) -> float:
    """Random order, from the seed."""
    return waiting.lottery


@rule("longest-tail", Steady)
def longest_tail(waiting: Candidate) -> float:
    """The operation with the most work after it first."""
    return -waiting.work_after
