"""Editing a shop: at random without a window, and with mouse and keys in one."""

from datetime import date, timedelta

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py.model.calendars.week import as_shifts
from lekin_py.model.errors import InputError
from lekin_py.model.orders import order_part, save_as_part, split_job
from lekin_py.model.shop.ticks import has_dates, parse_date
from lekin_py.workspace.edits import calendars, catalogue, changeovers, crews, days, jobs, machines, routes, tools
from lekin_py.workspace.edits.basics import Edit, free_name, names_of

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier
CONTROL = Qt.KeyboardModifier.ControlModifier


def random_edit(rng, shop):
    """One valid edit of any kind that changes the shop: (shop, renames)."""
    if not shop.jobs:
        return Edit(jobs.add_job(shop)[0])
    while True:
        try:
            result = rng.choice(_edits(rng, shop))()
        except InputError:
            continue
        edit = result if isinstance(result, Edit) else Edit(result[0] if isinstance(result, tuple) else result)
        if edit.shop != shop:
            return edit


def _edits(rng, shop):
    job, center = rng.choice(shop.jobs), rng.choice(shop.workcenters)
    step, other, machine = rng.choice(job.operations), rng.choice(job.operations), rng.choice(center.machines)
    crew, calendar = rng.choice(names_of(shop.crews) or [None]), rng.choice(names_of(shop.calendars) or [None])
    own = names_of(next(c for c in shop.workcenters if c.id == step.workcenter).machines)
    time, family = rng.choice([0, 1, 2, 3, 5, 8, 13, 2.5]), rng.choice("ABC")

    def setter(change, *key):
        return lambda **fields: lambda: change(shop, {key: fields})

    def of_dates(edit, *hours):
        if not has_dates(shop.time):
            return shop
        day = parse_date(shop.time.origin).date() + timedelta(days=rng.randrange(7))
        return edit(shop, rng.choice(list(days.subjects_of(shop))), [day], *hours)

    of_job, of_step = setter(jobs.change_jobs, job.id, None), setter(jobs.change_jobs, job.id, step.id)
    of_machine = setter(machines.change_machines, center.id, machine.id)
    of_crew, of_calendar = setter(crews.change_crews, crew, None), setter(calendars.change_calendars, calendar, None)
    tool, part = rng.choice(names_of(shop.tools) or [""]), rng.choice(names_of(shop.parts) or [""])
    of_center = setter(machines.change_machines, center.id, None)
    return [
        of_job(any_order=not job.any_order),
        of_step(fixed_time=time, wait=rng.choice([None, time]), release=rng.choice([None, time])),
        of_step(needs=[rng.choice(shop.jobs).id]),
        of_step(tools=[tool] if tool else [], attended=rng.choice(["setup", "throughout"])),
        of_step(size=rng.randint(1, 2), unbroken=not step.unbroken),
        of_center(wait=time, setup_ahead=not center.setup_ahead),
        of_center(unlimited=not center.unlimited),
        lambda: changeovers.set_changeovers(shop, center.id, {(family, rng.choice("ABC")): time}, machine.id),
        lambda: changeovers.rename_families(shop, {"A": "B", "B": "A"}),
        lambda: tools.add_tool(shop),
        lambda: tools.change_tools(shop, {(tool, None): {"id": free_name(tool, [tool]), "count": rng.randint(1, 2)}}),
        lambda: tools.delete_tools(shop, [tool]),
        lambda: save_as_part(shop, job.id, overwrite=True),
        lambda: order_part(shop, part, rng.randint(1, 4)),
        lambda: catalogue.delete_from_parts(shop, [(part, None)]),
        lambda: split_job(shop, job.id, 1),
        lambda: jobs.add_job(shop),
        lambda: jobs.duplicate_jobs(shop, [job.id]),
        lambda: jobs.delete_from_jobs(shop, [(job.id, None)]),
        lambda: jobs.delete_from_jobs(shop, [(job.id, step.id)]),
        lambda: routes.add_operation(shop, job.id, rng.choice([None, step.id]), rng.random() < 0.7),
        lambda: routes.duplicate_operation(shop, job.id, step.id),
        lambda: routes.link(shop, job.id, other.id, step.id),
        lambda: routes.unlink(shop, job.id, other.id, step.id),
        of_job(id=free_name(job.id, names_of(shop.jobs))),
        of_job(release=time, due=rng.randint(5, 80), weight=rng.randint(1, 4)),
        of_job(quantity=rng.randint(1, 4), transfer_lot=rng.choice([None, 1, 2])),
        of_step(id=free_name(step.id, names_of(job.operations))),
        of_step(time=time),
        of_step(setup=time, family=family),
        of_step(workcenter=center.id),
        of_step(machines={name: rng.choice([None, time]) for name in rng.sample(own, rng.randint(1, len(own)))}),
        of_step(crews=rng.choice([None, crew and {crew: None}])),
        lambda: machines.add_workcenter(shop),
        lambda: machines.duplicate_workcenter(shop, center.id),
        lambda: machines.add_machine(shop, center.id, rng.choice([None, machine.id])),
        lambda: machines.delete_from_workcenters(shop, [(center.id, rng.choice([None, machine.id]))]),
        lambda: changeovers.set_changeovers(shop, center.id, {(family, rng.choice("ABC")): time}),
        setter(machines.change_machines, center.id, None)(id=free_name(center.id, names_of(shop.workcenters))),
        of_machine(id=free_name(machine.id, names_of(center.machines))),
        of_machine(speed=rng.choice([0.5, 1, 2]), available=time, family=family),
        of_machine(capacity=rng.randint(1, 3)),
        of_machine(calendar=calendar, down=[(time, time + 4)]),
        lambda: crews.add_crew(shop),
        lambda: crews.delete_crews(shop, [crew]),
        of_crew(id=free_name(crew or "", names_of(shop.crews))),
        of_crew(size=rng.randint(1, 3)),
        lambda: calendars.add_calendar(shop, date(2027, 1, 6)),
        lambda: calendars.delete_calendars(shop, [calendar] if calendar else []),
        of_calendar(id=free_name(calendar or "", names_of(shop.calendars)), sat=[("06:00", "12:00")]),
        lambda: of_dates(days.add_days_off),
        lambda: of_dates(days.clear_days),
        lambda: of_dates(days.set_extra_shifts, as_shifts([rng.choice([("06:00", "18:00"), ("18:00", "06:00")])])),
        lambda: calendars.change_settings(shop, {"decimals": rng.randint(0, 2)}),
    ]


def press(key, modifiers=NO_KEYS):
    QTest.keyClick(QApplication.focusWidget(), key, modifiers)
    QApplication.processEvents()


def enter(text):
    """Type where the focus is, and press Enter."""
    for character in text:
        QTest.keyClicks(QApplication.focusWidget(), character)
    press(Qt.Key.Key_Return)


def push(button):
    QTest.mouseClick(button, LEFT)
    QApplication.processEvents()


def index_of(table, key, column):
    """The column goes by its number or by the start of its title."""
    if isinstance(column, str):
        column = next(n for n, each in enumerate(table.cells.columns) if each.title.startswith(column))
    return table.cells.index(table.cells.rows.index(key if isinstance(key, tuple) else (key, None)), column)


def click_cell(table, key, column=0, modifiers=NO_KEYS):
    index = index_of(table, key, column)
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), LEFT, modifiers, table.visualRect(index).center())


def fill(table, key, column, text):
    click_cell(table, key, column)
    enter(text)


def drag_link(graph, earlier, later):
    start, end = (graph.box(name).center().toPoint() for name in (earlier, later))
    QTest.mousePress(graph, LEFT, NO_KEYS, start)
    QTest.mouseMove(graph, end)
    QTest.mouseRelease(graph, LEFT, NO_KEYS, end)


def edit_in(window, workspace, title):
    window.desk.open(workspace)
    window.docks.arrange("Edit shop")
    window.docks.panels[title].reveal()
    QApplication.processEvents()
    return window.docks.panels[title]


def build_assembly_shop(qtbot, window):
    """From an open, empty shop: Table and Chair, each sawn and turned side by side and then assembled."""
    window.docks.arrange("Edit shop")
    qtbot.wait(1)
    park, sequences, routing = (window.docks.panels[title] for title in ("Machines", "Jobs", "Routing"))
    for name in ("Saw", "Lathe", "Bench"):
        push(park.bars["Machines"].buttons["Add workcenter"])
        enter(name)
    push(park.bars["Machines"].buttons["Add machine"])
    enter("Bench 2")
    routing.reveal()
    for name, due, (sawing, turning, joining) in (("Table", "12", "453"), ("Chair", "10", "234")):
        push(sequences.bar.buttons["Add job"])
        enter(name)
        fill(sequences.table, name, "Due", due)
        fill(sequences.table, (name, "1"), "Time", sawing)
        for button, workcenter, time in (("New branch", "Lathe", turning), ("Add operation", "Bench", joining)):
            push(routing.bar.buttons[button])
            enter(workcenter)
            fill(routing.page.table, "Time", 1, time)
        drag_link(routing.graph, "1", "3")
