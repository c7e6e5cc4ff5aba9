import json

from lekin_py.cli.commands import lekin_py

COLLECTION = "instance a\n1 2\n0 7 1 12\ninstance b\n1 1\n0 5\n"


def test_the_refusal_lists_the_instances_and_names_the_flag(lekin, tmp_path):
    (path := tmp_path / "shops.txt").write_text(COLLECTION)
    status, _, said = lekin("solve", path, "--method", "spt")
    assert status == 2 and "2 instances: a, b; choose one with --instance" in said
    _, result, _ = lekin("solve", path, "--method", "spt", "--instance", "b", "--json")
    assert json.loads(result)["values"]["makespan"] == 5


def test_every_command_that_reads_a_shop_has_the_flag():
    lacking = [name for name, c in lekin_py.commands.items() if not any("--instance" in p.opts for p in c.params)]
    assert lacking == ["methods", "warm-up"]
