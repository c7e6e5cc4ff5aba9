"""Saving files without risk to what was there, and noticing that someone else has saved them.

A file is written as a draft beside its target, given the target's rights, and moved into its place in one step.
Where that would change its owner or rights, or part it from its hard links, the target is overwritten instead. The
draft then stays beside it until that is done, and stands in for it if the save is cut off: see `contents.completed`.
"""

import errno
import hashlib
import os
import re
import secrets
import socket
import stat
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import psutil

from lekin_py.formats.disk.access_rights import copy_rights, is_held, replace_file
from lekin_py.formats.disk.contents import completed, unfinished_save
from lekin_py.model.errors import InputError

ABSENT = ""
"""The fingerprint of a file that is not there."""
_COMPUTER = hashlib.sha256(os.fsencode(socket.gethostname())).hexdigest()[:8]
_DRAFT_NAME = re.compile(r"\.lekin-(?P<computer>[0-9a-f]{8})-(?P<process>[0-9]{1,9})-[0-9a-f]{8}\.tmp")
_ABANDONED_AFTER_SECONDS = 24 * 3600
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7)
_CAUSES = {
    errno.ENOENT: "its folder does not exist",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your share of the disk is full",
    errno.EFBIG: "the disk does not take a file this large",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "you may not write in its folder",
}


class _Draft(NamedTuple):
    """The whole new content of `target`, on disk. `can_replace` is whether moving it there would lose nothing."""

    path: Path
    target: Path
    can_replace: bool


def fingerprint(path: Path) -> str:
    """A text that differs whenever the file's content does."""
    try:
        if not path.is_file():
            return ABSENT
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Save these files together: all are drafted before any is changed, and a failure changes none."""
    targets = {path: Path(os.path.realpath(path)) for path in contents}
    folders, last = {target.parent for target in targets.values()}, next(reversed(targets), None)
    for folder in folders:
        _remove_abandoned_drafts(folder)
    with ExitStack() as clearing_up, ExitStack() as undoing:
        drafts: dict[Path, _Draft] = {}
        old_copies: dict[Path, _Draft] = {}
        try:
            for path, target in targets.items():
                _check_replaceable(path, target)
                drafts[path] = _draft(target, contents[path], clearing_up)
                if path != last and target.exists():
                    old_copies[path] = _draft(target, completed(target, target.read_bytes()), clearing_up)
            for path, target in targets.items():
                _install(drafts[path])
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


def _draft(target: Path, data: bytes, clearing_up: ExitStack) -> _Draft:
    path = target.with_name(f".lekin-{_COMPUTER}-{os.getpid()}-{secrets.token_hex(4)}.tmp")
    clearing_up.callback(_remove, path)
    is_new = not target.exists()
    # A new file gets what its folder gives. Any other is private until it has the rights of the old one.
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o666 if is_new else 0o600)) as file:
        _fill(file, data)
    return _Draft(path, target, is_new or (copy_rights(target, path) and target.stat().st_nlink <= 1))


def _fill(file: BinaryIO, data: bytes) -> None:
    file.truncate()
    file.write(data)
    file.flush()
    os.fsync(file.fileno())


def _install(draft: _Draft) -> None:
    """Give the target the draft's content, waiting a moment for a virus scanner or an indexer to let go of it."""
    for pause in (*_RETRY_SECONDS, None):
        try:
            (replace_file if draft.can_replace else _overwrite)(draft.path, draft.target)
            break
        except OSError as error:
            if pause is None or not is_held(error) or not draft.path.exists():
                raise
            time.sleep(pause)
    _remove(unfinished_save(draft.target))


def _overwrite(draft: Path, target: Path) -> None:
    """Write into the target itself, with the draft beside it. On a failure the old content is put back."""
    with target.open("r+b") as file:
        old, new = completed(target, file.read()), draft.read_bytes()
    draft.replace(unfinished_save(target))
    _flush_folder(target.parent)
    try:
        with target.open("r+b") as file:
            _fill(file, new)
    except BaseException:
        with target.open("r+b") as file:
            _fill(file, old)
        _remove(unfinished_save(target))
        raise


def _put_back(old_copy: _Draft | None, target: Path) -> None:
    with suppress(OSError):
        if old_copy is None:
            target.unlink()
        else:
            _install(old_copy)


def _cause(error: OSError) -> str:
    if is_held(error):
        return "another program, such as Excel or a virus scanner, holds it; close it there, or choose another name"
    return _CAUSES.get(error.errno or 0, error.strerror or str(error))


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _remove_abandoned_drafts(folder: Path) -> None:
    """Remove the drafts of killed saves. In a shared folder, another computer's are known by their age alone."""
    with suppress(OSError):
        for draft in folder.glob(".lekin-*.tmp"):
            if owner := _DRAFT_NAME.fullmatch(draft.name):
                has_ended = owner["computer"] == _COMPUTER and not psutil.pid_exists(int(owner["process"]))
                if has_ended or time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                    _remove(draft)


def _flush_folder(folder: Path) -> None:
    """Write a folder's new names to disk, to outlast a power cut. Windows cannot open a folder, and is left out."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
