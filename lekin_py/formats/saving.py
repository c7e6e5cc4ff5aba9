"""Putting bytes on disk without risk to what was there."""

import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from lekin_py.model.errors import InputError


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its target first, and only then move them into place."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            target = path.resolve()
            if target.exists() and not target.is_file():
                raise InputError(f"{path}: cannot be saved: it is not an ordinary file")
            if target.exists() and not os.access(target, os.W_OK):
                raise InputError(f"{path}: cannot be saved: the file is read-only")
            drafts[path] = target.with_name(f".lekin-{secrets.token_hex(6)}.tmp")
            with drafts[path].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, drafts[path])
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
        raise InputError(f"{path}: cannot be saved: {cause}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)
