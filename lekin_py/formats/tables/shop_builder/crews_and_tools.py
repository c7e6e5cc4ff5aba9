"""The crews and the tools: those that the tables list, or else one of each that an operation names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import OperationDraft
from lekin_py.formats.tables.layouts.resources import Placed, Resources
from lekin_py.formats.tables.shop_builder.time_scale import Scale
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import Crew, Number, Tool


@dataclass
class _Team:
    """A worker, or the workers of a crew who share a shift. Operations may ask for it by its name or its `skills`."""

    name: str
    size: int
    calendars: list[str] = field(default_factory=list)
    skills: list[str] = field(default_factory=list)

    @property
    def name_with_shift(self) -> str:
        return f"{self.name} {' + '.join(self.calendars).removeprefix(self.name).strip()}"


def settle_crews(
    operations: Sequence[OperationDraft], resources: Resources, scale: Scale, records: Records
) -> list[Crew]:
    """The shop's crews, with their hours and absences. Each operation is given those that have its skill."""
    teams, hours = _teams(resources.crews, records), resources.hours
    serving: dict[str, list[str]] = defaultdict(list)
    for name, team in teams.items():
        for skill in dict.fromkeys((team.name, *team.skills)):
            serving[skill].append(name)
    named = dict.fromkeys(name for operation in operations for name in operation.crews or ())
    if not teams and named:
        records.inquiry.assume_of_floor(f"No sheet lists the crews, so each has one worker: {listing(named)}")
        teams = {name: _Team(name, 1) for name in named}
    elif teams and not named and not records.inquiry.is_own_workbook:
        text = "No operation names a crew, so none needs one; a column Crew would say who does"
        records.inquiry.assume_of_floor(text)
    for operation in (operation for operation in operations if operation.crews):
        own = (operation.crews or {}).items()
        operation.crews = {name: time for skill, time in own for name in serving.get(skill, [skill])}
    away: dict[str, dict[str, list[tuple[Number, Number]]]] = {name: {} for name in teams}
    for table, row, record in resources.absences:
        with records.at(table, row):
            written, _, number = record["worker"].rpartition(".")
            crew = records.names.spelled(record["worker"], "crews")
            if crew in teams and teams[crew].size == 1 and not records.inquiry.is_own_workbook:
                written, number = crew, "1"
            if not number.isdecimal() or not written:
                raise InputError(f"{record['worker']!r} is not a worker, who has a crew and a number like welders.2")
            if (crew := records.names.spelled(written, "crews")) not in away:
                raise InputError(f"there is no crew {crew!r}{suggestion(crew, away)}")
            away[crew].setdefault(f"{crew}.{number}", []).extend([scale.period(record)] if "from" in record else [])
    return [Crew(name, team.size, hours.calendar_of(team.calendars), away[name]) for name, team in teams.items()]


def _teams(rows: Sequence[Placed], records: Records) -> dict[str, _Team]:
    """The teams by the names of their crews. A crew that has rows for several shifts is a team in each."""
    teams: list[_Team] = []
    named: dict[str, list[_Team]] = defaultdict(list)
    for table, row, record in sorted(rows, key=lambda placed: "count" not in placed[2]):
        skills, calendars = list(record.get("crews", ())), record["calendar"]
        name = records.names.spelled(record["worker"], "crews") if "worker" in record else ", ".join(skills)
        meant = named[name]
        if "count" in record:
            in_shift = [team for team in meant if team.calendars == calendars]
            is_twice = bool(meant) and not calendars
            meant = [team for team in in_shift if team.size == record["count"]]
            if is_twice or (in_shift and not meant):
                records.inquiry.refuse(f"crew {name!r} is listed twice; give each row its shift", table.sheet.name, row)
        if not meant:
            if "count" not in record and "worker" not in record:
                records.inquiry.assume_of_floor(f"No size is given for crew {name!r}, so it has one worker")
            teams += (meant := [_Team(name, record.get("count", 1))])
            named[name] += meant
        for team in meant:
            team.calendars += [each for each in calendars if each not in team.calendars]
            team.skills += skills
    return {team.name if len(named[team.name]) == 1 else team.name_with_shift: team for team in teams}


def settle_tools(operations: Sequence[OperationDraft], resources: Resources, inquiry: Inquiry) -> list[Tool]:
    """The shop's tools."""
    listed = {tool.id for tool in resources.tools}
    names = dict.fromkeys(name for o in operations for name in o.fields.get("tools", ()) if name not in listed)
    if names and (not listed or not inquiry.is_own_workbook):
        inquiry.assume_of_floor(f"No sheet lists these tools, so there is one of each: {listing(names)}")
        return [*resources.tools, *map(Tool, names)]
    return resources.tools
