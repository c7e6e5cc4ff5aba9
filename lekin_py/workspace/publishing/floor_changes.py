"""What a schedule changes for each machine against the published plan, as its operator must be told."""

from collections import defaultdict
from typing import NamedTuple

from lekin_py.engine.replanning.outset import as_it_was
from lekin_py.engine.replanning.starting_plan import changes_from
from lekin_py.model.problem import NONE
from lekin_py.model.schedule import Schedule
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.timetable import Timetable


class FloorChange(NamedTuple):
    """One line of a machine's news."""

    time: int
    """When the work starts there, or was to."""
    name: str
    text: str
    operation: int
    """NONE if it is no longer in the shop."""


class FloorChanges:
    """The operations that are new, gone, on another machine or in another place. Mere shifts in time are none."""

    def __init__(self, timetable: Timetable, published: Schedule) -> None:
        problem, self._timetable = timetable.problem, timetable
        rows = as_it_was(problem.shop, published).operations
        changes = changes_from(problem, rows)
        self.by_machine: dict[int, list[FloorChange]] = defaultdict(list)
        self.open_count = len(changes.places)
        """How many of the published operations have not begun."""
        self.resequenced = set(changes.order.resequenced(timetable))
        self.new = {o for o in range(len(problem.operations)) if o not in changes.places and o not in problem.past}
        old_machines = {(row.job, row.operation): row.machine for row in rows}
        for operation in sorted(self.resequenced | self.new):
            machine, place, where = timetable.machine[operation], changes.places.get(operation), self._where(operation)
            if place is None:
                self._add(machine, operation, f"new{where}")
            elif place.machine == machine:
                self._add(machine, operation, f"moved{where}")
            else:
                self._add(machine, operation, f"from {old_machines[problem.operation_keys[operation]]}{where}")
                if place.machine != NONE:
                    self._add(place.machine, operation, f"goes to {problem.machine_labels[machine]}", place.start)
        for row in rows:
            machine = problem.machine_numbers.get((row.workcenter, row.machine), NONE)
            is_gone = (row.job, row.operation) not in problem.operation_numbers and row.end > problem.units(problem.now)
            if is_gone and machine != NONE:
                start = round(row.start * problem.ticks_per_unit)
                self.by_machine[machine].append(
                    FloorChange(start, f"{row.job}/{row.operation}", "no longer needed", NONE)
                )
        self.by_machine = {machine: sorted(lines) for machine, lines in sorted(self.by_machine.items())}

    def _add(self, machine: int, operation: int, text: str, time: int | None = None) -> None:
        t = self._timetable
        time = t.start[operation] if time is None else time
        self.by_machine[machine].append(FloorChange(time, t.problem.operation_label(operation), text, operation))

    def _where(self, operation: int) -> str:
        """Its place in its machine's sequence, as the end of a phrase."""
        t, links = self._timetable, self._timetable.links
        batch, label = links.batch[operation], t.problem.operation_label
        if t.problem.is_unlimited[t.machine[operation]]:
            return ""
        if mate := next((label(other) for other in batch if other != operation), ""):
            return f", with {mate}"
        return ", comes next" if (before := links.machine_before[operation]) == NONE else f", after {label(before)}"

    def summary(self) -> str:
        """A sentence on all of it."""
        if not self.by_machine:
            return "Every machine keeps its sequence as published."
        machines = f"That concerns {count_text(len(self.by_machine), 'machine')}."
        if not self.resequenced:
            return f"Work has only been added or is no longer needed. {machines}"
        moved = f"{len(self.resequenced):,} of {count_text(self.open_count, 'operation')}"
        verb = "changes" if len(self.resequenced) == 1 else "change"
        new = f", and {len(self.new):,} {'is' if len(self.new) == 1 else 'are'} new" if self.new else ""
        return f"{moved} {verb} place{new}. {machines}"
