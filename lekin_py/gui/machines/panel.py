"""The Machines window and its commands."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from lekin_py.gui.common.actions import Actions, Command, Entries
from lekin_py.gui.common.buttons import ButtonRow, set_context_menu
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import column, stack
from lekin_py.gui.common.panel import Panel
from lekin_py.gui.editing.page import Page
from lekin_py.gui.machines.changeovers import ChangeoverPage
from lekin_py.gui.machines.maintenance_dialog import ask_for_maintenance
from lekin_py.gui.machines.sheets import MachinesSheet, ToolsSheet
from lekin_py.gui.machines.shop_sheets import CalendarsSheet, CrewsSheet, SettingsSheet
from lekin_py.model.errors import InputError
from lekin_py.model.problem import NONE
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.workspace.edits import calendars, crews, machines, tools
from lekin_py.workspace.edits.basics import Key
from lekin_py.workspace.edits.days import WHOLE_SHOP, Subject

_BUTTONS = {
    "Machines": {
        "workcenter": "Add workcenter",
        "add": "Add machine",
        "maintenance": "Plan maintenance…",
        "delete": "Delete",
        "columns": "All columns",
    },
    "Calendars": {"calendar": "Add calendar", "hours": "Week and month", "duplicate": "Duplicate", "delete": "Delete"},
    "Crews": {"crew": "Add crew", "hours": "Week and month", "duplicate": "Duplicate", "delete": "Delete"},
    "Tools": {"tool": "Add tool", "duplicate": "Duplicate", "delete": "Delete"},
}


class MachinesPanel(Panel):
    """The Machines window: a tab for each of its sheets."""

    calendar_wanted = Signal(object)
    """The Calendar window should show this `Subject`."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._changeovers = ChangeoverPage(desk)
        self.pages = {
            "Machines": Page(MachinesSheet(desk)),
            "Changeovers": self._changeovers,
            "Calendars": Page(CalendarsSheet(desk)),
            "Crews": Page(CrewsSheet(desk)),
            "Tools": Page(ToolsSheet(desk)),
            "Shop": Page(SettingsSheet(desk)),
        }
        self.bars = {title: ButtonRow() for title in _BUTTONS}
        self.bars["Changeovers"] = self._changeovers.bar
        self.tabs = QTabWidget(documentMode=True)
        for title, page in self.pages.items():
            self.tabs.addTab(column(self.bars[title], page) if title in self.bars else column(page), title)
            if title in _BUTTONS:
                page.delete_rows, page.wishes["duplicate"] = self.delete, self.duplicate
        stack(self, self.tabs)
        self.tabs.currentChanged.connect(lambda: self.refresh())
        self.pages["Machines"].table.chosen.connect(self._follow_row)
        desk.selection_changed.connect(self._follow_selection)
        self.refresh_on([desk.changed, desk.selection_changed, desk.theme_changed])

    @property
    def _title(self) -> str:
        return list(self.pages)[self.tabs.currentIndex()]

    def refresh(self) -> None:
        self.tabs.setTabVisible(
            list(self.pages).index("Tools"), bool(self.desk.state.shop.tools) or self._title == "Tools"
        )
        table = self.pages[self._title].table
        table.refresh()
        for row in (0, 1) if self._title == "Shop" else ():  # the name and the note need no explanation beside them
            if table.columnSpan(row, 1) == 1:
                table.setSpan(row, 1, 1, 2)

    def _follow_row(self) -> None:
        if current := self.pages["Machines"].table.current:
            self._changeovers.show_for(*current)

    def _follow_selection(self) -> None:
        if (number := self.desk.selected_operation) != NONE:
            self._changeovers.show_for(self.desk.problem.operations[number].workcenter)

    def commands(self) -> Entries:
        def command(name: str, text: str, run: Callable[[], object], keys: str = "", icon: str = "") -> Command:
            return Command(f"machine-{name}", text, run, keys, icon, self.desk.has_shop)

        def shows_all() -> bool:
            return self.pages["Machines"].table.shows_all_columns

        return [
            command("workcenter", "Add a &workcenter", self.add_workcenter, "Ctrl+Shift+M", "plus"),
            command("add", "Add a &machine", self.add_machine, "Ctrl+M", "playlist-plus"),
            command("calendar", "Add a &calendar", self.add_calendar, "", "calendar-plus"),
            command("crew", "Add a cr&ew", self.add_crew, "", "account-plus-outline"),
            command("tool", "Add a too&l", self.add_tool, "", "tools"),
            command("maintenance", "Plan main&tenance…", self.plan_maintenance, "", "wrench-outline"),
            {
                "M&achines, calendars, crews and tools": [
                    command("duplicate", "&Duplicate\tCtrl+D", self.duplicate, "", "content-duplicate"),
                    command("delete", "De&lete\tDel", self.delete, "", "trash-can-outline"),
                    command("hours", "Show its week and &month", self.show_hours, "", "calendar-month-outline"),
                    Command(
                        "machine-columns",
                        "Show &all columns",
                        self.show_all,
                        "",
                        "table-column",
                        self.desk.has_shop,
                        shows_all,
                    ),
                ]
            },
            command("changeovers", "C&hangeovers", partial(self.show_page, "Changeovers")),
            command("settings", "Shop name, time &unit and dates", partial(self.show_page, "Shop")),
        ]

    def use_commands(self, actions: Actions) -> None:
        for title, texts in _BUTTONS.items():
            self.bars[title].add([(actions[f"machine-{name}"], text) for name, text in texts.items()])
            names = dict.fromkeys([*texts, "duplicate", "hours"])
            set_context_menu(self.pages[title].table, [actions[f"machine-{name}"] for name in names])

    def show_page(self, title: str) -> None:
        self.reveal()
        self.tabs.setTabVisible(number := list(self.pages).index(title), True)
        self.tabs.setCurrentIndex(number)

    @contextmanager
    def _on_page(self, title: str) -> Iterator[Shop]:
        self.show_page(title)
        with self.pages[title].trying():
            yield self.desk.state.shop

    def _added(self, step: str, shop: Shop, name: str, owner: str | None = None) -> None:
        self.desk.edit_shop(step, shop)
        self.pages[self._title].table.type_into((name, None) if owner is None else (owner, name))

    def _chosen(self) -> list[Key]:
        rows = self.pages[self._title].table.selected_rows() if self._title in _BUTTONS else []
        if not rows:
            raise InputError("select a workcenter, a machine, a calendar, a crew or a tool first")
        return rows

    def add_workcenter(self) -> None:
        with self._on_page("Machines") as shop:
            self._added("Add workcenter", *machines.add_workcenter(shop))

    def add_machine(self) -> None:
        with self._on_page("Machines") as shop:
            if not shop.workcenters:
                self.add_workcenter()
                return
            current = self.pages["Machines"].table.current
            center = current[0] if current else shop.workcenters[-1].id
            self._added("Add machine", *machines.add_machine(shop, center), center)

    def add_calendar(self) -> None:
        with self._on_page("Calendars") as before:
            shop, name = calendars.add_calendar(before, date.today())
            self._added("Add calendar", shop, name)
            if not has_dates(before.time):
                start = str(shop.time.origin).replace("T", " ")
                told = f"Times now count {shop.time.unit}s from {start}. Change that under Shop."
                self.pages["Calendars"].banner.tell([told])

    def add_crew(self) -> None:
        with self._on_page("Crews") as shop:
            self._added("Add crew", *crews.add_crew(shop))

    def add_tool(self) -> None:
        with self._on_page("Tools") as shop:
            self._added("Add tool", *tools.add_tool(shop))

    def plan_maintenance(self) -> None:
        if not (numbers := self.desk.problem.machine_numbers):
            self.desk.tell("Add a workcenter first.", alarm=True)
            return
        center, machine = self.pages["Machines"].table.current or (None, None)
        chosen = (number for key, number in numbers.items() if key[0] == center and machine in (None, key[1]))
        ask_for_maintenance(self.window(), self.desk, next(chosen, 0))

    def duplicate(self) -> None:
        with self._on_page(self._title) as shop:
            name, inner = self._chosen()[0]
            if self._title == "Calendars":
                self._added("Duplicate calendar", *calendars.add_calendar(shop, date.today(), name))
            elif self._title == "Crews":
                self._added("Duplicate crew", *crews.add_crew(shop, name))
            elif self._title == "Tools":
                self._added("Duplicate tool", *tools.add_tool(shop, name))
            elif inner is None:
                self._added("Duplicate workcenter", *machines.duplicate_workcenter(shop, name))
            else:
                self._added("Duplicate machine", *machines.add_machine(shop, name, inner), name)

    def delete(self) -> None:
        with self._on_page(self._title) as shop:
            keys = self._chosen()
            names = [name for name, inner in keys if inner is None]
            if self._title == "Crews":
                self.desk.edit_shop("Delete crew", crews.delete_crews(shop, names))
            elif self._title == "Tools":
                self.desk.edit_shop("Delete tool", tools.delete_tools(shop, names))
            elif self._title == "Machines":
                step = "Delete workcenter" if names else "Delete machine"
                self.desk.edit_shop(step, machines.delete_from_workcenters(shop, keys))
            elif names:
                self.desk.edit_shop("Delete calendar", calendars.delete_calendars(shop, names))
            else:
                self.pages["Calendars"].table.cells.write({(key, 1): "" for key in keys}, "Clear cells")

    def show_hours(self) -> None:
        name, inner = self.pages[self._title].table.current or ("", None)
        subjects = {
            "Machines": Subject("machine", inner or "", name),
            "Calendars": Subject("calendar", name),
            "Crews": Subject("worker", inner, name) if inner else Subject("crew", name),
        }
        self.calendar_wanted.emit(subjects.get(self._title, WHOLE_SHOP))

    def show_all(self) -> None:
        with self._on_page("Machines"):
            table = self.pages["Machines"].table
            table.shows_all_columns = not table.shows_all_columns
            table.refresh()
