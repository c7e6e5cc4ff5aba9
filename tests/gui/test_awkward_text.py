"""Users' text stays text in every widget. LEKIN_PY_PICTURES names a folder for a picture of each window."""

import os
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QLabel,
    QTabBar,
    QTextEdit,
    QWidget,
)

from lekin_py import write
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.gui.log_book.choosing import choose_schedules
from lekin_py.gui.programs.keeper import Program
from lekin_py.gui.shell.docks import LAYOUTS
from tests.support.awkward import AWKWARD_PLUGIN, FILE_NAME, MARKUP, awkward_document
from tests.support.driving import PATIENCE, choose_file, in_next_dialog, optimize
from tests.support.programs import command_for

TIP = Qt.ItemDataRole.ToolTipRole
DIALOGS = (
    *("rush-order", "breakdown", "cancel-order", "set-now", "hold", "lock-before", "machine-maintenance", "staffing"),
    *("manage-plugins", "external-programs", "options", "ranked", "trade-offs", "new", "about"),
    *("calendar-holidays", "promise"),
)


def is_users(text):
    return any(sign in text for sign in ("<b>x", "&lt;b&gt;x", "<img", "A&B", "A&&B", "A&amp;B"))


def is_escaped(tip):
    return not is_users(tip) or (tip.startswith("<qt>") and not re.search("<b>x</b>|<img|A&B", tip))


def is_plain_caption(text):
    return not is_users(text) or not re.search(r"A&B|(?<!&)&amp;|[\x00-\x1f\u2028]", text)


def tips_in(model, parent=QModelIndex()):  # noqa: B008
    for row in range(model.rowCount(parent)):
        for column in range(100):
            if not (index := model.index(row, column, parent)).isValid():
                break
            yield index.data(TIP)
        if model.inherits("QTreeModel") or model.inherits("QStandardItemModel"):
            yield from tips_in(model, model.index(row, 0, parent))


def faults_in(top):
    tips, captions = [], []
    for widget in (top, *top.findChildren(QWidget)):
        tips.append(widget.toolTip())
        if isinstance(widget, QLabel) and is_users(widget.text()):
            if widget.textFormat() != Qt.TextFormat.PlainText and not is_escaped(widget.text()):
                yield "label", widget.text()
            captions += [widget.text()] if widget.buddy() else []
        elif isinstance(widget, QAbstractButton):
            captions.append(widget.text())
        elif isinstance(widget, QTabBar):
            captions += map(widget.tabText, range(widget.count()))
            tips += map(widget.tabToolTip, range(widget.count()))
        elif isinstance(widget, QHeaderView):
            tips += [widget.model().headerData(n, widget.orientation(), TIP) for n in range(widget.count())]
        elif isinstance(widget, QAbstractItemView) and widget.model():
            tips += tips_in(widget.model())
        elif isinstance(widget, QTextEdit) and "<img" in widget.toHtml():
            yield "rich text", widget.toPlainText()
    captions += [action.text() for action in top.findChildren(QAction)]
    tips += [action.toolTip() for action in top.findChildren(QAction) if action.icon() and not action.icon().isNull()]
    yield from (("tooltip", tip) for tip in tips if tip and not is_escaped(tip))
    yield from (("caption", caption) for caption in captions if not is_plain_caption(caption))
    if top.width() > 1400 or top.height() > 900:
        yield "size", f"{top.width()} by {top.height()}"


class Inspector:
    def __init__(self):
        self.faults, self.seen = set(), []

    def look(self, top, name):
        QApplication.processEvents()
        picture = top.grab()
        if folder := os.environ.get("LEKIN_PY_PICTURES"):
            picture.save(str(Path(folder, f"{name}.png")))
        self.faults |= {(name, kind, text[:90]) for kind, text in faults_in(top)}
        self.seen.append(name)

    def look_at_dialog(self, name, opening, first=lambda dialog: None):
        def act(dialog):
            first(dialog)
            self.look(dialog, name)
            dialog.reject()

        in_next_dialog(act)
        opening()
        assert self.seen[-1:] == [name]


@pytest.fixture
def awkward(window, tmp_path):
    write(path := tmp_path / f"{FILE_NAME}.lekin.json", awkward_document())
    window.documents.open(path)
    window.desk.select_operation(6)
    return window


def test_the_inspection_finds_what_it_looks_for(qapp):
    top = QLabel(MARKUP, toolTip=MARKUP)
    QAction(MARKUP, top)
    assert {kind for kind, _ in faults_in(top)} == {"label", "tooltip", "caption"}


def test_panels_and_menus(awkward):
    inspector, desk = Inspector(), awkward.desk
    desk.change(f"Rename {desk.state.shop.name}", desk.state)
    desk.compare_with(5)
    desk.tell(*(job.id for job in desk.state.shop.jobs))
    for title, panel in awkward.docks.panels.items():
        awkward.arrange(
            next((name for name, each in LAYOUTS.items() if title in each.right + each.bottom), "Edit shop")
        )
        panel.reveal()
        for tabs in panel.findChildren(QTabBar):
            for page in range(tabs.count()):
                tabs.setCurrentIndex(page)
                inspector.look(awkward, f"{title} {page}")
        for operation in (0, 9, 12):
            desk.select_operation(operation)
            inspector.look(panel, f"{title} alone")
        inspector.look(awkward, title)
    awkward.show_welcome()
    inspector.look(awkward, "welcome")
    assert not inspector.faults, "\n".join(map(str, sorted(inspector.faults)))
    assert all(is_escaped(bar_tooltip(desk.shown, operation)) for operation in range(14))


def finish(qtbot, button, is_done):
    button.click()
    qtbot.waitUntil(is_done, timeout=PATIENCE)


def test_dialogs(qtbot, awkward, tmp_path):
    inspector, desk = Inspector(), awkward.desk
    (plugin := tmp_path / f"{FILE_NAME}.py").write_text(AWKWARD_PLUGIN, encoding="utf-8")
    awkward.plugins.add(plugin)
    qtbot.waitUntil(lambda: plugin in awkward.plugins.loaded, timeout=PATIENCE)
    awkward.programs.save(Program(MARKUP.lower(), command_for(tmp_path, f"sys.exit({MARKUP!r})", f"{FILE_NAME} 2.py")))
    for method in (MARKUP.lower(), "mine"):
        optimize(qtbot, awkward, method)
        inspector.look(awkward, f"after {len(method)}")

    def try_it(dialog):
        if hasattr(dialog, "replan_button"):
            dialog.method.setCurrentText("edd")
            finish(qtbot, dialog.replan_button, lambda: dialog.replan_button.text() == "Re&plan")
        elif hasattr(dialog, "adopt_button"):
            dialog.method.addItem("edd")
            dialog.method.setCurrentText("edd")
            finish(qtbot, dialog.button, lambda: not dialog.run)

    inspector.look_at_dialog("unsaved", awkward.documents.may_close)
    awkward.documents.may_close = lambda: True
    for name in DIALOGS:
        assert awkward.commands[name].isEnabled(), name
        inspector.look_at_dialog(name, awkward.commands[name].trigger, try_it)
    inspector.look_at_dialog(
        "slots", lambda: choose_schedules(awkward, replace(document := desk.workspace.document(), log=document.log * 4))
    )
    write(workbook := tmp_path / f"{FILE_NAME}.xlsx", desk.state.shop, warn=print)
    inspector.look_at_dialog(
        "import",
        lambda: awkward.documents.open(workbook),
        lambda dialog: qtbot.waitUntil(lambda: not dialog.reader.is_busy, timeout=PATIENCE),
    )
    assert not inspector.faults, "\n".join(map(str, sorted(inspector.faults)))


def test_pictures_and_lists(awkward, tmp_path):
    for command, name in (
        ("chart", "c.svg"),
        ("chart", "c.pdf"),
        ("chart", "c.png"),
        ("lists", "l.pdf"),
        ("lists", "l.html"),
    ):
        choose_file(tmp_path / name)
        awkward.commands[f"export-{command}"].trigger()
    drawing = ElementTree.parse(tmp_path / "c.svg")
    assert any("<b>x</b>" in text for text in drawing.getroot().itertext())
    assert all((tmp_path / name).read_bytes().startswith(b"%PDF") for name in ("c.pdf", "l.pdf"))
    assert not re.search("<b>x|<img", (tmp_path / "l.html").read_text(encoding="utf-8"))
