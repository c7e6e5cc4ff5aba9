"""What a shop file remembers of the table that its orders come from."""

from collections.abc import Mapping, Sequence
from typing import Literal

from lekin_py.model.shop.parts import NOTHING, Job, Number, Report, TimeScale, Value
from lekin_py.model.shop.shop import PLAIN_NUMBERS

Status = Literal["open", "running", "paused", "finished", "cancelled"]


class Feedback(Value, frozen=True):
    """What a table says of the progress of an operation or, without one, of a whole job.

    Unlike a `Report` it may be incomplete or wrong. `done` counts pieces. Of unfinished work, a `Source` also keeps
    the `report` that was made of it.
    """

    job: str
    operation: str | None = None
    status: Status | None = None
    done: Number | None = None
    percent: Number | None = None
    left: Number | None = None
    start: Number | None = None
    end: Number | None = None
    machine: str | None = None
    worker: str | None = None
    report: Report | None = None


class Source(Value, frozen=True):
    """The table that the orders come from: where it is, how it was read, and what it said the last time.

    Attributes:
        path: The table's file. In a shop file it is relative to that file's folder, where it can be.
        choices: The answers with which it was read.
        headings: Those of its columns, by which the next table is known to be of the same kind.
        time: What the numbers in `jobs` and `progress` mean.
        job_fields: The fields of a job that it has columns for.
        operation_fields: The same for an operation.
        questions: The changes that are still to be decided, each as its job, operation and field.
        jobs: Its jobs.
        progress: Its word on how far they had got.
        companions: The further files that are read together with it, in the same form as `path`.
    """

    path: str = ""
    choices: Mapping[str, str] = NOTHING
    headings: Sequence[str] = ()
    time: TimeScale = PLAIN_NUMBERS
    job_fields: Sequence[str] = ()
    operation_fields: Sequence[str] = ()
    questions: Sequence[tuple[str, str, str]] = ()
    jobs: Sequence[Job] = ()
    progress: Sequence[Feedback] = ()
    companions: Sequence[str] = ()
