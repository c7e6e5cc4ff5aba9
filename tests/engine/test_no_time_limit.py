import math
import signal
import threading

import pytest

from lekin_py import InputError, Job, Operation, Shop, evaluate, solve, trade_offs
from lekin_py.engine.multi_objective import lexicographic
from tests.support.shops import center, paint_shop, random_job_shop


def test_without_a_time_limit_a_run_ends_at_its_proof_or_at_ctrl_c_with_its_best():
    assert solve(paint_shop(), "cp-sat", "total-setup", time_limit=math.inf).status == "optimal"
    shop = random_job_shop(20, 15)
    start, once = solve(shop, "spt"), threading.Lock()

    def press_ctrl_c(progress):
        if progress.value < start.value and once.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)

    result = solve(shop, "cp-sat", time_limit=math.inf, start=start, progress=press_ctrl_c)
    assert result.value < start.value
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ranked_levels_take_turns_without_a_time_limit_and_a_round_cut_short_loses_nothing(monkeypatch):
    """The first round is over before anything is proven. The second is stopped on its first level."""
    shop, stop, stages = paint_shop(), threading.Event(), []
    calm = evaluate(shop, ["Red 1", "Red 2", "Blue"])

    def follow(progress):
        if progress.notes and progress.notes[-1][:7] not in stages[-1:]:
            stages.append(progress.notes[-1][:7])
        if len(stages) == 3:
            stop.set()

    monkeypatch.setattr(lexicographic, "_FIRST_ROUND_SECONDS", 0.2)
    monkeypatch.setattr("lekin_py.engine.run.task.Task.raise_bound", lambda *_: None)
    names = ["makespan", "total-tardiness"]
    result = solve(shop, "cp-sat", names, tolerance=50, time_limit=math.inf, start=calm, progress=follow, stop=stop)
    assert stages == ["Level 1", "Level 2", "Level 1"]
    assert [(level["best"], level["final"]) for level in result.details["levels"]] == [(12, 18), (0, 0)]


def test_replanning_takes_no_time_limit_too():
    shop = Shop([center("A")], [Job(name, [Operation("A", time)]) for name, time in zip("XYZ", (3, 2, 1), strict=True)])
    result = solve(shop, "cp-sat", "total-completion", time_limit=math.inf, start=evaluate(shop, list("XYZ")), at=1)
    assert (result.status, result.value) == ("optimal", 3 + 4 + 6)


@pytest.mark.parametrize(
    "run",
    [
        lambda: solve(paint_shop(), "toc", time_limit=math.inf),
        lambda: trade_offs(paint_shop(), "makespan", "late-jobs", time_limit=math.inf),
    ],
)
def test_what_shares_its_time_needs_a_limit(run):
    with pytest.raises(InputError, match="time limit"):
        run()
