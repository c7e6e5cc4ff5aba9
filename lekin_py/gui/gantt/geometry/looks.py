"""What the chart needs of a shop, whatever its schedule. Times are in the shop's unit."""

from functools import cached_property, lru_cache

import numpy as np

from lekin_py.gui.common.theme import job_color
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.gantt.geometry.short_names import ShortNames
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN

_MAINTENANCE_COLOR = "#c9ced6"


class Looks:
    """A shop's names, colours and dates, in arrays by job or by operation."""

    def __init__(self, problem: Problem, like: Problem | None = None) -> None:
        """A job that the shop `like` has too gets the colour that it has there."""
        self.job = np.array(problem.job_of, np.int64)
        self.job_names = [one_line(job.id) for job in problem.jobs]
        by_name = {**_job_colors(problem), **_job_colors(like)} if like else _job_colors(problem)
        colors = [by_name[job.id] for job in problem.jobs]
        self.colors = list(dict.fromkeys(colors))
        numbers = {color: number for number, color in enumerate(self.colors)}
        self.color = np.array([numbers[color] for color in colors], np.int64)[self.job]
        self.due = np.array([np.inf if job.due is None else job.due for job in problem.jobs], float)
        self.release = np.array([job.release for job in problem.jobs], float)
        self.is_maintenance = np.array([job.maintenance for job in problem.jobs], bool)[self.job]
        self.has_lots = any(share is not None for share in problem.lot_share)
        self.has_successor = np.array(list(map(bool, problem.successors)), bool)
        self.has_successor[[operation for sinks in problem.sinks for operation in sinks]] = False  # lots stay in a job
        self.machine_names = list(map(one_line, problem.machine_labels))
        self.own_release = np.array([o.release or np.nan for o in problem.operations], float)
        """By operation, a release of its own; NaN if it has none."""
        self.has_own_releases = not np.isnan(self.own_release).all()
        self.has_setters = any(problem.has_setter)
        self.has_workers_hours = any(hours is not ALWAYS_OPEN for hours in problem.worker_time)

    @cached_property
    def short_job_names(self) -> ShortNames:
        return ShortNames(self.job_names)

    @cached_property
    def short_machine_names(self) -> ShortNames:
        return ShortNames(self.machine_names)


def _job_colors(problem: Problem) -> dict[str, str]:
    return {
        job.id: _MAINTENANCE_COLOR if job.maintenance and not job.color else job_color(number, job.color)
        for number, job in enumerate(problem.jobs)
    }


@lru_cache(maxsize=2)
def looks_of(problem: Problem, like: Problem | None = None) -> Looks:
    return Looks(problem, like)
