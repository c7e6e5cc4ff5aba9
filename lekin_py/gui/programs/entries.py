"""The programs that the user has registered, as they are kept in the settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSettings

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
