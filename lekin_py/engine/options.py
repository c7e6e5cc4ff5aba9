"""A method's own options, read from its keyword parameters."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, get_args, get_origin, get_type_hints

from lekin_py.model.errors import InputError, suggestion

OptionValue = bool | int | float | str
_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Between:
    """In an `Annotated` parameter, the range of a number."""

    least: float
    most: float


@dataclass(frozen=True)
class Option:
    name: str
    kind: type
    default: OptionValue
    help: str = ""
    limits: Between | None = None

    @property
    def parameter(self) -> str:
        return self.name.replace("-", "_")

    def parse(self, given: object) -> OptionValue:
        text = str(given).strip()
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
    """Each keyword-only parameter is an option. `Annotated` may add its help text and a `Between`."""
    hints = get_type_hints(function, include_extras=True)
    options = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY:
            hint = hints.get(name, type(parameter.default))
            kind, *extras = get_args(hint) if get_origin(hint) is Annotated else (hint,)
            text = next((extra for extra in extras if isinstance(extra, str)), "")
            limits = next((extra for extra in extras if isinstance(extra, Between)), None)
            options.append(Option(name.replace("_", "-"), kind, parameter.default, text, limits))
    return tuple(options)


def parse_options(method: str, options: Sequence[Option], given: Mapping[str, object]) -> dict[str, OptionValue]:
    """Keyword arguments for a method, from values or from their spelling on the command line."""
    known = {option.name: option for option in options}
    arguments = {}
    for written, value in given.items():
        name = written.strip().lower().replace("_", "-")
        if name not in known:
            raise InputError(f"method {method} has no option {written!r}{suggestion(name, known)}")
        arguments[known[name].parameter] = known[name].parse(value)
    return arguments
