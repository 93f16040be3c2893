"""Values are stored wholly or not at all, and a reader sees one state."""

import gc
import os
import threading
import weakref

import numpy as np
import pytest

from ras_desktop.errors import UserError
from ras_desktop.storage.atomic import WriteError
from ras_desktop.storage.office_file import Key, OfficeFile, database
from tests.ras_desktop.storage.office_file.files import KEY, Note, Travel, held, sql, text_in


@pytest.mark.parametrize("in_memory", [False, True])
def test_values_are_written_listed_read_and_deleted(in_memory, file):
    with OfficeFile.in_memory() if in_memory else file as office:
        office.write({Key("day", "b"): Note("Zoë \udc80"), Key("day", "a"): Note(""), Key("one"): Note("1")})
        assert office.names("day") == ["a", "b"]
        assert office.read(Key("day", "b"), Note) == Note("Zoë \udc80")
        office.write({Key("day", "b"): None, Key("day", "absent"): None})
        office.compact()
        assert office.names("day") == ["a"]
        assert office.read(Key("day", "b"), Note) is None
        assert office.holds and office.holder() is None and not office.changed_elsewhere()
    assert not office.holds
    office.close()


@pytest.mark.parametrize("key, value", [(Key("b"), object()), (Key("b", None), Note(""))])
def test_a_write_with_one_bad_part_stores_none(file, key, value):
    with pytest.raises((TypeError, UserError)):
        file.write({KEY: Note("new"), key: value})
    assert file.read(KEY, Note) == Note("old")


def test_a_shared_matrix_is_stored_once_and_goes_with_its_last_user(path, file):
    minutes = np.arange(9.0).reshape(3, 3)
    days = [Key("day", str(number)) for number in range(7)]
    file.write({key: Travel(minutes.copy(order="F")) for key in days})
    assert sql(path, "SELECT count(*) FROM matrices") == [(1,)]
    read = [file.read(key, Travel).minutes for key in days]
    assert all(each is read[0] for each in read) and np.array_equal(read[0], minutes)

    remembered = weakref.ref(read[0])
    del read
    file.read(KEY, Note)  # The codec keeps the matrices of its last value.
    gc.collect()
    assert remembered() is None

    file.write(dict.fromkeys(days[1:]))
    assert np.array_equal(file.read(days[0], Travel).minutes, minutes)
    file.write({days[0]: Note("no travel")})
    assert minutes.tobytes() not in path.read_bytes()


def test_deleted_bytes_are_gone_and_compacting_gives_back_their_room(path, file):
    key = Key("client", "Wilhelmina")
    file.write({key: Note(os.urandom(50_000).hex())})
    ((body,),) = sql(path, "SELECT body FROM entries WHERE kind = 'client'")
    pieces = [b"Wilhelmina", *(body[start : start + 16] for start in range(0, 50_000, 1000))]
    file.write({key: None})
    content = path.read_bytes()
    assert not any(piece in content for piece in pieces)
    file.compact()
    assert path.stat().st_size < len(content) - 40_000
    assert file.holds


def test_a_colleague_who_looks_learns_of_each_change_once(path, file):
    with OfficeFile.open(path) as colleague:
        assert not colleague.changed_elsewhere()
        file.write({KEY: Note("new")})
        assert [colleague.changed_elsewhere(), colleague.changed_elsewhere()] == [True, False]
        assert colleague.read(KEY, Note) == Note("new")
    assert not file.changed_elsewhere()


def test_reads_in_one_block_see_one_state_while_another_thread_writes(path, file):
    writer = threading.Thread(target=file.write, args=({KEY: Note("new")},))
    with OfficeFile.open(path) as colleague:
        with colleague.reading():
            with colleague.reading():
                assert colleague.read(KEY, Note) == Note("old")
            writer.start()
            writer.join(0.1)
            assert colleague.read(KEY, Note) == Note("old")
        writer.join()
        assert colleague.read(KEY, Note) == Note("new")


def test_a_write_inside_a_reading_block_is_stored_at_once(path, file):
    with file.reading():
        file.write({KEY: Note(file.read(KEY, Note).text + "er")})
        assert text_in(path) == "older"


def test_a_reader_who_never_lets_go_is_no_damage(path, monkeypatch):
    monkeypatch.setattr(database, "_BUSY_WAIT_SECONDS", 0.01)
    with held(path) as file, OfficeFile.open(path) as colleague:
        with colleague.reading(), pytest.raises(WriteError, match="busy with it"):
            colleague.names("note")
            file.write({KEY: Note("new")})
        assert text_in(path) == "old"
        file.write({KEY: Note("new")})
        assert colleague.holder()
