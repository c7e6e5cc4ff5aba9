"""Drawing a Gantt chart into a file, for programs. Qt is loaded only when one is drawn."""

from pathlib import Path
from typing import Literal

from lekin_py.engine.result import Result, schedule_in
from lekin_py.formats.files import FilePath
from lekin_py.gui import platform
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.shop import Shop

ROWS = ("machines", "jobs", "workers")


def export_chart(
    path: FilePath,
    shop: Shop,
    schedule: Schedule | Result,
    *,
    rows: Literal["machines", "jobs", "workers"] = "machines",
    title: str = "",
) -> None:
    """Save the Gantt chart as `.png`, `.svg` or `.pdf`. The title defaults to the shop's name."""
    if rows not in ROWS:
        raise InputError(f"the rows cannot be {rows!r}{suggestion(rows, ROWS)}")
    platform.check_picture_format(Path(path))
    platform.check_qt_libraries(windowed=False)
    from lekin_py.gui.gantt.geometry.bars import Rows
    from lekin_py.gui.gantt.picture import save_chart

    marked = schedule.details["bottlenecks"] if isinstance(schedule, Result) and schedule.method == "toc" else ()
    save_chart(Path(path), shop, schedule_in(schedule), title or shop.name, Rows[rows.upper()], marked)
