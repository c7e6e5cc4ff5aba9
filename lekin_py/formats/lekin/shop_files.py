"""Reading LEKIN's machine (`.mch`) and job (`.job`) files."""

from pathlib import Path
from typing import Any

from lekin_py.formats.disk.contents import Warn
from lekin_py.formats.lekin.lines import Line, Names, count_lines, known_lines, limited
from lekin_py.formats.places import errors_at
from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_MACHINES, MOST_OPERATIONS, check_limit
from lekin_py.model.shop.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.shop.shop import Shop

Fields = dict[str, Any]
MACHINE_HEADERS = ("ordinary", "single", "flexible")
_PARTS = ("workcenter", "workstation", "machine")
_MACHINE_KEYWORDS = (*MACHINE_HEADERS, *_PARTS, "rgb", "comment", "release", "status", "setup", "batch")
_JOB_KEYWORDS = ("shop", "job", "rgb", "comment", "release", "due", "weight", "oper")


def read_shop(machine_file: Path, job_file: Path, warn: Warn) -> Shop:
    """The shop that a `.mch` and a `.job` file describe together."""
    workcenters = _read_workcenters(machine_file, warn)
    jobs = _read_jobs(job_file, Names("workcenter", ((center.id, center.id) for center in workcenters)), warn)
    try:
        return Shop(workcenters, jobs, name=job_file.stem)
    except InputError as error:
        raise InputError(f"{machine_file if str(error).startswith('workcenter') else job_file}: {error}") from None


def _set(fields: Fields, field: str, value: object, line: Line, warn: Warn) -> None:
    if field == "note":
        fields.setdefault(field, []).append(value)
        return
    if fields.get(field, value) != value:
        warn(line.says(f"{line.written_keyword} is given a second time, and replaces the first"))
    fields[field] = value


def _joined(fields: Fields) -> Fields:
    return fields | {"note": "\n".join(fields.get("note", ())).lstrip("\n")}


def _counted(count: int, most: int, what: str, line: Line) -> int:
    if count >= most:
        raise line.fault(f"there are more than {most:,} {what}, the most that lekin-py takes")
    return count + 1


def _read_workcenters(path: Path, warn: Warn) -> list[Workcenter]:
    centers: Names[Fields] = Names("workcenter")
    center: Fields = {}
    owner: Fields = {}
    center_count = machine_count = 0
    warn_of_color = limited(warn)
    for line in known_lines(path, _MACHINE_KEYWORDS, warn):
        if line.keyword in ("workcenter", "workstation"):
            center_count = _counted(center_count, MOST_MACHINES, "workcenters", line)
            owner = center = centers.add(line, {"id": line.value, "machines": Names("machine"), "setups": {}})
        elif line.keyword in (*MACHINE_HEADERS, "batch"):
            continue
        elif not center:
            raise line.fault(f"{line.written_keyword} comes before the first Workcenter")
        elif line.keyword == "machine":
            machine_count = _counted(machine_count, MOST_MACHINES, "machines", line)
            owner = center["machines"].add(line, {"id": line.value})
        elif line.keyword == "setup":
            _read_setups(line, center["setups"])
        elif line.keyword == "rgb":
            if owner is center or not center.get("color"):
                center["color"] = line.color(warn_of_color)
        elif line.keyword == "release":
            _set(owner, "available", line.whole_number("Release"), line, warn)
        elif line.keyword == "status":
            _set(owner, "family", line.status(), line, warn)
        else:
            _set(owner, "note", line.value, line, warn)
    if not centers.values():
        raise InputError(f"{path}: it has no Workcenter line")
    return [_workcenter(fields) for fields in centers.values()]


def _workcenter(fields: Fields) -> Workcenter:
    inherited = {"available": fields.pop("available", 0), "family": fields.pop("family", "A")}
    machines = fields.pop("machines").values() or [{"id": fields["id"]}]
    return Workcenter(machines=[Machine(**inherited | _joined(machine)) for machine in machines], **_joined(fields))


def _read_setups(line: Line, setups: dict[str, dict[str, int]]) -> None:
    for entry in ";".join(part.strip() for part in line.value.split(";")).split():
        if entry.count(";") != 2:
            raise line.fault(f"a changeover looks like A;B;7, not {entry!r}")
        before, after, time = entry.split(";")
        setups.setdefault(line.status(before), {})[line.status(after)] = line.whole_number("a changeover time", time)


def _read_jobs(path: Path, centers: Names[str], warn: Warn) -> list[Job]:
    jobs: Names[Fields] = Names("job")
    job: Fields = {}
    operation_count = count_lines(path, "oper")
    with errors_at(path):
        check_limit(operation_count, MOST_OPERATIONS, "operations")
    job_count = 0
    warn_of_color = limited(warn)
    for line in known_lines(path, _JOB_KEYWORDS, warn):
        if line.keyword == "job":
            job_count = _counted(job_count, MOST_OPERATIONS, "jobs", line)
            job = jobs.add(line, {"id": line.value, "operations": []})
        elif line.keyword == "shop":
            continue
        elif not job:
            raise line.fault(f"{line.written_keyword} comes before the first Job")
        elif line.keyword == "oper":
            job["operations"].append(_operation(line, centers))
        elif line.keyword == "rgb":
            job["color"] = line.color(warn_of_color)
        elif line.keyword == "comment":
            _set(job, "note", line.value, line, warn)
        else:
            _set(job, line.keyword, line.whole_number(line.written_keyword, signed=line.keyword == "due"), line, warn)
    return [Job(due=fields.pop("due", 0), **_joined(fields)) for fields in jobs.values()]


def _operation(line: Line, centers: Names[str]) -> Operation:
    if len(line.fields) not in (2, 3):
        raise line.fault(f"an operation looks like workcenter;time;status, not {line.value!r}")
    center, time, status = [*line.fields, ""][:3]
    return Operation(centers.find(line, center), line.whole_number("the time", time), family=line.status(status))
