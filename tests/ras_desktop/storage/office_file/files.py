"""Small values for an office file, and ways to look at it, damage it, and use it from another process."""

import contextlib
import datetime
import os
import sqlite3
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from ras_desktop.storage.codec import Matrix
from ras_desktop.storage.office_file import Key, OfficeFile
from tests.ras_desktop.storage.mishaps import other_process

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs fork, limits or renaming an open file")

MONDAY = datetime.date(2026, 3, 2)
KEY = Key("note", "a")


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True)
class Travel:
    minutes: Matrix


def later(days):
    return MONDAY + datetime.timedelta(days)


def held(path):
    file = OfficeFile.open(path, create=True)
    file.hold()
    return file


def text_in(path):
    with OfficeFile.open(path) as file:
        return file.read(KEY, Note).text


def sql(path, statement):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def spoil(path, part):
    """Changes one bit in the middle of `part`."""
    content = bytearray(path.read_bytes())
    content[content.index(part) + len(part) // 2] ^= 1
    path.write_bytes(content)


def spoil_body(path):
    spoil(path, sql(path, "SELECT body FROM entries WHERE kind = 'note'")[0][0])


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "cut short": lambda path: os.truncate(path, 6000),
    "header": lambda path: spoil(path, b"SQLite format"),
    "schema": lambda path: spoil(path, b"CREATE TABLE"),
    "key": lambda path: spoil(path, b"notea"),
    "body": spoil_body,
}


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def large_change(text):
    """Larger than SQLite's cache, so that it reaches the file before it is committed."""
    values = {Key("day", str(day)): Travel(np.full((200, 200), len(text) + day / 10)) for day in range(8)}
    return values | {KEY: Note(text)}


def whole_state(path):
    with held(path) as file:
        file.check()
        text = file.read(KEY, Note).text
        for day in range(8):
            assert file.read(Key("day", str(day)), Travel).minutes[0, 0] == len(text) + day / 10
    return text


def child(function, *arguments, prefix=()):
    """Runs a function of a test module in another process. It gets the arguments as texts."""
    name = function.__name__
    code = f"import sys; from {function.__module__} import {name}; {name}(*sys.argv[1:])"
    return other_process(code, *arguments, prefix=prefix)
