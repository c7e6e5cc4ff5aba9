"""A method's own options, read from its keyword parameters."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, get_args, get_origin

from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.parts import Value

OptionValue = bool | int | float | str
_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


class Between(Value, frozen=True):
    """The range of a plug-in's numeric option, as in `k: Annotated[float, Between(0, 10)] = 2`.

    Attributes:
        least: The lowest value that is allowed.
        most: The highest value that is allowed.
    """

    least: float
    most: float


@dataclass(frozen=True)
class Option:
    """One option of a method. Users know it by `name`, and the method's function by `parameter`."""

    name: str
    kind: type
    default: OptionValue
    help: str = ""
    limits: Between | None = None
    choices: tuple[str, ...] = ()
    parameter: str = ""

    def parse(self, given: object) -> OptionValue:
        """The option's value, from a value or from its spelling on the command line."""
        text = str(given).strip()
        text = text if self.kind is str else text.removesuffix(".0")
        if self.choices and text not in self.choices:
            raise InputError(f"option {self.name} cannot be {given!r}{suggestion(text, self.choices)}")
        if self.kind is str:
            return ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        if self.kind is bool:
            if text.lower() not in _TRUTH:
                raise InputError(f"option {self.name} must be true or false, not {given!r}")
            return _TRUTH[text.lower()]
        try:
            number: int | float = self.kind(text)
        except ValueError:
            number = math.nan
        if isinstance(number, float) and not math.isfinite(number):
            raise InputError(f"option {self.name} must be a {'whole ' * (self.kind is int)}number, not {given!r}")
        if self.limits and not self.limits.least <= number <= self.limits.most:
            raise InputError(
                f"option {self.name} must be from {self.limits.least:g} to {self.limits.most:g}, not {given}"
            )
        return number


def options_of(function: Callable[..., object]) -> tuple[Option, ...]:
    """A function's options: each parameter after the first. `Annotated` may add a help text and a `Between`."""
    parameters = list(inspect.signature(function, eval_str=True).parameters.values())[1:]
    return tuple(_option(p) for p in parameters if p.kind in (p.KEYWORD_ONLY, p.POSITIONAL_OR_KEYWORD))


def _option(parameter: inspect.Parameter) -> Option:
    name, default = parameter.name, parameter.default
    if default is parameter.empty:
        raise InputError(f"the parameter {name} needs a default value, since it is an option")
    hint = type(default) if parameter.annotation is parameter.empty else parameter.annotation
    kind, *extras = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    if choices and all(isinstance(choice, str) for choice in choices):
        kind = str
    if kind not in (bool, int, float, str):
        raise InputError(
            f"the parameter {name} must be a bool, int, float, str or Literal of strings, since it is an option"
        )
    text = next((extra for extra in extras if isinstance(extra, str)), "")
    limits = next((extra for extra in extras if isinstance(extra, Between)), None)
    option = Option(normal_name(name), kind, default, text, limits, choices, name)
    option.parse(default)
    return option


def normal_name(name: str) -> str:
    """A method's or option's name as it is spelled for users: in lower case, with hyphens."""
    return name.strip().lower().replace("_", "-")


def parse_options(method: str, options: Sequence[Option], given: Mapping[str, object]) -> dict[str, OptionValue]:
    """Keyword arguments for a method, from values or from their spelling on the command line."""
    known = {option.name: option for option in options}
    arguments = {}
    for written, value in given.items():
        name = normal_name(written)
        if name not in known:
            raise InputError(f"method {method} has no option {written!r}{suggestion(name, known)}")
        arguments[known[name].parameter] = known[name].parse(value)
    return arguments
