"""Keeping unsaved work on disk, so that it can be offered again after a crash."""

import hashlib
import json
import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from lekin_py.engine.documents import read_document
from lekin_py.formats.disk.safe_save import ABSENT, fingerprint, write_atomically
from lekin_py.formats.files import NATIVE_SUFFIX, stem_of
from lekin_py.formats.shop_file.document import native_bytes
from lekin_py.gui.common.desk import Desk
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Optimization
from lekin_py.model.timing.by_name import Problems
from lekin_py.model.timing.timetable import time_sequences
from lekin_py.workspace import error_log
from lekin_py.workspace.state import State, document_of
from lekin_py.workspace.workspace import Workspace

_DELAY_MILLISECONDS = 1000


class Origin(NamedTuple):
    """What a workspace knows of its file."""

    source: Path | None = None
    is_whole: bool = True
    seen: str = ABSENT


class Draft:
    """A copy of the work, a note of the file that it belongs to, and a lock that holds while its window lives."""

    def __init__(self, folder: Path, name: str) -> None:
        self.path, self._source = folder / f"{name}{NATIVE_SUFFIX}", folder / f"{name}.source"
        self.lock = QLockFile(str(folder / f"{name}.lock"))
        self.lock.setStaleLockTime(0)  # stale when its process is gone, and not by age

    @property
    def origin(self) -> Origin:
        """The file that the copy belongs to. A note that a kill has left from an earlier copy is ignored."""
        with suppress(OSError, ValueError, TypeError):
            copy, source, is_whole, seen = json.loads(self._source.read_bytes())
            if source and copy == fingerprint(self.path):
                return Origin(Path(source), is_whole, seen)
        return Origin()

    def write(self, problems: Problems, state: State, optimization: Optimization, origin: Origin) -> None:
        document = document_of(
            state, lambda plan: time_sequences(problems.of(plan.label), plan.sequences), optimization
        )
        copy = native_bytes(document)
        note = [hashlib.sha256(copy).hexdigest(), str(origin.source or ""), origin.is_whole, origin.seen]
        write_atomically({self._source: json.dumps(note).encode(), self.path: copy})

    def workspace(self) -> Workspace:
        return Workspace(read_document(self.path), is_unsaved=True, **self.origin._asdict())

    def delete(self) -> None:
        for path in (self.path, self._source):
            with suppress(OSError):
                path.unlink()


class Recovery(QObject):
    """Keeps a copy of unsaved work. It writes in a thread of its own, which is safe because states never change."""

    _failed = Signal(str)

    def __init__(self, desk: Desk, folder: Path) -> None:
        super().__init__(desk)
        self._desk, self._folder = desk, folder
        with suppress(OSError):  # the first write reports it
            folder.mkdir(parents=True, exist_ok=True)
        self.draft = Draft(folder, uuid.uuid4().hex)
        self.draft.lock.tryLock(0)
        self._writer = ThreadPoolExecutor(1, "recovery")
        self._written: Future[None] | None = None
        self._copied: State | None = None
        self._has_complained = False
        self._failed.connect(self._complain)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._update)
        for signal in (desk.changed, desk.optimization_changed):
            signal.connect(lambda: self._timer.isActive() or self._timer.start())

    def orphans(self) -> list[Draft]:
        """The drafts of windows that are gone, the newest first. They are locked until their objects go."""
        self._remove_idle_locks()
        paths = sorted(self._folder.glob(f"*{NATIVE_SUFFIX}"), key=lambda path: -path.stat().st_mtime)
        drafts = (Draft(self._folder, stem_of(path)) for path in paths if path != self.draft.path)
        return [draft for draft in drafts if draft.lock.tryLock(0)]

    def _remove_idle_locks(self) -> None:
        """Remove the locks of windows that were killed with nothing unsaved."""
        for path in self._folder.glob("*.lock"):
            if not (draft := Draft(self._folder, path.stem)).path.exists() and draft.lock.tryLock(0):
                if not draft.path.exists():
                    draft.delete()
                draft.lock.unlock()

    def adopt(self, orphan: Draft) -> None:
        """Open an orphan's work, and go on writing to its files."""
        workspace = orphan.workspace()
        self._writer.submit(self._delete).result()
        self.draft.lock.unlock()
        self.draft = orphan
        self._desk.open(workspace)

    def _update(self) -> None:
        if self._written is not None and not self._written.done():
            self._timer.start()
            return
        workspace = self._desk.workspace
        if workspace.is_modified:
            origin = Origin(workspace.source, workspace.is_whole, workspace.seen)
            work = workspace.problems(), workspace.state, workspace.optimization
            self._written = self._writer.submit(self._write, *work, origin)
        else:
            self._written = self._writer.submit(self._delete)

    def _write(self, problems: Problems, state: State, optimization: Optimization, origin: Origin) -> None:
        try:
            self.draft.write(problems, state, optimization, origin)
            self._copied = state
        except Exception as error:
            if not self._has_complained:
                self._has_complained = True
                is_foreseen = isinstance(error, InputError)
                self._failed.emit(str(error) if is_foreseen else error_log.record(error_log.details_of(error)))

    def _delete(self) -> None:
        self._copied = None
        self.draft.delete()

    def _complain(self, cause: str) -> None:
        self._desk.tell(f"No recovery copy can be kept, so save often: {cause}", alarm=True)

    def write_now(self) -> bool:
        """Write the copy, and tell whether all the work is on disk. It never raises: it serves after an error."""
        workspace = self._desk.workspace
        with suppress(Exception):
            self._writer.submit(lambda: None).result()
            if workspace.is_modified and self._copied is not workspace.state:
                self._update()
                self._writer.submit(lambda: None).result()
        return not workspace.is_modified or self._copied is workspace.state

    def close(self) -> None:
        self._timer.stop()
        self._writer.shutdown()
        self.draft.delete()
        self.draft.lock.unlock()
