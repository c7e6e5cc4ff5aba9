"""From a table's feedback to the reports of a shop. What it leaves out comes from the plan, or else from now."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction

from msgspec.structs import replace

from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.report import Orders
from lekin_py.model.errors import InputError, listing
from lekin_py.model.progress import with_reports
from lekin_py.model.shop.parts import Job, Number, Operation, Report, predecessor_positions, worker_ids
from lekin_py.model.shop.reports import Occupancy, ReportedMachines, check_report
from lekin_py.model.shop.revising import changed, with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import exact, from_ticks
from lekin_py.model.shop_index import NONE, ShopIndex
from lekin_py.model.source import Feedback, Status
from lekin_py.model.text.spellings import Spellings

Key = tuple[str, str]
_NO_REPORT = Report()


def by_job(feedback: Iterable[Feedback]) -> dict[str, list[Feedback]]:
    jobs = defaultdict(list)
    for each in feedback:
        jobs[each.job].append(each)
    return jobs


def by_operation(job: Job, feedback: Iterable[Feedback]) -> dict[str, Feedback]:
    """The feedback on each operation of a job that has some, with what is said of the whole job, and with a status."""
    said = {each.operation: each for each in feedback}
    whole, found = said.get(None, Feedback(job.id)), {}
    for name in (str(operation.id) for operation in job.operations) if said else ():
        own = said.get(name, Feedback(job.id, name))
        if whole.done and whole.done > (own.done or 0):  # finished pieces have been through every operation
            own = replace(own, done=whole.done)
        status = _status(own, job.quantity)
        if whole.status in ("finished", "cancelled") and status not in ("finished", "cancelled"):
            status = whole.status
        if status != "open":
            found[name] = replace(own, status=status, end=own.end if status == "finished" else None)
    return found


def _status(said: Feedback, quantity: int) -> Status:
    """The status, or what the figures show where it is missing or merely says that the work is not closed."""
    if said.status not in (None, "open"):
        return said.status or "open"
    is_all_done = (said.done or 0) >= quantity or (said.percent or 0) >= 100
    is_partly_done = bool(said.done or said.percent or said.left)
    if said.status is None and (said.end is not None or said.left == 0):
        return "finished"
    if is_all_done or (said.end is not None and not is_partly_done):
        return "finished"
    if said.start is not None and (said.status is None or not is_partly_done):
        return "running"
    return "paused" if is_partly_done else "open"


def without_operations(job: Job, gone: Collection[str]) -> Job:
    """A job without some of its operations. What waited for one of them waits for what that one did."""
    if not gone:
        return job
    ids = [str(operation.id) for operation in job.operations]
    before = {name: [ids[at] for at in places] for name, places in zip(ids, predecessor_positions(job), strict=True)}
    for name in gone:
        for other, earlier in before.items():
            if name in earlier:
                before[other] = list(
                    dict.fromkeys(n for each in earlier for n in (before[name] if each == name else [each]))
                )
    kept: list[Operation] = []
    for name, operation in zip(ids, job.operations, strict=True):
        if name not in gone:
            usual = [kept[-1].id] if kept and not job.any_order else []
            is_usual = operation.after is None and before[name] == usual
            kept.append(operation if is_usual else changed(operation, after=before[name]))
    return changed(job, operations=kept)


def without_needs(jobs: Iterable[Job], known: Collection[str]) -> list[Job]:
    """The jobs, which now need only those that are `known`."""

    def freed(o: Operation) -> Operation:
        return o if all(name in known for name in o.needs) else changed(o, needs=[n for n in o.needs if n in known])

    return [with_each_operation(job, freed) for job in jobs]


class Reporter:
    """Makes reports of feedback, one operation at a time, and sees to it that they fit together.

    `planned` has the plan's machine, start, end and worker of each operation. Running work that is not among the
    `changing` keeps its place.
    """

    def __init__(self, shop: Shop, now: Number, planned: Mapping[Key, Report], changing: Collection[Key]) -> None:
        self._shop, self._now, self._planned = shop, now, planned
        bare = [with_each_operation(job, lambda o: changed(o, progress=None) if o.progress else o) for job in shop.jobs]
        self._index = ShopIndex(changed(shop, jobs=bare))
        self._finder = ReportedMachines(shop.workcenters)
        self._machines = Spellings([*(m.id for c in shop.workcenters for m in c.machines), *self._index.machine_labels])
        self._workers = Spellings([*self._index.workers, *(crew.id for crew in shop.crews)])
        self._crews = {crew.id: worker_ids(crew) for crew in shop.crews}
        self._unknown: dict[str, dict[str, None]] = defaultdict(dict)
        self.occupancy = Occupancy(shop.workcenters, shop.crews, shop.tools)
        for job in shop.jobs:
            for operation in job.operations:
                if (job.id, operation.id) not in changing and not self.occupancy.clash(operation):
                    self.occupancy.take(f"{job.id}/{operation.id}", operation)

    def report(self, said: Feedback, known: Report | None = None) -> Report | None:
        """The report that feedback amounts to, if any, or an `InputError`. It takes from `known` what is not said."""
        key = (said.job, str(said.operation))
        number, known, planned = (
            self._index.operation_numbers[key],
            known or _NO_REPORT,
            self._planned.get(key, _NO_REPORT),
        )
        operation = self._index.operations[number]
        if said.status == "paused":
            machine = self._index.eligible[number][0]
            left, run = self._left(said, number, machine, None), self._index.units(self._index.shortest_run[number])
            is_untouched = left is None or (said.left is not None and left in (run, run + operation.setup))
            return (known.left and Report(left=known.left)) or None if is_untouched else Report(left=left)
        start, end = _first(said.start, known.start), None
        if said.status == "finished":
            expected = self._now if planned.end is None or (start or -math.inf) > planned.end else planned.end
            end = _first(said.end, known.end, min(expected, self._now))
        latest = self._now if end is None else end
        start = _first(start, min(latest, latest if planned.start is None else planned.start))
        report = Report(None, start, end)
        check_report(report, self._now, self._shop.time, ())
        machines = self._machine_named(said, operation) or list(filter(None, [known.machine]))
        machines = machines or list(
            filter(None, [planned.machine, *(self._index.machines[m].id for m in self._index.eligible[number])])
        )
        report = self._first_free(operation, [replace(report, machine=name) for name in machines])
        workers: list[str | None] = [*self._workers_named(said)]
        if not workers and end is None and operation.attended != "setup":
            usual = (worker for crew in operation.crews or () for worker in self._crews[crew])
            workers = [*filter(None, (known.worker, planned.worker, *usual)), None]
        workers = workers or [known.worker]
        report = self._first_free(operation, [replace(report, worker=name) for name in workers])
        if end is None:
            machine = self._finder.number_of(changed(operation, progress=report))
            report = replace(report, left=_first(self._left(said, number, machine, report.worker), known.left))
        return report

    def _first_free(self, operation: Operation, reports: list[Report]) -> Report:
        return next((r for r in reports if not self.occupancy.clash(changed(operation, progress=r))), reports[0])

    def _machine_named(self, said: Feedback, operation: Operation) -> list[str]:
        if said.machine is None or said.machine == operation.workcenter not in self._machines:
            return []
        try:
            self._finder.number_of(changed(operation, progress=Report(name := self._machines.of(said.machine))))
        except InputError:
            self._unknown["machines"][said.machine] = None
            return []
        return [name]

    def _workers_named(self, said: Feedback) -> list[str]:
        """The worker that the feedback names, or all those of the crew that it names."""
        if said.worker is None:
            return []
        if said.worker not in self._workers:
            self._unknown["workers"][said.worker] = None
            return []
        return self._crews.get(name := self._workers.of(said.worker), [name])

    def _left(self, said: Feedback, number: int, machine: int, worker: str | None) -> Number | None:
        """The working time that is left, if the feedback tells. Work that is not finished has at least a tick."""
        index = self._index
        if said.left is not None:
            return said.left or from_ticks(1, self._shop.time)
        if said.done is None and said.percent is None:
            return None
        quantity = index.jobs[index.job_of[number]].quantity
        share = Fraction(exact(said.done), quantity) if said.done else Fraction(exact(said.percent or 0), 100)
        run = index.run_time_with(number, machine, NONE if worker is None else index.workers.index(worker))
        return from_ticks(max(math.ceil(run * (1 - share)), 1), self._shop.time)

    def check(self, key: Key, report: Report | None) -> Operation:
        """The operation with a report, or an `InputError` if it would be running where there is no room."""
        operation = changed(self._index.operations[self._index.operation_numbers[key]], progress=report)
        if clash := self.occupancy.clash(operation):
            raise InputError(clash)
        return operation

    def admit(self, key: Key, report: Report | None) -> None:
        """Let running work take its machine, its worker and its tools, or raise an `InputError` if they are taken."""
        self.occupancy.take("/".join(key), self.check(key, report))

    def warnings(self) -> list[str]:
        return [
            f"The shop has no such {kind}, so the reports do without these names: {listing(map(repr, names))}"
            for kind, names in self._unknown.items()
        ]


def _first(*times: Number | None) -> Number | None:
    return next((time for time in times if time is not None), None)


def surest_first(feedback: Iterable[Feedback]) -> list[Feedback]:
    """Feedback in the order in which it may claim a machine: what names one, and of that what started last."""
    return sorted(feedback, key=lambda said: (said.machine is None, said.start is None, -(said.start or 0)))


def new_shop(orders: Orders, inquiry: Inquiry) -> Shop:
    """The shop of a table with its progress, and without the work that is cancelled."""
    shop, feedback, now, tell = orders.shop, orders.feedback, orders.now or 0, inquiry.assume
    if not feedback:
        return changed(shop, now=now) if now else shop
    if inquiry.is_own_workbook and not any(each.status or each.done or each.percent for each in feedback):
        written = {(f.job, str(f.operation)): Report(f.machine, f.start, f.end, f.worker, f.left) for f in feedback}
        return with_reports(shop, written, now)
    of_jobs, jobs = by_job(feedback), []
    said: list[Feedback] = []
    cancelled: list[str] = []
    for job in shop.jobs:
        own = by_operation(job, of_jobs.get(job.id, ()))
        gone = [name for name, each in own.items() if each.status == "cancelled"]
        said += [each for each in own.values() if each.status != "cancelled"]
        if len(gone) == len(job.operations):
            cancelled.append(job.id)
        else:
            cancelled += [f"{job.id}/{name}" for name in gone]
            jobs.append(without_operations(job, gone))
    if cancelled:
        tell(f"Cancelled, and left out: {listing(cancelled)}")
        shop = changed(shop, jobs=without_needs(jobs, {job.id for job in jobs}))
    reporter, reports = Reporter(shop, now, {}, ()), {}
    for each in surest_first(said):
        key = (each.job, str(each.operation))
        try:
            reporter.admit(key, report := reporter.report(each))
            reports[key] = report
        except InputError as error:
            tell(f"{'/'.join(key)} is left open, as {error}")
            if each.status == "running":
                reports[key] = reporter.report(replace(each, status="paused"))
    for warning in reporter.warnings():
        tell(warning)
    return with_reports(shop, reports, now)
