"""Saves that are killed or refused. LEKIN_PY_KILLS sets the number of kills; `-s` shows the counts."""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import pytest

from lekin_py import Document, InputError, solve, write
from lekin_py.formats.disk import safe_save
from lekin_py.formats.disk.safe_save import write_atomically
from tests.support.shops import job_shop

KILLS = int(os.environ.get("LEKIN_PY_KILLS", 3))
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits, rights or links")
OLD, NEW = job_shop([("A", 1)]), job_shop(*[[("A", 3), ("B", 4)]] * 30)
HINDERED = """
import os, resource, sys
from pathlib import Path
from lekin_py import Document, InputError, solve, write
from tests.support.shops import job_shop
hindrance, path = sys.argv[1], Path(sys.argv[2])
shop = job_shop(*[[("A", 3), ("B", 4)]] * 30)
if hindrance == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
elif os.geteuid() == 0:
    os.seteuid(65534)
try:
    write(path, shop)
except InputError as error:
    print(error)
"""
KEEPS_SAVING = """
import sys
from itertools import cycle
from pathlib import Path
from lekin_py.formats.files import write
from lekin_py.engine.documents import read_document
documents = [read_document(path) for path in sys.argv[2:]]
print("saving", flush=True)
for document in cycle(documents):
    write(Path(sys.argv[1]), document, warn=lambda _: None)
"""
ROOT = Path(__file__).parents[3]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["shop.lekin.json", "shop.mch"])
def test_a_killed_save_leaves_whole_files_and_its_drafts_do_not_pile_up(tmp_path, name):
    (folder := tmp_path / "work").mkdir()
    sources, versions = [tmp_path / "old.json", tmp_path / "new.json"], []
    for source, shop in zip(sources, (OLD, NEW), strict=True):
        write(source, document := Document(shop, solve(shop, "fcfs").schedule))
        write(folder / name, document, warn=lambda _: None)
        versions.append(contents(folder))
    chance, counts = random.Random(1), Counter()
    for _ in range(KILLS):
        command = [sys.executable, "-c", KEEPS_SAVING, folder / name, *sources]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
            assert child.stdout.readline().strip() == b"saving"
            time.sleep(chance.uniform(0.02, 0.06))
            assert child.poll() is None
            child.kill()
        found = contents(folder)
        files = {each: found.pop(each) for each in versions[0]}
        counts["kills"] += 1
        counts["amid writing"] += any(f"-{child.pid}-" in draft for draft in found)
        counts["damaged"] += sum(all(data != version[each] for version in versions) for each, data in files.items())
        counts["old and new files mixed"] += files not in versions
    print(name, dict(counts))
    assert counts["damaged"] == 0
    write(folder / name, document, warn=lambda _: None)
    assert contents(folder) == versions[1]


@posix
@pytest.mark.parametrize(
    ("hindrance", "name", "cause"),
    [
        ("full", "shop.lekin.json", "the disk does not take a file this large"),
        ("full", "shop.mch", "the disk does not take a file this large"),
        ("rights", "shop.lekin.json", "you may not write in its folder"),
    ],
)
def test_a_full_disk_or_a_read_only_folder_changes_nothing(hindrance, name, cause):
    with tempfile.TemporaryDirectory() as made:  # unlike tmp_path, another user can reach it
        write(path := Path(made, name), OLD, warn=lambda _: None)
        before = contents(path.parent)
        path.parent.chmod(0o555 if hindrance == "rights" else 0o700)
        said = subprocess.check_output([sys.executable, "-c", HINDERED, hindrance, path], cwd=ROOT, text=True)
        assert said.strip().endswith(f"cannot be saved: {cause}")
        assert contents(path.parent) == before


def hold(monkeypatch, name, times):
    """As Windows answers while another program has the file open."""
    refusals, replace = list(range(times)), safe_save.replace_file

    def refuse(draft, target):
        if target.name == name and refusals:
            refusals.pop()
            error = PermissionError(13, "Access is denied")
            error.winerror = 5
            raise error
        return replace(draft, target)

    monkeypatch.setattr(safe_save, "replace_file", refuse)
    monkeypatch.setattr(safe_save, "_RETRY_SECONDS", (0, 0, 0))


def test_a_file_that_is_held_for_a_moment_is_saved(tmp_path, monkeypatch):
    hold(monkeypatch, "a", 3)
    write_atomically({tmp_path / "a": b"new"})
    assert contents(tmp_path) == {"a": b"new"}


def test_one_held_file_of_a_workspace_leaves_all_as_they_were(tmp_path, monkeypatch):
    write_atomically({tmp_path / name: b"old" for name in ("a.mch", "a.seq")})
    hold(monkeypatch, "a.seq", 100)
    with pytest.raises(InputError, match=r"a\.seq: cannot be saved: another program, such as Excel"):
        write_atomically({tmp_path / name: b"new" for name in ("a.mch", "a.job", "a.seq")})
    assert contents(tmp_path) == {"a.mch": b"old", "a.seq": b"old"}


@posix
def test_a_link_stays_a_link_and_its_file_keeps_its_rights(tmp_path):
    real, link, loop = (tmp_path / name for name in ("real", "link", "loop"))
    link.symlink_to(real)
    write_atomically({link: b"old"})
    real.chmod(0o640)
    write_atomically({link: b"new"})
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o640)
    loop.symlink_to(loop)
    with pytest.raises(InputError, match="loop: cannot be saved"):
        write_atomically({loop: b"new"})


def test_the_draft_of_a_save_that_may_be_going_on_is_left_alone(tmp_path):
    running, elsewhere, old = (
        tmp_path / f".lekin-{owner}-0000000a.tmp"
        for owner in (f"{safe_save._COMPUTER}-{os.getpid()}", "00000000-999999999", "00000000-1")
    )
    for draft in (running, elsewhere, old):
        draft.touch()
    os.utime(old, (1e9, 1e9))
    write_atomically({tmp_path / "a": b""})
    assert set(contents(tmp_path)) == {"a", running.name, elsewhere.name}
