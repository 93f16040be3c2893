"""Progress through a known number of documents."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from ras_desktop.task import Task

T = TypeVar("T")


def reporting(items: Sequence[T], task: Task | None, status: str) -> Iterator[T]:
    """Gives the items one by one, tells the task how far that is, and raises `Cancelled` on a stop."""
    task = task or Task()
    for done, item in enumerate(items):
        task.check()
        task.report(done / len(items), f"{status}…")
        yield item
    task.check()
