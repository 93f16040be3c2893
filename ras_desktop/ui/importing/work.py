"""Runs a reading beside the window, and says so if it fails."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from ras_desktop.errors import Cancelled, UserError
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.reading import Reading, read_again
from ras_desktop.task import Task
from ras_desktop.ui.messages import warn
from ras_desktop.ui.worker import run_with_progress

T = TypeVar("T")


def run_or_warn(parent: QWidget | None, title: str, work: Callable[[Task], T]) -> T | None:
    try:
        return run_with_progress(parent, title, work)
    except UserError as error:
        warn(parent, title, str(error))
    except Cancelled:
        pass
    return None


def with_choices(parent: QWidget | None, reading: Reading, choices: Choices) -> Reading | None:
    return run_or_warn(parent, "Reading the list", lambda task: read_again(reading, choices, task))
