"""Drawing a Gantt chart into a file, for programs. Qt is loaded only when one is drawn."""

from pathlib import Path
from typing import Literal

from lekin_py.engine.result import Result, schedule_in
from lekin_py.formats.files import FilePath
from lekin_py.gui import platform
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Schedule, shop_of
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.shop import Shop

ROWS = ("machines", "jobs", "workers", "tools")


@checked
def export_chart(
    path: FilePath,
    shop: Shop,
    schedule: Schedule | Result,
    *,
    rows: Literal["machines", "jobs", "workers", "tools"] = "machines",
    title: str = "",
) -> None:
    """Draw a schedule's Gantt chart into a file. It needs no screen.

    Args:
        path: The file, whose extension names the format: `.png`, `.svg` or `.pdf`.
        shop: The shop that the schedule is for, unless that is kept with a `shop` of its own.
        schedule: The schedule, or a `Result`.
        rows: What each row of the chart shows: `machines`, `jobs`, `workers` or `tools`.
        title: The heading. By default the shop's name.

    Raises:
        InputError: The extension names no such format, the rows are tools and the shop has none, or
            the file cannot be saved.
        ScheduleError: The schedule does not fit the shop.
        LekinError: The system lacks a library that Qt needs.
    """
    shop = shop_of(schedule_in(schedule), shop)
    if rows == "tools" and not shop.tools:
        raise InputError("the rows cannot be tools, since the shop has none")
    platform.check_picture_format(Path(path))
    platform.check_qt_libraries(windowed=False)
    from lekin_py.gui.gantt.geometry.rows import Rows
    from lekin_py.gui.gantt.picture import save_chart

    marked = schedule.details["bottlenecks"] if isinstance(schedule, Result) and schedule.method == "toc" else ()
    save_chart(Path(path), shop, schedule_in(schedule), title or shop.name, Rows[rows.upper()], marked)
