"""Backups are made, kept for a week, restored, and cleaned of a client who is erased."""

import pytest

from ras_desktop.storage.office_file import (
    DamagedOfficeError,
    InUseError,
    Key,
    OfficeFile,
    back_up,
    backups_of,
    erase_in_backups,
    restore,
)
from tests.ras_desktop.storage.mishaps import ordinary_user
from tests.ras_desktop.storage.office_file.files import (
    DAMAGE,
    KEY,
    MONDAY,
    Note,
    held,
    later,
    names_in,
    spoil_body,
    sql,
    text_in,
)


def test_each_day_has_one_backup_without_a_holder_and_a_week_is_kept(path, file):
    for day in range(10):
        file.write({KEY: Note(f"morning {day}")})
        back_up(file, later(day))
        file.write({KEY: Note("afternoon")})
        back_up(file, later(day))
    backups = backups_of(path)
    assert [backup.date for backup in backups] == [later(day) for day in range(9, 1, -1)]
    assert backups[0].path == path.parent / "Office backups" / "2026-03-11.rasoffice"
    assert text_in(backups[0].path) == "morning 9"
    assert sql(backups[0].path, "SELECT * FROM holder") == []
    assert len(names_in(backups[0].path.parent)) == 8


def test_a_damaged_office_is_not_backed_up_and_keeps_its_old_backups(path, backup):
    spoil_body(path)
    with OfficeFile.open(path) as file, pytest.raises(DamagedOfficeError) as caught:
        back_up(file, later(30))
    assert caught.value.path == path
    assert names_in(backup.path.parent) == [backup.path.name]


def test_restoring_can_be_undone_and_a_colleague_who_looks_sees_it(path, backup):
    with OfficeFile.open(path) as colleague:
        kept = restore(path, backup, MONDAY)
        assert colleague.changed_elsewhere() and colleague.read(KEY, Note) == Note("old")
    newest = backups_of(path)[0]
    assert (newest.path, newest.label) == (kept, "before restoring")
    restore(path, newest, MONDAY)
    assert text_in(path) == "new"
    assert [text_in(each.path) for each in backups_of(path)] == ["old", "new", "old"]


def test_what_restoring_kept_goes_after_a_week_but_a_planners_own_file_stays(path, backup):
    restore(path, backup, MONDAY)
    path.write_bytes(b"damaged")
    restore(path, backup, MONDAY)
    (backup.path.parent / "2026-03-02 keep.rasoffice").touch()
    with OfficeFile.open(path) as file:
        back_up(file, later(8))
    assert names_in(backup.path.parent) == ["2026-03-02 keep.rasoffice", "2026-03-10.rasoffice"]


def test_a_missing_office_is_restored(path, backup):
    path.unlink()
    assert restore(path, backup) is None
    assert text_in(path) == "old"


@pytest.mark.parametrize("damaged", [False, True])
def test_an_office_that_is_held_is_not_restored(damaged, path, backup):
    with held(path):
        if damaged:
            DAMAGE["schema"](path)
        with pytest.raises(InUseError):
            restore(path, backup)
    assert names_in(backup.path.parent) == [backup.path.name]


def test_a_damaged_backup_is_named_and_not_restored(path, backup):
    spoil_body(backup.path)
    with pytest.raises(DamagedOfficeError) as caught:
        restore(path, backup)
    assert caught.value.path == backup.path
    assert text_in(path) == "new"


def test_erasing_cleans_the_sound_backups_and_deletes_all_else_that_could_hold_a_name(path, file):
    key = Key("client", "Wilhelmina")
    file.write({key: Note("")})
    for day in range(3):
        back_up(file, later(day))
    damaged, *sound = backups_of(path)
    folder = damaged.path.parent
    spoil_body(damaged.path)
    for name in ("2026-03-02 before restoring.damaged", f".2026-03-05.rasoffice.{'1' * 16}.tmp"):
        (folder / name).write_bytes(b"Wilhelmina")

    assert erase_in_backups(path, lambda backup: backup.write({key: None})) == []
    assert backups_of(path) == sound
    assert not any(b"Wilhelmina" in each.read_bytes() for each in folder.iterdir())
    assert [text_in(backup.path) for backup in sound] == ["old", "old"]


def test_a_backup_that_can_be_neither_cleaned_nor_deleted_is_reported():
    with ordinary_user() as folder, held(folder / "a.rasoffice") as file:
        back_up(file, MONDAY)
        (backup,) = backups_of(file.path)
        backup.path.parent.chmod(0o555)
        assert erase_in_backups(file.path, lambda backup: None) == [backup.path]
        backup.path.parent.chmod(0o000)
        assert erase_in_backups(file.path, lambda backup: None) == [backup.path.parent]
