import contextlib
import shutil
import stat
import sys
from pathlib import Path

import pytest

from ras_desktop.storage import notices, store
from ras_desktop.storage.folders import data_folder
from ras_desktop.storage.locks import file_lock
from ras_desktop.storage.recent import MAX_RECENT, add_recent, recent_files, remove_recent
from ras_desktop.storage.store import Store
from tests.ras_desktop.storage.mishaps import other_process, read_only_folder

FIXTURES = Path(__file__).parents[2] / "fixtures"
STORE = Store("example")

UPDATE_MANY = """
import sys
from ras_desktop.storage.store import Store
print("ready")
input()
for number in range(40):
    assert Store("example").update({f"{sys.argv[1]}{number}": number})
"""


@pytest.fixture(autouse=True)
def no_earlier_notices(monkeypatch):
    monkeypatch.setattr(notices, "_given", [])


def test_an_update_changes_only_its_entries():
    assert STORE.read() == {}
    assert STORE.update({"a": 1, "b": ("Zoë",), "c": 3})
    assert STORE.update({"a": 2, "c": None})
    assert STORE.read() == {"a": 2, "b": ["Zoë"]}


def test_two_processes_lose_none_of_each_others_settings():
    with contextlib.ExitStack() as stack:
        processes = [stack.enter_context(other_process(UPDATE_MANY, name)) for name in "ab"]
        assert [process.stdout.readline() for process in processes] == ["ready\n"] * 2
        for process in processes:
            print(file=process.stdin, flush=True)
        assert [process.wait() for process in processes] == [0, 0]
    assert len(STORE.read()) == 80


@pytest.mark.parametrize(
    "content",
    [b"", b'{"version": 1, "entr', b"\xff\xfe\x00", b"[]", b'{"version": 1, "entries": []}', b"[" * 9999],
    ids=range(6),
)
def test_a_damaged_file_is_set_aside_and_told(home, capsys, content):
    STORE.path.write_bytes(content)
    assert STORE.read() == {}
    assert STORE.update({"a": 1})
    (kept,) = home.glob("*.damaged")
    assert (kept.read_bytes(), STORE.read()) == (content, {"a": 1})
    assert f"damaged and start afresh. The old file is {kept}" in capsys.readouterr().err


def test_a_newer_file_is_never_overwritten(capsys):
    Store("example", upgrades=(dict,)).update({"a": "new style"})
    before = STORE.path.read_bytes()
    assert STORE.read() == {}
    assert not STORE.update({"b": 1})
    assert (STORE.read(), STORE.path.read_bytes()) == ({"b": 1}, before)
    assert "newer version of RAS Desktop" in capsys.readouterr().err


@pytest.mark.parametrize("subfolder", ["", "cannot be made"])
def test_settings_last_for_the_run_in_a_read_only_folder(monkeypatch, capsys, subfolder):
    with read_only_folder() as folder:
        monkeypatch.setenv("RAS_DESKTOP_HOME", str(folder / subfolder))
        assert not STORE.update({"a": 1})
        assert not STORE.update({"b": 2})
        assert STORE.read() == {"a": 1, "b": 2}
    assert capsys.readouterr().err.count("Settings cannot be kept") == 1


def test_a_change_that_met_a_stuck_window_is_written_with_the_next(home, monkeypatch):
    monkeypatch.setattr(store, "_LOCK_WAIT_SECONDS", 0)
    with file_lock(home / store.LOCK_NAME):
        assert not STORE.update({"a": 1})
    assert STORE.update({"b": 2})
    assert STORE.path not in store.unwritten
    assert STORE.read() == {"a": 1, "b": 2}


@pytest.mark.skipif(
    sys.platform == "win32", reason="there the user's profile folder is what keeps others out"
)
def test_stored_data_is_private(home, monkeypatch):
    monkeypatch.setenv("RAS_DESKTOP_HOME", str(home / "new"))
    STORE.update({"a": 1})
    modes = [stat.S_IMODE(path.stat().st_mode) for path in (data_folder(), data_folder("a"), STORE.path)]
    assert modes == [0o700, 0o700, 0o600]


def test_recent_files_are_the_newest_few_without_repeats(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paths = [tmp_path / f"día {number}.xlsx" for number in range(MAX_RECENT + 2)]
    for path in paths:
        add_recent(path)
    add_recent(Path("elsewhere/../día 5.xlsx"))
    assert recent_files() == [paths[5], *paths[:5:-1], *paths[4:1:-1]]
    assert len(Store("recent-files").read()) == MAX_RECENT
    remove_recent(paths[5])
    assert paths[5] not in recent_files()


def test_recent_files_of_version_1_open(home):
    shutil.copy(FIXTURES / "recent-files-v1.json", home / "recent-files.json")
    assert recent_files() == [Path("/days/Tuesday.rasday"), Path("/lists/Monday.xlsx")]
