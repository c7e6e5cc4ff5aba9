"""Shorthands for the shops of the tests."""

import random

from lekin_py import Job, Machine, MachineOrder, Operation, Schedule, Shop, Step, Workcenter, read
from lekin_py.shipped import SAMPLE_SHOPS


def sample_path(name):
    return SAMPLE_SHOPS / f"{name}.lekin.json"


def sample(name):
    return read(sample_path(name))


def center(name, **machine):
    return Workcenter(name, [Machine(name, **machine)])


def job_shop(*routes, **job):
    """Routes like [("A", 3), ("B", 2)]; the jobs are J1, J2, …"""
    names = sorted({name for route in routes for name, _ in route})
    jobs = [Job(f"J{j}", [Operation(*step) for step in route], **job) for j, route in enumerate(routes, 1)]
    return Shop([center(name) for name in names], jobs)


def random_job_shop(jobs, machines, seed=0, **job):
    rng = random.Random(seed)
    return job_shop(
        *([(f"M{m}", rng.randint(1, 99)) for m in rng.sample(range(machines), machines)] for _ in range(jobs)), **job
    )


def schedule(workers=(), tools=(), jobs=(), **machines):
    """Sequences like A="J1/1 +J2/1", where + joins the batch before."""
    sequences = [
        MachineOrder(name, name, [Step(*word.lstrip("+").split("/"), batched=word[0] == "+") for word in text.split()])
        for name, text in machines.items()
    ]
    return Schedule(sequences, workers, tools=tools, jobs=jobs)


def keys(text):
    """The operations of a worker or a tool, from "J1/1 J2/1"."""
    return [tuple(word.split("/")) for word in text.split()]


def spans(result):
    return {f"{row.job}/{row.operation}": (row.start, row.end) for row in result.operations}


def cost(result):
    return result.values[result.objective[0]] + result.details.get("maintenance_delay", 0)


def paint_shop():
    """Tardiness alone changes colour twice and costs 12 of setups. Painting both reds together makes Blue 1 late."""
    booth = Workcenter("Paint", [Machine("Booth", family="red")], {"red": {"blue": 6}, "blue": {"red": 6}})
    jobs = [("Red 1", "red", 2), ("Blue", "blue", 11), ("Red 2", "red", 30)]
    return Shop([booth], [Job(name, [Operation("Paint", 2, family=family)], due=due) for name, family, due in jobs])
