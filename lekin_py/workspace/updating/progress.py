"""The reports of a shop and the feedback of a table, merged with the help of what the table said the last time."""

from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from lekin_py.formats.tables.progress import Key, Reporter, by_job, by_operation, surest_first
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number, Report
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Feedback
from lekin_py.workspace.updating.changes import Ledger, Side

_AMOUNTS = ("done", "percent", "left")
_SAID_BY = {"start": ("start",), "end": ("end",), "machine": ("machine",), "worker": ("worker",), "left": _AMOUNTS}
"""For each field of a report, those of the feedback that give it."""


class ProgressMerge:
    """Works out the `reports` that a table changes in a shop whose orders are up to date.

    `last` is the table's feedback of the time before, and `planned` has the plan's times.
    """

    def __init__(
        self, shop: Shop, now: Number, planned: Mapping[Key, Report], last: Sequence[Feedback], ledger: Ledger
    ) -> None:
        self._shop, self._now, self._planned, self._ledger = shop, now, planned, ledger
        self._known = {(job.id, str(o.id)): o.progress for job in shop.jobs for o in job.operations}
        self._last = self._by_operation(last)
        self.reports: dict[Key, Report | None] = {}
        self.made = {key: said.report for key, said in self._last.items()}
        """The reports that the table's feedback has come to, by which the next update knows the planner's own."""
        self.refused: set[Key] = set()
        self.warnings: list[str] = []

    def _by_operation(self, feedback: Sequence[Feedback]) -> dict[Key, Feedback]:
        of_jobs = by_job(feedback)
        found = ((job.id, by_operation(job, of_jobs[job.id])) for job in self._shop.jobs if job.id in of_jobs)
        return {(job, name): said for job, own in found for name, said in own.items() if said.status != "cancelled"}

    def run(
        self,
        feedback: Sequence[Feedback],
        covered: Collection[Key],
        ended: Collection[Key],
        assumed: Mapping[Key, Report],
        resized: Collection[str],
    ) -> None:
        """Take the table's feedback.

        Args:
            feedback: What the table says.
            covered: The operations that it calls open by saying nothing.
            ended: Those that are finished because they have left it.
            assumed: What is known to the plan's now line alone, and is to be a report from now on.
            resized: The jobs whose quantity has changed, and with it what is left of their work.
        """
        today, asked = self._by_operation(feedback), {place[:2] for place in self._ledger.asked}
        self._known |= assumed
        self.reports |= assumed
        news = {
            key: said
            for key, said in today.items()
            if key not in ended and (key in asked or key[0] in resized or said != self._said_before(key))
        }
        self._reporter = Reporter(self._shop, self._now, self._planned, {*news, *ended, *assumed})
        for key in ended:
            self.reports[key] = self._reporter.report(Feedback(*key, "finished"), self._known[key])
        # Work that ends makes room first, and what was running before keeps its place against a newcomer.
        for said in sorted(
            surest_first(news.values()), key=lambda f: (f.status == "running", not self._was_running(f))
        ):
            self._take(said, said.job in resized)
        for key in (key for key in assumed if key not in news and key not in ended):
            self._keep(key)
        for key, known in self._known.items():
            is_withdrawn = key in self._last or (*key, "progress") in self._ledger.asked
            is_open = key in covered and key not in today and key not in ended
            remark = "the table has taken its report back"
            if known and is_withdrawn and is_open and self._ledger.takes(*key, "progress", known, None, "both", remark):
                self.reports[key] = None
        self.warnings += [f"{warning}." for warning in self._reporter.warnings()]

    def _said_before(self, key: Key) -> Feedback | None:
        return replace(self._last[key], report=None) if key in self._last else None

    def _was_running(self, said: Feedback) -> bool:
        known = self._known[said.job, str(said.operation)]
        return known is not None and known.state == "running"

    def _take(self, said: Feedback, is_resized: bool) -> None:
        key = (said.job, str(said.operation))
        known = self._known[key]
        try:
            is_undone = known is not None and known.state == "finished" and said.status != "finished"
            report = self._reporter.report(said if is_undone else self._less_own_values(key, said, is_resized), known)
            self._reporter.check(key, report)
            self.made[key] = self._reporter.report(said, self.made.get(key)) if known else report
        except InputError as error:
            self.refused.add(key)
            self.warnings.append(f"The progress of {'/'.join(key)} is not taken, as {error}.")
            is_partly_done = known is None and said.status == "running"
            report, is_undone = (
                self._reporter.report(replace(said, status="paused")) if is_partly_done else known,
                False,
            )
        by: Side = "both" if is_undone else "table"
        if report != known and self._ledger.takes(*key, "progress", known, report, by):
            self._reporter.admit(key, report)
            self.reports[key] = report
        else:
            self._keep(key)

    def _keep(self, key: Key) -> None:
        """Let an operation have the report that it had, or take it off if its place has gone to other work."""
        try:
            self._reporter.admit(key, known := self._known[key])
        except InputError as error:
            self.warnings.append(f"{'/'.join(key)} is no longer running, as {error}.")
            self.reports[key] = Report(left=known.left) if known and known.left else None

    def _less_own_values(self, key: Key, said: Feedback, is_resized: bool) -> Feedback:
        """The feedback without those values for which the planner's own stay."""
        if (known := self._known[key]) is None:
            return said
        last = self._last.get(key, Feedback(*key))
        made = last.report or Report(last.machine, last.start, last.end, last.worker, last.left)
        whole = self._reporter.report(said, known) or Report()
        for field, sources in _SAID_BY.items():
            mine, theirs = getattr(known, field), getattr(whole, field)
            if mine is None or theirs is None or mine == theirs:
                continue
            is_old_news = all(getattr(said, name) == getattr(last, name) for name in sources)
            if mine == getattr(made, field) and not (is_old_news and field == "left" and not is_resized):
                continue
            by: Side = "shop" if is_old_news else "both"
            if mine == getattr(made, field) or not self._ledger.takes(*key, f"progress.{field}", mine, theirs, by):
                said = replace(said, **dict.fromkeys(sources))
        return said
