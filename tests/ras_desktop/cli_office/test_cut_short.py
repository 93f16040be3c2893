"""A command that is killed, or whose disk fills, leaves the office in its old state or its new one.

Set `RAS_MISHAPS` to try more moments and sizes. With `-s`, the counts are printed.
"""

import contextlib
import os
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest

from ras_desktop.storage.office_file import OfficeFile, backups_of
from tests.ras_desktop.cli_office.terminal import CALLS, MONDAY, QUICK, TUESDAY, write_list
from tests.ras_desktop.office.desk import pages_in
from tests.ras_desktop.storage.mishaps import other_process

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, and limits on the size of files")

MISHAPS = int(os.environ.get("RAS_MISHAPS", "5"))
COMMANDS = {
    "first import": ["import", "week.xlsx", "--week"],
    "revised import": ["import", "revised.xlsx", "--week"],
    "plan": ["plan", "--from", MONDAY, "--to", TUESDAY, "--now", f"{MONDAY} 09:10", *QUICK],
}

# Each line of input has a copy of this process run the command, so that the libraries are loaded only once.
RUNNER = """
import datetime, os, resource, signal, sys, time
from ras_desktop import cli
from ras_desktop.office import clock
from ras_desktop.storage.office_file import database

clock.now = lambda: datetime.datetime(2026, 12, 2, 6, 0)
os.chdir(sys.argv[1])
report, sys.stdout, sys.stderr = sys.stdout, open(os.devnull, "w"), open(os.devnull, "w")
statements, last_statement, connect = 0, None, database._connect

def count(statement):
    global statements
    statements += 1
    if statements == last_statement:
        os.kill(os.getpid(), signal.SIGKILL)

def traced(uri):
    connection = connect(uri)
    connection.set_trace_callback(count)
    return connection

database._connect = traced
for line in sys.stdin:
    mishap, share = line.split()
    if mishap == "none":
        statements, start = 0, time.monotonic()
        status = cli.main(sys.argv[2:])
        all_statements, seconds = statements, time.monotonic() - start
        size = os.path.getsize(sys.argv[-1])
    elif child := os.fork():
        if mishap == "moment":
            time.sleep(1.5 * seconds * float(share))
            os.kill(child, signal.SIGKILL)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    else:
        if mishap == "statement":
            statements, last_statement = 0, round(all_statements * float(share))
        if mishap == "full":
            resource.setrlimit(resource.RLIMIT_FSIZE, [round(1.2 * size * float(share))] * 2)
        os._exit(cli.main(sys.argv[2:]))
    print(status, file=report, flush=True)
"""


def state_of(path):
    """As the next command finds it. An office that was only just made is as good as none."""
    if not path.exists():
        return {}
    for each in (path, *(backup.path for backup in backups_of(path))):
        with OfficeFile.open(each) as file:
            file.check()
    with OfficeFile.open(path) as file:
        file.hold()
    # The last day of work is noted with the backup, before the command itself begins.
    return {key: page for key, page in pages_in(path).items() if key != ("preferences", "")}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_kill_or_a_full_disk_leaves_the_old_state_or_the_new(ras, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    write_list("week.xlsx")
    write_list("revised.xlsx", calls=[*CALLS[1:], ("Cy Reed", "1004", "15:00")], minutes=40)
    path = tmp_path / "drive" / "north.rasoffice"
    Path("before").mkdir()
    if command != "first import":
        office = ("--office", "before/north.rasoffice")
        assert ras(*COMMANDS["first import"], *office)[0] == 0
        assert ras("plan", "--from", MONDAY, "--letters", "a.docx", *QUICK, *office)[0] == 0
    old, counts = state_of(tmp_path / "before" / path.name), Counter()

    with other_process(RUNNER, tmp_path, *COMMANDS[command], "--office", path) as runner:

        def run(mishap, share=0.0):
            with contextlib.suppress(FileNotFoundError):
                shutil.rmtree(path.parent)
            shutil.copytree("before", path.parent)
            print(mishap, share, file=runner.stdin, flush=True)
            return int(runner.stdout.readline()), state_of(path)

        status, new = run("none")
        assert (status, new) == run("none") and status == 0 and new != old
        for mishap in ("statement", "moment", "full"):
            for step in range(1, MISHAPS + 1):
                status, state = run(mishap, step / MISHAPS)
                allowed = {0: [new], 2: [old], -9: [old, new]}
                assert state in allowed[status], (mishap, step, status)
                counts[mishap, status, "new" if state == new else "old"] += 1
    print(command, sorted(counts.items()))
    assert counts["statement", -9, "old"] and counts["full", 2, "old"]
