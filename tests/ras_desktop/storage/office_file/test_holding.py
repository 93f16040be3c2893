"""One writer at a time, also among real processes."""

import getpass
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ras_desktop.storage.office_file import InUseError, OfficeFile, remove
from tests.ras_desktop.storage.mishaps import ordinary_user
from tests.ras_desktop.storage.office_file.files import KEY, Note, child, held, names_in, posix_only, text_in


def test_a_second_planner_is_told_who_has_it_and_can_take_over(path, file):
    with OfficeFile.open(path) as second:
        with pytest.raises(InUseError, match="take over") as caught:
            second.hold(wait_seconds=0.06)
        holder = caught.value.holder
        assert holder == second.holder() and holder.user == getpass.getuser()
        assert all(part in str(caught.value) for part in (holder.user, holder.pc, f"{holder.since:%H:%M}"))

        second.hold(take_over=True)
        second.write({KEY: Note("second")})
        with pytest.raises(InUseError) as caught:
            file.write({KEY: Note("first")})
        assert caught.value.holder and not file.holds
        file.close()
        assert second.holds and second.read(KEY, Note) == Note("second")
    assert names_in(path.parent) == [path.name]


def test_a_writer_who_was_taken_over_stays_out_after_the_other_has_left(path, file):
    with OfficeFile.open(path) as second:
        second.hold(take_over=True)
    with pytest.raises(InUseError, match="Open it again"):
        file.write({KEY: Note("stale")})
    file.hold()
    file.write({KEY: Note("fresh")})


def hold_until_killed(name):
    with held(Path(name)):
        print("held")
        sys.stdin.read()


def test_the_hold_of_a_killed_process_is_taken_without_asking(path):
    with OfficeFile.open(path) as file, child(hold_until_killed, path) as process:
        assert process.stdout.readline() == "held\n"
        with pytest.raises(InUseError):
            file.hold()
        process.kill()
        process.wait()
        file.hold()
    assert names_in(path.parent) == [path.name]


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="needs two accounts")
def test_a_colleague_with_another_account_can_tell_a_dead_lock_from_a_live_one():
    with ordinary_user() as folder:
        colleague = os.geteuid()
        path = folder / "a.rasoffice"
        os.seteuid(0)
        with held(path) as file:
            path.chmod(0o666)
            (lock,) = folder.glob("*.lock")
            dead_lock = shutil.copy(lock, lock.with_name(f".a.rasoffice.{'1' * 16}.lock"))
            os.seteuid(colleague)
            with OfficeFile.open(path) as second:
                assert second.holder()
                second.hold(take_over=True)
            assert not dead_lock.exists() and not file.holds


def count_in_six_processes(name):
    def count():
        for _ in range(5):
            with OfficeFile.open(Path(name), create=True) as file:
                file.hold(wait_seconds=60)
                note = file.read(KEY, Note) or Note("")
                file.write({KEY: Note(note.text + "x")})

    for _ in range(6):
        if os.fork() == 0:
            count()
            os._exit(0)
    print([os.wait()[1] for _ in range(6)])


@posix_only
def test_six_processes_that_create_and_change_one_office_lose_nothing(tmp_path):
    with child(count_in_six_processes, tmp_path / "a.rasoffice") as process:
        assert process.stdout.read().strip() == str([0] * 6)
    assert text_in(tmp_path / "a.rasoffice") == "x" * 30
    assert names_in(tmp_path) == ["a.rasoffice"]


@posix_only
def test_opening_an_office_again_does_not_drop_the_locks_of_this_process(path, file):
    code = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('BEGIN EXCLUSIVE')"
    with file.reading():
        file.names("note")
        OfficeFile.open(path).close()
        assert b"locked" in subprocess.run([sys.executable, "-c", code, path], capture_output=True).stderr


@posix_only
def test_a_link_shares_the_hold_and_removing_it_spares_the_office(path, file):
    link = path.with_name("Link.rasoffice")
    link.symlink_to(path)
    with OfficeFile.open(link) as colleague:
        assert colleague.holder()
    assert remove(link) == []
    assert text_in(path) == "old"
