"""The file that a search saves to, which someone else may change while the search runs."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from lekin_py.formats.disk.contents import files_beside
from lekin_py.formats.disk.safe_save import fingerprint
from lekin_py.formats.files import stem_of
from lekin_py.formats.lekin.reader import SUFFIXES as LEKIN_SUFFIXES
from lekin_py.model.errors import LekinError


class OutputFile:
    """A file as it was before the search. Make it before the shop is read, since that may be the same file."""

    def __init__(self, path: Path) -> None:
        self._path, self._seen = path, _fingerprints(path)

    def save(self, write: Callable[[Path], None]) -> None:
        """Call `write` with the path or, if the file has changed, with a free name beside it and raise `LekinError`."""
        if _fingerprints(self._path).items() <= self._seen.items():
            write(self._path)
            return
        stem = stem_of(self._path)
        names = (f"{stem}-result-{number}{self._path.name[len(stem) :]}" for number in count(1))
        beside = next(path for path in map(self._path.with_name, names) if not _fingerprints(path))
        write(beside)
        raise LekinError(f"{self._path}: it changed during the search and is left as it is; the result is in {beside}")


def _fingerprints(path: Path) -> dict[Path, str]:
    """The fingerprint of each file that saving to `path` would replace."""
    files = [path]
    if path.suffix.lower() in LEKIN_SUFFIXES:
        files += [f for f in files_beside(path) if f.stem == path.stem and f.suffix.lower() in LEKIN_SUFFIXES]
    return {file: fingerprint(file) for file in files if file.exists()}
