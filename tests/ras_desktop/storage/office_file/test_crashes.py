"""A process that is killed leaves the old state or the new."""

import contextlib
import itertools
import os
import sqlite3
import sys
from pathlib import Path

from ras_desktop.storage.office_file import OfficeFile, remove
from tests.ras_desktop.storage.office_file.files import (
    child,
    held,
    large_change,
    names_in,
    posix_only,
    whole_state,
)


def killed_at(step, work):
    """Runs `work` in a fork, which is killed at its `step`th call of a built-in. Returns whether it was."""
    steps = itertools.count()

    def count(_frame, event, function):
        is_ours = isinstance(getattr(function, "__self__", None), sqlite3.Connection)
        is_system = getattr(function, "__name__", "") in ("fsync", "rename", "unlink", "flock")
        if event == "c_return" and (is_ours or is_system) and next(steps) == step:
            os.kill(os.getpid(), 9)

    if (process := os.fork()) == 0:
        try:
            sys.setprofile(count)
            work()
        except BaseException:
            os._exit(1)
        os._exit(0)
    code = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
    assert code in (0, -9)
    return code == -9


def kill_writes(name):
    path = Path(name)
    change = large_change("newer")
    with held(path) as file:
        file.write(large_change("old"))
    before = path.read_bytes()
    for step in itertools.count(step=5):
        path.write_bytes(before)
        killed = killed_at(step, lambda: held(path).write(change))
        half_written = path.read_bytes()[20_000:] != before[20_000:]
        print(whole_state(path), half_written)
        if not killed:
            break


def kill_creations(name):
    path = Path(name)
    for step in itertools.count():
        killed = killed_at(step, lambda: OfficeFile.open(path, create=True))
        print(path.exists())
        if path.exists():
            with OfficeFile.open(path) as file:
                file.check()
        assert remove(path) == names_in(path.parent) == []
        if not killed:
            break


@posix_only
def test_a_kill_anywhere_in_a_large_write_leaves_the_old_state_or_the_new(path):
    with child(kill_writes, path) as process:
        outcomes = process.stdout.read().splitlines()
        assert process.wait() == 0
    assert len(outcomes) > 15
    assert "old True" in outcomes  # The file was half written, and its journal undid that.
    assert outcomes[-1] == "newer True"
    assert names_in(path.parent) == [path.name]


@posix_only
def test_a_kill_anywhere_in_creation_leaves_no_file_or_a_sound_one(tmp_path):
    with child(kill_creations, tmp_path / "new.rasoffice") as process:
        assert set(process.stdout.read().split()) == {"False", "True"}
        assert process.wait() == 0


def test_the_journal_of_a_deleted_office_is_not_played_into_a_new_one(path):
    journal = path.with_name(f"{path.name}-journal")
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA synchronous = OFF")  # So that the journal counts from its first byte.
        connection.execute("DELETE FROM entries")
        content = journal.read_bytes()
    path.unlink()
    journal.write_bytes(content)
    with OfficeFile.open(path, create=True) as file:
        assert file.names("note") == []
