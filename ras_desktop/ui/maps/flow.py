"""The window's ways into maps: add one, put a day on it, and review its addresses."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from ras_desktop import geo
from ras_desktop.day import Day, Match, Problem, Severity
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.geo.placing import DOUBTFUL, place_on_map, with_corrections
from ras_desktop.geo.whereabouts import whereabouts
from ras_desktop.task import Task
from ras_desktop.ui.maps.add_map_dialog import AddMapDialog
from ras_desktop.ui.maps.review import corrections_in, entries_of
from ras_desktop.ui.messages import choose_file, tell, temporary, warn
from ras_desktop.ui.worker import run_with_progress

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap


def add_map(parent: QWidget | None, reason: str = "") -> "RegionMap | None":
    """Explains where to get a map, then prepares and remembers the one that the planner chooses."""
    while True:
        with temporary(AddMapDialog(parent, reason)) as dialog:
            if not dialog.exec():
                return None
        if path := choose_file(parent, "Choose the map file", "OpenStreetMap maps (*.pbf);;All files (*)"):
            try:
                return prepare_map(parent, path)
            except Cancelled:
                return None
            except UserError as error:
                warn(parent, "Add a map", str(error))


def prepare_map(parent: QWidget | None, path: Path) -> "RegionMap":
    """Prepares and remembers a map file. Raises `UserError` or `Cancelled`."""

    def work(task: Task) -> "RegionMap":
        region = geo.open_map(path, task)
        task.check()
        geo.remember_map(region)
        return region

    return run_with_progress(parent, "Preparing the map", work)


def _placed(parent: QWidget | None, day: Day, region: "RegionMap | None") -> tuple[Day, list[Problem]]:
    try:
        return run_with_progress(parent, "Putting the day on the map", partial(place_on_map, day, region))
    except Cancelled:
        day, problems = place_on_map(day, None)
        message = "The look-up on the map was cancelled, so missing travel times are estimated from distance."
        return day, [Problem(message, Severity.WARNING), *problems]


def _reviewed(parent: QWidget | None, day: Day, region: "RegionMap") -> Day | None:
    """The day with the planner's corrections, or None if there are none."""
    from ras_desktop.ui.maps.review_dialog import ReviewDialog

    entries = entries_of(day)
    with temporary(ReviewDialog(parent, region, entries)) as dialog:
        corrections = corrections_in(entries) if dialog.exec() else None
    return with_corrections(day, corrections) if corrections else None


def place_day(
    parent: QWidget | None,
    day: Day,
    region: "RegionMap | None",
    on_map_added: Callable[["RegionMap"], None] | None = None,
) -> tuple[Day, list[Problem]]:
    """Finds addresses and road times. Opens the review for doubts that the day did not have yet."""
    known = {each.place for each in whereabouts(day) if each.place.match is not Match.GIVEN}
    day, problems = _placed(parent, day, region)
    needs_map = region is None and any(problem.severity is Severity.ERROR for problem in problems)
    if needs_map and (region := add_map(parent, "A map is needed to find the addresses in this list")):
        if on_map_added:
            on_map_added(region)
        day, problems = _placed(parent, day, region)
    doubts = {each.place for each in whereabouts(day) if each.place.match in DOUBTFUL} - known
    if region and doubts and (corrected := _reviewed(parent, day, region)):
        return _placed(parent, corrected, region)
    return day, problems


def review_addresses(parent: QWidget | None, day: Day, region: "RegionMap") -> Day | None:
    """The day with the planner's corrections and their road times, or None if nothing has changed."""
    if not entries_of(day):
        tell(parent, "Check addresses", "No position in this day was looked up from an address.")
        return None
    try:
        run_with_progress(parent, "Opening the map", lambda _: region.geocoder)
    except Cancelled:
        return None
    placed = _placed(parent, day, region)[0]
    if corrected := _reviewed(parent, placed, region):
        placed = _placed(parent, corrected, region)[0]
    return None if placed == day else placed
