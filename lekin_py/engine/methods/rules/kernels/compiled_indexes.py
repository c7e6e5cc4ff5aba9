"""The index functions of `indexes.py` as one compiled function, `index_of`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numba.extending import overload, register_jitable

from lekin_py.engine.methods.rules.candidates import where
from lekin_py.engine.methods.rules.indexes import RULES, discounted
from lekin_py.engine.run.options import options_of
from lekin_py.engine.runtime.compiling.kernel import inlined


class Candidate(NamedTuple):
    """What a rule sees of a waiting operation: the attributes of the two classes in `candidates.py`."""

    due: float
    weight: float
    release: float
    work_after: float
    successors: float
    machines: float
    lottery: float
    next_queue: float
    mean_run: float
    mean_changeover: float
    now: float
    ready: float
    run: float
    setup: float
    remaining: float
    time_to_finish: float


_Index = Callable[[int, Candidate, float, float], float]


def _with_rule(number: int, index: Any, others: _Index) -> _Index:
    """A function of a rule's number, a candidate and two options, which knows one rule more than `others`."""
    count, own = len(options_of(index)), inlined(index)

    def index_of(rule: int, waiting: Candidate, first_option: float, second_option: float) -> float:
        if rule == number:
            return own(waiting, *(first_option, second_option)[:count])
        return others(rule, waiting, first_option, second_option)

    return inlined(index_of)


def _of_all_rules() -> _Index:
    register_jitable(error_model="numpy")(discounted)
    overload(where)(
        lambda condition, then, otherwise: lambda condition, then, otherwise: then if condition else otherwise
    )
    known: _Index = inlined(lambda rule, waiting, first_option, second_option: 0.0)
    for number, rule in enumerate(RULES.values()):
        known = _with_rule(number, rule.index, known)
    return known


index_of = _of_all_rules()
