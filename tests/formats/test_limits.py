import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from lekin_py import Crew, Document, InputError, Job, Operation, Shop, solve, write
from lekin_py.model.errors import suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.shop import limits
from tests.formats.large_files import FILES
from tests.support.shops import center

ROOT = Path(__file__).parent.parent.parent


def test_under_a_cap_on_memory_each_demanding_file_is_read_or_refused(tmp_path):
    command = [sys.executable, "-m", "tests.formats.large_files", tmp_path]
    outcomes = json.loads(subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout)
    assert list(outcomes) == list(FILES)
    assert {name: said[:300] for name, said in outcomes.items() if FILES[name][1] not in said} == {}


def test_no_file_is_saved_that_could_not_be_opened(tmp_path):
    crews = [Crew(f"c{n}", 10_000) for n in range(10)]
    shop = Shop([center("Saw")], [Job("A", [Operation("Saw", 1)])], crews=crews)
    with pytest.raises(InputError, match=r"not saved, as there are more than 99 schedules.*from the log book"):
        write(tmp_path / "a.json", Document(shop, log=[solve(shop, "spt").schedule] * 100))
    assert not list(tmp_path.iterdir())


def test_a_suggestion_is_found_among_many_names():
    assert suggestion("order 31999x", [f"Order {n}" for n in range(32_000)]) == "; did you mean 'Order 31999'?"


def test_weights_have_a_common_denominator_within_64_bits():
    jobs = [Job(f"J{n}", [Operation("Saw", 1)], weight=1 / n) for n in range(1, 5000)]
    assert Problem(Shop([center("Saw")], jobs)).weight_scale == 10**18


def test_the_page_states_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*\d|\d", page)}
    stated |= {10 ** int(power) for power in re.findall(r"10\^(-?\d+)", page)}
    stated |= {int(megabytes) * 2**20 for megabytes in re.findall(r"(\d+) MB", page)}
    assert [name for name, most in vars(limits).items() if name.isupper() and most not in stated] == []
