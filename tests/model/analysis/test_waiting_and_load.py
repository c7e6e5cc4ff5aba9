import random
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lekin_py import Crew, InputError, Job, Operation, Shop, explain, solve
from lekin_py.model.analysis.delays import critical_chain, time_shares
from lekin_py.model.analysis.utilization import Load
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import sequences_of
from lekin_py.model.timing.timetable import time_sequences
from tests.support.random_shops import random_sequences, shops
from tests.support.shops import center

SHOP = Shop(
    [center("A"), center("B", down=[(9, 12)]), center("C")],
    [
        Job("first", [Operation("A", 3)], due=1),
        Job("staffed", [Operation("C", 8, crews={"hands": None})], due=2),
        Job("late", [Operation("A", 2, setup=1), Operation("B", 4, crews={"hands": None})], release=1, due=10),
    ],
    crews=[Crew("hands", 1)],
)


@given(shops(), st.integers())
def test_a_jobs_shares_add_up_and_its_chain_ends_with_it(shop, seed):
    problem = Problem(shop)
    timetable = time_sequences(problem, random_sequences(problem, random.Random(seed), holds=True))
    for job, end in enumerate(timetable.completion):
        shares, chain = time_shares(timetable, job), critical_chain(timetable, job)
        assert sum(share.ticks for share in shares) == end - problem.release[job]
        assert all(share.ticks > 0 for share in shares)
        assert (problem.job_of[chain[-1]], timetable.end[chain[-1]]) == (job, end)
        leaders = [timetable.links.batch[operation][0] for operation in chain]
        assert all(earlier in timetable.links.before(later) for earlier, later in pairwise(leaders))


def test_a_late_job_is_explained_by_machine_worker_and_down_time():
    schedule = solve(SHOP, "edd").schedule
    found = explain(SHOP, schedule, "late")
    assert (found.completion, found.lateness, found.critical_chain) == (15, 5, (("staffed", "1"), ("late", "2")))
    assert set(found.shares) == {
        ("running", "", 6),
        ("setup", "", 1),
        ("waiting for machine", "A", 2),
        ("waiting for worker", "hands.1", 2),
        ("down time", "B", 3),
    }
    with pytest.raises(InputError, match="did you mean 'late'"):
        explain(SHOP, schedule, "lat")


def test_load_counts_open_time_only():
    problem = Problem(SHOP)
    load = Load(time_sequences(problem, sequences_of(problem, solve(SHOP, "edd").schedule)))
    assert [load.utilisation([machine]) for machine in range(3)] == [6 / 15, 4 / 12, 8 / 15]
    assert load.bottleneck() == 2
    assert load.over_time([1], [0, 5, 9, 12, 15]) == [0, 0.25, None, 1]
