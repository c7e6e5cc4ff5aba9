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
    kind: Kind
    name: str


def mark_of(thing: object) -> Mark | None:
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
    """Make a dispatching rule of a function that gives a `Waiting` operation its index. The lowest goes first."""
    return _marked(Kind.RULE, target)


@overload
def method(name: str = "", /) -> Callable[[Function], Function]: ...
@overload
def method(function: Function, /) -> Function: ...
def method(target: Any = "", /) -> Any:
    """Make a method of a function that takes a `Search`, and offers sequences to it or returns one."""
    return _marked(Kind.METHOD, target)


@overload
def subproblem_solver(name: str = "", /) -> Callable[[Function], Function]: ...
@overload
def subproblem_solver(function: Function, /) -> Function: ...
def subproblem_solver(target: Any = "", /) -> Any:
    """Make a shifting bottleneck method of a function that puts the operations of a `Subproblem` in order."""
    return _marked(Kind.SUBPROBLEM_SOLVER, target)
