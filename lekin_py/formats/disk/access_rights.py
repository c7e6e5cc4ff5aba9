"""Who may use a file: its owner, group, mode and access lists, carried over to the file that replaces it."""

import ctypes
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform == "win32":
    _OWNER_SECURITY_INFORMATION = 1

    def copy_rights(source: Path, draft: Path) -> bool:
        """Say whether `draft` has the owner of `source`. All else is carried over by `replace_file`."""
        owners = [ctypes.create_string_buffer(256), ctypes.create_string_buffer(256)]
        for path, owner in zip((source, draft), owners, strict=True):
            needed = ctypes.byref(ctypes.c_ulong())
            ctypes.windll.advapi32.GetFileSecurityW(str(path), _OWNER_SECURITY_INFORMATION, owner, len(owner), needed)
        return owners[0].raw == owners[1].raw

else:
    _COPYFILE_ACL, _COPYFILE_XATTR = 1, 4
    _OF_THE_CONTENT = {"security.capability", "security.evm", "security.ima"}  # a change of content voids these

    def copy_rights(source: Path, draft: Path) -> bool:
        """Give `draft` the rights and extended attributes of `source`, and say whether it got them all."""
        old = source.stat()
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)  # only an administrator may give a file away
        has_attributes = False
        with suppress(OSError):
            has_attributes = _copy_attributes(source, draft)
        with suppress(OSError):
            shutil.copymode(source, draft)
        new = draft.stat()
        return has_attributes and (new.st_uid, new.st_gid, new.st_mode) == (old.st_uid, old.st_gid, old.st_mode)

    def _copy_attributes(source: Path, draft: Path) -> bool:
        """Copy the extended attributes, among which Linux keeps the access lists."""
        if sys.platform == "darwin":
            return not ctypes.CDLL(None).copyfile(bytes(source), bytes(draft), None, _COPYFILE_ACL | _COPYFILE_XATTR)
        wanted, inherited = _attribute_names(source), _attribute_names(draft)
        for name in inherited - wanted:  # such as the folder's default access list
            os.removexattr(draft, name)
        for name in wanted:
            if name not in inherited or os.getxattr(draft, name) != os.getxattr(source, name):
                os.setxattr(draft, name, os.getxattr(source, name))
        return True

    def _attribute_names(path: Path) -> set[str]:
        with suppress(OSError, AttributeError):  # not every disk or system has any
            return set(os.listxattr(path)) - _OF_THE_CONTENT
        return set()


def replace_file(draft: Path, target: Path) -> None:
    """Move `draft` to the place of `target`. On Windows it takes over the access lists and attributes as it does."""
    if sys.platform == "win32" and ctypes.windll.kernel32.ReplaceFileW(str(target), str(draft), None, 0, None, None):
        return
    if sys.platform == "win32" and is_held(error := ctypes.WinError()):
        raise error
    draft.replace(target)


def is_held(error: OSError) -> bool:
    """Whether Windows refuses because another program has the file open."""
    # Access denied, sharing violation, lock violation, and "unable to remove the file to be replaced".
    return getattr(error, "winerror", None) in (5, 32, 33, 1175)
