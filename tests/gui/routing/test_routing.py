from itertools import combinations
from random import Random

import pytest
from PySide6.QtCore import QPoint, Qt

from lekin_py.gui.routing.layout import lay_out
from lekin_py.model.schedule import Document
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.routes import links_of
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import click
from tests.support.editing import build_assembly_shop, drag_link, edit_in, enter, fill, index_of, press, push


@pytest.fixture
def panel(qtbot, window):
    panel = edit_in(window, Workspace(Document(Shop([], []))), "Routing")
    assert panel.hint.isVisible()
    build_assembly_shop(qtbot, window)
    return panel


def chair(panel):
    return panel.desk.state.shop.jobs[1]


def arrow(panel, earlier, later):
    return next(path for (a, b), path in panel.graph.arrows().items() if (a.name, b.name) == (earlier, later))


def tick(table, key):
    index = index_of(table, key, 0)
    table.scrollTo(index)
    click(table.viewport(), QPoint(46, table.visualRect(index).center().y()))


def test_links_are_made_refused_and_removed(panel):
    steps = [(operation.workcenter, operation.time) for operation in chair(panel).operations]
    assert (steps, chair(panel).due) == ([("Saw", 2), ("Lathe", 3), ("Bench", 4)], 10)
    drag_link(panel.graph, "3", "1")
    assert "wait for each other in a circle" in panel.banner.message.text()
    assert links_of(chair(panel)) == {"1": [], "2": [], "3": ["2", "1"]}
    click(panel.graph, arrow(panel, "2", "3").pointAtPercent(0.3).toPoint())
    press(Qt.Key.Key_Delete)
    drag_link(panel.graph, "2", "1")
    assert links_of(chair(panel)) == {"1": ["2"], "2": [], "3": ["1"]}
    click(panel.graph, panel.graph.box("1").center().toPoint())
    push(panel.bar.buttons["Remove"])
    assert links_of(chair(panel)) == {"2": [], "3": ["2"]}


def test_machines_and_crews_are_ticked(window, panel):
    window.commands["machine-crew"].trigger()
    enter("fitters")
    panel.reveal()
    click(panel.graph, panel.graph.box("3").center().toPoint())
    table = panel.page.table
    tick(table, ("Machines", "Bench"))
    fill(table, ("Machines", "Bench 2"), 1, "7")
    tick(table, ("Crews", "fitters"))
    tick(table, ("After", "1"))
    joining = chair(panel).operations[2]
    assert (joining.machines, joining.crews, joining.after) == ({"Bench 2": 7}, {"fitters": None}, ("2",))
    fill(table, ("Crews", "fitters"), 1, "9")
    assert "own times under both machines and crews" in panel.banner.message.text()


@pytest.mark.parametrize("seed", range(10))
def test_arrows_point_down_and_boxes_do_not_overlap(seed):
    rng = Random(seed)
    predecessors = [rng.sample(range(node), min(node, rng.randint(0, 3))) for node in range(14)]
    spots = lay_out(predecessors).spots
    assert all(spots[earlier][1] < spots[later][1] for later, before in enumerate(predecessors) for earlier in before)
    assert all(one[1] != other[1] or abs(one[0] - other[0]) > 0.999 for one, other in combinations(spots, 2))
