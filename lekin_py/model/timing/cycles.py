"""Spelling out why a set of sequences is impossible."""

from itertools import groupby

from lekin_py.model.graphs import find_cycle
from lekin_py.model.timing.links import Links

_PREPOSITIONS = {"worker": "for", "tool": "on", "job": "within"}


def describe_cycle(links: Links, stuck: set[int]) -> str:
    """Name one cycle among the batches that could not be timed, link by link."""
    cycle = find_cycle(stuck, links.before)
    arcs = [_arc(links, earlier, later) for earlier, later in zip(cycle, [*cycle[1:], cycle[0]], strict=True)]
    first = next((index for index, arc in enumerate(arcs) if arc[0] != arcs[index - 1][0]), 0)
    label = links.problem.operation_label
    clauses = []
    for reason, group in groupby(arcs[first:] + arcs[:first], key=lambda arc: arc[0]):
        chain = list(group)
        clauses.append(f"{label(chain[0][1])} comes before {label(chain[-1][2])} {reason}")
    batches = [" and ".join(map(label, links.batch[leader])) for leader in cycle if len(links.batch[leader]) > 1]
    clauses += [f"{members} run as one batch" for members in batches]
    return "the order is impossible, as these wait for each other: " + "; ".join(clauses)


def _arc(links: Links, earlier: int, later: int) -> tuple[str, int, int]:
    """Why one batch waits for another, in words, and the two operations concerned."""
    problem = links.problem
    for operation in links.batch[later]:
        for before in problem.predecessors[operation]:
            if before in links.batch[earlier]:
                own, other = (problem.jobs[problem.job_of[each]].id for each in (operation, before))
                return f"in the route of {own}" if own == other else f"as {own} needs {other}", before, operation
    for operation in links.batch[later] if links.machine_before[later] != earlier else ():
        for resource, before in zip(links.held[operation], links.held_before[operation], strict=True):
            if before in links.batch[earlier]:
                kind, _, _, label = problem.resources[resource]
                return f"{_PREPOSITIONS[kind]} {kind} {label}", before, operation
    return f"on {problem.machine_labels[links.machine[later]]}", earlier, later
