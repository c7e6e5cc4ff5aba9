"""What a method reports besides its schedule, as tables for people: the same in the terminal and in the window."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from lekin_py.model.objectives import OBJECTIVES, RESEQUENCED, objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.text.formatting import is_close_bound, number_text, verdict_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.state import Plan

NOTHING_TO_TRADE = "One schedule is the best found for both objectives, so there is nothing to trade."
_HEADINGS = {
    "bottleneck_idle": "Idle time on the bottleneck",
    "resequenced": "Operations resequenced",
    "moved": "Operations moved",
    "newly_late": "Jobs that have become late",
    "levels": "Level",
}


class Section(NamedTuple):
    """One table of the report."""

    heading: str
    rows: list[list[str]]
    columns: Sequence[str] = ()
    """If there are any, all but the first hold numbers."""
    is_verbatim: bool = False
    """Its rows are the lines that a plug-in or a program printed."""


def proviso_of(problem: Problem, sequences: Sequences | None, is_frozen: bool = False) -> str:
    """What a proof or a bound rests on, as the end of a sentence."""
    since = " after the work that is kept" if is_frozen else " from now on" * bool(problem.now)
    return since + " with these locks" * bool(sequences and sequences.locked)


def verdict_line(plan: Plan, timetable: Timetable) -> str:
    """What the method knew of the plan's quality, if anything."""
    verdict = plan.verdict
    if verdict is None or not verdict.objectives:
        return ""
    values = {
        objective.title: verdict.details[objective.name] if objective is RESEQUENCED else objective.value(timetable)
        for objective in map(objective_named, verdict.objectives)
    }
    if len(values) == 1 and not (verdict.proven or is_close_bound(min(values.values()), verdict.bound)):
        return ""
    if RESEQUENCED.name in verdict.objectives and not verdict.proven:
        return ", ".join(f"{title.lower()} {number_text(value)}" for title, value in values.items())
    return verdict_text(values, verdict.proven, verdict.bound) + proviso_of(
        timetable.problem, plan.sequences, verdict.is_frozen
    )


def sections_of(details: Mapping[str, Any]) -> list[Section]:
    """A result's details as tables."""
    sections = []
    for name, detail in details.items():
        heading = _HEADINGS.get(name) or name.replace("_", " ").replace("-", " ").capitalize()
        if name == "levels":
            sections.append(Section(heading, list(map(_level, detail)), ("Objective", "Best", "Limit", "Final")))
        elif name == "blends":
            sections += [Section("Blend", _terms(each), ("", "Weight", "Value", "Counts")) for each in detail.values()]
        elif name == "optima":
            rows = [[OBJECTIVES[o].title, _text(least), _text(details["gaps"][o])] for o, least in detail.items()]
            sections.append(Section("Level 2", rows, ("Objective", "Optimum", "Gap")))
        elif name == "output":
            sections.append(Section(heading, [[line] for line in detail.splitlines()], is_verbatim=True))
        elif name != "gaps":
            sections.append(Section(heading, [[line] for line in _lines(detail, is_ranked=name != "newly_late")]))
    return [section for section in sections if section.rows]


def _terms(blend: Mapping[str, Any]) -> list[list[str]]:
    rows = [
        [
            OBJECTIVES[term["objective"]].title,
            *map(_text, (term["weight"], term["value"], term["weight"] * term["value"])),
        ]
        for term in blend["terms"]
    ]
    return [*rows, ["Sum", "", "", _text(blend["value"])]]


def _level(level: Mapping[str, Any]) -> list[str]:
    title = objective_named(level["objective"]).title + (" (not proven)" if level["status"] != "optimal" else "")
    return [title, *(_text(level[column]) for column in ("best", "limit", "final"))]


def _lines(detail: object, is_ranked: bool) -> list[str]:
    if isinstance(detail, Mapping):
        return [f"{name}: {_text(value)}" for name, value in detail.items()]
    if isinstance(detail, list | tuple):
        is_numbered = is_ranked and len(detail) > 1
        return [f"{place}. {entry}" if is_numbered else str(entry) for place, entry in enumerate(detail, 1)]
    return [_text(detail)]


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, int | float) else str(value)
