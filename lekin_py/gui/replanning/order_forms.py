"""The fields that describe a new order, for a promise and for a rush order."""

import math
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit

from lekin_py.engine.promising.promise import NEW_ORDER
from lekin_py.gui.common.desk import Selection
from lekin_py.gui.common.fields.numbers import DecimalField, count_field
from lekin_py.gui.common.fields.times import MomentField
from lekin_py.gui.common.widgets import as_tooltip, label
from lekin_py.gui.replanning.forms import EventForm, choice_of
from lekin_py.model.errors import InputError
from lekin_py.model.orders import order_like, order_of_part, part_names
from lekin_py.model.shop.parts import Job, Number
from lekin_py.model.shop.revising import changed, free_name, numbered_name
from lekin_py.model.shop.ticks import exact, plain
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.replanning import events

_MOST_PIECES = 10**9


class OrderForm(EventForm):
    """The base of the two: what is ordered, and how many. It is a part, a copy of a job, or a typed route."""

    def add_fields(self, selection: Selection) -> None:
        shop = self.problem.shop
        parts, models = part_names(shop), [job for job in shop.jobs if not job.maintenance]
        self._makers: list[Callable[[str, int], Job] | None] = [
            None,
            *(partial(order_of_part, shop, part) for part in parts),
            *(partial(order_like, job) for job in models),
        ]
        """By entry of `source`, what makes an order from a name and a quantity."""
        self._usual_quantities = {1 + len(parts) + place: job.quantity for place, job in enumerate(models)}
        self.source = _searchable(["Typed in", *(f"Part {p}" for p in parts), *(f"Copy of {j.id}" for j in models)])
        self.route, self.hint = QLineEdit(placeholderText="Workcenter = time; …"), label(role="faint", wrap=True)
        self.route.setAccessibleName("Steps of the route")
        self.quantity, self.name = count_field(1, _MOST_PIECES, 1), QLineEdit()
        rows = ("&Route", self.source), ("", self.route), ("", self.hint), ("&Quantity", self.quantity)
        for text, field in (*rows, ("N&ame", self.name)):
            self.rows.addRow(text, field)
        self.setFocusProxy(self.source)
        selected = (1 + len(parts) + place for place, job in enumerate(models) if job.id == selection.job)
        self.source.setCurrentIndex(next(selected, min(len(self._makers) - 1, 1)))
        self._show_source()
        self.source.currentIndexChanged.connect(self._show_source)
        self.source.editTextChanged.connect(self._follow_typing)
        for signal in (self.route.textEdited, self.source.currentIndexChanged, self.quantity.valueChanged):
            signal.connect(self.changed)

    @property
    def is_typed_in(self) -> bool:
        return not self.source.currentIndex()

    def _follow_typing(self, text: str) -> None:
        if text != self.source.itemText(self.source.currentIndex()) and (found := self.source.findText(text)) >= 0:
            self.source.setCurrentIndex(found)
        self.changed.emit()

    def _show_source(self) -> None:
        make = self._makers[self.source.currentIndex()]
        steps = events.route_text(make("", 1).operations) if make else ""
        self.route.setReadOnly(make is not None)
        self.route.setToolTip(as_tooltip(steps))
        if make is None:
            self.hint.setText("For each step: workcenter = time for a piece, and perhaps a family.")
            return
        self.hint.setText("With its setups, machines, crews and tools.")
        self.route.setText(steps)
        self.route.setCursorPosition(0)
        if usual := self._usual_quantities.get(self.source.currentIndex()):
            self.quantity.setValue(min(usual, _MOST_PIECES))

    def order(self, name: str) -> Job:
        """The order that the fields describe, without dates. Fields that make no sense are an `InputError`."""
        if self.source.currentText() != self.source.itemText(self.source.currentIndex()):
            raise InputError("choose a part or a job from the list")
        if make := self._makers[self.source.currentIndex()]:
            return make(name, self.quantity.value())
        return Job(name, events.read_route(self.route.text(), self.problem.shop), quantity=self.quantity.value())


def _searchable(names: list[str]) -> QComboBox:
    """A drop-down list that offers the entries which contain what is typed."""
    box = choice_of(names)
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    if completer := box.completer():
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    if editor := box.lineEdit():
        editor.selectAll()
    return box


class RushOrderForm(OrderForm):
    """A new order with the due date that it must meet, and its weight."""

    title = "Rush order"

    def add_fields(self, selection: Selection) -> None:
        super().add_fields(selection)
        problem = self.problem
        self.name.setText(free_name("Rush 1", problem.job_numbers))
        self.due = MomentField(problem.shop.time, self.now.ticks(), self.now, is_deadline=True)
        heaviest = max((job.weight for job in problem.jobs if not job.maintenance), default=1)
        self.weight = DecimalField(0, 1e6, decimals=2, value=2 * (heaviest or 1))
        self.rows.addRow("&Due", self.due)
        self.rows.addRow("&Weight", self.weight)
        self._suggest_due()
        for signal in (self.source.currentIndexChanged, self.quantity.valueChanged, self.now.changed):
            signal.connect(self._suggest_due)
        for signal in (self.name.textChanged, self.due.changed, self.weight.valueChanged):
            signal.connect(self.changed)

    def _suggest_due(self) -> None:
        """Propose twice the order's work from now as the due date, until the planner types one."""
        if (make := self._makers[self.source.currentIndex()]) and not self.due.is_typed:
            work = events.least_work(make("", self.quantity.value()))
            self.due.set_ticks(self.now.ticks() + math.ceil(2 * work * self.problem.ticks_per_unit))

    def event_in(self, plan: Timetable) -> events.Event:
        job = self.order(self.name.text().strip())
        job = changed(job, due=self.due.checked_time(), weight=plain(exact(self.weight.value())))
        event = events.rush_order(plan, job)
        return events.with_exact_runs(event) if self.is_typed_in else event


class PromiseForm(OrderForm):
    """A new order whose date is asked for. Its name, customer and due date matter only once it is booked."""

    title = "When can you deliver?"

    def add_fields(self, selection: Selection) -> None:
        super().add_fields(selection)
        self.customer = QLineEdit()
        self.due = MomentField(self.problem.shop.time, None, self.now, is_deadline=True)
        self.due.editor.setPlaceholderText("The promised date")
        self.rows.addRow("&Customer", self.customer)
        self.rows.addRow("&Due", self.due)
        self._suggest_name()
        self.source.currentIndexChanged.connect(self._suggest_name)

    def _suggest_name(self) -> None:
        make = self._makers[self.source.currentIndex()]
        self.name.setPlaceholderText(numbered_name((make and make("", 1).part) or NEW_ORDER, self.problem.job_numbers))

    def typed_due(self) -> Number | None:
        """The due date, if one is typed. Text that is no date is an `InputError`."""
        return self.due.checked_time() if self.due.editor.text().strip() else None
