"""The Search window: the best value and the bound over time, and the method's report."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QFrame, QStackedLayout, QTextBrowser, QVBoxLayout, QWidget

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.plot import Plot, Scale, write
from lekin_py.gui.common.theme import theme, translucent
from lekin_py.gui.common.widgets import as_markup, label, sentence, set_style
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.objectives import MAINTENANCE_DELAY
from lekin_py.model.text.formatting import number_text, status_text
from lekin_py.workspace.solver.report import Section, sections_of
from lekin_py.workspace.solver.search_record import SearchRecord, Steps

_HINT = "Press Optimize, and watch here how the schedule improves and how near the best possible it is."


class Curve(QWidget):
    """The chart of a run's best value and lower bound over time."""

    def __init__(self) -> None:
        super().__init__()
        self.record: SearchRecord | None = None
        self.setMinimumHeight(90)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (record := self.record) is None or not record.values:
            return
        colors, bounds = theme(), record.bounds if record.has_close_bound else []
        best, bound = QPen(QColor(colors.accent), 2), QPen(QColor(colors.good), 1.6, Qt.PenStyle.DashLine)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            seconds = Scale(0, max(record.seconds, 0.01) * 1.03, is_whole=False)
            values = Scale.around([value for _, value in (*record.values, *bounds)])
            plot = Plot(painter, QRectF(self.rect()).adjusted(0, 24, -6, 0), seconds, values, colors, "Seconds")
            line = _stairs(plot, record.values, record.seconds)
            floor = [QPointF(point.x(), plot.area.bottom()) for point in (line[-1], line[0])]
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(translucent(colors.accent, 0.1))
            painter.drawPolygon(QPolygonF([*line, *floor]))
            left = 0.0
            for name, steps, pen in (("Best schedule", record.values, best), ("Lower bound", bounds, bound)):
                if steps:
                    painter.setPen(pen)
                    painter.drawPolyline(QPolygonF(_stairs(plot, steps, record.seconds)))
                    painter.drawLine(QPointF(left, 10), QPointF(left + 20, 10))
                    write(painter, QRectF(left + 26, 0, 200, 20), name, colors.faint)
                    left += 42 + painter.fontMetrics().horizontalAdvance(name)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(best.color())
            painter.drawEllipse(line[-1], 4, 4)


def _stairs(plot: Plot, steps: Steps, until: float) -> list[QPointF]:
    ends = [*(seconds for seconds, _ in steps[1:]), until]
    return [plot.point(time, value) for (start, value), end in zip(steps, ends, strict=True) for time in (start, end)]


class CurvePanel(Panel):
    """The Search window."""

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__(desk)
        self._runner = runner
        self.hint = hint(_HINT)
        self.heading, self.value = label(role="faint", wrap=True), label(role="figure", wrap=True)
        self.verdict, self.curve, self.report = label(wrap=True), Curve(), QTextBrowser()
        self.report.setFrameShape(QFrame.Shape.NoFrame)
        self.report.setMinimumHeight(30)
        self.report.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.report.viewport().setAutoFillBackground(False)
        self.report.document().setDocumentMargin(0)
        self._report_markup = ""
        self._content = QWidget()
        layout = QVBoxLayout(self._content)
        layout.setContentsMargins(12, 8, 10, 8)
        fill(layout, self.heading, self.value, self.verdict)
        layout.addWidget(self.curve, 3)
        layout.addWidget(self.report, 2)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.hint)
        self._pages.addWidget(self._content)
        runner.reported.connect(self.reveal)
        self.refresh_on([runner.progressed, runner.running_changed, desk.changed, desk.theme_changed])

    def refresh(self) -> None:
        record = self.curve.record = self._runner.record
        self._pages.setCurrentWidget(self.hint if record is None else self._content)
        if record is None:
            return
        is_running = self._runner.is_running
        parts = [record.title, f"{'running for' if is_running else 'took'} {record.seconds:.1f} s"]
        parts += ["before the shop was edited"] * (record.shop is not self.desk.state.shop)
        self.heading.setText(" · ".join(parts))
        if record.value is None:
            self.value.setText("Starting…" if is_running else "No schedule")
            self.verdict.clear()
        elif record.conclusion:
            self.value.setText("Ranked objectives" if "levels" in record.details else "Bottleneck first")
            self.verdict.setText(record.conclusion)
        else:
            has_maintenance = any(job.maintenance and job.due is not None for job in record.shop.jobs)
            besides = f" and {MAINTENANCE_DELAY.title.lower()}" if has_maintenance else ""
            self.value.setText(f"{record.objective.heading}{besides} {number_text(record.value)}")
            self.verdict.setText(_verdict(record) + record.proviso * record.has_close_bound)
        set_style(self.verdict, "good" if record.is_proven else "")
        self.curve.setVisible(not record.conclusion)
        self.curve.update()
        self._show_report(record)

    def _show_report(self, record: SearchRecord) -> None:
        notes = [Section("Notes", [[note] for note in record.notes])] if record.notes else []
        markup = "".join(map(_markup_of, [*sections_of(record.details), *notes]))
        if markup != self._report_markup:
            self._report_markup = markup
            self.report.setHtml(markup)
        self.report.setVisible(bool(markup))


def _markup_of(section: Section) -> str:
    heading = f"<b>{as_markup(section.heading)}</b>"
    if section.is_verbatim:
        text = as_markup("\n".join(line for (line,) in section.rows))
        return f"<p>{heading}</p><p style='white-space: pre-wrap; font-family: monospace'>{text}</p>"
    if not section.columns:
        return f"<p>{heading}<br>{'<br>'.join(as_markup(line) for (line,) in section.rows)}</p>"

    def row(name: str, *figures: str) -> str:
        cells = "".join(f"<td align=right>{as_markup(figure)}</td>" for figure in figures)
        return f"<tr><td>{name}</td>{cells}</tr>"

    body = "".join(row(as_markup(name), *figures) for name, *figures in section.rows)
    return f"<table width=99% cellpadding=2 cellspacing=0>{row(heading, *section.columns[1:])}{body}</table>"


def _verdict(record: SearchRecord) -> str:
    if record.is_proven:
        return "✓ Optimal: no schedule is better"
    if not record.has_close_bound or record.value is None:
        return "It is not known how far this is from the best possible"
    return sentence(status_text(False, record.value, record.bound))
