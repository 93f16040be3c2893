"""What the window's Export menu calls. Each function asks what it needs and reports its own failures."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from ras_desktop.day import Day, Plan
from ras_desktop.exporting.calendars import calendar_files, write_calendars
from ras_desktop.exporting.itinerary import routes_of
from ras_desktop.exporting.letters.contents import letter_contents
from ras_desktop.exporting.route_sheets import write_route_sheets
from ras_desktop.task import Task
from ras_desktop.ui.exporting.date_dialog import DateDialog
from ras_desktop.ui.exporting.letters_dialog import LettersDialog
from ras_desktop.ui.exporting.saving import save_file, save_in_folder
from ras_desktop.ui.messages import tell, temporary

_NO_ROUTE = "No visit is planned for these carers."


class Issued(NamedTuple):
    clients: set[str]  # Their keys.
    saved: Path | None  # None if the letters were printed.


def ensure_date(parent: QWidget | None, day: Day) -> Day | None:
    """The day itself if it has a date, else the day with the date that the planner chooses."""
    if day.settings.date:
        return day
    with temporary(DateDialog(parent)) as dialog:
        return replace(day, settings=replace(day.settings, date=dialog.date)) if dialog.exec() else None


def export_workbook(
    parent: QWidget | None, day: Day, plan: Plan, carers: Collection[str] | None = None
) -> Path | None:
    def write(path: Path, task: Task) -> None:
        from ras_desktop.exporting.workbook import write_workbook

        write_workbook(day, plan, path, carers, task)

    return save_file(parent, "Export to Excel", day, "plan", ".xlsx", write)


def export_route_sheets(
    parent: QWidget | None, day: Day, plan: Plan, carers: Collection[str] | None = None
) -> Path | None:
    title, routes = "Export route sheets", routes_of(plan, carers)
    if not routes:
        tell(parent, title, _NO_ROUTE)
        return None
    name = f"route {routes[0].carer}" if len(routes) == 1 else "route sheets"
    return save_file(
        parent, title, day, name, ".pdf", lambda path, task: write_route_sheets(day, plan, path, carers, task)
    )


def export_calendars(
    parent: QWidget | None, day: Day, plan: Plan, carers: Collection[str] | None = None
) -> Path | None:
    """Returns the folder that has a file for each carer."""
    title, dated = "Export calendars", ensure_date(parent, day)
    if dated is None:
        return None
    files = calendar_files(dated, plan, carers)
    if not files:
        tell(parent, title, _NO_ROUTE)
        return None
    return save_in_folder(
        parent, title, files.values(), lambda folder, task: write_calendars(dated, plan, folder, carers, task)
    )


def issue_letters(parent: QWidget | None, day: Day, plan: Plan, changed_only: bool = False) -> Issued | None:
    if not letter_contents(day, plan, changed_only=changed_only):
        reason = "Nothing has changed for any client" if changed_only else "No visit is planned"
        tell(parent, "Letters", f"{reason}, so there are no letters to send.")
        return None
    dated = ensure_date(parent, day)
    if dated is None:
        return None
    with temporary(LettersDialog(parent, dated, plan, changed_only)) as dialog:
        return Issued(dialog.clients.chosen(), dialog.saved) if dialog.exec() else None
