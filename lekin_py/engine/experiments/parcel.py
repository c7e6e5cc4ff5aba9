"""A run packed for a machine that shares no disk with this one: the shop, and the code of a plug-in or a program."""

import inspect
import os
import pickle
import sys
import sysconfig
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from lekin_py.engine.experiments.runs import Assignment
from lekin_py.engine.plugins.hosted import Hosted
from lekin_py.engine.programs.command import own_file_of, with_own_file_at
from lekin_py.engine.programs.method import PROGRAM
from lekin_py.engine.run.registry import Method, added_methods
from lekin_py.engine.run.task import Task
from lekin_py.formats.disk.contents import read_bytes
from lekin_py.model.errors import InputError


@dataclass(frozen=True)
class Code:
    """What a run needs beyond lekin-py itself."""

    method: Method | None = None
    """Its method, unless that is built in."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """By name, the file of its plug-in or program first, and then any helpers."""


def code_of(assignment: Assignment) -> Code:
    """Raises `InputError` if a file cannot be read, or a function cannot be sent."""
    if assignment.method == PROGRAM:
        file = own_file_of(str(assignment.options["command"]))
        return Code(files={file.name: read_bytes(file)} if file else {})
    method = next((each for each in added_methods() if each.name == assignment.method), None)
    if method is None:
        return Code()
    if not isinstance(method.function, Hosted):
        return Code(replace(method, function=_Pickled(_by_value(method))))
    if isinstance(source := method.function.source, str):  # an installed module
        return Code(method)
    helpers = filter(Path.is_file, sorted(source.parent.glob("_*.py")))
    return Code(method, {file.name: read_bytes(file) for file in (source, *helpers)})


def unpacked(assignment: Assignment, code: Code, folder: Path) -> tuple[Assignment, list[Method]]:
    """Put the files into a folder. Returns the assignment and the methods to add, which then refer to those."""
    method = code.method
    for name, content in code.files.items():
        (folder / name).write_bytes(content)
    if code.files:
        file = folder / next(iter(code.files))
        if method and isinstance(method.function, Hosted):
            method = replace(method, function=replace(method.function, source=file, file=file))
        else:
            file.chmod(0o700)
            command = with_own_file_at(str(assignment.options["command"]), file)
            assignment = replace(assignment, options={**assignment.options, "command": command})
    return assignment, [method] if method else []


@dataclass(frozen=True)
class _Pickled:
    """A method's function, with its code. It is unpickled only in the process that runs it."""

    function: bytes

    def __call__(self, task: Task, /, **options: Any) -> None:
        pickle.loads(self.function)(task, **options)


def _by_value(method: Method) -> bytes:
    """A method's function, pickled with the code of its own module unless that is installed."""
    import cloudpickle  # it comes with Dask

    function: Callable[..., None] = method.function
    own = function.args[0] if isinstance(function, partial) and function.args else function
    module = sys.modules.get(inspect.unwrap(own).__module__)
    installed = tuple(sysconfig.get_path(name) + os.sep for name in ("purelib", "platlib", "stdlib"))
    is_own = module is not None and not (getattr(module, "__file__", None) or "").startswith(installed)
    if is_own:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(function))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"{method.name} cannot be sent to the cluster: {error}") from None
    finally:
        if is_own:
            cloudpickle.unregister_pickle_by_value(module)
