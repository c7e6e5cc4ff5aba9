from lekin_py import write
from tests.support.broken_week import BROKEN_WEEK


def test_due_dates_and_ends_at_midnight_keep_their_day(lekin, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "160")
    write(tmp_path / "week.lekin.json", BROKEN_WEEK)
    output = " ".join(lekin("solve", tmp_path / "week.lekin.json", "--method", "fcfs")[1].split())
    assert "WO-2703 1 Mon 4 Jan 06:00 0 Mon 4 Jan 24:00" in output
    assert "Rush 1 1 Mon 4 Jan 06:00 Fri 8 Jan 24:00" in output
