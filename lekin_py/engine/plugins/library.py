"""Finding plug-ins, entering them in the registry, and starting new ones. None of their code runs in this process."""

import os
import re
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from importlib.metadata import entry_points
from pathlib import Path

import platformdirs

from lekin_py.engine.plugins import protocol
from lekin_py.engine.plugins.decorators import Kind
from lekin_py.engine.plugins.guest import ENDED, Guest
from lekin_py.engine.plugins.hosted import MOST_SECONDS_TO_LOAD, Hosted
from lekin_py.engine.run.registry import Method, add_method, added_methods, remove_method
from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.formats.files import FilePath
from lekin_py.model.errors import InputError
from lekin_py.model.shop.conversion import checked
from lekin_py.shipped import RESOURCES

ENTRY_POINT_GROUP = "lekin_py.plugins"
_MOST_AT_ONCE = 4


@dataclass(frozen=True)
class Loaded:
    """What came of loading a source: its plug-ins or its error, and what it printed."""

    source: protocol.Source
    functions: Sequence[Hosted] = ()
    error: str = ""
    output: str = ""


def plugin_folder() -> Path:
    own = os.environ.get("LEKIN_PY_PLUGINS")
    return Path(own).absolute() if own else platformdirs.user_data_path("lekin-py", appauthor=False) / "plugins"


def installed_sources() -> list[protocol.Source]:
    """The files of the plug-in folder, except helpers whose names begin with _, and the entry points' modules."""
    files = sorted(path for path in plugin_folder().glob("*.py") if not path.name.startswith(("_", ".")))
    return [*files, *sorted({point.module for point in entry_points(group=ENTRY_POINT_GROUP)})]


def inspect_source(source: protocol.Source, is_cancelled: Callable[[], bool] = lambda: False) -> Loaded:
    """Load a source in a process of its own, to learn which plug-ins it has."""
    patience, last = time.monotonic() + MOST_SECONDS_TO_LOAD, None
    with Guest(source, None) as guest:
        while last is None and time.monotonic() < patience and not is_cancelled():
            last = next(iter(guest.replies()), None)
        if last is None and not is_cancelled():
            place = guest.whereabouts() or source
            last = protocol.Fault(f"{place}: it was still loading after {MOST_SECONDS_TO_LOAD} s, and was ended")
    if isinstance(last, protocol.Described):
        return Loaded(source, [Hosted(source, last.file, each) for each in last.descriptions], output=guest.output)
    if last == ENDED:
        last = protocol.Fault(guest.how_it_ended(str(source)))
    return Loaded(source, error=last.message if isinstance(last, protocol.Fault) else "", output=guest.output)


def inspect_all(sources: Sequence[protocol.Source], is_cancelled: Callable[[], bool] = lambda: False) -> list[Loaded]:
    with ThreadPoolExecutor(_MOST_AT_ONCE, "plug-ins") as pool:
        return list(pool.map(lambda source: inspect_source(source, is_cancelled), sources))


def withdraw(source: protocol.Source) -> None:
    """Take a source's plug-ins out of the registry."""
    for each in added_methods():
        if isinstance(each.function, Hosted) and each.function.source == source:
            remove_method(each.name)


def enter(loaded: Loaded, may_replace: bool = False) -> Loaded:
    """Put a source's plug-ins into the registry, in place of those that it had before.

    If one of its names cannot be had, none is entered, and the result says why.
    """
    withdraw(loaded.source)
    taken = {} if may_replace else {each.name: each.function for each in added_methods()}
    for function in loaded.functions:
        own = function.description
        try:
            if (owner := taken.get(own.name)) is not None:
                raise InputError(f"the name {own.name!r} is taken by {getattr(owner, 'source', 'a program')}")
            add_method(Method(own.name, own.summary, own.group, function, own.options))
        except InputError as error:
            withdraw(loaded.source)
            return replace(loaded, functions=(), error=f"{own.place}: {error}")
    return loaded


def load_installed() -> list[str]:
    """Enter the plug-in folder and the entry points, and give the errors of those that fail."""
    known = {each.function.source for each in added_methods() if isinstance(each.function, Hosted)}
    found = inspect_all([source for source in installed_sources() if source not in known])
    return [loaded.error for loaded in map(enter, found) if loaded.error]


@checked
def load_plugin(path: FilePath) -> list[str]:
    """Make the plug-ins in a Python file known by name. They run in a process of their own.

    Args:
        path: The file. Loading it again replaces what it had before.

    Returns:
        The names of its plug-ins, which `solve` and `compare` now take as methods.

    Raises:
        InputError: The file cannot be loaded, has no plug-in, or uses the name of a built-in method.
    """
    loaded = enter(inspect_source(Path(path).absolute()), may_replace=True)
    if loaded.error:
        raise InputError(loaded.error)
    return [function.description.name for function in loaded.functions]


def start_plugin(kind: Kind, path: Path) -> Path:
    """Write a new plug-in file from the example of its kind, and give its path. Its function is named after it."""
    if path.suffix != ".py" and (path := path.with_name(f"{path.name}.py")).exists():
        raise InputError(f"{path}: this file exists already")
    name = re.sub(r"\W+", "_", path.stem.lower()).strip("_")
    name = name if re.fullmatch(r"[^\W\d]\w*_\w+", name) else f"my_{name}"  # no keyword has an underscore within
    example = (RESOURCES / "plugins" / f"{kind.name.lower()}.py").read_text("utf-8")
    write_atomically({path: re.sub(r"(?m)^def \w+", f"def {name}", example, count=1).encode()})
    return path
