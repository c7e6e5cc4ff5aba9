"""The process in which plug-in code runs. It loads one source, and describes it or runs one of its functions."""

import faulthandler
import importlib.util
import inspect
import io
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

import msgspec

from lekin_py.engine.plugins import protocol
from lekin_py.engine.plugins.adapting import Plugin, method_of
from lekin_py.engine.plugins.decorators import Kind, mark_of
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.processes.ending import kill_tree
from lekin_py.formats.disk.contents import read_text
from lekin_py.model.errors import InputError, LekinError
from lekin_py.model.problem import Problem
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable, time_sequences

_LONGEST_CAUSE = 400


class _Host:
    def __init__(self) -> None:
        # The pipes move out of the way, so that the plug-in's input is empty and all that it prints is its output.
        self._requests, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        self._stop, self._guard = threading.Event(), threading.Lock()
        self._source: protocol.Source
        self._source, self._assignment = pickle.load(self._requests)
        self._file = self._source if isinstance(self._source, Path) else None
        self._function: Plugin | None = None
        self._sent: Timetable | None = None

    def _send(self, reply: object) -> None:
        with self._guard:
            protocol.send(self._replies, reply)

    def _listen(self) -> None:
        try:
            while True:
                if pickle.load(self._requests) == protocol.STOP:
                    self._stop.set()
                else:
                    frame = sys._current_frames()[threading.main_thread().ident or 0]
                    self._send(protocol.Whereabouts(self._place(traceback.extract_stack(frame))))
        finally:
            kill_tree(os.getpid())

    def serve(self) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        try:
            functions, given = self._load(), self._assignment
            self._send(self._describe(functions) if given is None else self._run(functions, given))
        except BaseException as error:
            self._send(protocol.Fault(self._complaint(error)))
        threading.Event().wait()  # the parent ends this process, together with any that the plug-in has started

    def _load(self) -> dict[str, Plugin]:
        if isinstance(self._source, Path):
            module = sys.modules["lekin_py_plugin"] = ModuleType("lekin_py_plugin")
            module.__file__ = str(self._source)
            sys.path.append(str(self._source.parent))
            exec(compile(read_text(self._source), module.__file__, "exec"), vars(module))
        else:
            found = importlib.util.find_spec(self._source)
            self._file = Path(found.origin) if found and found.origin else None
            module = importlib.import_module(self._source)
        functions: dict[str, Plugin] = {}
        for thing in list(vars(module).values()):
            if (mark := mark_of(thing)) and functions.setdefault(mark.name, thing) is not thing:
                self._function = thing
                raise InputError("there is another function of this name")
        if not functions:
            raise InputError("it has no function with @rule, @method or @subproblem_solver")
        return functions

    def _describe(self, functions: dict[str, Plugin]) -> protocol.Described:
        found = []
        for self._function in functions.values():
            made, mark = method_of(self._function), mark_of(self._function)
            assert mark is not None
            place = self._place(())
            found.append(protocol.Description(made.name, mark.kind, made.group, made.summary, made.options, place))
        return protocol.Described(self._file or Path(), found)

    def _run(self, functions: dict[str, Plugin], given: protocol.Assignment) -> protocol.Done:
        if given.name not in functions:
            raise InputError(f"it no longer has {given.name}; load it again")
        self._function = functions[given.name]
        problem = Problem(msgspec.msgpack.decode(given.packed_shop, type=Shop), given.carryover)
        start = None if given.start is None else time_sequences(problem, given.start)
        if (mark := mark_of(self._function)) and mark.kind is Kind.SUBPROBLEM_SOLVER:
            importlib.import_module("lekin_py.engine.methods.shifting_bottleneck.warm_up").run()
        task = Task(problem, given.objective, given.settings, start, self._stop, self._report)
        self._send(protocol.BEGUN)
        method_of(self._function).function(task, **given.options)
        return protocol.Done(task.notes, task.details)

    def _report(self, task: Task) -> None:
        if task.best is not None and task.best is not self._sent:
            self._sent = task.best
            self._send(task.best.sequences)

    def _is_own(self, file: str) -> bool:
        """Whether a file is the plug-in's, or a module beside it that it has imported."""
        return self._file is not None and Path(file).parent == self._file.parent

    def _place(self, frames: Iterable[Any]) -> str:
        """The plug-in's innermost line among the frames, or else its function's first."""
        lines = [(frame.filename, frame.lineno) for frame in frames if self._is_own(frame.filename)]
        if not lines and self._function is not None:
            code = inspect.unwrap(self._function).__code__
            lines = [(code.co_filename, code.co_firstlineno)]
        return "{}, line {}".format(*lines[-1]) if lines else str(self._file or self._source)

    def _complaint(self, error: BaseException) -> str:
        place, mark = self._place(traceback.extract_tb(error.__traceback__)), mark_of(self._function)
        if isinstance(error, SyntaxError) and error.filename:
            place, cause = f"{error.filename}, line {error.lineno}", f"{type(error).__name__}: {error.msg}"
        elif isinstance(error, SystemExit):
            cause = f"it called exit({'' if error.code is None else repr(error.code)})"
        elif isinstance(error, LekinError):
            cause = str(error).removeprefix(f"{self._file}: ")
        else:
            cause = traceback.format_exception_only(error)[0]
        return f"{place}: {f'{mark.name}: ' if mark else ''}{' '.join(cause.split())[:_LONGEST_CAUSE]}"


if __name__ == "__main__":
    faulthandler.enable()
    _Host().serve()
