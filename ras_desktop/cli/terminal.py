"""Says things on the terminal."""

import sys
from typing import TextIO

from ras_desktop.task import Task


def say(text: str, stream: TextIO | None = None) -> None:
    """Prints to standard error by default, without control characters that would steer the terminal."""
    plain = "".join(" " if c != "\n" and (c < " " or "\x7f" <= c <= "\x9f") else c for c in text)
    print(plain, file=stream or sys.stderr)


def reporting_task() -> Task:
    """Reports each stage once, and on a terminal each tenth of it."""
    told = set()

    def show(fraction: float | None, status: str) -> None:
        line = (
            f"{status}: {fraction // 0.1 * 10:.0f}%" if fraction and sys.stderr.isatty() else f"{status}..."
        )
        if line not in told:
            told.add(line)
            say(line)

    return Task(show)
