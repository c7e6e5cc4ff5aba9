"""A schedule as a workbook: operations, jobs, objectives, and a sheet for each machine."""

from collections.abc import Sequence

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.exports.tables import jobs_table, machine_table, objectives_table, operations_table
from lekin_py.formats.tables.sheets.xlsx_writer import WrittenSheet, write_workbook_bytes
from lekin_py.model.timing.timetable import Timetable

MOST_MACHINE_SHEETS = 200


def schedule_workbook(timetables: Sequence[tuple[str, Timetable]], warn: Warn) -> bytes:
    """The first of the named schedules is written; the others only stand beside it among the objectives."""
    timetable = timetables[0][1]
    labels = timetable.problem.machine_labels
    machines = list(range(len(labels)))
    if len(machines) > MOST_MACHINE_SHEETS:
        machines = [machine for machine in machines if timetable.sequences.machines[machine]][:MOST_MACHINE_SHEETS]
        warn(
            f"only {len(machines):,} of the {len(labels):,} machines have a sheet of their own; "
            "the sheet 'Operations' holds the work of all"
        )
    return write_workbook_bytes(
        [
            WrittenSheet("Operations", operations_table(timetable)),
            WrittenSheet("Jobs", jobs_table(timetable)),
            WrittenSheet("Objectives", objectives_table(timetables)),
            *(WrittenSheet(labels[machine], machine_table(timetable, machine)) for machine in machines),
        ]
    )
