"""The files that were opened or saved last."""

from pathlib import Path

from PySide6.QtCore import QSettings

from lekin_py.shipped import SAMPLE_SHOPS

MOST_RECENT = 8


class RecentFiles:
    """The list of recent files in the settings, the newest first. Samples are left out."""

    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    def paths(self) -> list[Path]:
        stored = self._settings.value("recent") or []
        return [Path(name) for name in (stored if isinstance(stored, list) else [stored])]

    def add(self, path: Path | None) -> None:
        if path is not None and path.resolve().parent != SAMPLE_SHOPS and self.paths()[:1] != [path]:
            paths = [path, *(other for other in self.paths() if other != path)]
            self._settings.setValue("recent", [str(each) for each in paths[:MOST_RECENT]])
