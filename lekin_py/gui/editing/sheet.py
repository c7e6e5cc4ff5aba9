"""What a table shows and what its cells mean, apart from how it is drawn."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from lekin_py.gui.common.desk import Desk
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import Changes, Edit, Key


class Column(NamedTuple):
    """A column's heading, its width in pixels and its tooltip. Numbers are set to the right."""

    title: str
    width: int = 80
    tip: str = ""
    is_number: bool = False


@dataclass(frozen=True)
class Cell:
    """What a cell shows, and how what is typed there becomes the value of `field`."""

    text: str = ""
    field: str = ""
    read: Callable[[str], Any] | None = None
    """Turns typed text into the field's value. Without it the cell cannot be edited."""
    typed: str | None = None
    """The text to edit and to copy, where it is not the text shown."""
    tone: str = "text"
    """The name of a colour of the theme."""
    choices: Sequence[str] = ()
    swatch: str | None = None
    checked: bool | None = None
    tip: str = ""
    icon: str = ""
    """Shown in place of the swatch."""

    @property
    def editable_text(self) -> str:
        return self.text if self.typed is None else self.typed


EMPTY = Cell()


class Sheet:
    """The base of an editable table: rows, some with rows beneath them. Cells are asked for as they come into view."""

    noun = ""
    """What an edit changes, for the Undo entry."""
    empty_hint = ""
    columns: Sequence[Column] = ()
    is_tree = False
    starts_open = True

    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.shop = Shop([], [])
        self.unused: set[int] = set()
        """Columns that stay hidden until they are asked for."""

    def load(self) -> None:
        """Take the desk's present state."""
        self.shop = self.desk.state.shop

    def names(self) -> Sequence[str]:
        raise NotImplementedError

    def names_under(self, name: str) -> Sequence[str]:
        return ()

    def keys_under(self, name: str) -> Sequence[Key]:
        return [(name, inner) for inner in self.names_under(name)]

    def keys(self, toggled: Collection[str]) -> list[Key]:
        """The rows in view. The `toggled` ones are not open or closed as they started."""
        rows: list[Key] = []
        for name in self.names():
            rows.append((name, None))
            if (name in toggled) != self.starts_open:
                rows += self.keys_under(name)
        return rows

    def cell(self, key: Key, column: int) -> Cell:
        raise NotImplementedError

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        raise NotImplementedError

    def step(self, label: str, changes: Changes) -> Callable[[], None]:
        """What carries the changes out as one step of undo. Changes that cannot be made are an `InputError`."""
        return partial(self.desk.edit_shop, label, *self.edit(self.desk.state.shop, changes))
