import threading
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lekin_py import Crew, InputError, Job, Machine, MethodError, Operation, Shop, Workcenter, solve
from lekin_py.engine.methods.rules.indexes import RULES
from tests.support.checker import assert_feasible
from tests.support.random_shops import shops
from tests.support.shops import center, job_shop, random_job_shop, spans
from tests.support.textbook_dispatcher import INDEXES, lekin_shop, textbook_sequences


def job_order(result):
    return [row.job for row in result.operations]


@settings(max_examples=settings().max_examples // 2)
@given(shops(), st.booleans())
def test_every_rule_is_feasible_on_any_shop(shop, non_delay):
    checked = []
    for rule in RULES:
        result = solve(shop, rule, options={"non-delay": non_delay})
        if (plan := (result.operations, result.values)) not in checked:  # on a small shop, many rules agree
            assert_feasible(shop, result)
            checked.append(plan)


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 2**32).map(lekin_shop), st.booleans())
def test_the_fast_queues_choose_as_the_plain_procedure_does(shop, non_delay):
    for rule in INDEXES:
        result = solve(shop, rule, options={"non-delay": non_delay})
        sequences = {
            (each.workcenter, each.machine): [step.job for step in each.steps] for each in result.schedule.machines
        }
        assert sequences == textbook_sequences(shop, rule, non_delay), rule


@pytest.mark.parametrize("rule", ["atc", "atcs"])
def test_jobs_without_a_due_date_follow_by_weight_and_weight_0_goes_last(rule):
    jobs = [
        Job("weightless", [Operation("A", 1)], due=0, weight=0),
        Job("light", [Operation("A", 4)]),
        Job("heavy", [Operation("A", 4)], weight=3),
        Job("far", [Operation("A", 4)], due=2 * 10**6),
        Job("near", [Operation("A", 4)], due=10**6),
    ]
    assert job_order(solve(Shop([center("A")], jobs), rule)) == ["near", "far", "heavy", "light", "weightless"]


def test_a_rule_waits_for_an_urgent_job_unless_it_is_non_delay():
    shop = Shop([center("A")], [Job("easy", [Operation("A", 5)], due=20), Job("urgent", [Operation("A", 1)], 1, 2)])
    assert job_order(solve(shop, "edd")) == ["urgent", "easy"]
    assert job_order(solve(shop, "edd", options={"non_delay": "true"})) == ["easy", "urgent"]


def test_an_operation_goes_to_the_machine_and_worker_where_it_ends_first():
    mill = Workcenter("Mill", [Machine("old"), Machine("new", speed=4, available=2)])
    job = Job("J", [Operation("Mill", crews={"slow": 16, "quick": 8})])
    (row,) = solve(Shop([mill], [job], crews=[Crew("slow", 1), Crew("quick", 1)]), "fcfs").operations
    assert (row.machine, row.worker, row.end) == ("new", "quick.1", 4)


def test_a_batch_fills_with_the_best_of_its_family():
    jobs = [Job(f"J{due}", [Operation("Oven", 5, family=family)], due=due) for due, family in enumerate("ABAA")]
    result = solve(Shop([center("Oven", capacity=2)], jobs[::-1]), "edd")
    assert spans(result) == {"J0/1": (0, 5), "J2/1": (0, 5), "J1/1": (5, 10), "J3/1": (10, 15)}


def test_lns_counts_all_successors_and_lfj_the_eligible_machines():
    fan = Job("fan", [Operation("A", 1), *(Operation("B", 1, after=["1"]) for _ in range(3))])
    chain = Job("chain", [Operation("A", 1), Operation("B", 1), Operation("B", 1)])
    assert job_order(solve(Shop([center("A"), center("B")], [chain, fan]), "lns"))[0] == "fan"
    pair = Workcenter("A", [Machine("1"), Machine("2", available=50)])
    jobs = [Job("free", [Operation("A", 1)]), Job("bound", [Operation("A", 1, machines={"1": None})])]
    assert job_order(solve(Shop([pair], jobs), "lfj")) == ["bound", "free"]


def test_siro_follows_its_seed():
    shop = random_job_shop(8, 3)
    sequences = [job_order(solve(shop, "siro", seed=seed)) for seed in (1, 1, 2)]
    assert sequences[0] == sequences[1] != sequences[2]


def test_a_stopped_rule_still_gives_a_whole_schedule_and_says_so():
    shop, stop = random_job_shop(30, 5), threading.Event()
    stop.set()
    result = solve(shop, "atcs", stop=stop)
    assert "ended before the rule was through" in result.notes[0]
    assert len(result.operations) == 150


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=1, max_size=5))
def test_johnson_gives_the_least_makespan(times):
    def makespan(order):
        first = second = 0
        for a, b in order:
            first += a
            second = max(first, second) + b
        return second

    shop = job_shop(*([("A", a), ("B", b)] for a, b in times))
    assert solve(shop, "johnson").values["makespan"] == min(map(makespan, permutations(times)))


@given(st.lists(st.lists(st.integers(1, 20), min_size=3, max_size=3), min_size=1, max_size=7))
def test_neh_inserts_each_job_at_its_best_place(times):
    def makespan(order):
        ends = [0, 0, 0, 0]
        for job in order:
            for stage, time in enumerate(times[job], 1):
                ends[stage] = max(ends[stage], ends[stage - 1]) + time
        return ends[-1]

    order = []
    for job in sorted(range(len(times)), key=lambda job: -sum(times[job])):
        order = min(([*order[:place], job, *order[place:]] for place in range(len(order) + 1)), key=makespan)
    result = solve(job_shop(*(list(zip("ABC", row, strict=True)) for row in times)), "neh")
    assert job_order(result) == [f"J{job + 1}" for job in order] * 3


def test_flow_shop_methods_say_why_they_refuse():
    with pytest.raises(MethodError, match="flow shops only"):
        solve(job_shop([("A", 1), ("B", 1)], [("B", 1), ("A", 1)]), "neh")
    with pytest.raises(MethodError, match="two workcenters, and this one has 3"):
        solve(job_shop([("A", 1), ("B", 1), ("C", 1)]), "johnson")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k3": 1}, "no option 'k3'"),
        ({"k1": "x"}, "must be a number"),
        ({"k1": -1}, "must be from 0"),
        ({"non-delay": 2}, "true or false"),
    ],
)
def test_wrong_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(job_shop([("A", 1)]), "atcs", options=options)


def test_k1_sets_how_far_atcs_looks_ahead():
    shop = Shop(
        [center("A")], [Job("heavy", [Operation("A", 2)], due=30, weight=9), Job("due", [Operation("A", 2)], due=2)]
    )
    assert job_order(solve(shop, "atcs")) == ["due", "heavy"]
    assert job_order(solve(shop, "atcs", options={"k1": 100})) == ["heavy", "due"]
