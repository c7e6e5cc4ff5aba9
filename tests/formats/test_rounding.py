import pytest

from lekin_py import (
    Job,
    Machine,
    Operation,
    Shop,
    TimeScale,
    Workcenter,
    read,
    read_document,
    solve,
    write,
)


def shop_of(*operations, quantity=1, speed=1, decimals=0):
    jobs = [Job("A", operations, quantity=quantity)]
    return Shop([Workcenter("Saw", [Machine("Saw", speed=speed)])], jobs, time=TimeScale("hour", decimals))


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (shop_of(Operation("Saw", 0.25)), "whole hours, which adds 300.0 % to them in all; set decimals to 2"),
        (shop_of(Operation("Saw", 5), speed=2), "whole hours, which adds 20.0 % to them in all; set decimals to 1"),
        (shop_of(Operation("Saw", machines={"Saw": 1.25}), decimals=1), "0.1 hours, which adds 4.0 % to them in all"),
        (shop_of(Operation("Saw", 0.0005), decimals=3), "more decimals are not enough, so use a smaller unit"),
        (shop_of(Operation("Saw", 0.5), Operation("Saw", 49.5), Operation("Saw", 50)), None),
        (shop_of(Operation("Saw", 0.5, fixed_time=60)), None),
        (shop_of(Operation("Saw", 0.25), quantity=4), None),
        (shop_of(Operation("Saw", 0)), None),
    ],
)
def test_rounding_by_over_one_per_cent_is_told(tmp_path, shop, said):
    write(tmp_path / "a.lekin.json", shop)
    warnings = []
    read_document(tmp_path / "a.lekin.json", warn=warnings.append)
    assert [said in warning for warning in warnings] == [True] * bool(said)


def test_it_is_told_of_a_table_too(tmp_path):
    (tmp_path / "a.csv").write_text("Job,Machine,Time (h)\nA,Saw,0.5")
    with pytest.warns(UserWarning, match="adds 100.0 % to them in all; set decimals to 1"):
        read(tmp_path / "a.csv", table={"decimals": 0})


@pytest.mark.parametrize(
    ("time", "quantity", "speed", "run"),
    [(50 / 60, 30, 1, 25), (0.1 + 0.2, 10, 1, 3), (1, 1, 1 / 3, 3), (25.000000000001, 1, 1, 26)],
)
def test_floating_point_noise_is_not_rounded_up(time, quantity, speed, run):
    assert solve(shop_of(Operation("Saw", time), quantity=quantity, speed=speed), "edd").values["makespan"] == run
