"""Tables as text, opened as a shop or updating one. They are written to the present folder."""

from pathlib import Path

from msgspec.structs import replace

from lekin_py import read_document, update_from_table


def _saved(text):
    (path := Path("orders.csv")).write_text(text, "utf-8")
    return path


def opened(text, warnings=None, **table):
    return read_document(_saved(text), table=table, warn=([] if warnings is None else warnings).append)


def updated(content, text, warnings=None, **arguments):
    return update_from_table(content, _saved(text), warn=([] if warnings is None else warnings).append, **arguments)


def edited(document, job, operation=None, **fields):
    """The document with other values in a job, or in one of its operations."""
    old = jobs_of(document)[job]
    if operation is not None:
        fields = {"operations": [replace(o, **fields) if o.id == operation else o for o in old.operations]}
    jobs = [replace(old, **fields) if each is old else each for each in document.shop.jobs]
    return replace(document, shop=replace(document.shop, jobs=jobs))


def jobs_of(document):
    return {job.id: job for job in document.shop.jobs}


def reports_of(document):
    return {f"{job.id}/{o.id}": o.progress for job in document.shop.jobs for o in job.operations if o.progress}


def listed(update):
    return {change.name: (change.text, change.changed_by, change.is_taken) for change in update.changes}
