"""Turning what a program passes into the plain, immutable values that an annotation names.

Records (see `Value`) and public functions (see `checked`) share it, so a new field or parameter needs only its
annotation. What has one clear meaning is converted, and all else is an `InputError`. Whether a value is in range,
and whether a name exists, is for `validation` to say.
"""

import inspect
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, time
from decimal import Decimal
from functools import wraps
from numbers import Real
from os import PathLike
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin

import numpy as np
from frozendict import frozendict

from lekin_py.model.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

ARE_TYPES_KNOWN = ContextVar("ARE_TYPES_KNOWN", default=False)
"""Set while records are made of values whose types are known to be right; see `types_known`."""
_MISFIT: Any = object()
_LISTS = (Sequence, Collection, Iterable)
_WORDS: dict[Any, str] = {str: "text", int: "a whole number", float: "a number", bool: "True or False", tuple: "a pair"}
_WORDS |= {Mapping: "a dict", Callable: "a function", PathLike: "a path"} | dict.fromkeys(_LISTS, "a list")
_CURES = {
    ("Shop", "str"): "lekin_py.read(path) gives one",
    ("Sequence", "set"): "a set has no order",
    ("Mapping", "DataFrame"): "its to_dict('index') gives one by rows",
}


@contextmanager
def types_known() -> Iterator[None]:
    """Within the block, new records only have their lists and dicts frozen, and a NaN is not taken for a default.

    It is for values that msgspec has checked, or that the program has worked out itself.
    """
    token = ARE_TYPES_KNOWN.set(True)
    try:
        yield
    finally:
        ARE_TYPES_KNOWN.reset(token)


class Converter:
    """Converts values to one annotation.

    It knows text, numbers, truth values, `Literal`, unions, pairs, `Mapping`, classes and lists. A list that is
    annotated `Sequence` has an order that matters; a `Collection` may also be given as a set.
    """

    def __init__(self, annotation: Any) -> None:
        self.kind, self.arguments = get_origin(annotation) or annotation, get_args(annotation)
        if self.kind is tuple and ... in self.arguments:
            self.kind, self.arguments = Sequence, self.arguments[:1]
        self.is_union = self.kind in (Union, UnionType)
        has_parts = self.is_union or self.kind in (tuple, Mapping, *_LISTS)
        self.parts = [Converter(argument) for argument in self.arguments if has_parts]
        self.is_container: bool = any(part.is_container for part in self.parts) if self.is_union else has_parts
        self.plain = {part.kind for part in (self.parts if self.is_union else [self]) if not part.arguments}
        """The types whose values are right as they are."""
        self._is_flat_list = self.kind in _LISTS and all(
            not each.is_container for part in self.parts for each in (part.parts if part.kind is tuple else [part])
        )
        """Its items are single values, or pairs of such."""

    def __call__(self, value: Any) -> Any:
        if (converted := value if type(value) in self.plain else self._convert(value)) is not _MISFIT:
            return converted
        kinds, given = [part for part in self.parts if self.is_union] or [self], type(value).__name__
        words = dict.fromkeys(each._words() for each in kinds if each.kind is not NoneType)
        needed = " or ".join(words).replace("a whole number or a number", "a number")
        shown = f"{value!r:.60}" if value is None or isinstance(value, str | Real) else _with_article(given)
        cure = _CURES.get((kinds[0].kind.__name__, given))
        raise InputError(f"{needed} is needed, not {shown}{f'; {cure}' if cure else ''}")

    def _words(self) -> str:
        if self.kind is Literal:
            return " or ".join(map(repr, self.arguments))
        return _WORDS.get(self.kind) or _with_article(self.kind.__name__)

    def _convert(self, value: Any) -> Any:
        kind = self.kind
        if type(value) in self.plain:
            return value
        if self.is_union:
            return next((each for part in self.parts if (each := part._convert(value)) is not _MISFIT), _MISFIT)
        if self.parts:
            return self._mapping(value) if kind is Mapping else self._tuple(value)
        if kind is Literal:
            return next((each for each in self.arguments if isinstance(value, str) and each == value), _MISFIT)
        if kind in (str, int, float, bool):
            return _scalar(kind, value)
        if kind is Any or isinstance(value, kind):
            return value
        if (kind.__name__, type(value).__name__) == ("Schedule", "Result"):  # by name, as the engine is a layer above
            return value.schedule
        is_named = getattr(kind, "__struct_fields__", ())[:1] == ("id",)
        needs_only_a_name = is_named and len(kind.__struct_fields__) - len(kind.__struct_defaults__) == 1
        return kind(value) if needs_only_a_name and _scalar(str, value) is not _MISFIT else _MISFIT

    def _tuple(self, value: Any) -> Any:
        if self._is_flat_list and type(value) in (list, tuple) and ARE_TYPES_KNOWN.get():
            return tuple(value)
        item, is_set = self.parts[0], isinstance(value, set | frozenset)
        if not _is_list(value):  # one item for a list of one, but `Workcenter("Saw", 3)` is not a machine named 3
            if self.kind is tuple or (isinstance(value, Real) and hasattr(item.kind, "__struct_fields__")):
                return _MISFIT
            return _MISFIT if (only := item._convert(value)) is _MISFIT else () if only == "" else (only,)
        if is_set and self.kind is not Collection and len(value) > 1:
            return _MISFIT
        if self.kind is tuple:
            given = tuple(value)
            return tuple(map(Converter.__call__, self.parts, given)) if len(given) == len(self.parts) else _MISFIT
        items = [each if type(each) in item.plain else item(each) for each in value]
        return tuple(sorted(items, key=repr) if is_set else items)

    def _mapping(self, value: Any) -> Any:
        key, item = self.parts
        if hasattr(value, "items") and getattr(value, "ndim", 1) == 1:  # a DataFrame's items are its columns
            pairs = [(k if type(k) in key.plain else key(k), item(v)) for k, v in value.items()]
            if len(mapping := frozendict(pairs)) < len(pairs):
                raise InputError("it has the same name twice")
            return mapping
        if NoneType in item.plain and (isinstance(value, str) or _is_list(value)):
            names = sorted(value, key=str) if isinstance(value, set | frozenset) else value
            return frozendict((key(name), None) for name in ([names] if isinstance(names, str) else names))
        return _MISFIT


def _with_article(noun: str) -> str:
    return f"{'an' if noun[0].lower() in 'aeiou' else 'a'} {noun}"


def _is_list(value: object) -> bool:
    is_flat = (isinstance(value, np.ndarray) and value.ndim > 0) or getattr(value, "ndim", 1) == 1
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping) and is_flat


def _scalar(kind: type, value: Any) -> Any:
    """Text, a number or a truth value. Whole numbers and dates may stand for text, and 0 and 1 for truth values."""
    if isinstance(value, str | date | time | np.datetime64):
        if kind is not str or is_absent(value):
            return _MISFIT
        return str.__str__(value) if isinstance(value, str) else str(value).replace(" ", "T")
    if kind is bool and isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64)
    if kind is bool or not is_number:
        return _MISFIT
    if value == value and abs(value) != np.inf and value == int(value):
        return str(int(value)) if kind is str else int(value)
    # By way of its text, np.float32(0.1) is 0.1 and not 0.10000000149.
    return float(str(value) if isinstance(value, np.floating) else value) if kind is float else _MISFIT


def is_absent(value: object) -> bool:
    """Whether a value is None, or one of the marks that numpy and pandas have for an empty cell."""
    is_nan = isinstance(value, float | Decimal | np.generic | date) and value != value
    return value is None or type(value).__name__ == "NAType" or is_nan


def checked(function: Function) -> Function:
    """Make a public function convert each argument to its annotation. None may stand for an empty default."""
    signature = inspect.signature(function)
    converters = {name: Converter(parameter.annotation) for name, parameter in signature.parameters.items()}

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        bound = signature.bind(*args, **kwargs)
        for name, value in bound.arguments.items():
            default = signature.parameters[name].default
            try:
                is_empty = value is None and default in ("", (), {})
                bound.arguments[name] = default if is_empty else converters[name](value)
            except InputError as error:
                raise InputError(f"{function.__name__}(…), {name}: {error}") from None
        return function(*bound.args, **bound.kwargs)

    return cast(Function, call)
