from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from lekin_py import Crew, Document, Job, Operation, Shop, solve
from lekin_py.workspace.workspace import Workspace
from tests.support.calendars.what_ifs import WORKS
from tests.support.driving import PATIENCE, click, in_next_dialog, open_scheduled, times_in
from tests.support.shops import center, random_job_shop

SHOP = Shop(
    [center(name) for name in "ABC"],
    [Job(name, [Operation(name, 4, crews={crew: None})]) for name, crew in zip("ABC", "xxy", strict=True)],
    crews=[Crew("x", 1), Crew("y", 2)],
)


def hard_shop():
    shop = random_job_shop(15, 10)
    jobs = [replace(j, operations=[replace(o, crews={"x": None}) for o in j.operations]) for j in shop.jobs]
    return Shop(shop.workcenters, jobs, crews=[Crew("x", 9)])


def in_what_if(window, act):
    panel = window.docks.panels["Load"]
    panel.reveal()
    in_next_dialog(act)
    click(panel.bar.buttons["Staffing what-if…"])


def start(dialog):
    dialog.method.setCurrentText("cp-sat")
    dialog.time_limit.setValue(3000)
    dialog.busiest.setValue(0 if dialog.table.rowCount() else 3)
    click(dialog.button)


def texts(table):
    return [[table.item(row, column).text() for column in range(6)] for row in range(table.rowCount())]


def choose(table, row, column):
    click(table.viewport(), table.visualItemRect(table.item(row, column)).center())


def test_the_load_window_shows_crews_and_workers(window):
    open_scheduled(window, SHOP)
    (panel := window.docks.panels["Load"]).reveal()
    shown = [(row.name, row.utilisation) for row in panel.chart.rows[3:]]
    assert shown == [("x", 1), ("y", 0.25), ("y.1", 0.5), ("y.2", 0)]
    assert panel.remarks.text() == "The busiest crew is x, at 100%"


def test_a_shop_without_crews_is_ranked_and_a_row_is_logged_as_a_scenario(qtbot, window):
    open_scheduled(window, WORKS)

    def log(dialog):
        start(dialog)
        qtbot.waitUntil(lambda: dialog.run is None, timeout=PATIENCE)
        assert not dialog.table.isVisible()
        assert [dialog.ranking.item(row, 4).text() for row in range(4)] == ["", "helps", "helps", "no gain found"]
        choose(dialog.ranking, 2, 0)
        assert dialog.status.text() == "Laser: also Mon–Fri 16:00–24:00."
        click(dialog.log_button)
        assert dialog.status.text() == "Logged as “One more shift at Laser”."
        dialog.reject()

    in_what_if(window, log)
    workspace = window.desk.workspace
    assert (workspace.state.shop, max(workspace.timetable_of(workspace.state.log[0]).end)) == (WORKS, 13)


def test_a_variant_is_adopted_with_its_schedule_in_one_step(qtbot, window):
    schedule = solve(SHOP, "fcfs").schedule
    window.desk.open(Workspace(Document(SHOP, schedule, [replace(schedule, name="before")])))

    def adopt(dialog):
        start(dialog)
        qtbot.waitUntil(lambda: dialog.run is None, timeout=PATIENCE)
        assert texts(dialog.table) == [
            ["x", "1", "100%", "no figure", "✓ 8", "✓ 4  (−4)"],
            ["y", "2", "25%", "✓ 8", "✓ 8", "✓ 8"],
        ]
        choose(dialog.table, 0, 3)
        assert dialog.status.text() == "No figure for one fewer worker in x: nobody else can run A/1."
        assert not dialog.adopt_button.isEnabled()
        choose(dialog.table, 0, 5)
        click(dialog.adopt_button)

    in_what_if(window, adopt)
    desk = window.desk
    assert (desk.state.shop.crews[0].size, set(times_in(window).values())) == (2, {(0, 4)})
    assert max(desk.workspace.timetable_of(desk.state.log[0]).end) == 8
    window.commands["undo"].trigger()
    assert (desk.state.shop, desk.workspace.undo_label) == (SHOP, None)


def test_a_crew_of_one_that_others_can_replace_is_adopted_away(qtbot, window):
    jobs = [Job(name, [Operation(name, 4, crews={"x": 3, "y": None})]) for name in "AB"]
    window.desk.open(Workspace(Document(Shop(SHOP.workcenters, jobs, crews=SHOP.crews))))

    def adopt(dialog):
        start(dialog)
        qtbot.waitUntil(lambda: dialog.run is None, timeout=PATIENCE)
        choose(dialog.table, 0, 3)
        click(dialog.adopt_button)

    in_what_if(window, adopt)
    assert (window.desk.state.shop.crews, set(times_in(window).values())) == ((Crew("y", 2),), {(0, 4)})


def test_it_ends_a_run_can_be_stopped_and_leaves_the_solver_free(qtbot, window):
    open_scheduled(window, shop := hard_shop())
    window.runner.start("cp-sat", 3000, {})

    def stop_then_leave(dialog):
        assert not window.runner.is_running
        start(dialog)
        assert dialog.button.text() == "&Stop"
        click(dialog.button)
        qtbot.waitUntil(lambda: dialog.run is None, timeout=PATIENCE)
        assert texts(dialog.table)[0][3::2] == ["no figure", "no figure"]
        start(dialog)
        QTest.keyClick(dialog, Qt.Key.Key_Escape)

    in_what_if(window, stop_then_leave)
    assert not window.runner.solver.is_running
    assert window.desk.state.shop == shop
