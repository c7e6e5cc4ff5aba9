import json
import os
import shutil
import subprocess
import sys

import pytest

from lekin_py import write
from lekin_py.engine.runtime.compiling.cache import cache_folder, kernel_packages
from tests.support.shops import random_job_shop

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture
def run(tmp_path):
    """Runs a command on a copy of the compiled cache."""
    for package in kernel_packages():
        shutil.copytree(cache_folder(package), tmp_path / "cache" / cache_folder(package).name)
    write(tmp_path / "shop.json", random_job_shop(20, 20))

    def run(*arguments, **environment):
        environment = os.environ | {"LEKIN_PY_CACHE": str(tmp_path / "cache")} | environment
        command = [sys.executable, "-m", "lekin_py", *map(str, arguments)]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    return run


def test_damaged_and_missing_files_are_compiled_again(run, tmp_path):
    folder = tmp_path / "cache" / cache_folder("tabu").name
    emptied, cut, lost = (next(folder.glob(f"{name}-*")) for name in ("graph.load", "moves.search", "sums.search_sum"))
    assert run("warm-up").stderr == ""
    emptied.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:-100])
    lost.unlink()
    assert "Compiling" in run("warm-up").stderr
    assert emptied.stat().st_size and lost.exists()
    assert run("warm-up").stderr == ""
    searched = run("solve", tmp_path / "shop.json", "--method", "local-search", "--option", "iterations=99", "--json")
    assert json.loads(searched.stdout)["notes"] == []


def test_on_another_processor_the_cache_counts_as_cold(run, tmp_path):
    done = run("solve", tmp_path / "shop.json", "--time-limit", 1.5, "--json", NUMBA_CPU_NAME="generic")
    assert "still being compiled" in json.loads(done.stdout)["notes"][0]
