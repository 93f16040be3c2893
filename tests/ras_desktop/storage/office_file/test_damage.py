"""Damage is found and named, and never taken for data."""

import numpy as np
import pytest

from ras_desktop.storage.office_file import DamagedOfficeError, Key, OfficeFile, back_up, backups_of, restore
from tests.ras_desktop.storage.office_file.files import (
    DAMAGE,
    KEY,
    MONDAY,
    Note,
    Travel,
    held,
    spoil,
    text_in,
)


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_named_and_a_backup_mends_it(damage, path, backup):
    DAMAGE[damage](path)
    damaged = path.read_bytes()
    with (
        pytest.raises(DamagedOfficeError, match=r"Office\.rasoffice .* is damaged") as caught,
        OfficeFile.open(path, create=True) as file,
    ):
        file.read(KEY, Note)
    assert caught.value.path == path
    assert path.read_bytes() == damaged

    kept = restore(path, backup)
    assert text_in(path) == "old"
    assert kept.suffix == ".damaged" and len(kept.read_bytes()) == len(damaged)
    assert backups_of(path) == [backup]


def test_a_damaged_matrix_is_found_when_it_is_read_or_backed_up(path):
    minutes = np.arange(9.0).reshape(3, 3)
    with held(path) as file:
        file.write({Key("day"): Travel(minutes)})
    spoil(path, minutes.tobytes())
    with OfficeFile.open(path) as file:
        assert file.names("day") == [""]
        with pytest.raises(DamagedOfficeError):
            file.read(Key("day"), Travel)
        with pytest.raises(DamagedOfficeError):
            back_up(file, MONDAY)


def test_a_value_of_another_shape_is_damage_and_is_not_quoted(file):
    with pytest.raises(DamagedOfficeError) as caught:
        file.read(KEY, Travel)
    assert caught.value.__cause__ is None and caught.value.__suppress_context__
