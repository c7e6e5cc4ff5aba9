"""The window and its pictures are the same in every country, and beside another binding of Qt."""

import locale
import os
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest

from lekin_py import TimeScale
from lekin_py.gui.common.fields.numbers import DecimalField, count_field
from lekin_py.gui.gantt.geometry.time_axis import axis_labels
from lekin_py.model.text.formatting import moment_text
from lekin_py.workspace.edits.typed import read_date

ROOT = Path(__file__).parents[3]
DRAW = """
import locale, os, sys
from lekin_py import Job, Machine, Operation, Shop, Workcenter, export_chart, solve
shop = Shop([Workcenter("Saw", [Machine("Saw")])], [Job("A", [Operation("Saw", 3)])])
before = locale.setlocale(locale.LC_ALL)
export_chart(sys.argv[1], shop, solve(shop, "fcfs"))
import lekin_py.gui.application, pyqtgraph, qtpy
print(pyqtgraph.Qt.QT_LIB, qtpy.API_NAME, os.environ.get("QT_API"), locale.setlocale(locale.LC_ALL) == before)
"""


@pytest.fixture(scope="module")
def french(tmp_path_factory):
    """The environment of a French system. Linux has only the locales that someone has built."""
    if sys.platform != "linux":
        return {"LC_ALL": "fr_FR.UTF-8"}
    if not Path("/usr/share/i18n/locales/fr_FR").exists():
        pytest.skip("the system's package of locales is not installed")
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "fr_FR", "-f", "UTF-8", folder / "fr_FR.UTF-8"], check=True)
    return {"LC_ALL": "fr_FR.UTF-8", "LOCPATH": str(folder)}


def test_dates_are_written_and_read_in_english_under_a_french_locale(french, monkeypatch):
    for name, value in french.items():
        monkeypatch.setenv(name, value)
    scale, before = TimeScale("hour", origin="2027-02-01T00:00"), locale.setlocale(locale.LC_TIME)
    locale.setlocale(locale.LC_TIME, french["LC_ALL"])
    try:
        assert f"{datetime(2027, 2, 1):%A}" == "lundi"
        assert moment_text(78, scale) == "Thu 4 Feb 06:00"
        for text in ("4 Feb 06:00", "Thu 4 Feb 06:00", "4 February 6:00"):
            assert read_date(text, scale.origin) == datetime(2027, 2, 4, 6)
        assert [label.text for label in axis_labels(12, 24, scale, 12)] == ["Mon 12:00", "Tue 2 Feb"]
    finally:
        locale.setlocale(locale.LC_TIME, before)


@pytest.mark.parametrize("country", ["de_DE", "en_US", "ar_EG"])
@pytest.mark.parametrize("typed", ["1.5", "1,5"])
def test_number_fields_take_a_point_or_a_comma_in_every_country(qtbot, country, typed):
    before = QLocale()
    QLocale.setDefault(QLocale(country))
    try:
        qtbot.addWidget(field := DecimalField(0, 1e6, decimals=2))
        field.selectAll()
        QTest.keyClicks(field, typed + "\r")
        assert (field.value(), field.text(), count_field(1, 99, 12).text()) == (1.5, "1.50", "12")
    finally:
        QLocale.setDefault(before)


def test_a_chart_is_drawn_beside_pyqt_and_leaves_the_callers_settings_alone(french, tmp_path):
    (tmp_path / "PyQt6").mkdir()
    (tmp_path / "PyQt6" / "__init__.py").write_text("raise SystemExit('PyQt6 was imported')")
    environment = os.environ | french | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)]), "QT_API": "pyqt6"}
    command = [sys.executable, "-c", DRAW, tmp_path / "chart.png"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stdout == "PySide6 PySide6 pyqt6 True\n", done.stderr
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")
