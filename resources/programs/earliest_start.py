"""An external program for LEKIN's protocol, to copy and change.

    lekin-py solve FILE --program earliest_start.py

It always starts the operation that can start first. It answers with one schedule for each of three ways to break a
tie, and leaves it to lekin-py to keep the best.
"""

import sys
from pathlib import Path


def lines_of(name):
    for line in Path(name).read_text().splitlines():
        keyword, _, value = line.partition(":")
        yield keyword.strip(), value.strip()


def read_machines():
    machines = []
    for keyword, value in lines_of("_user.mch"):
        if keyword == "Workcenter":
            workcenter = value
        elif keyword == "Setup":
            setups = {(a, b): int(time) for a, b, time in (entry.split(";") for entry in value.split())}
        elif keyword == "Machine":
            machines.append({"name": value, "workcenter": workcenter, "setups": setups, "order": []})
        elif keyword == "Release":
            machines[-1]["free"] = int(value)
        elif keyword == "Status":
            machines[-1]["status"] = value
    return machines


def read_jobs():
    jobs = []
    for keyword, value in lines_of("_user.job"):
        if keyword == "Job":
            jobs.append({"name": value, "route": []})
        elif keyword in ("Release", "Due", "Weight"):
            jobs[-1][keyword.lower()] = int(value)
        elif keyword == "Oper":
            workcenter, time, status = value.split(";")
            jobs[-1]["route"].append((workcenter, int(time), status))
    return jobs


def dispatch(priority):
    machines, jobs = read_machines(), read_jobs()
    while choices := [(j, m) for j in jobs if j["route"] for m in machines if m["workcenter"] == j["route"][0][0]]:
        job, machine = min(choices, key=lambda pair: (max(pair[0]["release"], pair[1]["free"]), priority(pair[0])))
        _, time, status = job["route"].pop(0)
        end = max(job["release"], machine["free"]) + machine["setups"].get((machine["status"], status), 0) + time
        job["release"], machine["free"], machine["status"] = end, end, status
        machine["order"].append(job["name"])
    return machines


PRIORITIES = {
    "earliest due date": lambda job: job["due"],
    "weighted shortest time": lambda job: -job["weight"] / max(job["route"][0][1], 1),
    "most work left": lambda job: -sum(time for _, time, _ in job["route"]),
}

print(f"objective {sys.argv[1]}, {sys.argv[2]} seconds")
with Path("_user.seq").open("w") as reply:
    for name, priority in PRIORITIES.items():
        machines = dispatch(priority)
        print(f"{name}: the last machine is free at {max(machine['free'] for machine in machines)}")
        print(f"Schedule: {name}", file=reply)
        for machine in machines:
            print(f"  Machine: {machine['name']}", file=reply)
            for job in machine["order"]:
                print(f"    Oper: {job}", file=reply)
