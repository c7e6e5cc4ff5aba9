"""The plug-ins that the window knows: loading them in the background, and again whenever their files change."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from lekin_py.engine.plugins import library
from lekin_py.engine.plugins.library import Loaded
from lekin_py.engine.plugins.protocol import Source
from lekin_py.gui.common.desk import Desk
from lekin_py.model.errors import listing

_SETTING = "plugins"
_POLL_MILLISECONDS, _QUIET_MILLISECONDS, _START_MILLISECONDS = 30, 300, 300


class Plugins(QObject):
    """The plug-ins that are loaded or loading, by their source."""

    changed = Signal()

    def __init__(self, desk: Desk, window: QWidget, settings: QSettings) -> None:
        super().__init__(window)
        self._desk, self._window, self._settings = desk, window, settings
        self.loaded: dict[Source, Loaded] = {}
        self.loading: dict[Source, Future[Loaded]] = {}
        self._announced: set[Source] = set()
        """Those whose next success is news: just chosen, or broken so far."""
        self._edited: set[Source] = set()
        self._pool, self._is_closed = ThreadPoolExecutor(4, "plug-ins"), False
        self._poll = QTimer(self, interval=_POLL_MILLISECONDS)
        self._poll.timeout.connect(self._collect)
        self._quiet = QTimer(self, interval=_QUIET_MILLISECONDS, singleShot=True)
        self._quiet.timeout.connect(self._load_edited)
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(self._note_edit)
        QTimer.singleShot(_START_MILLISECONDS, self, self.find_new)

    @property
    def chosen_files(self) -> list[Path]:
        """The files that were loaded by hand, which are loaded again at each start."""
        names = self._settings.value(_SETTING) or []
        return [Path(name) for name in ([names] if isinstance(names, str) else names)]

    def choose_and_load(self, parent: QWidget | None = None) -> None:
        name, _ = QFileDialog.getOpenFileName(parent or self._window, "Load a plug-in", "", "Python files (*.py)")
        if name:
            self.add(Path(name))

    def add(self, path: Path) -> None:
        if path not in [*self.chosen_files, *library.installed_sources()]:
            self._settings.setValue(_SETTING, [*map(str, self.chosen_files), str(path)])
        self._announced.add(path)
        self.load(path)

    def remove(self, source: Source) -> None:
        self._settings.setValue(_SETTING, [str(path) for path in self.chosen_files if path != source])
        self.loaded.pop(source, None)
        self.loading.pop(source, None)
        if str(source) in self._watcher.files():
            self._watcher.removePath(str(source))
        library.withdraw(source)
        self._desk.methods_changed.emit()
        self.changed.emit()

    def find_new(self) -> None:
        sources = [*library.installed_sources(), *self.chosen_files]
        for source in [source for source in self.loaded if source not in sources]:
            self.remove(source)
        for source in sources:
            if source not in self.loaded and source not in self.loading:
                self.load(source)

    def load(self, source: Source) -> None:
        if not self._is_closed:
            self.loading[source] = self._pool.submit(library.inspect_source, source, lambda: self._is_closed)
            self._poll.start()
            self.changed.emit()

    def _note_edit(self, name: str) -> None:
        """Load a changed file once it has been quiet for a moment: an editor may write it in several steps."""
        self._edited.add(Path(name))
        self._quiet.start()

    def _load_edited(self) -> None:
        while self._edited:
            self.load(self._edited.pop())

    def _collect(self) -> None:
        """Enter loaded plug-ins in the order of asking, so that the same one always gets a name that two want."""
        while self.loading and self.loading[source := next(iter(self.loading))].done():
            self.loaded[source] = loaded = library.enter(self.loading.pop(source).result())
            if isinstance(source, Path) and source.is_file():
                self._watcher.addPath(str(source))
            self._desk.methods_changed.emit()
            self.changed.emit()
            if loaded.error:
                self._announced.add(source)
                self._desk.tell(f"A plug-in could not be loaded. {loaded.error}", alarm=True)
            elif source in self._announced:
                self._announced.remove(source)
                names = listing(function.description.name for function in loaded.functions)
                self._desk.tell(f"Loaded {names}; see the toolbar’s list of methods.")
        if not self.loading:
            self._poll.stop()

    def close(self) -> None:
        self._is_closed = True
        self._poll.stop()
        self._pool.shutdown(cancel_futures=True)
