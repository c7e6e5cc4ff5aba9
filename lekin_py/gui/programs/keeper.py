"""The external programs that the window knows, each as a method of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSettings

from lekin_py.engine.programs.command import invocation_of
from lekin_py.engine.programs.method import program_method
from lekin_py.engine.run.registry import Group, add_method, added_methods, all_methods, remove_method
from lekin_py.gui.common.desk import Desk
from lekin_py.model.errors import InputError

_SETTING = "programs"


@dataclass(frozen=True)
class Program:
    """An external program: its name as a method, its command line, and which of LEKIN's files it gets."""

    name: str
    command: str
    regular_files: bool = False


def stored_programs(settings: QSettings) -> list[Program]:
    programs = []
    for place in range(settings.beginReadArray(_SETTING)):
        settings.setArrayIndex(place)
        name, command, regular = (str(settings.value(key, "")) for key in ("name", "command", "regular-files"))
        programs.append(Program(name, command, regular.lower() == "true"))
    settings.endArray()
    return programs


def store_programs(settings: QSettings, programs: Sequence[Program]) -> None:
    settings.remove(_SETTING)
    settings.beginWriteArray(_SETTING)
    for place, program in enumerate(programs):
        settings.setArrayIndex(place)
        settings.setValue("name", program.name)
        settings.setValue("command", program.command)
        settings.setValue("regular-files", program.regular_files)
    settings.endArray()


class Programs:
    """The registered programs. It keeps the settings and the list of methods in step with them."""

    def __init__(self, desk: Desk, settings: QSettings) -> None:
        self._desk, self._settings = desk, settings
        self.programs = stored_programs(settings)
        self.faults: dict[Program, str] = {}
        """Why a stored program is not among the methods."""
        for program in self.programs:
            try:
                _register(program)
            except InputError as error:
                self.faults[program] = str(error)
        if self.programs:
            desk.methods_changed.emit()

    def save(self, new: Program, old: Program | None = None) -> None:
        invocation_of(new.command)
        if old is None or old.name != new.name or old in self.faults:
            _register(new)
            if old is not None:
                self._withdraw(old)
        else:
            add_method(program_method(new.name, new.command, new.regular_files))
        self._keep([*self.programs, new] if old is None else [new if each == old else each for each in self.programs])

    def remove(self, program: Program) -> None:
        self._withdraw(program)
        self._keep([each for each in self.programs if each != program])

    def _withdraw(self, program: Program) -> None:
        if self.faults.pop(program, None) is None:
            remove_method(program.name)

    def _keep(self, programs: list[Program]) -> None:
        self.programs = programs
        store_programs(self._settings, programs)
        self._desk.methods_changed.emit()

    def close(self) -> None:
        for method in added_methods():
            if method.group is Group.PROGRAM:
                remove_method(method.name)


def _register(program: Program) -> None:
    if not program.name:
        raise InputError("the program needs a name")
    if any(method.name == program.name for method in all_methods()):
        raise InputError(f"there is already a method named {program.name!r}")
    add_method(program_method(program.name, program.command, program.regular_files))
