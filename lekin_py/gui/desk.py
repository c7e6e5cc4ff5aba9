"""What all the windows share: the open document, and the signals that tell of its changes."""

from PySide6.QtCore import QObject, Signal

from lekin_py.model.objectives import OBJECTIVES, Objective, default_objective
from lekin_py.model.schedule import Document
from lekin_py.model.shop import Shop
from lekin_py.model.timing import Timetable
from lekin_py.workspace.state import State
from lekin_py.workspace.workspace import Workspace


class Desk(QObject):
    opened = Signal()
    """Another document has taken the place of the open one."""
    changed = Signal()
    shown_changed = Signal()
    """The schedule on show is another: after any change, and at each improvement while a method runs."""
    objective_changed = Signal()
    theme_changed = Signal()
    told = Signal(list, bool)
    """Messages for the user, and whether they tell of a failure."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workspace = Workspace(Document(Shop([], [])))
        self.is_open = False
        self.objective = OBJECTIVES["makespan"]
        self.live: Timetable | None = None
        """The best schedule so far of the method that is running."""
        self.previous: Timetable | None = None
        """The schedule before the last change, for comparison."""

    @property
    def state(self) -> State:
        return self.workspace.state

    @property
    def shown(self) -> Timetable | None:
        return self.live or self.workspace.timetable

    def open(self, workspace: Workspace) -> None:
        self.workspace, self.is_open, self.live, self.previous = workspace, True, None, None
        self.objective = default_objective(workspace.state.shop)
        for signal in (self.opened, self.objective_changed, self.changed, self.shown_changed):
            signal.emit()

    def change(self, state: State, timetable: Timetable | None = None) -> None:
        self.previous, self.live = self.workspace.timetable, None
        self.workspace.change(state, timetable)
        self.changed.emit()
        self.shown_changed.emit()

    def show_live(self, timetable: Timetable | None) -> None:
        self.live = timetable
        self.shown_changed.emit()

    def set_objective(self, objective: Objective) -> None:
        self.objective = objective
        self.objective_changed.emit()

    def tell(self, *lines: str, alarm: bool = False) -> None:
        self.told.emit(list(lines), alarm)
