"""The Load window: utilisation over time, the bottleneck, and the staffing what-if."""

from collections.abc import Iterator, Sequence

from PySide6.QtWidgets import QVBoxLayout

from lekin_py.gui.common.actions import Actions, Command, Entries
from lekin_py.gui.common.buttons import ButtonRow
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import fill, scrolling
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.widgets import label, shortened
from lekin_py.gui.load.chart import LoadChart, Row
from lekin_py.gui.load.staffing_dialog import ask_about_staffing
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.analysis.utilization import CrewLoad, ToolLoad
from lekin_py.model.text.formatting import moment_text


class LoadPanel(Panel):
    """The Load window: the bottleneck in words, above the chart of utilisation."""

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__(desk)
        self._runner = runner
        self.heading, self.chart, self.bar = label(role="heading", wrap=True), LoadChart(), ButtonRow()
        self.remarks = label(wrap=True)
        self._hint = hint("Once there is a schedule, this shows how busy each workcenter and each crew is.")
        self._scroller = scrolling(self.chart)
        parts = self.heading, self.remarks, self._scroller, self._hint, self.bar
        fill(QVBoxLayout(self), *parts, growing=[self._scroller, self._hint])
        self.refresh_on([desk.changed])

    def commands(self) -> Entries:
        def run() -> None:
            ask_about_staffing(self.window(), self.desk, self._runner)

        return [Command("staffing", "Sta&ffing what-if…", run, "", "account-group-outline", self.desk.has_jobs)]

    def use_commands(self, actions: Actions) -> None:
        self.bar.add([(actions["staffing"], "Staffing what-if…")])

    def refresh(self) -> None:
        timetable = self.desk.workspace.timetable
        has_work = timetable is not None and bool(timetable.end)
        for widget in (self.heading, self._scroller, self._hint):
            widget.setVisible(has_work != (widget is self._hint))
        self.bar.setVisible(self.desk.has_jobs())
        self.remarks.clear()
        if timetable is not None and has_work:
            self.chart.show_load(timetable)
            center = self.chart.rows[0]
            self.heading.setText(
                "There is no bottleneck, as every workcenter is unlimited"
                if center.is_unlimited
                else f"The bottleneck is {shortened(center.name)}, busy for {center.utilisation:.0%} of its open time"
            )
            self.remarks.setText("\n".join(_remarks(self.chart.rows)))
        self.remarks.setVisible(bool(self.remarks.text()))


def _remarks(rows: Sequence[Row]) -> Iterator[str]:
    for kind, usage in (("crew", CrewLoad), ("tool", ToolLoad)):
        if busiest := next((row for row in rows if isinstance(row.usage, usage)), None):
            yield f"The busiest {kind} is {shortened(busiest.name)}, at {busiest.utilisation:.0%}"
    if rows[0].usage.since:
        shop = rows[0].usage.timetable.problem.shop
        yield f"Counted from the last report, {moment_text(shop.now, shop.time)}"
    if any(row.usage.overtime(row.members) for row in rows):
        yield "A line beneath the columns marks overtime"
