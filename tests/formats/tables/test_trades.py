"""Sixty invented tables, as different trades and systems lay them out.

They were written without sight of the reader, and their right readings in `trades/readings.toml` are model-labelled.
"""

import tomllib
from pathlib import Path

import pytest

from lekin_py.formats.tables.reader import read_files, understand
from lekin_py.model.shop.parts import changeovers_of
from tests.formats.tables.reading import MINUTES_IN, answered

FOLDER = Path(__file__).parent / "trades"
CASES = tomllib.loads((FOLDER / "readings.toml").read_text("utf-8"))


def described(shop):
    """A line for each job, and for each machine that has more than a name. Times are in minutes."""

    def told(**fields):
        return " ".join(f"{name}={value}" for name, value in fields.items() if value)

    def minutes(time):
        return time and f"{time * MINUTES_IN[shop.time.unit]:.6g}"

    def step(job, o):
        center = next(center for center in shop.workcenters if center.id == o.workcenter)
        times = o.machines or dict.fromkeys(machine.id for machine in center.machines)
        runs = (f"{name}:{minutes((own or o.time or 0) * job.quantity + o.fixed_time)}" for name, own in times.items())
        links = {"tools": "+".join(o.tools), "needs": "+".join(o.needs), "family": o.family != "A" and o.family}
        state = {"state": o.progress.state, "left": minutes(o.progress.left)} if o.progress else {}
        waits = {"setup": minutes(o.setup), "wait": minutes(o.wait), "release": minutes(o.release)}
        return f"{'|'.join(runs)} {told(outside=center.unlimited, **waits, **links, **state)}".strip()

    def floor(center, machine):
        calendar = next((calendar for calendar in shop.calendars if calendar.id == machine.calendar), None)
        days = (
            {spans: [d for d, own in calendar.week.items() if own == spans] for spans in calendar.week.values()}
            if calendar
            else {}
        )
        changeovers = changeovers_of(center, machine).items()
        return told(
            speed=machine.speed != 1 and machine.speed,
            family=machine.family,
            hours=";".join(f"{','.join(own)} {','.join(map('-'.join, spans))}" for spans, own in days.items()),
            closed=calendar and ",".join(start[:10] for start, _ in calendar.closed),
            changeovers=",".join(f"{a}>{b}:{minutes(t)}" for a, times in changeovers for b, t in times.items() if t),
        )

    for job in shop.jobs:
        dates = told(release=minutes(job.release), due=minutes(job.due), weight=job.weight != 1 and job.weight)
        yield f"{job.id} ×{job.quantity} {dates}".strip() + ": " + " > ".join(step(job, o) for o in job.operations)
    yield from (f"{m.id}: {text}" for c in shop.workcenters for m in c.machines if (text := floor(c, m)))


@pytest.mark.parametrize("name", CASES)
def test_a_table_is_read_right_with_just_these_answers(name):
    case = CASES[name]
    sheets = read_files([FOLDER / file for file in case["files"]], {})
    shop = answered(lambda choices: understand(sheets, choices), case["answers"], case["given"])
    assert list(described(shop)) == case["shop"].splitlines()
