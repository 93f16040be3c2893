import pytest

from ras_desktop.storage.office_file import back_up, backups_of
from tests.ras_desktop.storage.office_file.files import KEY, MONDAY, Note, held


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "Office.rasoffice"
    with held(path) as file:
        file.write({KEY: Note("old")})
    return path


@pytest.fixture
def file(path):
    with held(path) as file:
        yield file


@pytest.fixture
def backup(path):
    with held(path) as file:
        back_up(file, MONDAY)
        file.write({KEY: Note("new")})
    return backups_of(path)[0]
