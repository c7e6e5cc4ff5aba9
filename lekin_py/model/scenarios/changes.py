"""How a scenario's shop differs from the present one, in pieces that a planner would name, and take or leave."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from functools import cache
from typing import Any, NamedTuple

from lekin_py.model.calendars.days import dated, dated_times
from lekin_py.model.calendars.week import Week
from lekin_py.model.errors import listing
from lekin_py.model.scenarios.differences import Difference, Path, differences_between
from lekin_py.model.scenarios.wording import field_text, has_only_more_hours, period_text, scale_text, week_text
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Calendar
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import date_of, has_dates
from lekin_py.model.text.formatting import count_text, moment_text, number_text


class Topic(Enum):
    """What a change is about, in the order in which changes are told. The value counts several of them."""

    MORE_CAPACITY = "{} additions to machines, people or hours"
    RESOURCES = "{} changes to machines, people or hours"
    ROUTES = "{} changes to routes"
    MORE_ORDERS = "{} orders more"
    FEWER_ORDERS = "{} orders fewer"
    ORDER_DATA = "{} changes to orders"
    FEWER_STOPS = "{} down times, absences or holidays fewer"
    TIME_SCALE = "another time scale"
    PROGRESS = "other progress"
    LABELS = "{} changes that affect no time"


class Change(NamedTuple):
    """Differences that belong together, and what they mean."""

    topic: Topic
    text: str
    differences: Sequence[Difference]


_LABELS = {"name", "note", "color", "parts", "part", "customer"}
_PERIODS = {"open": "extra shift", "closed": "closed", "down": "down"}
_MOST_TOLD_SINGLY = 2


@checked
def differences(shop: Shop, other: Shop) -> list[str]:
    """Tell how another shop differs from a shop, in a planner's words.

    Args:
        shop: The shop to compare with, such as a document's.
        other: The shop to describe, such as the `shop` of a logged schedule.

    Returns:
        A short text for each change, machines and hours first. The list is empty only if the shops are equal.

    Raises:
        InputError: An argument is no shop.

    Example:
        >>> from lekin_py import Job, Operation, Shop, Workcenter, differences
        >>> shop = Shop([Workcenter("Saw", ["Saw 1"])], [Job("Axle", [Operation("Saw", 3)], due=5)])
        >>> other = Shop([Workcenter("Saw", ["Saw 1", "Saw 2"])], [Job("Axle", [Operation("Saw", 3)], due=8)])
        >>> differences(shop, other)
        ['+ machine Saw 2', 'Axle: due 8, not 5']
    """
    return [change.text for change in changes_between(shop, other)]


def changes_between(present: Shop, other: Shop) -> list[Change]:
    """All that `other` has differently, by topic. Applied together, the changes make it of the present shop."""
    ranks = {topic: rank for rank, topic in enumerate(Topic)}
    return sorted(_Grouping(present, other).changes(), key=lambda change: ranks[change.topic])


def summary(changes: Iterable[Change]) -> list[str]:
    """The changes in few words: those of a topic that has many are only counted."""
    by_topic: dict[Topic, list[str]] = defaultdict(list)
    for change in changes:
        by_topic[change.topic].append(change.text)
    return [
        text
        for topic, texts in by_topic.items()
        for text in (texts if len(texts) <= _MOST_TOLD_SINGLY else [topic.value.format(number_text(len(texts)))])
    ]


def figures_caveat(present: Shop, other: Shop) -> str:
    """Why the objectives of two shops do not measure the same thing; nothing if they do."""
    if present is other:
        return ""
    if (present.time.unit, date_of(0, present.time)) != (other.time.unit, date_of(0, other.time)):
        return "another time scale"
    own, others = ({job.id for job in shop.jobs if not job.maintenance} for shop in (present, other))
    counts = ((len(others - own), "more"), (len(own - others), "fewer"))
    return " and ".join(f"{count_text(count, 'order')} {way}" for count, way in counts if count)


class _Grouping:
    """Sorts the differences between two shops into changes."""

    def __init__(self, present: Shop, other: Shop) -> None:
        self._present, self._other = present, other
        self._by_id = cache(lambda is_other, path: {part.id: part for part in self._at(is_other, path)})

    def _at(self, is_other: bool, path: Path) -> Any:
        """What one of the shops has at a path."""
        if not path:
            return self._other if is_other else self._present
        if len(path) % 2:
            return getattr(self._at(is_other, path[:-1]), path[-1])
        return self._by_id(is_other, path[:-1])[path[-1]]

    def changes(self) -> Iterator[Change]:
        progress, rest, routes = list[Difference](), list[Difference](), defaultdict[str, list[Difference]](list)
        eligibility = defaultdict[Path, list[Difference]](list)
        for each in differences_between(self._present, self._other):
            if machine := self._machine_behind(each):
                eligibility[machine].append(each)
            elif each.path[-1] in ("progress", "now") and each.path[0] != "parts":
                progress.append(each)
            elif each.path[0] == "jobs" and each.path[2:3] == ("operations",) and each.path[-1] not in _LABELS:
                routes[each.path[1]].append(each)
            else:
                rest.append(each)
        switches = list(self._other_calendars(rest))
        told = {id(each) for change in switches for each in change.differences}
        yield from switches
        for difference in (each for each in rest if id(each) not in told):
            action, path, value, _ = difference
            name = value.id if action == "add" else value if action == "remove" else ""
            along = eligibility.get((*path, name), [])
            yield from (each._replace(differences=[*each.differences, *along]) for each in self._single(difference))
        for job, own in routes.items():
            yield from self._route(job, own)
        if progress:
            yield Change(Topic.PROGRESS, self._progress_text(progress), progress)

    def _machine_behind(self, difference: Difference) -> Path | None:
        """The machine that only one of the shops has, if the difference is just that an operation may use it."""
        if difference.path[2::2] != ("operations", "machines"):
            return None
        old, new = (self._at(is_other, difference.path[:-1]) for is_other in (False, True))
        if not (old.machines and new.machines and old.workcenter == new.workcenter):
            return None
        (name, _), *more = {*old.machines.items()} ^ {*new.machines.items()}
        machines = ("workcenters", new.workcenter, "machines")
        is_shared = all(name in self._by_id(is_other, machines) for is_other in (False, True))
        return None if more or is_shared else (*machines, name)

    def _progress_text(self, progress: Sequence[Difference]) -> str:
        now = self._other.now
        if now == self._present.now:
            return f"other progress of {count_text(len(progress), 'operation')}"
        return f"progress up to {moment_text(now, self._other.time)}" if now else "no progress yet"

    def _field(self, path: Path) -> str:
        scales = self._other.time, self._present.time
        return field_text(path[-1], self._at(True, path), self._at(False, path), scales)

    def _owner(self, path: Path) -> str:
        """The name of the part that has the field at a path, with a colon."""
        if len(path) == 1:
            return ""
        if path[0] == "calendars":
            users = self._names(_users(self._other, path[1]))
            return f"{users[0]}: " if len(users) == 1 else f"calendar {path[1]}: "
        if path[0] in ("jobs", "parts"):
            return f"{'part ' * (path[0] == 'parts')}{'/'.join(path[1:-1:2])}: "
        return f"{path[-2]}: "

    def _names(self, holders: Sequence[Path]) -> list[str]:
        """The names of some machines and crews. A workcenter stands for all of its machines."""
        counts = Counter(path[:2] for path in holders if path[0] == "workcenters")
        whole = {center for center, count in counts.items() if count == len(self._at(True, center).machines)}
        return [name for *_, name in dict.fromkeys(path[:2] if path[:2] in whole else path for path in holders)]

    def _single(self, difference: Difference) -> Iterator[Change]:
        action, path, value, _ = difference
        is_label = bool(_LABELS.intersection(path[::2]))
        if action == "replace" and path[-1] in _PERIODS:
            yield from self._periods(difference)
        elif action == "replace":
            topic, text = self._replacement(path, value)
            yield Change(Topic.LABELS if is_label else topic, self._owner(path) + text, [difference])
        elif action == "order":
            yield Change(Topic.LABELS, f"{self._owner(path)}{path[-1]} listed in another order", [difference])
        else:
            is_added = action == "add"
            part = value if is_added else self._at(False, (*path, value))
            noun, topic = path[-1].removesuffix("s"), Topic.MORE_CAPACITY if is_added else Topic.RESOURCES
            if path == ("jobs",):
                noun = "maintenance" if part.maintenance else "order"
                topic = Topic.MORE_ORDERS if is_added else Topic.FEWER_ORDERS
                topic = Topic.ORDER_DATA if part.maintenance else topic
            text = f"{'+' if is_added else '−'} {noun} {part.id}"
            yield Change(Topic.LABELS if is_label else topic, text, [difference])

    def _replacement(self, path: Path, new: Any) -> tuple[Topic, str]:
        old = self._at(False, path)
        if path == ("time",):
            return Topic.TIME_SCALE, scale_text(new, old)
        if path[-1] == "week":
            return _other_week(new, old)
        if path[0] == "crews" and path[-1] == "size":
            text = f"{count_text(abs(new - old), 'worker')} {'more' if new > old else 'fewer'}"
            return Topic.MORE_CAPACITY if new > old else Topic.RESOURCES, text
        if path[-1] == "away" and any(span not in new.get(worker, ()) for worker in old for span in old[worker]):
            return Topic.FEWER_STOPS, self._field(path)
        is_more = path[-1] in ("count", "capacity") and new > old
        topic = Topic.ORDER_DATA if path[0] == "jobs" else Topic.MORE_CAPACITY if is_more else Topic.RESOURCES
        return topic, self._field(path)

    def _periods(self, difference: Difference) -> Iterator[Change]:
        """A change for each extra shift, holiday or down time that only one of the shops has."""
        path, new, old = difference.path, difference.value, self._at(False, difference.path)
        found = list(self._only_on_one_side(path[-1], new, old))
        for topic, text, action, period in found:
            yield Change(topic, self._owner(path) + text, [Difference(action, path, period)])
        if not found:
            yield Change(Topic.LABELS, f"{self._owner(path)}the same periods, listed differently", [difference])

    def _only_on_one_side(self, field: str, new: Any, old: Any) -> Iterator[tuple[Topic, str, Any, Any]]:
        gain, loss = Topic.MORE_CAPACITY, Topic.RESOURCES
        for period in sorted({*new} - {*old}):
            text = f"{_PERIODS[field]} {_when(period, self._other)}"
            yield gain if field == "open" else loss, text, "add", period
        for period in sorted({*old} - {*new}):
            text = f"{'no' if field == 'open' else 'not'} {_PERIODS[field]} {_when(period, self._present)}"
            yield loss if field == "open" else Topic.FEWER_STOPS, text, "remove", period

    def _other_calendars(self, differences: Sequence[Difference]) -> Iterator[Change]:
        """A change for all machines and crews that go from one calendar to another, by what it does to their hours.

        A calendar that comes or goes with them belongs to it.
        """
        switching: dict[tuple[str | None, str | None], list[Difference]] = defaultdict(list)
        for each in (each for each in differences if each.path[-1] == "calendar"):
            switching[self._at(False, each.path), each.value].append(each)
        lists = [each for each in differences if each.path == ("calendars",)]
        for (old, new), switches in switching.items():
            is_spare = len(_users(self._present, old)) == len(switches)
            added = (each for each in lists if each.action == "add" and each.value.id == new)
            removed = (each for each in lists if each.action == "remove" and each.value == old and is_spare)
            parts = [(Topic.RESOURCES, self._field(switches[0].path))]
            if old is not None and new is not None:
                parts = (
                    self._other_hours(self._at(True, ("calendars", new)), self._at(False, ("calendars", old))) or parts
                )
            topics = {topic for topic, _ in parts}
            topic = next(each for each in (Topic.FEWER_STOPS, Topic.RESOURCES, Topic.MORE_CAPACITY) if each in topics)
            names = listing(self._names([each.path[:-1] for each in switches]), 3)
            yield Change(topic, f"{names}: {listing((text for _, text in parts), 3)}", [*switches, *added, *removed])

    def _other_hours(self, new: Calendar, old: Calendar) -> list[tuple[Topic, str]]:
        parts = [_other_week(new.week, old.week)] if new.week != old.week else []
        for field in ("open", "closed"):
            if field == "open" or not parts or len(new.closed) != len(old.closed):  # other shifts move holidays' edges
                parts += [each[:2] for each in self._only_on_one_side(field, getattr(new, field), getattr(old, field))]
        return parts

    def _route(self, job: str, own: Sequence[Difference]) -> Iterator[Change]:
        """A change for each operation, or one for the whole route if it has other operations."""
        if steps := [each for each in own if each.action != "replace"]:
            added = [f"+ {each.value.id} at {each.value.workcenter}" for each in steps if each.action == "add"]
            removed = [f"− {each.value}" for each in steps if each.action == "remove"]
            yield Change(Topic.ROUTES, f"{job}: another route ({listing([*added, *removed], 3) or 'reordered'})", own)
            return
        by_operation: dict[str, list[Difference]] = defaultdict(list)
        for each in own:
            by_operation[each.path[3]].append(each)
        for name, fields in by_operation.items():
            texts = (self._field(each.path) for each in fields)
            yield Change(Topic.ROUTES, f"{job}/{name}: {'; '.join(texts)}", fields)


def _other_week(new: Week, old: Week) -> tuple[Topic, str]:
    return Topic.MORE_CAPACITY if has_only_more_hours(new, old) else Topic.RESOURCES, week_text(new, old)


def _users(shop: Shop, calendar: str | None) -> list[Path]:
    """The machines and crews that have a calendar."""
    machines = ((center, machine) for center in shop.workcenters for machine in center.machines)
    return [
        *(("workcenters", center.id, "machines", m.id) for center, m in machines if m.calendar == calendar),
        *(("crews", crew.id) for crew in shop.crews if crew.calendar == calendar),
    ]


def _when(period: tuple[Any, Any], shop: Shop) -> str:
    if isinstance(period[0], str):
        return period_text(dated([period])[0])
    if has_dates(shop.time):
        return period_text(dated_times([period], shop.time)[0])
    return " to ".join(map(number_text, period))
