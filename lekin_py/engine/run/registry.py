"""The one list of methods, from which the menus, the option forms and the command line are made."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from importlib import import_module
from typing import TypeVar

from lekin_py.engine.run.options import Option, normal_name, options_of
from lekin_py.model.errors import InputError, suggestion

Function = TypeVar("Function", bound=Callable[..., None])
_BUILT_IN = (
    "methods.auto",
    "methods.local_search.method",
    "methods.cp_sat.method",
    "methods.shifting_bottleneck.method",
    "methods.genetic.method",
    "methods.toc",
    "methods.rules.indexes",
    "methods.rules.flow_shop",
    "programs.method",
)


class Group(Enum):
    """A kind of method. The value is its heading in menus and lists."""

    SEARCH = "Optimizers"
    LEKIN_RULE = "LEKIN's rules"
    RULE = "Further rules"
    FLOW_SHOP = "Flow shops"
    PLUGIN_RULE = "Plug-in rules"
    PLUGIN = "Plug-in methods"
    PROGRAM = "External programs"


@dataclass(frozen=True)
class Method:
    """A registered method.

    `function` takes a `Task` and its options by keyword, and offers its schedules to the task.
    """

    name: str
    summary: str
    group: Group
    function: Callable[..., None]
    options: tuple[Option, ...] = ()
    takes_limits: bool = False
    """Whether it minimises any goal within its task's limits, as ranked objectives and trade-offs need."""
    counts_resequenced: bool = False
    """Whether it can search for a schedule that resequences few operations."""

    @property
    def takes_blends(self) -> bool:
        """Whether it minimises its task's whole goal. Any other method is given a blend's main term."""
        return self.takes_limits or self.counts_resequenced

    @property
    def searches(self) -> bool:
        """Whether it may use all the time that it is given."""
        return self.group in (Group.SEARCH, Group.PLUGIN, Group.PROGRAM)


_methods: dict[str, Method] = {}
_added: dict[str, Method] = {}


def register(new: Method) -> None:
    """Enter a built-in method in the list."""
    _methods[new.name] = new


def added_methods() -> list[Method]:
    """The methods that are not built in. Their functions can be pickled, and so sent to another process."""
    return list(_added.values())


def add_method(new: Method) -> None:
    """Add a method to the list, in the place of any added one of the same name.

    Raises `InputError` if the name is that of a built-in method, or is not in lower case without commas and
    underscores.
    """
    if new.name != normal_name(new.name) or not re.fullmatch(r"[^\s,]+( [^\s,]+)*", new.name):
        raise InputError(f"a method's name must be in lower case, without commas or underscores, unlike {new.name!r}")
    if any(each.name == new.name for each in _built_in_methods()):
        raise InputError(f"the name {new.name!r} belongs to a built-in method")
    _added[new.name] = new


def remove_method(name: str) -> None:
    _added.pop(name, None)


def use_added_methods(methods: Iterable[Method]) -> None:
    """Make these the only added methods, as a child process does with those of its parent."""
    _added.clear()
    _added.update((each.name, each) for each in methods)


def summary_of(function: Callable[..., object]) -> str:
    """The first paragraph of a function's docstring, on one line."""
    return " ".join((inspect.getdoc(function) or "").partition("\n\n")[0].split())


def method(
    name: str, group: Group = Group.SEARCH, takes_limits: bool = False, counts_resequenced: bool = False
) -> Callable[[Function], Function]:
    """Register a function as a method. The first paragraph of its docstring is what users read about it."""

    def decorate(function: Function) -> Function:
        register(
            Method(name, summary_of(function), group, function, options_of(function), takes_limits, counts_resequenced)
        )
        return function

    return decorate


def all_methods() -> list[Method]:
    """Every method, by group. The built-in ones are always in the same order."""
    return sorted([*_built_in_methods(), *added_methods()], key=lambda each: list(Group).index(each.group))


def ready_methods() -> list[Method]:
    """The methods that can run as they are. The bare `program` needs a command first."""
    return [each for each in all_methods() if each.group is not Group.PROGRAM or each.name in _added]


def _built_in_methods() -> list[Method]:
    for module in _BUILT_IN:
        import_module(f"lekin_py.engine.{module}")
    places = {f"lekin_py.engine.{module}": place for place, module in enumerate(_BUILT_IN)}
    return sorted(_methods.values(), key=lambda each: places.get(each.function.__module__, len(places)))


def method_named(name: str) -> Method:
    """Look a method up, or raise `InputError`.

    Installed plug-ins are loaded only if the name is not known without them.
    """
    key, errors = normal_name(name), []
    if all(each.name != key for each in all_methods()):
        errors = import_module("lekin_py.engine.plugins.library").load_installed()
    known = {each.name: each for each in all_methods()}
    if key not in known:
        broken = "".join(f". A plug-in could not be loaded: {error}" for error in errors[:3])
        raise InputError(f"there is no method {name!r}{suggestion(key, known)}{broken}".replace("?.", "?"))
    return known[key]
