"""How a table was read, in words for people."""

from fractions import Fraction

from lekin_py.formats.tables.columns import COLUMNS, IGNORE, TIMED
from lekin_py.formats.tables.report import Column, SheetReading, Understanding, column_letters, place_text
from lekin_py.formats.tables.vocabulary.headers import WHOLE_JOB
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Operation, times_of
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import SECONDS_IN
from lekin_py.model.text.formatting import count_text, number_text

_MOST_COLUMNS = 40


def reading_lines(found: Understanding) -> list[str]:
    """A line for the shop, and one for each table that was read, with its layout and the role of each column."""
    tables = [_table_line(table, found) for table in found.sheets if table.columns]
    return [" · ".join(shop_figures(found.shop)), *tables] if found.shop else tables


def _table_line(table: SheetReading, found: Understanding) -> str:
    roles = [_column_text(column) for column in table.columns if column.role != IGNORE]
    title = f"{table.system}'s export" if table.system else found.layouts[table.layout]
    sheet = f" ({place_text(table.sheet)})" if table.sheet else ""
    return f"{title}{sheet}: {listing(roles, _MOST_COLUMNS)}"


def _column_text(column: Column) -> str:
    text, (unit, pieces, is_rate) = (
        f"{column.header or column_letters(column.index)} → {column.role}",
        column.measure[:3],
    )
    per = {None: "", WHOLE_JOB: "per job", 1: "per piece"}.get(pieces, f"per {pieces} pieces")
    measure = f"pieces per {unit}" if is_rate and unit else f"{f'{unit}s' if unit else ''} {per}".strip()
    return f"{text} ({measure})" if measure and COLUMNS[column.role].kind in TIMED and column.role != "day" else text


def shop_figures(shop: Shop) -> list[str]:
    """What a shop has, and its work: the setups and shortest runs at speed 1, apart from outside and finished work."""
    counts = {
        "job": len(shop.jobs),
        "operation": sum(len(job.operations) for job in shop.jobs),
        "workcenter": len(shop.workcenters),
        "machine": sum(len(center.machines) for center in shop.workcenters),
        "crew": len(shop.crews),
        "tool": len(shop.tools),
        "calendar": len(shop.calendars),
        "catalogue part": len(shop.parts),
    }
    outside = {center.id for center in shop.workcenters if center.unlimited}
    work = sum(_work(o, job.quantity) for job in shop.jobs for o in job.operations if o.workcenter not in outside)
    hours = round(float(work * Fraction(SECONDS_IN[shop.time.unit], 3600) if shop.time.unit else work), 2)
    parts = [count_text(count, noun) for noun, count in counts.items() if count or noun == "job"]
    return [*parts, f"{number_text(hours)} {'hours' if shop.time.unit else 'time units'} of work"]


def _work(operation: Operation, quantity: int) -> float:
    if operation.progress and operation.progress.state == "finished":
        return 0
    return min(times_of(operation), default=0) * quantity + operation.fixed_time + operation.setup
