"""Opening a LEKIN workspace from any one of its files."""

from collections.abc import Sequence
from pathlib import Path

from lekin_py.formats.disk.contents import Warn, files_beside, read_bytes
from lekin_py.formats.lekin.sequence_file import read_schedules
from lekin_py.formats.lekin.shop_files import read_shop
from lekin_py.model.errors import InputError, listing
from lekin_py.model.schedule import Document

SUFFIXES = (".mch", ".job", ".seq")


class CompanionChoiceError(InputError):
    """Several files could complete a workspace; pass one of `candidates` as a companion."""

    def __init__(self, path: Path, candidates: Sequence[Path]) -> None:
        names = listing(candidate.name for candidate in candidates)
        super().__init__(f"{path}: it needs a {candidates[0].suffix.lower()} file, and there are several: {names}")
        self.candidates = tuple(candidates)


def read_workspace(path: Path, warn: Warn, companions: Sequence[Path] = ()) -> Document:
    """The shop and the schedules of the workspace that `path` belongs to. `companions` name its other files."""
    read_bytes(path)
    for companion in companions:
        if companion.suffix.lower() not in SUFFIXES:
            raise InputError(f"{companion}: a file that completes a LEKIN workspace ends in .mch, .job or .seq")
    files = {file.suffix.lower(): file for file in (*companions, path)}
    beside = {suffix: [file for file in files_beside(path) if file.suffix.lower() == suffix] for suffix in SUFFIXES}
    for suffix in (".job", ".mch"):
        if suffix not in files:
            files[suffix] = _namesake(beside[suffix], *files.values()) or _only(path, suffix, beside[suffix], warn)
    shop = read_shop(files[".mch"], files[".job"], warn)
    sequence = files.get(".seq") or _sequence_file(files[".mch"], files[".job"], beside)
    if sequence is None or not read_bytes(sequence).strip():
        return Document(shop)
    return Document(shop, log=read_schedules(sequence, shop, warn=warn))


def _namesake(candidates: Sequence[Path], *files: Path) -> Path | None:
    exact = (other for file in files for other in candidates if other.stem == file.stem)
    any_case = (other for file in files for other in candidates if other.stem.lower() == file.stem.lower())
    return next(exact, None) or next(any_case, None)


def _only(path: Path, suffix: str, candidates: Sequence[Path], warn: Warn) -> Path:
    if not candidates:
        raise InputError(f"{path}: it needs {path.stem}{suffix} beside it, and the folder has no {suffix} file")
    if len(candidates) > 1:
        raise CompanionChoiceError(path, candidates)
    warn(f"{path}: there is no {path.stem}{suffix}, so {candidates[0].name} is taken, the only one in the folder")
    return candidates[0]


def _sequence_file(machine_file: Path, job_file: Path, beside: dict[str, list[Path]]) -> Path | None:
    own = _namesake(beside[".seq"], job_file)
    if own or machine_file.stem.lower() == job_file.stem.lower() or len(beside[".job"]) > 1:
        return own
    return _namesake(beside[".seq"], machine_file) or (beside[".seq"][0] if len(beside[".seq"]) == 1 else None)
