"""An office moves with its backups, or stays as it was."""

from pathlib import Path

import pytest

from ras_desktop.errors import UserError
from ras_desktop.storage.atomic import WriteError
from ras_desktop.storage.office_file import OfficeFile, backups_of, move
from tests.ras_desktop.storage.office_file.files import KEY, Note, held, names_in, posix_only, text_in


def test_an_office_moves_with_its_backups_and_leaves_nothing(path, backup, tmp_path_factory):
    to = tmp_path_factory.mktemp("drive") / "North.rasoffice"
    old = held(path)
    with move(old, to) as moved:
        assert moved.holds and not old.holds
        assert moved.path == to and moved.read(KEY, Note) == Note("new")
    assert [text_in(each.path) for each in backups_of(to)] == ["old"]
    assert names_in(path.parent) == []


@posix_only
def test_a_colleague_cannot_go_on_in_an_office_that_has_moved(path, file):
    with OfficeFile.open(path) as colleague:
        move(file, path.with_name("North.rasoffice")).close()
        with pytest.raises(WriteError, match="moved or deleted"):
            colleague.hold()


@pytest.mark.parametrize("trouble", ["name taken", "no drive", "backups fail", "old file open elsewhere"])
def test_a_move_that_fails_leaves_the_old_office_open_and_held(trouble, path, backup, monkeypatch):
    drive = path.parent / "drive"
    drive.mkdir()
    to = drive / "North.rasoffice"
    unlink = Path.unlink

    def unlink_as_windows(self, missing_ok=False):
        if self == path:
            raise PermissionError
        unlink(self, missing_ok)

    if trouble == "name taken":
        to.write_bytes(b"theirs")
    elif trouble == "no drive":
        to = drive / "absent" / to.name
    elif trouble == "backups fail":
        (drive / "North backups").write_bytes(b"theirs")
    else:
        monkeypatch.setattr(Path, "unlink", unlink_as_windows)
    before = {each: each.read_bytes() for each in drive.iterdir()}

    with held(path) as file:
        with pytest.raises(UserError):
            move(file, to)
        file.write({KEY: Note("still here")})
    assert backups_of(path) == [backup]
    assert {each: each.read_bytes() for each in drive.iterdir()} == before
