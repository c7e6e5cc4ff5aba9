"""What an edit of the shop has done to a schedule's past and locks, in words."""

from lekin_py.model.errors import listing
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.past import started
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.state import State


def faults_after_edit(before: Timetable, after: Timetable) -> list[str]:
    """Sentences on the started and locked operations that an edit has moved."""
    sequences, label = after.sequences, after.problem.operation_label
    pushed = [o for o in sorted(sequences.locked) if after.start[o] > sequences.holds.get(o, after.start[o])]
    begun, contradiction = started(after), "The shop as it is now contradicts the past:"
    faults = {
        contradiction + " {} cannot have started so early.": [o for o in pushed if o in begun],
        contradiction + " {} had started, and had to be planned anew.": _no_longer_started(before, after),
        "The shop as it is now does not let the locked {} start on time.": [o for o in pushed if o not in begun],
    }
    return [text.format(listing(map(label, operations), 3)) for text, operations in faults.items() if operations]


def schedules_lost(before: State, after: State) -> str:
    """A sentence on the schedules that an edit has left without the open time for their work; else nothing."""
    lost = ["the current schedule"] * (before.current is not None and after.current is None)
    if count := len(before.log) - len(after.log):
        lost.append(count_text(count, "logged schedule"))
    if not lost:
        return ""
    return f"There is no longer enough open time for {' and '.join(lost)}. Optimize for a new one, or undo the edit."


def _no_longer_started(before: Timetable, after: Timetable) -> list[int]:
    """The operations that had started, and that the repair had to plan anew."""
    if before.problem.units(before.sequences.now or 0) != after.problem.units(after.sequences.now or 0):
        return []
    numbers = (after.problem.operation_numbers.get(before.problem.operation_keys[o]) for o in sorted(started(before)))
    return [operation for operation in numbers if operation is not None and not after.sequences.has_started(operation)]
