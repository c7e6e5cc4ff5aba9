"""What an edit of the shop has done to a schedule's past and locks, in words."""

from collections.abc import Iterable, Sequence

from lekin_py.model.errors import listing
from lekin_py.model.schedule import Expected
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.state import State


def faults_after_edit(before: Timetable, after: Timetable) -> list[str]:
    """Sentences on the locked and the started operations that an edit has not left as they were."""
    problem, sequences = after.problem, after.sequences

    def still_open(operations: Iterable[int]) -> list[int]:
        found = (problem.operation_numbers.get(before.problem.operation_keys[o]) for o in sorted(operations))
        return [operation for operation in found if operation is not None and operation not in problem.past]

    is_same_line = sequences.assumed is not None and before.sequences.assumed is not None
    faults = {
        "{} had started on a machine that is gone, and had to be planned anew.": still_open(
            before.sequences.assumed.facts if is_same_line and before.sequences.assumed else ()
        ),
        "The time has passed for which {} was locked, so it is free again.": [
            o for o in still_open(before.sequences.locked) if o not in sequences.locked
        ],
        "The shop as it is now does not let the locked {} start on time.": [
            o for o in sorted(sequences.locked) if after.start[o] > sequences.holds.get(o, after.start[o])
        ],
    }
    label = problem.operation_label
    return [text.format(listing(map(label, operations), 3)) for text, operations in faults.items() if operations]


def unanswered_warning(unanswered: Sequence[Expected]) -> list[str]:
    """A sentence for a plan that is made or published while progress is only partly answered for; else none."""
    count = count_text(len(unanswered), "operation")
    text = f"This plan takes {count} as not worked on, for want of an answer in the Progress window."
    return [text] if unanswered else []


def schedules_lost(before: State, after: State) -> str:
    """A sentence on the schedules that an edit has left without the open time for their work; else nothing."""
    lost = ["the current schedule"] * (before.current is not None and after.current is None)
    if count := len(before.log) - len(after.log):
        lost.append(count_text(count, "logged schedule"))
    if not lost:
        return ""
    return f"There is no longer enough open time for {' and '.join(lost)}. Optimize for a new one, or undo the edit."
