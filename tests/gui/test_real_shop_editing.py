"""Entering what real shops have, with mouse and keys."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py import Crew, Document, Job, Operation, Part, Shop, TimeScale, Tool, Workcenter, solve
from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.workspace.edits.basics import changed
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import answer, click, in_next_dialog
from tests.support.editing import CONTROL, LEFT, NO_KEYS, click_cell, edit_in, enter, fill, index_of, press, push

Key, SHIFT = Qt.Key, Qt.KeyboardModifier.ShiftModifier
ROUTE = [Operation("Saw", 2, family="oak"), Operation("Plater", 3), Operation("Saw", 1, family="ash")]
PLAIN = Shop(
    [Workcenter("Saw", ["Old", "New"], {"oak": {"ash": 3}}), Workcenter("Plater", ["Plater"])],
    [Job(name, ROUTE, quantity=10) for name in ("Shaft", "Gear", "Pump")],
    time=TimeScale("hour", 0, "2027-01-04T00:00"),
    crews=[Crew("setters", 1)],
)
LINKED = changed(PLAIN, jobs=[*PLAIN.jobs[:2], Job("Pump", [ROUTE[0], changed(ROUTE[1], needs=["Shaft"])])])


def opened(window, title, shop=PLAIN):
    return edit_in(window, Workspace(Document(shop, solve(shop, "spt").schedule)), title)


def shop_of(window):
    return window.desk.state.shop


def values(window, field):
    return [[getattr(operation, field) for operation in job.operations] for job in shop_of(window).jobs]


def titles(table):
    return [table.cells.columns[column].title for column in table.shown_columns()]


def tick(table, key, column):
    table.scrollTo(index := index_of(table, key, column))
    click(table.viewport(), QPoint(table.visualRect(index).left() + 12, table.visualRect(index).center().y()))


def choose(box, text):
    box.setFocus()
    QTest.keyClicks(box, text)


def retype(widget, text):
    widget.setFocus()
    QTest.keyClick(widget, Key.Key_A, CONTROL)
    QTest.keyClicks(widget, text)


def test_a_plain_shop_shows_nothing_new(window):
    jobs, machines, routing = opened(window, "Jobs"), *map(window.docks.panels.get, ("Machines", "Routing"))
    assert titles(jobs.table)[8:] == ["Quantity", "Family", "Note"]
    assert not any(w.isVisible() for w in (jobs.tabs, jobs.bar.buttons["New order…"], jobs.bar.buttons["Add part"]))
    assert titles(machines.pages["Machines"].table) == ["Workcenter / machine", "Speed", "Family", "Note"]
    assert not machines.tabs.isTabVisible(list(machines.pages).index("Tools"))
    routing.reveal()
    window.desk.select("Shaft", "1")
    assert routing.sheet.names() == ["Name", "Workcenter", "Time", "Setup", "Family", "Machines", "Crews", "After"]


def test_the_fields_of_a_workcenter(window):
    panel = opened(window, "Machines")
    page = panel.pages["Machines"]
    push(panel.bars["Machines"].buttons["All columns"])
    tick(page.table, "Saw", "Unlimited")
    assert "cannot have several machines" in page.banner.message.text()
    tick(page.table, "Plater", "Unlimited")
    tick(page.table, "Saw", "Set up ahead")
    fill(page.table, "Plater", "Wait after", "90 min")
    saw, plater = shop_of(window).workcenters
    assert (saw.unlimited, saw.setup_ahead, plater.unlimited, plater.wait) == (False, True, True, 1.5)
    assert {"Wait after", "Fixed time"} <= set(titles(window.docks.panels["Jobs"].table))


def test_every_field_of_a_job_and_an_operation(window):
    panel = opened(window, "Jobs", changed(PLAIN, tools=[Tool("Jig"), Tool("Crane")]))
    push(panel.bar.buttons["All columns"])
    push(panel.bar.buttons["Operations"])
    texts = {"Fixed time": "3 d", "Wait": "2 h", "Material": "5 Jan", "Needs": "shaft; Pump", "Tools": "jig; Crane"}
    for column, text in (texts | {"Size": "2"}).items():
        fill(panel.table, ("Gear", "2"), column, text)
    for row, column in ((("Gear", "2"), "Setter only"), (("Gear", "2"), "No pause"), ("Gear", "Any order")):
        tick(panel.table, row, column)
    fill(panel.table, "Gear", "Part", "G-1")
    fill(panel.table, "Gear", "Customer", "Yard")
    gear = shop_of(window).jobs[1]
    step = Operation("Plater", 3, "2", fixed_time=72, wait=2, release=24, needs=["Shaft", "Pump"])
    assert gear.operations[1] == changed(step, tools=["Jig", "Crane"], attended="setup", unbroken=True, size=2)
    assert (gear.part, gear.customer, gear.any_order, gear.release) == ("G-1", "Yard", True, 0)
    assert [index_of(panel.table, "Gear", column).data() for column in ("Fixed", "No pause")] == ["72 (some)", "some"]
    fill(panel.table, "Shaft", "Needs", "Gear")
    assert "jobs need each other in a circle" in panel.page.banner.message.text().lower()
    assert index_of(panel.table, "Shaft", "Needs").data() == "Gear"


def test_what_is_typed_or_ticked_goes_to_every_operation_of_the_selected_jobs(window):
    panel = opened(window, "Jobs")
    push(panel.bar.buttons["All columns"])
    for column, act in (("Wait", lambda: enter("1 d")), ("No pause", lambda: press(Key.Key_Space))):
        click_cell(panel.table, "Shaft", column)
        click_cell(panel.table, "Gear", column, SHIFT)
        act()
    assert values(window, "wait") == [[24] * 3, [24] * 3, [None] * 3]
    assert values(window, "unbroken") == [[True] * 3, [True] * 3, [False] * 3]
    before = window.desk.state
    click_cell(panel.table, "Pump", "Wait")
    click_cell(panel.table, "Gear", "Wait", SHIFT)
    press(Key.Key_F2)
    press(Key.Key_Return)
    assert window.desk.state is before
    window.desk.undo()
    window.desk.undo()
    assert shop_of(window) == PLAIN


def test_a_jobs_row_keeps_old_links_where_they_are_and_a_deletion_is_told(window):
    panel = opened(window, "Jobs", LINKED)
    fill(panel.table, "Pump", "Needs", "Shaft; Gear")
    assert values(window, "needs")[2] == [("Gear",), ("Shaft",)]
    click_cell(panel.table, "Shaft")
    press(Key.Key_Delete)
    assert panel.page.banner.message.text() == "'Pump' no longer waits for 'Shaft'."


def test_one_column_is_asked_for_at_the_headings_and_names_stay_in_view(window):
    panel = opened(window, "Jobs")
    table, headings = panel.table, panel.table.horizontalHeader().viewport()
    QApplication.sendEvent(headings, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(9, 9), QPoint(9, 9)))
    menu = QApplication.activePopupWidget()
    click(menu, menu.actionGeometry(next(a for a in menu.actions() if a.text() == "Customer")).center())
    assert titles(table)[8:] == ["Customer", "Quantity", "Family", "Note"]
    window.activateWindow()
    push(panel.bar.buttons["All columns"])
    for column in ("Note", "Weight"):
        click_cell(table, "Shaft", column)
        assert table.names.isVisible()
        assert table.visualRect(table.currentIndex()).left() >= table.names.width()
    click(table.names.viewport(), table.visualRect(index_of(table, "Gear", "Weight")).center() - QPoint(100, 0))
    assert (window.desk.selection.job, table.horizontalScrollBar().value()) == ("Gear", 0)


def test_tools_are_added_used_renamed_and_kept_while_in_use(window):
    jobs, machines = opened(window, "Jobs"), window.docks.panels["Machines"]
    window.commands["machine-tool"].trigger()
    enter("Jig")
    page = machines.pages["Tools"]
    fill(page.table, "Jig", "Count", "2")
    fill(jobs.table, "Gear", "Tools", "Jig")
    fill(page.table, "Jig", 0, "Vice")
    assert (shop_of(window).tools, values(window, "tools")[1]) == ((Tool("Vice", 2),), [("Vice",)] * 3)
    assert index_of(page.table, "Vice", "Held by").data() == "3 operations"
    click_cell(page.table, "Vice")
    press(Key.Key_Delete)
    assert "is needed by job 'Gear'" in page.banner.message.text()


def test_a_machine_gets_its_own_changeovers_and_a_family_a_new_name(window):
    panel = opened(window, "Machines")
    panel.show_page("Changeovers")
    page = panel.pages["Changeovers"]
    choose(page.machine, "New")
    fill(page.table, "ash", "to oak", "5")
    fill(page.table, "oak", 0, "elm")
    saw = shop_of(window).workcenters[0]
    assert [machine.setups for machine in saw.machines] == [None, {"elm": {"ash": 3}, "ash": {"elm": 5}}]
    assert (saw.setups, page.machine.currentText()) == ({"elm": {"ash": 3}}, "New (own)")
    assert values(window, "family")[0] == ["elm", "A", "ash"]
    push(page.drop_own)
    assert shop_of(window).workcenters[0].machines == PLAIN.workcenters[0].machines


def test_routing_shows_adds_and_removes_waits_and_needed_jobs(window):
    panel = opened(window, "Routing", LINKED)
    graph = panel.graph

    def place_of(name):
        return next(place for box, place in graph.places().items() if box.name == name).center().toPoint()

    window.desk.select("Shaft")
    push(panel.bar.buttons["All fields"])
    fill(panel.page.table, "Wait after", 1, "3 d")
    assert [box.wait for box in graph.diagram.boxes] == ["wait 3 d", "", "", ""]
    QTest.mouseDClick(graph, LEFT, NO_KEYS, place_of("Pump"))
    window.commands["route-need"].trigger()
    enter("Gear")
    links = {(earlier.name, later.name) for earlier, later in graph.arrows()}
    assert links == {("Gear", "1"), ("Shaft", "2"), ("1", "2")}
    click(graph, place_of("Shaft"))
    press(Key.Key_Delete)
    assert values(window, "needs")[2] == [("Gear",), ()]


@pytest.mark.parametrize("needs", [[], ["Shaft"], ["Shaft", "Gear"]])
@pytest.mark.parametrize("needing", [0, 3])
def test_a_job_in_any_order_is_folded_without_arrows(window, needs, needing):
    route = [Operation("Saw", 1, needs=needs * (position == needing)) for position in range(6)]
    graph = opened(window, "Routing", changed(PLAIN, jobs=[*PLAIN.jobs, Job("Open", route, any_order=True)])).graph
    window.desk.select("Open")
    places = list(graph.places().values())
    assert [earlier.name for earlier, _ in graph.arrows()] == needs
    assert len({place.top() for place in places[:6]}) == 3
    assert not any(one.intersects(other) for at, one in enumerate(places) for other in places[:at])


def test_a_route_is_saved_as_a_part_edited_and_ordered(window):
    panel = opened(window, "Jobs", LINKED)

    def save_as_p1(dialog):
        retype(dialog.part, "P-1")
        if shop_of(window).parts:
            answer("Replace")
        QTest.keyClick(dialog, Key.Key_Return)

    def order(dialog):
        retype(dialog.quantity, "40")
        retype(dialog.due.editor, "8 Jan")
        retype(dialog.customer, "Yard")
        retype(dialog.name, "Gear")
        QTest.keyClick(dialog, Key.Key_Return)
        assert dialog.fault.text() == "There is a job named 'Gear' already"
        retype(dialog.name, "A-17")
        QTest.keyClick(dialog, Key.Key_Return)

    for job in ("Shaft", "Pump"):
        click_cell(panel.table, job)
        in_next_dialog(save_as_p1)
        window.commands["job-save-part"].trigger()
    assert shop_of(window).parts == (Part("P-1", ROUTE[:2]),)
    window.activateWindow()
    QApplication.processEvents()
    click(panel.tabs, panel.tabs.tabRect(1).center())
    fill(panel.parts.table, "P-1", 0, "P-2")
    push(panel.bar.buttons["Add operation"])
    enter("Plater")
    fill(panel.parts.table, ("P-2", "3"), "Time", "4 h")
    in_next_dialog(order)
    push(panel.bar.buttons["New order…"])
    route = [*ROUTE[:2], Operation("Plater", 4)]
    assert shop_of(window).jobs[-1] == Job("A-17", route, due=120, quantity=40, part="P-2", customer="Yard")
    assert (shop_of(window).jobs[2].part, panel.table.current, panel.shows_parts) == ("P-2", ("A-17", None), False)


def test_an_order_is_split_in_one_step_unless_it_has_started(window):
    panel, desk = opened(window, "Jobs", LINKED), window.desk

    def split(dialog):
        retype(dialog.quantity, "4")
        assert "keeps 6 of its 10" in dialog.remark.text()
        QTest.keyClick(dialog, Key.Key_Return)

    click_cell(panel.table, "Shaft")
    in_next_dialog(split)
    window.commands["job-split"].trigger()
    assert [(job.id, job.quantity) for job in shop_of(window).jobs[:2]] == [("Shaft", 6), ("Shaft 2", 4)]
    assert desk.shown.start[-1] >= max(desk.shown.completion[:2])
    desk.undo()
    assert shop_of(window) == LINKED
    desk.change("Set now", State(LINKED, Plan(with_now(desk.shown, desk.shown.start[0] + 1).sequences)))
    click_cell(panel.table, "Shaft")
    window.commands["job-split"].trigger()
    assert "has started" in panel.page.banner.message.text()
