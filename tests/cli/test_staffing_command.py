import json

from lekin_py import Crew, Job, Operation, Shop, read_document, write
from lekin_py.cli.main import run
from tests.support.calendars.what_ifs import WORKS
from tests.support.shops import center, sample_path


def test_the_table_has_the_figures_and_the_reasons(tmp_path, capfd):
    jobs = [Job(name, [Operation(name, 4, crews={"[red]hands": None})]) for name in "AB"]
    write(tmp_path / "shop.json", Shop([center("A"), center("B")], jobs, crews=[Crew("[red]hands", 1)]))
    assert run(["staffing", str(tmp_path / "shop.json"), "--method", "cp-sat", "--time-limit", "100"]) == 0
    lines = [" ".join(line.split()) for line in capfd.readouterr().out.splitlines()]
    assert "[red]hands 1 100% - 8 * 4 *" in lines
    assert "One fewer in [red]hands: nobody else can run A/1." in lines


def test_json_has_a_record_for_each_crew(capfd):
    assert run(["staffing", str(sample_path("crews")), "--method", "edd", "--objective", "makespan", "--json"]) == 0
    welders, helpers = json.loads(capfd.readouterr().out)
    assert (welders["crew"], helpers["size"], welders["objective"]) == ("welders", 4, "makespan")
    assert welders["one_fewer"]["value"] > welders["as_is"]["value"] > welders["one_more"]["value"]
    assert welders["as_is"]["proven"] is False


def test_the_ranking_needs_no_crews_and_can_be_saved_as_scenarios(tmp_path, capfd):
    write(path := tmp_path / "works.json", WORKS)
    assert run(["staffing", str(path), "--method", "edd", "--output", str(path)]) == 0
    assert "One more shift at Laser: Laser: also Mon–Fri 16:00–24:00." in capfd.readouterr().out
    document = read_document(path)
    assert [each.name for each in document.log] == [
        "Baseline",
        "One more machine at Laser",
        "One more shift at Laser",
    ]
    assert run(["staffing", str(path), "--method", "edd", "--ranking", "--busiest", "1", "--json"]) == 0
    machine, _ = json.loads(capfd.readouterr().out)
    assert (machine["gain"], machine["clear"], machine["differences"]) == (47, True, ["+ machine Laser 2"])


def test_the_crews_json_of_a_shop_without_crews_is_bad_input(capfd):
    assert run(["staffing", str(sample_path("job-shop")), "--json"]) == 2
    assert "job-shop.lekin.json: the shop has no crews" in capfd.readouterr().err
