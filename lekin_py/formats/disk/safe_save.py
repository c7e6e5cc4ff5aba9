"""Putting bytes on disk without risk to what was there, and noticing that someone else has."""

import errno
import hashlib
import os
import re
import secrets
import shutil
import socket
import stat
import sys
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from lekin_py.model.errors import InputError

ABSENT = ""
"""The fingerprint of a file that is not there."""
_COMPUTER = hashlib.sha256(os.fsencode(socket.gethostname())).hexdigest()[:8]
_DRAFT_NAME = re.compile(r"\.lekin-(?P<computer>[0-9a-f]{8})-(?P<process>[0-9]{1,9})-[0-9a-f]{8}\.tmp")
_ABANDONED_AFTER_SECONDS = 24 * 3600
_HELD_ON_WINDOWS = (5, 32, 33)  # access denied, sharing violation, lock violation
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7)
_CAUSES = {
    errno.ENOENT: "its folder does not exist",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your share of the disk is full",
    errno.EFBIG: "the disk does not take a file this large",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "you may not write in its folder",
}


def fingerprint(path: Path) -> str:
    """Differs whenever the file's content does."""
    try:
        if not path.is_file():
            return ABSENT
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its target first, and only then move them into place. A failure changes none."""
    targets = {path: Path(os.path.realpath(path)) for path in contents}
    folders, last = {target.parent for target in targets.values()}, next(reversed(targets), None)
    for folder in folders:
        _remove_abandoned_drafts(folder)
    with ExitStack() as clearing_up, ExitStack() as undoing:
        drafts: dict[Path, Path] = {}
        old_copies: dict[Path, Path] = {}
        try:
            for path, target in targets.items():
                _check_replaceable(path, target)
                drafts[path] = _draft(target, contents[path], clearing_up)
                if path != last and target.exists():
                    old_copies[path] = _draft(target, target.read_bytes(), clearing_up)
            for path, target in targets.items():
                _replace(drafts[path], target)
                if path != last:
                    undoing.callback(_put_back, old_copies.get(path), target)
        except OSError as error:
            raise InputError(f"{path}: cannot be saved: {_cause(error)}") from None
        undoing.pop_all()
    for folder in folders:
        _flush_folder(folder)


def _check_replaceable(path: Path, target: Path) -> None:
    with suppress(FileNotFoundError):
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: cannot be saved: it is not an ordinary file")
        if not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be saved: the file is read-only")


def _draft(target: Path, data: bytes, clearing_up: ExitStack) -> Path:
    draft = target.with_name(f".lekin-{_COMPUTER}-{os.getpid()}-{secrets.token_hex(4)}.tmp")
    clearing_up.callback(_remove, draft)
    with draft.open("xb") as file:
        with suppress(OSError):
            shutil.copymode(target, draft)
            if sys.platform != "win32":  # colleagues may reach the file through its group
                os.chown(draft, -1, target.stat().st_gid)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return draft


def _replace(draft: Path, target: Path) -> None:
    """A virus scanner or an indexer lets go of a file within a moment."""
    for pause in (*_RETRY_SECONDS, None):
        try:
            draft.replace(target)
            return
        except OSError as error:
            if pause is None or not _is_held(error):
                raise
            time.sleep(pause)


def _put_back(old_copy: Path | None, target: Path) -> None:
    with suppress(OSError):
        if old_copy is None:
            target.unlink()
        else:
            _replace(old_copy, target)


def _is_held(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _HELD_ON_WINDOWS


def _cause(error: OSError) -> str:
    if _is_held(error):
        return "another program, such as Excel or a virus scanner, holds it; close it there, or choose another name"
    return _CAUSES.get(error.errno or 0, error.strerror or str(error))


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _remove_abandoned_drafts(folder: Path) -> None:
    """Those of a process that was killed. In a shared folder, another computer's are known by their age alone."""
    with suppress(OSError):
        for draft in folder.glob(".lekin-*.tmp"):
            if owner := _DRAFT_NAME.fullmatch(draft.name):
                has_ended = owner["computer"] == _COMPUTER and not psutil.pid_exists(int(owner["process"]))
                if has_ended or time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    _remove(draft)


def _flush_folder(folder: Path) -> None:
    """So that the new name outlasts a power cut. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
