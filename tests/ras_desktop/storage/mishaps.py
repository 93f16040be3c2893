"""Real trouble for tests: other processes, small disks, and folders that cannot be written."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import filelock  # noqa: F401 (loaded now, since the ordinary user may not be able to read it)
import pytest

_ROOT = Path(__file__).parents[3]
_NOBODY = 65534


@contextlib.contextmanager
def other_process(code, *arguments, prefix=()):
    """Runs Python code beside the test, and kills it afterwards if it still runs."""
    command = [*prefix, sys.executable, "-u", "-c", code, *map(str, arguments)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, cwd=_ROOT, env=os.environ | {"PYTHONUTF8": "1"}, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def on_a_small_disk(folder, kilobytes):
    """A prefix for `other_process`, which alone then sees a real disk of this size at `folder`."""
    mount = f"mount -t tmpfs -o size={kilobytes}k tmpfs '{folder}' && exec \"$@\""
    prefix = ("unshare", "--map-root-user", "--mount", "sh", "-c", mount, "sh")
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"], check=False).returncode:
        pytest.skip("this system does not let a process mount a disk of its own")
    return prefix


@contextlib.contextmanager
def ordinary_user():
    """Yields a folder of a user whom permissions bind. They do not bind root, who steps down meanwhile."""
    if sys.platform == "win32":
        pytest.skip("needs POSIX permissions")
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as stack:
        if os.geteuid() == 0:
            os.chown(name, _NOBODY, _NOBODY)
            os.setresuid(_NOBODY, _NOBODY, 0)
            stack.callback(os.setresuid, 0, 0, 0)
        yield Path(name)


@contextlib.contextmanager
def read_only_folder():
    with ordinary_user() as folder:
        folder.chmod(0o555)
        yield folder
