from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from lekin_py import Document, Job, Operation, Workcenter, evaluate, read_document
from lekin_py.gui.calendars.month_page import EXTRA
from lekin_py.workspace.workspace import Workspace
from tests.support.calendars.window import click_day
from tests.support.calendars.works import WORKS, at
from tests.support.driving import choose_file, click, optimize, press
from tests.support.editing import click_cell, edit_in, fill, index_of, push


def test_outside_processing_a_link_between_orders_and_a_saturday_shift_are_kept(qtbot, window, tmp_path):
    sawing = Operation("Saw", 22, machines=["Saw 1"], crews=["sawyers"])
    jobs = [Job(name, [sawing, Operation("Plater", 0)]) for name in ("Beams", "Posts")]
    centers = [*WORKS.workcenters[:2], Workcenter("Plater", ["Plater"])]
    shop = replace(WORKS, workcenters=centers, jobs=[*jobs, Job("Frame", [Operation("Oven", 3)])])

    machines = edit_in(window, Workspace(Document(shop)), "Machines")
    push(machines.bars["Machines"].buttons["All columns"])
    table = machines.pages["Machines"].table
    table.setFocus()
    table.setCurrentIndex(index_of(table, "Plater", "Unlimited"))
    press(window, "Space")
    orders = window.docks.panels["Jobs"]
    push(orders.bar.buttons["All columns"])
    for name in ("Frame", "Posts", "Beams"):
        click_cell(orders.table, name)
        press(window, "Space")
    for name in ("Beams", "Posts"):
        fill(orders.table, (name, "2"), "Fixed time", "5 days")
    fill(orders.table, ("Frame", "1"), "Needs", "Beams; Posts")
    press(window, "F9")
    QApplication.processEvents()
    month = window.docks.panels["Calendar"].month
    click(month.modes[EXTRA])
    click_day(month, 6)
    optimize(qtbot, window)
    choose_file(path := tmp_path / "works.lekin.json")
    window.commands["save"].trigger()

    saved = read_document(path)
    rows = evaluate(saved.shop, saved.schedule).operations
    times = {
        name: sorted((row.start, row.end) for row in rows if row.machine == name)
        for name in ("Saw 1", "Plater", "Oven")
    }
    assert times["Saw 1"] == [(at(1, 6), at(3, 12)), (at(3, 12), at(6, 10))]  # it ends on Saturday
    assert times["Plater"] == [(at(3, 12), at(8, 12)), (at(6, 10), at(11, 10))]  # five days each, side by side
    assert times["Oven"] == [(at(11, 10), at(11, 13))]  # once both are back
