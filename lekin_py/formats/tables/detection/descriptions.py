"""Columns such as Part and Customer, which tell people what a job is and mean nothing to its schedule."""

import re

from lekin_py.formats.tables.headers import header_of, words_of
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.table import Table

_DESCRIPTIVE = re.compile(
    r"(customer|client|cliente|kunde|material|werkstoff|drawing|zeichnung)( (name|no|nr|number))?"
)


def describes_jobs(table: Table, column: int, job_column: int) -> bool:
    """Only if it says one thing of each job, beside the job's name: a heading between the jobs belongs to none."""
    header = table.headers[column]
    if header_of(header).role != "product" and not _DESCRIPTIVE.fullmatch(words_of(header)):
        return False
    said: dict[Cell, Cell] = {}
    job = None
    for row in table.body.values():
        name, cell = (row[at] if at < len(row) else None for at in (job_column, column))
        job = job if name is None else name
        if cell is not None and cell != (said.get(job) if name is None else said.setdefault(job, cell)):
            return False
    return True
