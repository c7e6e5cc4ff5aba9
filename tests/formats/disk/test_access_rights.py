"""A save leaves a file with the people who had it, as a shared folder needs."""

import os
import signal
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from lekin_py import Document, export_schedule, read, solve, write
from tests.support.shops import job_shop

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="sets up Linux's access lists")
as_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="acts as other users")
OLD, NEW = job_shop([("A", 1)]), job_shop(*[[("A", 3), ("B", 4)]] * 30)
OWNER, COLLEAGUE, GUEST, TEAM = 5001, 5002, 5003, 6001
ACL, DEFAULT_ACL = "system.posix_acl_access", "system.posix_acl_default"
SAVES = f"""
import os, signal, sys
from lekin_py import InputError, write
from lekin_py.formats.disk import safe_save
from tests.support.shops import job_shop
path, mishap, fill = sys.argv[1], sys.argv[2], safe_save._fill
def fill_half(file, data):
    if str(file.name) != path:
        return fill(file, data)
    fill(file, data[: len(data) // 2])
    safe_save._fill = fill
    if mishap == "killed":
        os.kill(os.getpid(), signal.SIGKILL)
    raise OSError(28, "full")
if mishap:
    safe_save._fill = fill_half
shop = job_shop(*[[("A", 3), ("B", 4)]] * 30)
if os.geteuid() == 0:
    os.setgroups([{TEAM}]), os.setgid({COLLEAGUE}), os.setuid({COLLEAGUE})
try:
    write(path, shop)
except InputError as error:
    print(error)
"""


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory() as made:  # unlike tmp_path, another user can reach it
        Path(made).chmod(0o777)
        yield Path(made)


def let_guest_write(path, attribute=ACL):
    entries = [(1, 6, -1), (2, 6, GUEST), (4, 4, -1), (16, 6, -1), (32, 0, -1)]  # owner, user, group, mask, others
    try:
        os.setxattr(path, attribute, struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *each) for each in entries))
    except OSError:
        pytest.skip("this disk has no access lists")


def rights(path):
    status = path.stat()
    return status.st_uid, status.st_gid, status.st_mode, {name: os.getxattr(path, name) for name in os.listxattr(path)}


def save_as_colleague(path, mishap=""):
    command = [sys.executable, "-c", SAVES, path, mishap]
    return subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True, check=False)


def save(path, shop):
    if path.stem == "export":
        export_schedule(path, shop, solve(shop, "fcfs").schedule)
    else:
        write(path, shop, warn=lambda _: None)


@pytest.mark.parametrize("name", ["a.lekin.json", "a.xlsx", "a.job", "a.jsp", "export.csv", "export.html"])
def test_every_kind_of_file_keeps_its_rights_and_is_still_replaced_in_one_step(folder, name):
    save(path := folder / name, OLD)
    let_guest_write(path)
    os.setxattr(path, "user.xdg.tags", b"week 12")
    if os.geteuid() == 0:
        os.chown(path, OWNER, TEAM)
    before, old = rights(path), path.read_bytes()
    with path.open("rb") as opened_before:
        save(path, NEW)
        assert opened_before.read() == old != path.read_bytes()
    assert rights(path) == before


def test_only_a_new_file_takes_its_rights_from_the_folder(folder):
    write(private := folder / "private.json", OLD)
    private.chmod(0o640)
    before = rights(private)
    os.chown(folder, -1, TEAM if os.geteuid() == 0 else -1)
    folder.chmod(0o2777)
    let_guest_write(folder, DEFAULT_ACL)
    (folder / "plain").touch()
    write(private, NEW)
    write(folder / "new.json", NEW)
    assert rights(private) == before
    assert rights(folder / "new.json") == rights(folder / "plain")
    assert ACL in os.listxattr(folder / "new.json")


def test_hard_links_stay_one_file(folder):
    write(path := folder / "a.json", NEW)
    (folder / "b.json").hardlink_to(path)
    write(path, OLD)
    assert read(folder / "b.json") == OLD
    assert sorted(each.name for each in folder.iterdir()) == ["a.json", "b.json"]


@as_root
@pytest.mark.parametrize("folder_mode", [0o777, 0o1777], ids=["open", "sticky"])
def test_a_colleagues_save_leaves_the_file_with_its_owner(folder, folder_mode):
    folder.chmod(folder_mode)
    write(path := folder / "a.json", OLD)
    os.chown(path, OWNER, TEAM)
    path.chmod(0o660)
    before = rights(path)
    assert save_as_colleague(path).returncode == 0
    assert (read(path), rights(path), list(folder.iterdir())) == (NEW, before, [path])


def linked_file(folder):
    write(path := folder / "a.json", OLD)
    path.chmod(0o666)
    (folder / "b.json").hardlink_to(path)
    return path


def test_a_file_that_was_killed_amid_overwriting_opens_whole_until_something_else_is_saved(folder):
    path = linked_file(folder)
    assert save_as_colleague(path, "killed").returncode == -signal.SIGKILL
    assert path.stat().st_size < (folder / "a.json.unfinished-save").stat().st_size
    assert read(path) == NEW
    write(folder / "b.json", OLD)
    assert read(path) == OLD
    write(path, OLD)
    assert not (folder / "a.json.unfinished-save").exists()


def test_a_disk_that_fills_amid_overwriting_leaves_the_old_content(folder):
    old = (path := linked_file(folder)).read_bytes()
    assert save_as_colleague(path, "full").stdout.strip().endswith("cannot be saved: the disk is full")
    assert [each.read_bytes() for each in folder.iterdir()] == [old, old]


def test_schedules_that_are_set_aside_stay_as_private_as_they_were(folder):
    write(folder / "a.job", Document(OLD, solve(OLD, "fcfs").schedule), warn=lambda _: None)
    (folder / "a.seq").chmod(0o600)
    before = rights(folder / "a.seq")
    save(folder / "a.job", NEW)
    assert rights(folder / "a.seq.bak") == before
