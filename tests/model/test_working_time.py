"""The arithmetic of working time, held to counting ticks."""

import random
from itertools import groupby

import pytest

from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.shop.working_time import NEVER, WorkingTime, both_open, merged

WEEK, SETTLED, HORIZON = 12, 110, 400
"""No exception reaches beyond SETTLED, and work that can be done at all is done by HORIZON."""
SEEDS = range(200)


def random_hours(rng):
    """Some hours, and the ticks in which they are open."""

    def spans(most, first, last, longest):
        starts = [rng.randint(first, last) for _ in range(rng.randint(0, most))]
        return [(start, start + rng.randint(0, longest)) for start in starts]

    def holds(spans, tick):
        return any(start <= tick < end for start, end in spans)

    period, shifts = WEEK, merged((start, min(end, WEEK)) for start, end in spans(4, 0, WEEK - 1, 7))
    if rng.random() < 0.25:
        period, shifts = 1, [(0, 1)]
    stops, overtime = spans(3, -5, 90, 20), spans(3, -5, 90, 20)
    ticks = [t for t in range(HORIZON) if holds(overtime, t) or (holds(shifts, t % period) and not holds(stops, t))]
    return WorkingTime(period, shifts, stops, overtime), ticks


def end_of(ticks, start, work):
    ahead = [tick for tick in ticks if tick >= start]
    return start if not work else ahead[work - 1] + 1 if work <= len(ahead) else NEVER


def assert_open_in(hours, ticks, rng):
    closed = sorted(set(range(HORIZON)) - set(ticks))
    for time in rng.sample(range(SETTLED + WEEK), 25):
        work = rng.randint(0, 9)
        assert hours.worked(time) == sum(tick < time for tick in ticks)
        assert min(hours.next_open(time), NEVER) == next((tick for tick in ticks if tick >= time), NEVER)
        assert hours.next_close(time, HORIZON) == next((tick for tick in closed if tick >= time), HORIZON)
        assert min(hours.finish(time, work), NEVER) == end_of(ticks, time, work)
    runs = [[tick for _, tick in run] for _, run in groupby(enumerate(closed), lambda each: each[1] - each[0])]
    assert list(hours.closed_spans(0, HORIZON)) == [(run[0], run[-1] + 1) for run in runs]
    assert [tick for span in hours.open_spans(0, HORIZON) for tick in range(*span)] == ticks


def test_every_query_agrees_with_counting_ticks():
    for rng in map(random.Random, SEEDS):
        assert_open_in(*random_hours(rng), rng)


def test_a_span_is_in_one_shift_only_if_no_shift_or_exception_ends_or_begins_in_it():
    hours = WorkingTime(WEEK, [(2, 8)], stops=[(16, 17)])
    spans = [(2, 8), (1, 3), (7, 9), (14, 16), (15, 17), (16, 17), (17, 20), (2, 20)]
    assert [span for span in spans if hours.in_one_shift(*span)] == [(2, 8), (14, 16), (17, 20)]
    never_closes = WorkingTime(stops=[(50, 60)])
    assert [never_closes.in_one_shift(*span) for span in ((0, 50), (0, 70), (60, 999))] == [True, False, True]


def test_two_are_both_open_in_the_ticks_that_they_share():
    for rng in map(random.Random, SEEDS):
        (one, its_ticks), (other, other_ticks) = random_hours(rng), random_hours(rng)
        assert_open_in(both_open(one, other), sorted({*its_ticks} & {*other_ticks}), rng)


@pytest.mark.parametrize("only_sets_up", [False, True])
def test_the_first_start_and_the_first_unbroken_one_are_those_found_by_trying_each_tick(only_sets_up):
    for rng in map(random.Random, SEEDS):
        (machine, open_ticks), (worker, present) = random_hours(rng), random_hours(rng)
        hours, setting = WorkHours.of(machine, worker, only_sets_up), sorted({*open_ticks} & {*present})
        running = open_ticks if only_sets_up else setting
        earliest, setup, run = rng.randint(0, 60), rng.randint(0, 4), rng.randint(1, 9)
        run_from, least_end = (rng.choice([0, rng.randint(0, 90)]) for _ in range(2))
        set_up = {start: end_of(setting, start, setup) for start in setting if earliest <= start < SETTLED + 3 * WEEK}
        ends = {start: end for start in set_up if (end := end_of(running, set_up[start], run)) < NEVER}

        allowed = (s for s, end in ends.items() if end >= least_end and end_of(running, set_up[s], 1) > run_from)
        start = hours.first_start(earliest, setup, run, run_from, least_end)
        assert (start if hours.end(start, setup, run) < NEVER else None) == next(allowed, None)

        unbroken = (start for start, end in ends.items() if end - start == setup + run)
        assert min(hours.first_unbroken(earliest, setup, run), NEVER) == next(unbroken, NEVER)
