"""Keeping unsaved work on disk, so that it can be offered again after a crash."""

import os
import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from lekin_py.formats.files import NATIVE_SUFFIX, read_document, stem_of
from lekin_py.formats.native import native_bytes
from lekin_py.formats.saving import write_atomically
from lekin_py.gui.desk import Desk
from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem
from lekin_py.workspace.state import State, document_of
from lekin_py.workspace.workspace import Workspace

_DELAY_MILLISECONDS = 1000


class Draft:
    """A copy of the work, the path of the file that it belongs to, and a lock that holds while its window lives."""

    def __init__(self, folder: Path, name: str) -> None:
        self.path, self._source = folder / f"{name}{NATIVE_SUFFIX}", folder / f"{name}.source"
        self.lock = QLockFile(str(folder / f"{name}.lock"))
        self.lock.setStaleLockTime(0)  # stale when its process is gone, and not by age

    @property
    def source(self) -> Path | None:
        with suppress(OSError):
            return Path(os.fsdecode(written)) if (written := self._source.read_bytes()) else None
        return None

    def write(self, problem: Problem, state: State, source: Path | None) -> None:
        write_atomically(
            {self._source: os.fsencode(source or ""), self.path: native_bytes(document_of(problem, state))}
        )

    def workspace(self) -> Workspace:
        return Workspace(read_document(self.path), self.source, is_unsaved=True)

    def delete(self) -> None:
        for path in (self.path, self._source):
            with suppress(OSError):
                path.unlink()


class Recovery(QObject):
    """Writes in a thread of its own, which is safe because states never change."""

    def __init__(self, desk: Desk, folder: Path) -> None:
        super().__init__(desk)
        self._desk, self._folder = desk, folder
        with suppress(OSError):  # the first write reports it
            folder.mkdir(parents=True, exist_ok=True)
        self.draft = Draft(folder, uuid.uuid4().hex)
        self.draft.lock.tryLock(0)
        self._writer = ThreadPoolExecutor(1, "recovery")
        self._written: Future[None] | None = None
        self._has_complained = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._update)
        desk.changed.connect(lambda: self._timer.isActive() or self._timer.start())

    def orphans(self) -> list[Draft]:
        """The drafts of windows that are gone, the newest first. They are locked until their objects go."""
        paths = sorted(self._folder.glob(f"*{NATIVE_SUFFIX}"), key=lambda path: -path.stat().st_mtime)
        drafts = (Draft(self._folder, stem_of(path)) for path in paths if path != self.draft.path)
        return [draft for draft in drafts if draft.lock.tryLock(0)]

    def adopt(self, orphan: Draft) -> None:
        """Open an orphan's work, and go on writing to its files."""
        workspace = orphan.workspace()
        self._writer.submit(self.draft.delete).result()
        self.draft.lock.unlock()
        self.draft = orphan
        self._desk.open(workspace)

    def _update(self) -> None:
        if self._written is not None and not self._written.done():
            self._timer.start()
            return
        if (
            self._written is not None
            and isinstance(error := self._written.exception(), InputError)
            and not self._has_complained
        ):
            self._has_complained = True
            self._desk.tell(f"No recovery copy can be kept, so save often. {error}", alarm=True)
        workspace = self._desk.workspace
        if workspace.is_modified:
            self._written = self._writer.submit(self.draft.write, workspace.problem, workspace.state, workspace.source)
        else:
            self._written = self._writer.submit(self.draft.delete)

    def close(self) -> None:
        self._timer.stop()
        self._writer.shutdown()
        self.draft.delete()
        self.draft.lock.unlock()
