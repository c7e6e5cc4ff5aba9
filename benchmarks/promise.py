"""How long a promise takes, and how early it is.

promise.py [FILE…]    CPU seconds on these shops; by default on the sample factory, repeated to 10,000 operations
promise.py --exact    the dates for tiny random shops, against the best of all insertions
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from measuring import run_command
from msgspec.structs import replace

import lekin_py
from lekin_py.engine.promising.quote import Quote
from lekin_py.engine.runtime.memory import collect_garbage_rarely
from lekin_py.model.orders import order_like
from lekin_py.model.problem import Problem
from lekin_py.model.timing.by_name import timetable_of
from lekin_py.shipped import SAMPLE_SHOPS
from lekin_py.workspace.replanning.booking import answer_for

OPERATIONS, QUESTIONS, TINY_SHOPS = 10_000, 8, 2000


def repeated_factory():
    """The sample's orders again and again, each time later by as long as they take."""
    shop = lekin_py.read(SAMPLE_SHOPS / "factory.lekin.json")
    orders = [order_like(job, job.id, job.quantity) for job in shop.jobs if not job.maintenance]
    period, own = int(0.8 * lekin_py.solve(shop, "edd").values["makespan"]), {job.id: job for job in shop.jobs}
    jobs = [
        replace(job, id=f"{job.id}-{n}", release=own[job.id].release + n * period, due=own[job.id].due + n * period)
        for n in range(-(-OPERATIONS // sum(len(job.operations) for job in orders)))
        for job in orders
    ]
    return replace(shop, jobs=jobs, name="the sample factory, repeated")


def timed(seconds, function, *arguments, **named):
    """Call a function, and add the CPU time of this process and its children to a list."""
    began = sum(os.times()[:4])
    result = function(*arguments, **named)
    seconds.append(sum(os.times()[:4]) - began)
    return result


def speed(name, document, folder):
    """Copies of jobs from all over the shop, of their own quantity and in turn of ten times that, if they may pause."""
    shop, schedule = document.shop, document.schedule or lekin_py.solve(document.shop, "atcs", time_limit=600).schedule
    lekin_py.write(path := Path(folder, "shop.lekin.json"), lekin_py.Document(shop, schedule))
    plan, models = timetable_of(Problem(shop), schedule), [job for job in shop.jobs if not job.maintenance]
    date, both, python, command = columns = [], [], [], []
    for place, job in enumerate(models[:: -(-len(models) // QUESTIONS)]):
        quantity = job.quantity * (10 if place % 2 and not any(step.unbroken for step in job.operations) else 1)
        answer = timed(date, answer_for, plan, plan.problem.now, order_like(job, "Asked", quantity), False)
        timed(both, getattr, answer, "first")
        both[-1] += date[-1]
        timed(python, lekin_py.promise, shop, schedule, like=job.id, quantity=quantity)
        timed(command, run_command, "promise", path, "--like", job.id, "--quantity", quantity, "--json")
    cells = (f"{statistics.median(each):.1f}, {max(each):.1f}" for each in columns)
    print(f"| {name} | {len(plan.start):,} | {' | '.join(cells)} |", flush=True)


def exactness():
    sys.path.insert(0, str(Path(__file__).parent.parent))
    from tests.engine.promising.brute_force import earliest_ends, question

    excess = [], []
    for seed in range(TINY_SHOPS):
        plan, shop = question(seed, 6)
        if (best := earliest_ends(plan, shop, most_insertions=1500)) and best[0] is not None:
            quote, now = Quote(plan, shop), plan.problem.now
            for found, least, shares in zip((quote.harmless, quote.first or quote.harmless), best, excess, strict=True):
                shares.append((found.completion[-1] - least) / max(least - now, 1))
    for name, shares in zip(("harming nobody", "going first"), excess, strict=True):
        missed = [share for share in shares if share] or [0]
        print(
            f"{name}: the earliest in {shares.count(0)} of {len(shares)} shops; elsewhere the lead time is longer by "
            f"{statistics.median(missed):.0%} in the median, and {max(missed):.0%} at most"
        )


def main(arguments):
    collect_garbage_rarely()  # as the command line and the window do
    if arguments == ["--exact"]:
        exactness()
        return
    print("Median and largest CPU seconds\n")
    print("| Shop | Operations | The date | Both answers | `promise()` | The command |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for path in arguments:
            speed(Path(path).name, lekin_py.read_document(path), folder)
        if not arguments:
            speed((shop := repeated_factory()).name, lekin_py.Document(shop), folder)


if __name__ == "__main__":
    main(sys.argv[1:])
