from pathlib import Path

from ras_desktop.storage.log import log_exception
from tests.ras_desktop.storage.mishaps import read_only_folder


def fail_about(client):
    try:
        try:
            Path(f"{client}.xlsx").read_bytes()
        except OSError as cause:
            error = KeyError(client)
            error.add_note(client)
            raise ExceptionGroup(client, [error]) from cause
    except ExceptionGroup as group:
        return group


def test_the_log_says_what_and_where_but_not_who():
    text = log_exception(fail_about("Wilhelmina")).read_text(encoding="utf-8")
    assert "Wilhelmina" not in text
    assert str(Path(__file__).parent) not in text
    for expected in (
        "Includes builtins.KeyError",
        "Caused by builtins.FileNotFoundError (errno 2)",
        "in fail_about",
    ):
        assert expected in text


def test_an_error_that_is_its_own_cause_is_logged_once():
    error = ValueError()
    error.__cause__ = error
    assert log_exception(error).read_text(encoding="utf-8").count("ValueError") == 1


def test_the_log_does_not_grow_for_ever():
    path = log_exception(ValueError())
    path.write_bytes(b"x" * 600_000)
    log_exception(ValueError())
    assert path.stat().st_size < 1000
    assert path.with_name("errors-older.log").stat().st_size == 600_000


def test_a_log_that_cannot_be_written_is_no_second_error(monkeypatch):
    with read_only_folder() as folder:
        monkeypatch.setenv("RAS_DESKTOP_HOME", str(folder))
        assert not log_exception(ValueError()).exists()
