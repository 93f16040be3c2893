"""A disk that fills or goes away leaves the old state, and the planner can go on afterwards."""

import contextlib
import shutil
from pathlib import Path

import pytest

from ras_desktop.storage.atomic import WriteError
from ras_desktop.storage.office_file import OfficeFile, back_up, restore
from tests.ras_desktop.storage.mishaps import on_a_small_disk
from tests.ras_desktop.storage.office_file.files import (
    KEY,
    Note,
    child,
    held,
    large_change,
    later,
    names_in,
    posix_only,
    text_in,
    whole_state,
)


@contextlib.contextmanager
def files_limited_to(size):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@posix_only
def test_a_disk_that_fills_anywhere_in_a_write_leaves_the_old_state_and_the_hold(path, file):
    file.write(large_change("old"))
    change = large_change("newer")
    for size in (0, 5000, 100_000, 2_600_000, 4_000_000):
        with pytest.raises(WriteError, match="full"), files_limited_to(size):
            file.write(change)
        assert file.read(KEY, Note) == Note("old")
        with OfficeFile.open(path) as colleague:
            assert colleague.holder()
    file.write(change)
    file.close()
    assert whole_state(path) == "newer"


@posix_only
def test_a_full_disk_costs_no_backup_and_does_not_stop_closing(path, backup):
    file = held(path)
    with files_limited_to(5000):
        with pytest.raises(WriteError, match="full"):
            back_up(file, later(30))
        file.close()
        with pytest.raises(WriteError, match="full"):
            restore(path, backup)
    assert names_in(backup.path.parent) == [backup.path.name]
    assert text_in(path) == "new"
    held(path).close()


def fill_disk(folder):
    with held(Path(folder, "a.rasoffice")) as file:
        file.write({KEY: Note("old")})
        try:
            file.write(large_change("newer"))
        except WriteError as error:
            print(error)
        file.write({KEY: Note(file.read(KEY, Note).text + " and small")})
        print(text_in(file.path))


def test_a_really_full_disk_is_called_full(tmp_path):
    with child(fill_disk, tmp_path, prefix=on_a_small_disk(tmp_path, kilobytes=256)) as process:
        message, text = process.stdout.read().splitlines()
    assert "a.rasoffice could not be written: the disk is full" in message
    assert text == "old and small"


@posix_only
def test_writing_works_again_when_a_drive_is_back_without_its_locks(tmp_path):
    drive = tmp_path / "drive"
    drive.mkdir()
    with held(drive / "a.rasoffice") as file:
        file.write({KEY: Note("old")})
        away = drive.rename(tmp_path / "away")
        with pytest.raises(WriteError, match="drive is not connected"):
            file.write({KEY: Note("lost")})
        assert file.holds and not file.changed_elsewhere()
        shutil.copytree(away, drive)
        assert file.read(KEY, Note) == Note("old")
        file.write({KEY: Note("new")})
        with OfficeFile.open(file.path) as colleague:
            assert colleague.holder() and colleague.read(KEY, Note) == Note("new")
