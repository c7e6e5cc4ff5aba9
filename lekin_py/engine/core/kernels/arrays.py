"""The types of the arrays that kernels work on. This module does not load numba."""

import inspect
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar, cast, get_args, overload

import numpy as np

Array = Any
"""A numpy array of numbers."""

Index = Annotated[int, np.uint32]
"""A small field that indexes an array. Having no sign, it saves numba the test for a negative index."""
Small = Annotated[int, np.int32]
Rough = Annotated[float, np.float32]

Row_co = TypeVar("Row_co", covariant=True)


class Table(Protocol[Row_co]):
    """A numpy array of records. Kernels read rows, as in `table[3].field`, and Python columns: `table["field"]`."""

    @overload
    def __getitem__(self, row: int) -> Row_co: ...
    @overload
    def __getitem__(self, rows: slice) -> "Table[Row_co]": ...
    @overload
    def __getitem__(self, column_or_rows: Array) -> Array: ...
    def __setitem__(self, place: Any, value: Any) -> None: ...
    def __iter__(self) -> Iterator[Row_co]: ...
    def __len__(self) -> int: ...
    def copy(self) -> Self: ...
    def tolist(self) -> list[tuple[Any, ...]]: ...


class Record:
    """Declares a row of a `Table` by its annotated fields. An `int` or a `float` has 64 bits."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        kinds = {int: np.int64, float: np.float64}
        fields = [(name, kinds.get(hint) or get_args(hint)[1]) for name, hint in inspect.get_annotations(cls).items()]
        cls.dtype = np.dtype((np.record, np.dtype(fields, align=True)))

    @classmethod
    def zeros(cls, count: int) -> Table[Self]:
        return cast(Table[Self], np.zeros(count, cls.dtype))

    @classmethod
    def table(cls, rows: Iterable[tuple[float, ...]]) -> Table[Self]:
        return cast(Table[Self], np.array(list(rows), cls.dtype))
