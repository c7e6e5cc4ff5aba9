"""Reading a file, with its schedules fitted to its shop where that has been changed under them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from lekin_py.engine.replanning.stored import fitted
from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.files import FilePath, python_warning, read_as_saved
from lekin_py.formats.places import errors_at
from lekin_py.model.schedule import Document, Schedule, all_schedules
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.by_name import Problems


@checked
def read(
    path: FilePath,
    *,
    table: Mapping[str, object] | None = None,
    instance: str | int | None = None,
    companions: Sequence[FilePath] = (),
) -> Shop:
    r"""Read the shop in a file. What is passed over or assumed is told as a `LekinWarning`.

    Args:
        path: A `.lekin.json` file, a spreadsheet, any file of a LEKIN workspace, or a benchmark file.
        table: Answers to what a spreadsheet leaves open, as in `{"dates": "dmy"}`.
        instance: Which shop to take from a benchmark file that holds several: its name, or its number from 1.
        companions: Further spreadsheets to read together with this one, such as routings and machines.

    Returns:
        The shop, without any schedules that the file holds; `read_document` gives those too.

    Raises:
        InputError: The file cannot be read, or is wrong; the message names the place and the cause. Also if a
            spreadsheet can be read in several ways; the message then names the choices for `table`. Likewise if a
            file holds several shops and `instance` is not given; the message then lists them.

    Example:
        >>> from pathlib import Path
        >>> from lekin_py import read
        >>> rows = ["Job,Machine,Time", "Axle,Saw,3", "Axle,Lathe,5", "Gear,Lathe,2"]
        >>> _ = Path("orders.csv").write_text("\n".join(rows))
        >>> [(job.id, len(job.operations)) for job in read("orders.csv").jobs]
        [('Axle', 2), ('Gear', 1)]
    """
    return read_document(path, companions=companions, table=table, instance=instance).shop


@checked
def read_document(
    path: FilePath,
    *,
    companions: Sequence[FilePath] = (),
    table: Mapping[str, object] | None = None,
    warn: Warn = python_warning,
    instance: str | int | None = None,
    tell: Warn | None = None,
) -> Document:
    """Read the shop in a file together with its schedules.

    A schedule that no longer fits the shop, as when a job has been added to the file by hand, is fitted to it, with a
    warning.

    Args:
        path: A `.lekin.json` file, a spreadsheet, any file of a LEKIN workspace, or a benchmark file.
        companions: Further spreadsheets to read together with this one, such as routings and machines. Or the other
            files of a LEKIN workspace, where they cannot be found by name.
        table: Answers to what a spreadsheet leaves open, as in `{"dates": "dmy"}`.
        warn: Called with a message for each thing that is passed over or assumed. The default gives a `LekinWarning`.
        instance: Which shop to take from a benchmark file that holds several: its name, or its number from 1.
        tell: Called with each line that says how a spreadsheet was read: its columns' roles, and the size of the shop.

    Returns:
        The shop, its current schedule if it has one, and its log book.

    Raises:
        InputError: The file cannot be read, or is wrong; the message names the place and the cause. Also if a
            spreadsheet can be read in several ways; the message then names the choices for `table`. Likewise if a
            file holds several shops and `instance` is not given; the message then lists them.
    """
    document = read_as_saved(Path(path), companions, table, warn, instance, tell)
    if not all_schedules(document):
        return document
    problems = Problems(document.shop)

    def fit(schedule: Schedule) -> Schedule | None:
        return fitted(problems.of(schedule), schedule, lambda message: warn(f"{path}: {message}"))

    with errors_at(Path(path)):
        log, current = [fit(schedule) for schedule in document.log], document.schedule
        if current is not None:
            same = next((slot for slot, logged in enumerate(document.log) if logged == current), None)
            current = fit(current) if same is None or log[same] is not document.log[same] else current
    return replace(document, schedule=current, log=tuple(filter(None, log)))
