import os
import stat
import sys
import time
from pathlib import Path

import pytest

from ras_desktop.storage import atomic
from ras_desktop.storage.atomic import WriteError, atomic_file, write_atomically
from tests.builders import load_day, save_day
from tests.ras_desktop.storage.days import DAY, PLAN
from tests.ras_desktop.storage.mishaps import on_a_small_disk, ordinary_user, other_process

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions and links")

# Stops for good when the document is in the file and the travel times are not.
SAVE_HALF = """
import sys, zipfile
from pathlib import Path
from tests.builders import save_day
from tests.ras_desktop.storage.days import DAY

def write_and_stall(archive, *member, write=zipfile.ZipFile.writestr):
    write(archive, *member)
    archive.fp.flush()
    print("half way")
    input()

zipfile.ZipFile.writestr = write_and_stall
save_day(Path(sys.argv[1]), DAY, None)
"""

SAVE_ON_FULL_DISK = """
import sys
from dataclasses import replace
from pathlib import Path
import numpy as np
from ras_desktop.day import TravelTable
from ras_desktop.storage.atomic import WriteError
from tests.builders import load_day, save_day
from tests.ras_desktop.storage.days import DAY, PLAN

path = Path(sys.argv[1]) / "day.rasday"
save_day(path, DAY, PLAN)
table = TravelTable(tuple(map(str, range(200))), np.random.default_rng(1).random((200, 200)))
try:
    save_day(path, replace(DAY, travel_tables=(table,)), None)
except WriteError as error:
    print(error)
print(load_day(path) == (DAY, PLAN), list(path.parent.iterdir()) == [path])
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "Zoë's plan.xlsx"
    path.write_bytes(b"old")
    return path


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_process_killed_mid_save_leaves_the_last_good_day(tmp_path):
    path = tmp_path / "day.rasday"
    save_day(path, DAY, PLAN)
    with other_process(SAVE_HALF, path) as process:
        assert process.stdout.readline() == "half way\n"
    assert load_day(path) == (DAY, PLAN)

    (leftover,) = set(tmp_path.iterdir()) - {path}
    assert leftover.stat().st_size > 0
    save_day(path, DAY, None)
    assert leftover.exists()  # So young a file may be another window's save in progress.
    stranger = tmp_path / ".ras-notes.tmp"
    stranger.touch()
    for file in (leftover, stranger):
        os.utime(file, (0, time.time() - 7200))
    save_day(path, DAY, None)
    assert set(tmp_path.iterdir()) == {path, stranger}


def test_a_full_disk_leaves_the_last_good_day(tmp_path):
    prefix = on_a_small_disk(tmp_path, kilobytes=64)
    with other_process(SAVE_ON_FULL_DISK, tmp_path, prefix=prefix) as process:
        message, intact = process.stdout.read().splitlines()
    assert "day.rasday could not be written: the disk is full" in message
    assert message.endswith("The earlier file is unharmed.")
    assert intact == "True True"


def test_a_disk_that_fails_only_when_flushed_leaves_the_old_file(path, monkeypatch):
    """Network drives report a full disk late."""

    def fail(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(WriteError, match="the disk is full"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"old"]


def test_a_read_only_folder_leaves_the_last_good_day():
    with ordinary_user() as folder:
        save_day(folder / "day.rasday", DAY, PLAN)
        folder.chmod(0o555)
        with pytest.raises(WriteError, match=r"folder is read-only.*earlier file is unharmed"):
            save_day(folder / "day.rasday", DAY, None)
        assert load_day(folder / "day.rasday") == (DAY, PLAN)


def test_a_read_only_file_is_not_replaced():
    with ordinary_user() as folder:
        (folder / "kept").touch(0o444)
        with pytest.raises(WriteError, match="marked read-only"):
            write_atomically(folder / "kept", b"new")
        assert (folder / "kept").read_bytes() == b""


def test_a_missing_folder_is_named_as_the_cause(tmp_path):
    with pytest.raises(WriteError, match=r"folder does not exist.*Choose another folder\.$"):
        write_atomically(tmp_path / "gone" / "plan.xlsx", b"")


def test_a_folder_that_is_there_is_not_called_missing(path, monkeypatch):
    def refuse(*_):
        raise FileNotFoundError(2, "No such file or directory")

    monkeypatch.setattr(os, "open", refuse)
    with pytest.raises(WriteError, match="a virus scanner guards its folder"):
        write_atomically(path, b"new")


def test_a_folder_is_not_replaced(tmp_path):
    with pytest.raises(WriteError, match="a folder or a device has that name"):
        write_atomically(tmp_path, b"")


@posix
def test_the_longest_name_works_and_a_longer_one_is_explained(tmp_path):
    write_atomically(tmp_path / ("n" * 255), b"")
    with pytest.raises(WriteError, match="name is too long"):
        write_atomically(tmp_path / ("n" * 256), b"")


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_brief_lock_is_waited_out_and_a_lasting_one_is_named(path, monkeypatch, refusals):
    """Windows answers so while a virus scanner or Excel has the file open."""
    answers, replace = iter(range(refusals)), Path.replace

    def locked_replace(source, target):
        if next(answers, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked_replace)
    monkeypatch.setattr(atomic, "_REPLACE_PAUSES", (0, 0, 0))
    if refusals == 2:
        write_atomically(path, b"new")
    else:
        with pytest.raises(WriteError, match="open in another program, such as Excel"):
            write_atomically(path, b"new")
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"new" if refusals == 2 else b"old"]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks a file that is open")
def test_a_file_that_is_really_open_is_named_as_such(path):
    with path.open("rb"), pytest.raises(WriteError, match="open in another program"):
        write_atomically(path, b"new")


def test_a_writer_that_gives_up_leaves_the_old_file(path):
    with pytest.raises(KeyboardInterrupt), atomic_file(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"old"]


@posix
def test_links_and_permissions_stay(path):
    path.chmod(0o640)
    link = path.with_name("link.xlsx")
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), mode(path)) == (True, b"new", 0o640)


@posix
def test_a_new_file_has_the_usual_permissions_unless_private(path):
    write_atomically(path.with_name("shared"), b"")
    write_atomically(path.with_name("own"), b"", private=True)
    assert (mode(path.with_name("shared")), mode(path.with_name("own"))) == (mode(path), 0o600)
