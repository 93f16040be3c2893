"""Opening changes nothing, and says what is wrong with a file that cannot be used."""

import contextlib
import shutil
import sqlite3
import sys
from pathlib import Path

import pytest

from ras_desktop.errors import UserError
from ras_desktop.storage.atomic import WriteError
from ras_desktop.storage.day_file import NewerVersionError
from ras_desktop.storage.office_file import InUseError, OfficeFile, back_up, is_office_file, remove, restore
from tests.ras_desktop.storage.mishaps import ordinary_user
from tests.ras_desktop.storage.office_file.files import KEY, MONDAY, Note, held, names_in, sql


def test_looking_changes_no_byte_and_leaves_no_file(path):
    before = path.read_bytes()
    with OfficeFile.open(path, create=True) as file:
        assert not file.holds and file.holder() is None
        with pytest.raises(InUseError):
            file.write({KEY: Note("new")})
    assert path.read_bytes() == before
    assert names_in(path.parent) == [path.name]


def test_awkward_names_are_taken_as_they_are(tmp_path):
    name = "Zoë #1 %41 [a]&mode=ro" + ("" if sys.platform == "win32" else "?")
    path = tmp_path / name / f"{name}.rasoffice"
    path.parent.mkdir()
    # Two slashes, as a UNC path has.
    with held(path if sys.platform == "win32" else Path(f"/{path}")) as file:
        back_up(file, MONDAY)
    assert names_in(path.parent) == [f"{name} backups", path.name]
    assert remove(path) == names_in(path.parent) == []


def test_a_missing_file_or_drive_is_named_and_nothing_is_made(tmp_path):
    with pytest.raises(UserError, match=r"a\.rasoffice .*moved or deleted"):
        OfficeFile.open(tmp_path / "a.rasoffice")
    for create in (False, True):
        with pytest.raises(UserError, match="drive is not connected"):
            OfficeFile.open(tmp_path / "drive" / "a.rasoffice", create)
    assert names_in(tmp_path) == []


@pytest.mark.parametrize("name", ["other.db", "other.rasoffice"])
def test_the_database_of_another_program_is_never_altered(name, tmp_path):
    """Merely reading it with SQLite would fold its log into it."""
    folder = tmp_path / "copy"
    (tmp_path / "live").mkdir()
    with contextlib.closing(sqlite3.connect(tmp_path / "live" / name)) as connection:
        connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE theirs (a)")
        shutil.copytree(tmp_path / "live", folder, ignore=shutil.ignore_patterns("*-shm"))
    before = {each: each.read_bytes() for each in folder.iterdir()}
    with pytest.raises(UserError, match="not an office file"):
        OfficeFile.open(folder / name, create=True)
    assert {each: each.read_bytes() for each in folder.iterdir()} == before


def test_an_office_is_known_by_its_name_or_its_first_bytes(path, tmp_path):
    (tmp_path / "list.csv").write_bytes(b"name")
    assert is_office_file(path.rename(tmp_path / "renamed.bak")) and is_office_file(Path("A.RASOFFICE"))
    assert not any(map(is_office_file, [tmp_path / "list.csv", tmp_path / "absent", tmp_path]))


def test_a_newer_version_is_neither_opened_nor_restored_over(path, backup):
    sql(path, "PRAGMA user_version = 2")
    before = path.read_bytes()
    with pytest.raises(NewerVersionError):
        OfficeFile.open(path)
    with pytest.raises(NewerVersionError):
        restore(path, backup)
    assert path.read_bytes() == before


@pytest.mark.parametrize("protected", ["file", "folder"])
def test_a_read_only_office_can_be_read_and_says_why_it_cannot_be_held(protected, path):
    content = path.read_bytes()
    with ordinary_user() as folder:
        copy = folder / path.name
        copy.write_bytes(content)
        (copy if protected == "file" else folder).chmod(0o555)
        with OfficeFile.open(copy) as file:
            with pytest.raises(WriteError, match="read-only"):
                file.hold()
            assert file.read(KEY, Note) == Note("old") and not file.holds
        assert names_in(folder) == [path.name]
