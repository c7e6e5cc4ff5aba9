"""The three decorators. They mark a function and leave it as it is, so it can still be called and tested directly."""

import inspect
from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple, TypeVar, overload

from lekin_py.engine.run.options import normal_name
from lekin_py.model.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])
_MARK = "_lekin_py_plugin"


class Kind(Enum):
    RULE = "rule"
    METHOD = "method"
    SUBPROBLEM_SOLVER = "subproblem solver"


class Mark(NamedTuple):
    """What a decorator leaves on a function: its kind of plug-in, and its name."""

    kind: Kind
    name: str


def mark_of(thing: object) -> Mark | None:
    """The mark of a decorated function; None for anything else."""
    mark = inspect.getattr_static(thing, _MARK, None)
    return mark if isinstance(mark, Mark) else None


def _marked(kind: Kind, target: Any) -> Any:
    name = target if isinstance(target, str) else ""

    def decorate(function: Any) -> Any:
        if not inspect.isfunction(inspect.unwrap(function)):
            raise InputError(f"a {kind.value} must be a function, not a {type(function).__name__}")
        setattr(function, _MARK, Mark(kind, normal_name(name or function.__name__)))
        return function

    return decorate if isinstance(target, str) else decorate(target)


@overload
def rule(name: str = "", /) -> Callable[[Function], Function]: ...
@overload
def rule(function: Function, /) -> Function: ...
def rule(target: Any = "", /) -> Any:
    """Make a dispatching rule of a function that gives a `Waiting` operation its index. The lowest goes first.

    Use it bare, or with a name as in `@rule("my-name")`. The first paragraph of the function's docstring is shown to
    users, and each parameter after the first is an option, which needs a default.

    Args:
        target: The function, or the name that it is to have. By default it has the function's, with hyphens.

    Returns:
        The same function, which `solve` now takes as its method.

    Raises:
        InputError: What is decorated is not a function.

    Example:
        >>> import lekin_py
        >>> from lekin_py import Job, Operation, Shop, Workcenter
        >>> jobs = [Job("Long", [Operation("Saw", 5)], due=9), Job("Short", [Operation("Saw", 2)], due=3)]
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], jobs)
        >>> @lekin_py.rule
        ... def least_slack(waiting):
        ...     return waiting.due - waiting.now - waiting.remaining
        >>> [row.job for row in lekin_py.solve(shop, least_slack).operations]
        ['Short', 'Long']
    """
    return _marked(Kind.RULE, target)


@overload
def method(name: str = "", /) -> Callable[[Function], Function]: ...
@overload
def method(function: Function, /) -> Function: ...
def method(target: Any = "", /) -> Any:
    """Make a method of a function that takes a `Search`, and offers sequences to it or returns one.

    Use it bare, or with a name as in `@method("my-name")`. The first paragraph of the function's docstring is shown to
    users, and each parameter after the first is an option, which needs a default.

    Args:
        target: The function, or the name that it is to have. By default it has the function's, with hyphens.

    Returns:
        The same function, which `solve` now takes as its method.

    Raises:
        InputError: What is decorated is not a function.

    Example:
        >>> import lekin_py
        >>> from lekin_py import Job, Operation, Shop, Workcenter
        >>> jobs = [Job("Long", [Operation("Saw", 5)], due=9), Job("Short", [Operation("Saw", 2)], due=3)]
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], jobs)
        >>> @lekin_py.method
        ... def both_ways(search):
        ...     search.offer(search.shop.jobs)
        ...     search.offer(reversed(search.shop.jobs))
        >>> lekin_py.solve(shop, both_ways, "total-tardiness").value
        0
    """
    return _marked(Kind.METHOD, target)


@overload
def subproblem_solver(name: str = "", /) -> Callable[[Function], Function]: ...
@overload
def subproblem_solver(function: Function, /) -> Function: ...
def subproblem_solver(target: Any = "", /) -> Any:
    """Make a shifting bottleneck method of a function that returns a sequence for a `Subproblem`.

    Use it bare, or with a name as in `@subproblem_solver("my-name")`. The first paragraph of the function's docstring
    is shown to users, and each parameter after the first is an option, which needs a default.

    Args:
        target: The function, or the name that it is to have. By default it has the function's, with hyphens.

    Returns:
        The same function, which `solve` now takes as its method.

    Raises:
        InputError: What is decorated is not a function.
    """
    return _marked(Kind.SUBPROBLEM_SOLVER, target)
