"""The reports of a shop and the feedback of a table, merged with the help of what the table said the last time."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from lekin_py.formats.tables.progress import Key, Reporter, by_job, by_operation, surest_first
from lekin_py.formats.tables.source import with_reports_made
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import Report
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Feedback
from lekin_py.model.text.formatting import moment_text
from lekin_py.workspace.updating.changes import Ledger, Side
from lekin_py.workspace.updating.expectations import Expectations
from lekin_py.workspace.updating.translation import Translation

_AMOUNTS = ("done", "percent", "left")
_SAID_BY = {"start": ("start",), "end": ("end",), "machine": ("machine",), "worker": ("worker",), "left": _AMOUNTS}
"""For each field of a report, those of the feedback that give it."""


class ProgressMerge:
    """Works out the `reports` that a table changes in `shop`, which is the `old` one with its orders up to date.

    `last` is the table's feedback of the time before.
    """

    def __init__(
        self, old: Shop, shop: Shop, table: Translation, last: Sequence[Feedback], ledger: Ledger, plan: Expectations
    ) -> None:
        self._shop, self._table, self._last_feedback, self._ledger, self._plan = shop, table, last, ledger, plan
        self._known = {(job.id, str(o.id)): o.progress for job in shop.jobs for o in job.operations}
        self._today, self._last = self._by_operation(table.feedback), self._by_operation(last)
        quantities = {job.id: job.quantity for job in old.jobs}
        self._resized = {job.id for job in shop.jobs if job.quantity != quantities.get(job.id, job.quantity)}
        listed = {(job.id, str(o.id)) for job in table.jobs for o in job.operations if table.reports_on_operations}
        self._covered = listed | {(said.job, said.operation) for said in table.feedback if said.operation}
        """The operations for whose progress the table speaks, be it by an empty cell."""
        self._made = {key: said.report for key, said in self._last.items()}
        """The reports that the table's feedback has come to, by which the next update knows the planner's own."""
        self._refused: set[Key] = set()
        self.reports: dict[Key, Report | None] = {}
        self.warnings: list[str] = []

    def _by_operation(self, feedback: Sequence[Feedback]) -> dict[Key, Feedback]:
        of_jobs = by_job(feedback)
        found = ((job.id, by_operation(job, of_jobs[job.id])) for job in self._shop.jobs if job.id in of_jobs)
        return {(job, name): said for job, own in found for name, said in own.items() if said.status != "cancelled"}

    def run(self, ended: Collection[Key]) -> None:
        """Take the table's feedback. The operations in `ended` are finished because they have left it."""
        plan, asked = self._plan, {place[:2] for place in self._ledger.asked}
        ended = dict.fromkeys(key for key in ended if key in self._known)
        assumed = {key: r for key, r in plan.assumed.items() if key in self._known and key not in self._covered}
        spoken_of = {*self._today, *(key for key in self._covered if key in self._last or key in asked)}
        assumed |= {key: r for key, r in plan.carried.items() if key in self._known and key not in spoken_of}
        self._known |= assumed
        self.reports |= assumed
        news = {
            key: said
            for key, said in self._today.items()
            if key not in ended and (key in asked or key[0] in self._resized or said != self._said_before(key))
        }
        self._reporter = Reporter(self._shop, plan.now, plan.planned, {*news, *ended, *assumed})
        for key in ended:
            self.reports[key] = self._reporter.report(Feedback(*key, "finished"), self._known[key])
        # Work that ends makes room first, and what was running before keeps its place against a newcomer.
        for said in sorted(
            surest_first(news.values()), key=lambda f: (f.status == "running", not self._was_running(f))
        ):
            self._take(said, said.job in self._resized)
        for key in (key for key in assumed if key not in news and key not in ended):
            self._keep(key)
        for key, known in self._known.items():
            if known and key in self._covered and key not in self._today and key not in ended:
                self._withdraw(key, known)
        self._warn(assumed)

    def _withdraw(self, key: Key, known: Report) -> None:
        """Ask about a report that came from the table, which now calls the operation open."""
        is_the_table_s = key in self._last or (*key, "progress") in self._ledger.asked
        if is_the_table_s and self._ledger.takes(*key, "progress", known, None, "both", "the table has taken it back"):
            self.reports[key] = None

    def _warn(self, assumed: Collection[Key]) -> None:
        plan = self._plan
        about = {
            "Taken to have gone as planned until now, and reported so": list(assumed),
            "Behind the now line, but open in the table, and so open again": [
                key for key in plan.assumed if key in self._known and key not in self.reports
            ],
        }
        self.warnings += [f"{warning}." for warning in self._reporter.warnings()]
        self.warnings += [f"{text}: {listing(map('/'.join, keys))}." for text, keys in about.items() if keys]
        if self._table.now is None and self.reports:
            now = moment_text(plan.now, self._shop.time)
            self.warnings.append(f"The table does not say when it was made, so now is taken to be {now}.")

    def answered(self) -> set[Key]:
        """The operations of which it is now known how far they have got."""
        return (self._covered - self._refused) | self.reports.keys()

    def remembered(self) -> list[Feedback]:
        """The feedback to compare the next table with. What has been refused will then be news again."""
        taken = (said for said in self._table.feedback if (said.job, said.operation) not in self._refused)
        older = (said for said in self._last_feedback if (said.job, said.operation) in self._refused)
        return with_reports_made([*taken, *older], self._made)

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
            self._made[key] = self._reporter.report(said, self._made.get(key)) if known else report
        except InputError as error:
            self._refused.add(key)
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
