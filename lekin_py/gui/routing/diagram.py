"""What the picture of a job's route holds: its boxes, and the arrows between them with their waits."""

from typing import Literal, NamedTuple

from lekin_py.gui.routing.layout import Layout, lay_out
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Operation, TimeScale, predecessor_positions
from lekin_py.model.text.formatting import duration_text, spoken_duration_text
from lekin_py.workspace.edits.routes import needs_of

_SIDE_BY_SIDE = 2
"""How many operations without any link share a row, in a job that may go in any order."""


class Box(NamedTuple):
    """An operation, a job that the route needs, or the jobs that need this one."""

    kind: Literal["operation", "needed", "needing"]
    name: str
    """The id of the operation, of the job, or of the first of the jobs."""
    title: str
    left: str
    right: str = ""
    wait: str = ""
    """What the arrows that leave it say."""


class Diagram(NamedTuple):
    """A job's boxes, its operations first, and for each the positions of those whose arrows lead to it."""

    boxes: list[Box]
    predecessors: list[list[int]]
    any_order: bool = False

    def layout(self) -> Layout:
        """Where the boxes go. Links that are not drawn fold an open shop's operations into rows."""
        above = [list(before) for before in self.predecessors]
        needed = [node for node, box in enumerate(self.boxes) if box.kind == "needed"]
        if self.any_order:
            operations = [node for node, box in enumerate(self.boxes) if box.kind == "operation"]
            firsts = [node for node in operations if not set(above[node]).intersection(operations)]
            for upper, lower in zip(firsts, firsts[_SIDE_BY_SIDE:], strict=False):
                above[lower].append(upper)
            for node in firsts[:_SIDE_BY_SIDE]:
                above[node] = above[node] or needed[:1]
        spots, ways = lay_out(above, lowered=needed)
        return Layout(spots, {(a, b): way for (a, b), way in ways.items() if a in self.predecessors[b]})


def diagram_of(problem: Problem, number: int) -> Diagram:
    """The diagram of the job with that number."""
    job, operations, scale = problem.jobs[number], problem.operations_of[number], problem.shop.time
    boxes = [
        Box("operation", str(o.id), o.workcenter, str(o.id), _time_text(o, scale), _wait_text(problem, [n]))
        for o, n in zip(job.operations, operations, strict=True)
    ]
    predecessors = list(map(list, predecessor_positions(job)))
    for name in needs_of(job):
        for position in (position for position, o in enumerate(job.operations) if name in o.needs):
            predecessors[position].append(len(boxes))
        wait = _wait_text(problem, list(problem.sinks[problem.job_numbers[name]]))
        boxes.append(Box("needed", name, name, "needed job", wait=wait))
        predecessors.append([])
    sinks = problem.sinks[number]
    if needing := list(dict.fromkeys(problem.jobs[problem.job_of[o]].id for o in problem.successors[sinks[0]])):
        caption = f"and {len(needing) - 1} more need it" if needing[1:] else "needs this job"
        boxes.append(Box("needing", needing[0], needing[0], caption))
        predecessors.append([sink - operations.start for sink in sinks])
    return Diagram(boxes, predecessors, job.any_order)


def _time_text(operation: Operation, scale: TimeScale) -> str:
    own_times = (*(operation.machines or {}).values(), *(operation.crews or {}).values())
    varies = operation.time is None and any(time is not None for time in own_times)
    per_piece = "varies" if varies else duration_text(operation.time or 0, scale)
    if not operation.fixed_time:
        return per_piece
    fixed = spoken_duration_text(operation.fixed_time, scale)
    return f"{per_piece} + {fixed}" if varies or operation.time else f"{fixed} fixed"


def _wait_text(problem: Problem, operations: list[int]) -> str:
    """The longest wait after these operations, if there is one."""
    wait = problem.units(max(problem.wait[operation] for operation in operations))
    return f"wait {spoken_duration_text(wait, problem.shop.time)}" if wait else ""
