"""The window's ways into maps: add one or a postcode table, put days on it, and review their addresses."""

from collections.abc import Callable, Container
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtWidgets import QWidget

from ras_desktop import geo
from ras_desktop.day import Code, Match, Place, Problem, Severity, Week
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.geo import placing
from ras_desktop.geo.doubts import DOUBTFUL
from ras_desktop.geo.placing import PlacedWeek
from ras_desktop.geo.postcodes.table import PostcodeTable
from ras_desktop.geo.stored.postcode_file import remembered_postcodes
from ras_desktop.geo.whereabouts import whereabouts
from ras_desktop.task import Task
from ras_desktop.ui.maps.download_dialog import MAP, POSTCODES, Download, DownloadDialog
from ras_desktop.ui.maps.review import corrections_in, entries_of
from ras_desktop.ui.messages import choose_file, tell, temporary, warn
from ras_desktop.ui.worker import run_with_progress

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap

Added = TypeVar("Added")


def _add(
    parent: QWidget | None,
    download: Download,
    prepare: Callable[[QWidget | None, Path], Added],
    reason: str = "",
    or_postcodes: bool = False,
) -> Added | None:
    """Explains where to get the file, then prepares the one that the planner chooses."""
    while True:
        with temporary(
            DownloadDialog(parent, download, reason, POSTCODES if or_postcodes else None)
        ) as dialog:
            if not dialog.exec():
                return None
            wants_postcodes = dialog.wants_other
        if wants_postcodes:
            if add_postcodes(parent):
                return None
        elif path := choose_file(parent, f"Choose the {download.noun} file", download.file_filter):
            try:
                return prepare(parent, path)
            except Cancelled:
                return None
            except UserError as error:
                warn(parent, download.title, str(error))


def add_map(parent: QWidget | None) -> "RegionMap | None":
    return _add(parent, MAP, prepare_map)


def add_postcodes(parent: QWidget | None) -> PostcodeTable | None:
    return _add(parent, POSTCODES, _prepare_postcodes)


def prepare_map(parent: QWidget | None, path: Path) -> "RegionMap":
    """Prepares and remembers a map file. Raises `UserError` or `Cancelled`."""

    def work(task: Task) -> "RegionMap":
        region = geo.open_map(path, task)
        task.check()
        geo.remember_map(region)
        return region

    return run_with_progress(parent, "Preparing the map", work)


def _prepare_postcodes(parent: QWidget | None, path: Path) -> PostcodeTable:
    def work(task: Task) -> PostcodeTable:
        table = geo.open_postcodes(path, task)
        task.check()
        geo.remember_postcodes(table)
        return table

    return run_with_progress(parent, "Reading the postcodes", work)


def _placed(parent: QWidget | None, week: Week, region: "RegionMap | None") -> PlacedWeek:
    try:
        return run_with_progress(
            parent, "Finding addresses and roads", partial(placing.place_week, week, region)
        )
    except Cancelled:
        week, problems = placing.place_week(week, None)
        message = "The look-up on the map was cancelled, so missing travel times are estimated from distance."
        return week, [[Problem(message, Severity.WARNING, code=Code.NO_MAP), *of_day] for of_day in problems]


def _places(week: Week, matches: Container[Match]) -> set[Place]:
    return {each.place for one in week.days for each in whereabouts(one.day) if each.place.match in matches}


def _table_would_help(problems: list[list[Problem]]) -> bool:
    return any(problem.code is Code.NO_POSTCODE_TABLE for problem in chain(*problems))


def _reviewed(parent: QWidget | None, placed: PlacedWeek, region: "RegionMap") -> PlacedWeek:
    """With the planner's corrections. A postcode table that is added on the way leaves less to review."""
    from ras_desktop.ui.maps.review_dialog import ReviewDialog

    week, problems = placed
    while True:
        entries, would_help = entries_of(week), _table_would_help(problems)
        with temporary(ReviewDialog(parent, region, entries, remembered_postcodes(), would_help)) as dialog:
            corrections = corrections_in(entries) if dialog.exec() else {}
            wants_postcodes = dialog.wants_postcodes
        if corrections:
            week = placing.with_corrections(week, corrections)
        if (wants_postcodes and add_postcodes(parent)) or corrections:
            week, problems = _placed(parent, week, region)
        if not (wants_postcodes and _places(week, DOUBTFUL)):
            return week, problems


def place_week(
    parent: QWidget | None,
    week: Week,
    region: "RegionMap | None",
    on_map_added: Callable[["RegionMap"], None] | None = None,
) -> PlacedWeek:
    """Finds addresses and road times. Opens one review for the doubts that the week did not have yet."""
    known = _places(week, DOUBTFUL)
    week, problems = _placed(parent, week, region)
    is_lost = any(p.severity is Severity.ERROR or p.code is Code.ONLY_DISTRICTS for p in chain(*problems))
    if region is None and is_lost:
        reason, table = "A map is needed to find the addresses in this list", remembered_postcodes()
        region = _add(parent, MAP, prepare_map, reason, or_postcodes=_table_would_help(problems))
        if region and on_map_added:
            on_map_added(region)
        if region or remembered_postcodes() is not table:
            week, problems = _placed(parent, week, region)
    if region and _places(week, DOUBTFUL) - known:
        return _reviewed(parent, (week, problems), region)
    return week, problems


def review_addresses(parent: QWidget | None, week: Week, region: "RegionMap") -> Week | None:
    """The week with the planner's corrections and their road times, or None if nothing has changed."""
    if not entries_of(week):
        tell(parent, "Check addresses", "No position was looked up from an address.")
        return None
    try:
        run_with_progress(parent, "Opening the map", lambda _: region.geocoder)
    except Cancelled:
        return None
    reviewed = _reviewed(parent, _placed(parent, week, region), region)[0]
    return None if reviewed == week else reviewed
